//! A board file's I2C writes, against a target that holds the bus to standard mode's times.

use std::fs;

use widecast_flow::board::Board;
use widecast_registry::designs;
use widecast_sim::Simulator;

use super::flow::checkout;
use crate::support::Sandbox;

pub const WRITES: &str = "
[[i2c]]
address = 0x5d
data = [0x03, 0x09]
wait_ms = 2

[[i2c]]
address = 0x20
data = [0xff, 0x00, 0xa5]
";

/// Writes a ULX3S's files with some more at the end, and gives the TOML file's path.
pub fn ulx3s_with(sandbox: &Sandbox, more: &str) -> String {
    let read = |name: &str| fs::read_to_string(checkout(&format!("constraints/{name}"))).unwrap();
    sandbox.write("ulx3s.lpf", read("ulx3s.lpf"));
    sandbox.write("b.toml", read("ulx3s-45f.toml") + more);
    sandbox.path("b.toml").display().to_string()
}

/// Times are in clocks of 25 MHz.
const US: usize = 25;

#[derive(Default)]
struct Target {
    /// It acknowledges nothing until then.
    awake_at: usize,
    /// How long it holds SCL low after each byte.
    stretch: usize,
    holds_sda: bool,
    holds_scl_until: usize,
    /// The bits since a start condition, with the acknowledgements.
    bits: Option<Vec<bool>>,
    /// The times of each write's start and stop, its bytes, and whether all were acknowledged.
    writes: Vec<([usize; 2], Vec<u8>, bool)>,
    started_at: usize,
    changed_at: [usize; 2],
}

impl Target {
    /// Hears SCL and SDA change.
    fn hear(&mut self, now: usize, was: [bool; 2], [scl, sda]: [bool; 2]) {
        let [scl_us, sda_us] = self.changed_at.map(|then| (now - then) as f64 / US as f64);
        if scl != was[0] {
            assert!(scl_us >= 5.0, "SCL changes after {scl_us} us, so faster than 100 kHz");
            assert!(sda == was[1] && sda_us >= if scl { 0.25 } else { 4.0 }, "SDA is not steady");
            self.changed_at[0] = now;
            let count = self.bits.as_ref().map_or(0, Vec::len);
            if scl {
                self.bits.iter_mut().for_each(|bits| bits.push(sda));
            } else {
                self.holds_sda = count % 9 == 8 && now >= self.awake_at;
                self.holds_scl_until = now + if count.is_multiple_of(9) { self.stretch } else { 0 };
            }
        } else if sda != was[1] {
            self.changed_at[1] = now;
            if !scl {
                return;
            }
            assert!(scl_us >= 4.7 && sda_us >= 4.7, "a start or a stop comes too soon");
            if let Some(bits) = self.bits.take() {
                assert!(sda && bits.len() % 9 == 1, "a write ends in mid-byte, or with no stop");
                let bytes = bits.chunks_exact(9);
                let taken = bytes.clone().all(|byte| !byte[8]);
                let value =
                    |byte: &[bool]| byte[..8].iter().fold(0, |n, &bit| n << 1 | u8::from(bit));
                self.writes.push(([self.started_at, now], bytes.map(value).collect(), taken));
            } else if !sda {
                (self.bits, self.started_at) = (Some(Vec::new()), now);
            }
        }
    }

    /// Runs `wss-inserter` with no BT.656 clock, as with a decoder that sleeps.
    fn run(mut self, ms: usize) -> Vec<([usize; 2], Vec<u8>, bool)> {
        let sandbox = Sandbox::new();
        let board = Board::find(&ulx3s_with(&sandbox, WRITES));
        let core = designs::find("wss-inserter").unwrap().core(&board.unwrap()).unwrap();
        let mut fpga = Simulator::new(&core, 1).unwrap();
        let [reset, scl, sda] =
            ["board_reset", "i2c_scl", "i2c_sda"].map(|n| fpga.input(n).unwrap());
        let [scl_low, sda_low] = ["i2c_scl_low", "i2c_sda_low"].map(|n| fpga.output(n).unwrap());
        let mut row = vec![0; fpga.row_length()];
        (row[0], row[reset]) = (fpga.clock("board_clock").unwrap(), 1);
        fpga.run(&row);
        row[reset] = 0;
        let mut lines = [true, !self.holds_sda];
        for now in 0..ms * 1000 * US {
            (row[scl], row[sda]) = (lines[0].into(), lines[1].into());
            let pulls = fpga.run(&row);
            let levels = [
                pulls[scl_low] == 0 && now >= self.holds_scl_until,
                pulls[sda_low] == 0 && !self.holds_sda,
            ];
            self.hear(now, std::mem::replace(&mut lines, levels), levels);
        }
        assert_eq!(lines, [true, true], "the bus is not left free");
        self.writes
    }
}

const FIRST: [u8; 3] = [0x5d << 1, 0x03, 0x09];
const SECOND: [u8; 4] = [0x20 << 1, 0xff, 0x00, 0xa5];

#[test]
fn the_writes_are_sent_once_with_their_waits() {
    // The second holds SDA, as if the FPGA had been loaded in mid-write, and is as slow as a TVP5150.
    for target in
        [Target::default(), Target { holds_sda: true, stretch: 64 * US, ..Target::default() }]
    {
        let [(first, a, true), (second, b, true)] = &target.run(25)[..] else {
            panic!("there are not two whole writes");
        };
        assert_eq!((&a[..], &b[..]), (&FIRST[..], &SECOND[..]));
        assert!((10_000..10_500).contains(&(first[0] / US)));
        assert!((2000..2200).contains(&((second[0] - first[1]) / US)));
    }
}

#[test]
fn a_write_is_sent_again_until_the_chip_is_awake() {
    let writes = Target { awake_at: 15_000 * US, ..Target::default() }.run(25);
    let heard: Vec<_> = writes.iter().map(|(_, bytes, taken)| (&bytes[..], *taken)).collect();
    assert_eq!(heard, [(&FIRST[..1], false), (&FIRST[..], true), (&SECOND[..], true)]);
}

#[test]
fn only_a_design_with_an_input_on_a_board_with_writes_has_the_logic() {
    let sandbox = Sandbox::new();
    for (design, more, expected) in [
        ("wss-inserter", "", false),
        ("palplus-live", "", false),
        ("pal-testcard", WRITES, false),
        ("wss-inserter", WRITES, true),
        ("palplus-live", WRITES, true),
    ] {
        let board = Board::find(&ulx3s_with(&sandbox, more)).unwrap();
        let top = designs::find(design).unwrap().top(&board).unwrap();
        let found = [top.verilog.contains("waiting_slots"), top.lpf.contains("i2c_sda")];
        assert_eq!(found, [expected; 2], "{design}");
    }
}

#[test]
fn bad_writes_are_refused() {
    let sandbox = Sandbox::new();
    let refusal = || sandbox.refused("widecast verilog wss-inserter --board b.toml -o out");
    let many = format!("address = 0x5d\ndata = {:?}", [0; 492]);
    for (entry, cause) in [
        ("address = 0xba\ndata = [3, 9]", "number 3, address 0xba has more than 7 bits"),
        ("address = 0\ndata = [6]", "address 0x00 is reserved"),
        ("address = 0x5d\ndata = []", "at least one byte"),
        ("address = 0x5d\ndata = [3, 256]", "256"),
        ("address = 0x5d\ndata = [3]\nwait_ms = -1", "wait_ms = -1"),
        ("address = 0x5d\nbytes = [3]", "unknown field `bytes`"),
        ("data = [3]", "missing field `address`"),
        (&many, "501 bytes"),
    ] {
        ulx3s_with(&sandbox, &format!("{WRITES}\n[[i2c]]\n{entry}\n"));
        let said = refusal();
        assert!(said.contains("b.toml: ") && said.contains(cause), "{said}");
    }
    ulx3s_with(&sandbox, WRITES);
    let pins = String::from_utf8(sandbox.read("ulx3s.lpf")).unwrap();
    sandbox.write("ulx3s.lpf", pins.replace("i2c_sda", "sda"));
    assert!(refusal().contains("pins for i2c_sda"));
}
