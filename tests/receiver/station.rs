//! The receiver's buttons, LEDs and UART, with a signal on its ADC and an SDRAM chip that checks its use.

use serde_json::{Value, json};
use widecast_flow::board::Board;
use widecast_flow::verilog::Core;
use widecast_rtl_board::receiver::{PalplusStation, ReceiverEquipment};
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::SdramOnBoard;
use widecast_sim::Simulator;
use widecast_spec::control::{JOB, JOB_CAPTURE, JOB_SEND, LAST_ROW_LOW, SELECT, UPPER_HALF};

use super::*;
use crate::boards::wire::{Uart, Wire};

const VIDEO_HZ: f64 = 54e6;

/// The serial clock is stopped: `screen` has the pictures.
#[derive(LogicBlock, Default)]
struct Populated {
    pub video_clock: Signal<In, Bit>,
    pub memory_clock: Signal<In, Bit>,
    pub power_on: Signal<In, Bit>,
    pub buttons: Signal<In, U<6>>,
    pub uart_rx: Signal<In, Bit>,
    pub adc: Signal<In, U<12>>,
    pub leds: Signal<Out, U<8>>,
    pub uart_tx: Signal<Out, Bit>,
    pub violations: Signal<Out, U<12>>,
    station: PalplusStation,
    chip: Vec<Clocked<SdramOnBoard>>,
}

impl Logic for Populated {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.station: video_clock, memory_clock, buttons, uart_rx, adc);
        connect!(self => self.station: power_on as video_reset, power_on as memory_reset);
        self.station.serial_clock.next = false;
        self.station.serial_reset.next = false;
        connect!(self => self.chip[0]: memory_clock as clock, power_on as reset);
        connect!(self.station => self.chip[0]: sdram);
        connect!(self.chip[0] => self.station: read_data as sdram_read_data);
        connect!(self.station => self: leds, uart_tx);
        connect!(self.chip[0] => self: violations);
    }
}

struct Rig {
    simulator: Simulator,
    /// The signal, which repeats.
    codes: Vec<i32>,
    clocks: usize,
    /// Memory clocks for each video clock, and the part of one that is due.
    ratio: f64,
    due: f64,
    buttons: i32,
    leds: i32,
}

impl Rig {
    fn new(codes: Vec<i32>) -> Self {
        let board = Board::find("ulx3s-45f").unwrap();
        let sdram = board.sdram.unwrap();
        let memory_hz = f64::from(sdram.clock_mhz) * 1e6;
        let equipment = ReceiverEquipment {
            system: widecast_spec::system::System::PALPLUS,
            coefficients: Default::default(),
            sdram,
            dac_bits: 10,
            uart_half_clocks: 36,
        };
        let populated = Populated {
            station: PalplusStation::new(&equipment),
            chip: vec![Clocked::new(SdramOnBoard::new(sdram, memory_hz))],
            ..Populated::default()
        };
        let mut simulator =
            Simulator::new(&Core::export("receiver", &populated).unwrap(), 7).unwrap();
        simulator.run(&[-1, 1, 0, 1, 0].repeat(4));
        let ratio = 0.9999 * memory_hz / VIDEO_HZ;
        Self { simulator, codes, clocks: 0, ratio, due: 0.0, buttons: 0, leds: 0 }
    }

    /// A video clock for each level of the UART's input. Gives its output.
    fn run(&mut self, levels: &[bool]) -> Vec<bool> {
        let mut rows = Vec::new();
        for &level in levels {
            let code = self.codes[self.clocks / 2 % self.codes.len()];
            (self.clocks, self.due) = (self.clocks + 1, self.due + self.ratio);
            for clock in [1, 2, 2, 2].into_iter().take(1 + self.due as usize) {
                rows.extend([clock, 0, self.buttons, level.into(), code]);
            }
            self.due = self.due.fract();
        }
        let (outputs, mut levels) = (self.simulator.run(&rows), Vec::new());
        for (row, &[leds, uart_tx, violations]) in rows.chunks(5).zip(outputs.as_chunks().0) {
            assert_eq!([violations, leds & 2], [0, 0], "a fault by video clock {}", self.clocks);
            self.leds = leds;
            levels.extend((row[0] == 1).then_some(uart_tx == 1));
        }
        levels
    }

    fn wait_ms(&mut self, ms: usize) {
        (0..ms).for_each(|_| drop(self.run(&[true; VIDEO_HZ as usize / 1000])));
    }

    fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        let uart = Uart::at(VIDEO_HZ);
        if bytes.is_empty() { Vec::new() } else { uart.bytes(&self.run(&uart.levels(bytes))) }
    }
}

#[test]
fn it_tells_what_it_receives_and_obeys_its_buttons() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    record(&sandbox, "x.u16", &[("palplus --mode film", 5)]);
    spoil(&sandbox, "--snr 40 --skip 30000");
    let code = |it: &[u8; 2]| (i32::from(i16::from_le_bytes(*it)) + 0x8000) >> 4;
    let mut rig = Rig::new(sandbox.read("adc.s16").as_chunks().0.iter().map(code).collect());
    let mut board = |rig: &mut Rig, arguments: &str| {
        wire.serve(&sandbox, arguments, |bytes| rig.exchange(bytes))
    };
    let parse =
        |said: Result<String, String>| serde_json::from_str::<Value>(&said.unwrap()).unwrap();

    let cold = parse(board(&mut rig, "status --json"));
    assert_eq!(
        ["design", "input", "showing", "helper"].map(|it| &cold[it]),
        ["receiver", "none", "pattern", "on"]
    );
    assert_eq!(cold["wss"], json!(null));
    rig.wait_ms(125);
    rig.buttons = 1;
    rig.wait_ms(6);
    rig.buttons = 0;
    rig.wait_ms(14);
    let warm = parse(board(&mut rig, "status --json"));
    assert_eq!(
        ["input", "showing", "helper"].map(|it| &warm[it]),
        ["locked", "frame-store", "off"],
        "{warm}"
    );
    assert_eq!(warm["wss"], inspect(&sandbox, "x.u16")["wss"][0]["word"]);
    let number = |name: &str| warm[name].as_f64().unwrap();
    assert!((number("chroma-gain") - 1.0).abs() < 0.1, "{warm}");
    // The file spans 2 V, and half of its noise lies above the video band.
    assert!((number("gain") - 2.0).abs() < 0.1 && (number("snr-db") - 43.0).abs() <= 2.0, "{warm}");
    assert_eq!(rig.leds >> 2, 0b10_1111);

    board(&mut rig, "set helper=on info-frame=off").unwrap();
    assert_eq!(rig.leds >> 6, 0b01);
    assert!(board(&mut rig, "set mode=film").unwrap_err().contains("only an encoder"));
    assert!(board(&mut rig, "verify").unwrap_err().contains("receiver"));

    let signal = std::mem::replace(&mut rig.codes, vec![2048]);
    rig.wait_ms(260);
    let lost = parse(board(&mut rig, "status --json"));
    assert_eq!([&lost["input"], &lost["showing"]], ["none", "pattern"]);
    rig.codes = signal;
    rig.wait_ms(3);

    // One row of a capture.
    rig.exchange(&[SELECT | LAST_ROW_LOW as u8, 0]);
    let from = rig.clocks / 2 % rig.codes.len();
    rig.exchange(&[SELECT | JOB as u8, JOB_CAPTURE]);
    rig.wait_ms(1);
    let uart = Uart::at(VIDEO_HZ);
    let levels = [uart.levels(&[SELECT | JOB as u8, JOB_SEND]), vec![true; 300_000]].concat();
    let bytes = uart.bytes(&rig.run(&levels));
    let sample = |&[lower, upper]: &[u8; 2]| i32::from(upper ^ UPPER_HALF) << 5 | i32::from(lower);
    let row: Vec<_> = bytes.as_chunks().0.iter().map(sample).collect();
    let pins: Vec<_> = rig.codes[from..from + 1000].iter().map(|code| code >> 2).collect();
    assert!(pins.windows(720).any(|window| window == row), "{} samples", row.len());
}
