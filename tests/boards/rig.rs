//! A composite design on a simulated board: an SDRAM chip, a BT.656 source, and three unrelated clocks.

use std::collections::VecDeque;

use widecast_flow::board::Board;
use widecast_flow::verilog::Core;
use widecast_model::dac;
use widecast_registry::designs::{self, Model};
use widecast_rtl_board::{Equipment, Station};
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{SdramOnBoard, VIOLATIONS};
use widecast_sim::Simulator;
use widecast_spec::control::{ASPECT, HELPERS};
use widecast_spec::palplus::Coefficients;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

#[derive(LogicBlock, Default)]
struct Populated {
    pub video_clock: Signal<In, Bit>,
    pub memory_clock: Signal<In, Bit>,
    pub bt656_clock: Signal<In, Bit>,
    pub power_on: Signal<In, Bit>,
    pub buttons: Signal<In, U<6>>,
    pub uart_rx: Signal<In, Bit>,
    pub bt656_data: Signal<In, U<10>>,
    pub dac: Signal<Out, U<10>>,
    pub leds: Signal<Out, U<8>>,
    pub uart_tx: Signal<Out, Bit>,
    pub violations: Signal<Out, U<12>>,
    pub transferring: Signal<Out, Bit>,
    station: Station,
    chip: Vec<Clocked<SdramOnBoard>>,
}

impl Logic for Populated {
    #[hdl_gen]
    fn update(&mut self) {
        self.station.video_clock.next = self.video_clock.val();
        self.station.memory_clock.next = self.memory_clock.val();
        self.station.bt656_clock.next = self.bt656_clock.val();
        self.station.video_reset.next = self.power_on.val();
        self.station.memory_reset.next = self.power_on.val();
        self.station.bt656_reset.next = self.power_on.val();
        self.station.buttons.next = self.buttons.val();
        self.station.uart_rx.next = self.uart_rx.val();
        self.station.bt656_data.next = self.bt656_data.val();
        // The I2C lines have their pull-ups, and no chip.
        self.station.i2c_scl.next = !self.station.i2c_scl_low.val();
        self.station.i2c_sda.next = !self.station.i2c_sda_low.val();
        self.dac.next = self.station.dac.val();
        self.leds.next = self.station.leds.val();
        self.uart_tx.next = self.station.uart_tx.val();
        self.station.sdram_read_data.next = 0.into();
        self.violations.next = 0.into();
        self.transferring.next = false;
        for n in 0..self.chip.len() {
            self.chip[n].clock.next = self.memory_clock.val();
            self.chip[n].reset.next = self.power_on.val();
            self.chip[n].sdram.next = self.station.sdram.val();
            self.station.sdram_read_data.next = self.chip[n].read_data.val();
            self.violations.next = self.chip[n].violations.val();
            self.transferring.next = self.chip[n].transferring.val();
        }
    }
}

pub const FAULT_LED: i32 = 1 << 1;
pub const LOCKED_LED: i32 = 1 << 2;
pub const STORE_LED: i32 = 1 << 3;

pub struct Rig {
    pub system: System,
    simulator: Simulator,
    /// Of the video, memory and source clocks, in femtoseconds. A stopped clock is never due.
    periods: [u64; 3],
    due: [u64; 3],
    pub buttons: i32,
    /// Words for the BT.656 pins. Its clock stops when they run out.
    pub source: VecDeque<u16>,
    /// Levels for the UART's input, one for each video clock.
    pub uart_in: VecDeque<bool>,
    pub uart_out: Vec<bool>,
    /// The DAC's pins at each video clock.
    pub dac: Vec<i16>,
    pub leds: i32,
    /// The share of memory clocks that moved data, in the busiest stretch of one line, and in all.
    pub peak_share: f64,
    transfers: [usize; 2],
}

pub fn equipment(design: &str, board: &str) -> Equipment {
    designs::find(design).unwrap().equipment(&Board::find(board).unwrap()).unwrap().unwrap()
}

impl Rig {
    pub fn new(design: &str, board: &str) -> Self {
        Self::of(design, &equipment(design, board))
    }

    pub fn of(design: &str, equipment: &Equipment) -> Self {
        let memory_hz = equipment.sdram.map(|chip| f64::from(chip.clock_mhz) * 1e6);
        let chip = equipment
            .sdram
            .zip(memory_hz)
            .map(|(chip, hz)| Clocked::new(SdramOnBoard::new(chip, hz)));
        let populated = Populated {
            station: Station::new(equipment),
            chip: chip.into_iter().collect(),
            ..Populated::default()
        };
        let mut simulator = Simulator::new(&Core::export(design, &populated).unwrap(), 7).unwrap();
        simulator.run(&[-1, 1, 0, 1, 0].repeat(4));
        // The memory's clock is a little slow, so that its phase slides through every value.
        let periods =
            [equipment.system.video_clock_hz(), memory_hz.map_or(1e-3, |hz| hz * 0.9999), 27e6]
                .map(|hz| (1e15 / hz) as u64);
        Self {
            system: equipment.system,
            simulator,
            periods,
            due: periods,
            buttons: 0,
            source: VecDeque::new(),
            uart_in: VecDeque::new(),
            uart_out: Vec::new(),
            dac: Vec::new(),
            leds: 0,
            peak_share: 0.0,
            transfers: [0; 2],
        }
    }

    pub fn set_source_rate(&mut self, ratio: f64) {
        self.periods[2] = (1e15 / (27e6 * ratio)) as u64;
    }

    pub fn mean_share(&self) -> f64 {
        self.transfers[0] as f64 / self.transfers[1] as f64
    }

    fn line_clocks(&self) -> usize {
        self.system.standard().composite().line_samples * self.system.sample_clocks()
    }

    pub fn run_frames(&mut self, frames: f64) {
        (0..(frames * self.system.standard().lines() as f64) as usize)
            .for_each(|_| self.run_line());
    }

    /// Panics if the SDRAM's data sheet is broken, or the design reports a fault.
    pub fn run_line(&mut self) {
        let (mut rows, mut clocks) = (Vec::new(), 0);
        while clocks < self.line_clocks() {
            let clock = (0..3).min_by_key(|&n| self.due[n]).unwrap();
            self.due[clock] += self.periods[clock];
            let word = if clock == 2 { self.source.pop_front() } else { Some(0) };
            let uart =
                if clock == 0 { self.uart_in.pop_front() } else { self.uart_in.front().copied() };
            clocks += usize::from(clock == 0);
            rows.extend(word.into_iter().flat_map(|word| {
                [1 << clock, 0, self.buttons, uart.unwrap_or(true).into(), word.into()]
            }));
        }
        let (outputs, mut transfers) = (self.simulator.run(&rows), [0, 0]);
        for (row, &[dac, leds, uart_tx, violations, transferring]) in
            rows.chunks(5).zip(outputs.as_chunks().0)
        {
            assert_eq!(
                violations,
                0,
                "SDRAM: {}",
                VIOLATIONS[violations.trailing_zeros() as usize]
            );
            assert_eq!(leds & FAULT_LED, 0, "a fault at video clock {}", self.dac.len());
            self.leds = leds;
            if row[0] == 1 {
                self.dac.push(dac as i16);
                self.uart_out.push(uart_tx == 1);
            } else if row[0] == 2 {
                transfers = [transfers[0] + transferring as usize, transfers[1] + 1];
            }
        }
        self.peak_share = self.peak_share.max(transfers[0] as f64 / transfers[1].max(1) as f64);
        self.transfers = [0, 1].map(|n| self.transfers[n] + transfers[n]);
    }

    pub fn frames(&self) -> Vec<SignalFrame> {
        frames_on_dac(self.system, &self.dac)
    }
}

/// The whole frames that have left the DAC since power-up.
fn frames_on_dac(system: System, pins: &[i16]) -> Vec<SignalFrame> {
    let (standard, clocks) = (system.standard(), system.sample_clocks());
    let reference = model(system, &[Picture::black(standard)]).remove(0);
    let lead = reference.line(2).len() * 9;
    // Lines 2 to 9 hold only sync, whatever the picture, so they say where frame 0 starts.
    let sync = || {
        reference.codes.samples()[..lead]
            .iter()
            .enumerate()
            .skip(lead / 9)
            .filter(|(n, _)| n % (lead / 9) > 130)
    };
    let starts =
        |first: &usize| sync().all(|(n, &code)| pins.get(first + n * clocks) == Some(&code));
    let warm_up = usize::from(system.is_enhanced()) << 15;
    let first = (warm_up + encoder_latency(system) * clocks..)
        .take(400)
        .find(starts)
        .expect("no frame starts when it should");
    frames_from_start(system, &pins[first..])
}

/// Whole frames as the encoder's own codes. It panics unless the pins show exactly the model's
/// interpolation of them.
pub fn frames_from_start(system: System, pins: &[i16]) -> Vec<SignalFrame> {
    let (standard, clocks) = (system.standard(), system.sample_clocks());
    let codes: Vec<i16> = pins.iter().step_by(clocks).copied().collect();
    let expected =
        dac::interpolate(&codes).into_iter().flat_map(|code| std::iter::repeat_n(code, clocks / 2));
    let mut compared = expected.zip(pins).take((codes.len() - 8) * clocks).skip(8 * clocks);
    assert!(
        compared.all(|(model, &shown)| model == shown),
        "the DAC's samples are not the model's interpolation"
    );
    let frame = |(index, codes): (u64, &[i16])| {
        let mut frame = SignalFrame::blank(standard, index);
        frame.codes.samples_mut().copy_from_slice(codes);
        frame
    };
    (0..).zip(codes.chunks_exact(system.raster.frame_samples())).map(frame).collect()
}

fn encoder_latency(system: System) -> usize {
    widecast_registry::block(&format!("{}-encoder", system.name)).unwrap().timing.latency
}

/// What the model makes of a clip, with a design's settings after power-up.
pub fn model(system: System, pictures: &[Picture]) -> Vec<SignalFrame> {
    let mut model = Model { system, coefficients: &Coefficients::default(), settings: [0; _] };
    let aspect = if system.has_helpers() { Aspect::Letterbox16x9 } else { Aspect::Full16x9 };
    (model.settings[ASPECT], model.settings[HELPERS]) = (aspect as u8, 0b111);
    model.encode(0, pictures).unwrap()
}

/// Frames after power-up that the model does not define: EDTV-II's field stores start unknown.
pub fn undefined_frames(system: System) -> usize {
    if system == System::EDTV2 { 2 } else { 0 }
}

/// Asserts that frames are the model's, and names the first sample that is not.
pub fn assert_same(system: System, sent: &[SignalFrame], expected: &[SignalFrame]) {
    assert!(
        sent.len() > undefined_frames(system) && sent.len() <= expected.len(),
        "{} frames came out",
        sent.len()
    );
    for (n, (sent, expected)) in
        sent.iter().zip(expected).enumerate().skip(undefined_frames(system))
    {
        let wrong =
            sent.codes.samples().iter().zip(expected.codes.samples()).position(|(a, b)| a != b);
        assert_eq!(
            wrong.map(|beat| system.standard().composite().position(beat)),
            None,
            "frame {n} differs from the model"
        );
    }
}
