//! `board capture` and `board play`, through a pseudo-terminal to the receiver's console and an SDRAM.
//!
//! Ten million bytes cross, so they go in and out as bytes. `station` has the UART's pins.

use widecast_flow::board::Board;
use widecast_flow::verilog::Core;
use widecast_rtl_board::receiver::Console;
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{SdramController, SdramOnBoard};
use widecast_sim::Simulator;
use widecast_spec::control::{JOB, JOB_CAPTURE, JOB_SEND, SELECT};

use super::*;
use crate::boards::wire::Wire;

const BYTE_CLOCKS: usize = 2;

#[derive(LogicBlock)]
struct Populated {
    pub received: Signal<In, Bit>,
    pub heard: Signal<In, U<8>>,
    pub valid: Signal<In, Bit>,
    pub adc: Signal<In, U<12>>,
    pub send: Signal<Out, Bit>,
    pub said: Signal<Out, U<8>>,
    pub code: Signal<Out, U<10>>,
    pub faults: Signal<Out, U<16>>,
    console: Console,
    controller: SdramController,
    chip: SdramOnBoard,
}

impl Logic for Populated {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.console: received, heard, valid, adc);
        self.console.pressed.next = 0.into();
        self.console.status.next.reception.locked = false;
        self.console.status.next.showing = false;
        self.console.status.next.faults = 0.into();
        self.console.status.next.reception.gain = 0.into();
        self.console.status.next.reception.saturation = 0.into();
        self.console.status.next.reception.noise = 0.into();
        self.console.status.next.reception.wss = 0.into();
        connect!(self.console => self: send, said, code);
        connect!(self.console => self.controller: memory_request as request);
        connect!(self.controller => self.console: reply as memory_reply);
        connect!(self.controller => self.chip: sdram);
        connect!(self.chip => self.controller: read_data as sdram_read_data);
        self.faults.next = ((self.chip.violations.val() << 4) | self.console.faults.val()).into();
    }
}

struct Rig {
    simulator: Simulator,
    /// The signal on the ADC, which repeats.
    codes: Vec<i32>,
    clocks: usize,
    /// The DAC's code at each strobe of the last run.
    dac: Vec<i16>,
    /// The last two bytes from the host.
    heard: [u8; 2],
}

impl Rig {
    fn new(codes: Vec<i32>) -> Self {
        let sdram = Board::find("ulx3s-45f").unwrap().sdram.unwrap();
        let populated = Populated {
            received: Signal::default(),
            heard: Signal::default(),
            valid: Signal::default(),
            adc: Signal::default(),
            send: Signal::default(),
            said: Signal::default(),
            code: Signal::default(),
            faults: Signal::default(),
            console: Console::new(&widecast_spec::system::System::PALPLUS, BYTE_CLOCKS as u32),
            controller: SdramController::new(sdram, 54e6),
            chip: SdramOnBoard::new(sdram, 54e6),
        };
        let mut simulator =
            Simulator::new(&Core::export("instrument", &populated).unwrap(), 7).unwrap();
        simulator.run(&[1, 1, 0, 0, 0, 0].repeat(4));
        let mut rig = Self { simulator, codes, clocks: 0, dac: Vec::new(), heard: [0; 2] };
        rig.run(&[], 40_000);
        rig
    }

    /// Gives what the board says as it hears some bytes, and for so many clocks after them.
    fn run(&mut self, bytes: &[u8], clocks: usize) -> Vec<u8> {
        let mut rows = Vec::new();
        for n in 0..BYTE_CLOCKS * bytes.len() + clocks {
            let byte = bytes.get(n / BYTE_CLOCKS).filter(|_| n % BYTE_CLOCKS == 0);
            let (valid, code) =
                (self.clocks as i32 % 2, self.codes[self.clocks / 2 % self.codes.len()]);
            rows.extend([
                1,
                0,
                byte.is_some().into(),
                byte.map_or(0, |&it| it.into()),
                valid,
                code,
            ]);
            self.clocks += 1;
        }
        let outputs = self.simulator.run(&rows);
        let outputs = outputs.as_chunks::<4>().0;
        assert!(outputs.iter().all(|row| row[3] == 0), "a fault by clock {}", self.clocks);
        self.dac = outputs.iter().step_by(2).map(|row| row[2] as i16).collect();
        outputs.iter().filter(|row| row[0] == 1).map(|row| row[1] as u8).collect()
    }

    /// Time passes quickly while the host waits for a capture.
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        for &byte in bytes.iter().filter(|&&byte| byte & SELECT != 0x80) {
            self.heard = [self.heard[1], byte];
        }
        let waiting = [JOB_CAPTURE, JOB_SEND].map(|job| [SELECT | JOB as u8, job]);
        self.run(bytes, if waiting.contains(&self.heard) { 100_000 } else { 200 })
    }
}

#[test]
fn a_capture_has_the_adc_s_codes_and_four_frames_for_inspect() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    record(&sandbox, "x.u16", &[("palplus --mode film", 6)]);
    spoil(&sandbox, "--snr 50 --skip 9000");
    let code = |it: &[u8; 2]| (i32::from(i16::from_le_bytes(*it)) + 0x8000) >> 4;
    let mut rig = Rig::new(sandbox.read("adc.s16").as_chunks().0.iter().map(code).collect());
    wire.serve(&sandbox, "capture -o taken.u16", |bytes| rig.answer(bytes)).unwrap();

    let taken = sandbox.read("taken.u16");
    let taken: Vec<i32> =
        taken.as_chunks().0.iter().map(|&it| u16::from_le_bytes(it).into()).collect();
    let pins: Vec<_> = rig.codes.iter().map(|code| code >> 2).collect();
    assert!(pins.windows(taken.len()).any(|window| window == taken));
    let found = inspect(&sandbox, "taken.u16");
    assert!(found["system"] == "palplus" && found["frames"].as_u64() >= Some(4), "{found}");

    // A board that goes silent leaves no file.
    let mut left = 100_000_usize;
    let fading = |bytes: &[u8]| {
        let mut said = rig.answer(bytes);
        said.truncate(left);
        left -= said.len();
        said
    };
    let said =
        wire.serve(&sandbox, "capture -o cut.u16 --frames 1 --timeout 20", fading).unwrap_err();
    assert!(said.contains("stopped sending") && !sandbox.path("cut.u16").exists(), "{said}");
    assert!(sandbox.refused("widecast board capture -o x.tbc --port none").contains(".u16"));
}

#[test]
fn a_file_loops_out_of_the_dac_until_it_is_stopped() {
    let (sandbox, mut wire, mut rig) = (Sandbox::new(), Wire::new(), Rig::new(vec![0]));
    record(&sandbox, "x.u16", &[("palplus --mode film", 4)]);
    wire.serve(&sandbox, "play x.u16", |bytes| rig.answer(bytes)).unwrap();
    let mut played = Vec::new();
    for _ in 0..52 {
        rig.run(&[], 216_000);
        played.extend(rig.dac.iter().flat_map(|code| code.to_le_bytes()));
    }
    sandbox.write("dac.u16", &played[20_000..]);
    let sent = decode(&sandbox, "x.u16").pictures;
    // Its first whole frame is the second, and its last is the first again.
    let mut heard = decode_warned(&sandbox, "dac.u16").0.pictures;
    heard.rotate_right(1);
    let figures = luma_psnrs(&heard, &sent);
    assert!(least(&figures[1..]) > 42.0 && figures[0] > 30.0, "{figures:.1?}");

    wire.serve(&sandbox, "stop", |bytes| rig.answer(bytes)).unwrap();
    rig.run(&[], 4000);
    assert!(rig.dac.iter().all(|&code| code == 256));
}
