//! A design's own top level, PLLs and pad cells included, on a simulated board.

mod record;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;

use anyhow::{Context, Result};
pub use record::Record;
use widecast_flow::board::Board;
use widecast_flow::top::Top;
use widecast_flow::verilog::Core;
use widecast_host::interrupt::Child;
use widecast_rtl_board::NoiseShaper;
use widecast_rtl_memory::SdramChip;
use widecast_spec::system::System;

use super::Design;
use super::assembly::BT656;
use crate::parameters::Configured;

/// From the core's `frame_starts` to the pins: the noise shaper, and the register in the pad.
const DAC_CLOCKS: usize = NoiseShaper::LATENCY + 1;

/// What a design's output pins carry, and so what a sample of a [`Record`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carries {
    /// A code on every video clock, from the start of frame 0. Fewer pins are its upper bits.
    Composite(System),
    /// A BT.656 word, from power-up.
    Parallel,
    /// Eight bits of SDI, the first lowest, from power-up.
    Serial,
    /// The symbols of TMDS lanes 0 to 2 in turn, from power-up. The design has an ADC of so many bits.
    Screen(System, u32),
}

pub struct Circuit {
    pub carries: Carries,
    /// It has a BT.656 input.
    pub has_source: bool,
    verilog: String,
}

impl Circuit {
    pub fn new(design: &Configured<Design>, board: &Board) -> Result<Self> {
        let (Top { verilog: top, lpf, .. }, equipment) =
            (design.top(board)?, design.equipment(board)?);
        let pins = pins(&top);
        let width = |name: &str| pins.iter().find(|pin| pin.0 == name).map(|pin| pin.1);
        let connection = |&(name, width): &(&str, usize)| match name {
            "bt656_data" => format!(".{name}({name}[9:{}])", 10 - width),
            "adc" => format!(".{name}({name}[11:{}])", 12 - width),
            _ => format!(".{name}({name})"),
        };
        // An input rests high if it is pulled up, or if the board's file says that it does.
        let rests_high = |name: &str| {
            board.active_low.iter().any(|pin| pin == name)
                || lpf.lines().any(|line| line.contains(name) && line.contains("=UP"))
        };
        let switches = if rests_high("switches") { "~switches_on" } else { "switches_on" };
        let mut macros = vec![
            ("PINS", pins.iter().map(connection).collect::<Vec<_>>().join(", ")),
            ("BUTTONS", if rests_high("buttons") { "'1" } else { "'0" }.into()),
            ("SWITCHES", switches.into()),
            ("BOARD_PERIOD_PS", format!("{:.3}", 1e6 / board.clock_mhz)),
        ];
        let has_source = width("bt656_data").is_some();
        macros.extend(has_source.then(|| ("SOURCE_PERIOD_PS", format!("{:.3}", 1e6 / BT656.mhz))));
        macros.extend(width("held_high").map(|pins| ("HELD_PINS", pins.to_string())));
        macros.extend(width("i2c_scl").map(|_| ("I2C", String::new())));

        let carries = if let Some(equipment) = &equipment {
            let name = if width("dac").is_some() { "dac" } else { "preview" };
            let dropped_bits = 10 - width(name).context("the design has no DAC")?;
            let edge =
                width("dac_clock").map_or("negedge fpga.video_clock", |_| "posedge dac_clock");
            macros.extend([
                ("DAC", format!("{name} << {dropped_bits}")),
                ("DAC_EDGE", edge.into()),
                ("DAC_CLOCKS", DAC_CLOCKS.to_string()),
            ]);
            Carries::Composite(equipment.system)
        } else if let Some((system, bits)) = design.receives().zip(width("adc")) {
            macros.push(("SCREEN", String::new()));
            Carries::Screen(system, bits as u32)
        } else if width("sdi").is_some() {
            macros.push(("SERIAL", String::new()));
            Carries::Serial
        } else {
            Carries::Parallel
        };
        let mut chip = String::new();
        if let Some(sdram) = board.sdram.filter(|_| width("sdram_d").is_some()) {
            let hardware = SdramChip::new(sdram, f64::from(sdram.clock_mhz) * 1e6);
            chip = Core::export("chip", &hardware)?.verilog;
            macros.push(("SDRAM_BITS", sdram.data_bits.to_string()));
        }
        let macros: String =
            macros.iter().map(|(name, text)| format!("`define {name} {text}\n")).collect();
        let verilog = [&macros, include_str!("cells.v"), include_str!("board.v"), &top, &chip];
        Ok(Self { carries, has_source, verilog: verilog.concat() })
    }

    /// Builds the simulation, unless the cache has it.
    pub fn build(&self) -> Result<Simulation> {
        let program = widecast_sim::program(&self.verilog, "board");
        program.map(Simulation).context("cannot build a simulation of the board")
    }
}

/// The names and widths of a top level's ports.
fn pins(top: &str) -> Vec<(&str, usize)> {
    let lines = top.lines().skip_while(|line| !line.starts_with("module top")).skip(1);
    let ports = lines.take_while(|line| *line != ");").filter_map(|line| {
        let (kind, name) = line.trim_end_matches(',').rsplit_once(' ')?;
        let highest = kind.split(['[', ':']).nth(1).and_then(|bit| bit.parse().ok());
        Some((name, highest.unwrap_or(0) + 1))
    });
    ports.collect()
}

pub struct Simulation(PathBuf);

impl Simulation {
    /// Powers the board up, and runs it for as long as `read` takes samples. `source` has the words
    /// for the BT.656 pins or the ADC's, and must last as long.
    pub fn run<T>(
        &self,
        switches: u8,
        source: impl Iterator<Item = Result<Vec<u16>>> + Send,
        read: impl FnOnce(&mut Record) -> Result<T>,
    ) -> Result<T> {
        let mut command = Command::new(&self.0);
        command.arg(format!("+switches={switches}")).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = Child::spawn(&mut command)?;
        let pipes = child.take_stdin().zip(child.take_stdout());
        let (mut input, output) = pipes.context("the simulation has no pipes")?;
        thread::scope(|scope| {
            let feeder = scope.spawn(move || {
                for words in source {
                    let bytes: Vec<u8> = words?.into_iter().flat_map(u16::to_be_bytes).collect();
                    if input.write_all(&bytes).is_err() {
                        break;
                    }
                }
                anyhow::Ok(())
            });
            let outcome = read(&mut Record::new(output));
            drop(child);
            feeder.join().expect("the source panicked").and(outcome)
        })
    }
}
