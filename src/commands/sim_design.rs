//! `sim DESIGN`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, value_parser};
use widecast::pins::{Simulate, Simulated};
use widecast::{Coefficients, Input};
use widecast_registry::{block, designs};

use super::output::say;
use super::progress;

const HEADING: &str = "For a design";

#[derive(Args)]
pub struct OnBoard {
    /// Runs a design on this board, a name or a TOML file, and writes what its pins carry to -o
    #[arg(long, help_heading = HEADING, conflicts_with_all = ["seed", "engine", "parameters", "verilog", "stimulus", "vcd"])]
    board: Option<String>,
    /// A picture, a clip or `pattern:NAME` for the BT.656 pins; or a signal for a receiver's ADC
    #[arg(long, help_heading = HEADING, value_name = "FILE", requires = "board")]
    input: Option<PathBuf>,
    /// Frames to write. A receiver's screen has two pictures in each
    #[arg(long, help_heading = HEADING, value_name = "N", requires = "board", default_value_t = 2, value_parser = value_parser!(u64).range(1..))]
    frames: u64,
    /// Writes the DAC's code at every video clock, which is 2 or 4 times the system's rate
    #[arg(long, help_heading = HEADING, requires = "board")]
    every_clock: bool,
    /// The switches that are on, as a number whose lowest bit is switch 1
    #[arg(long, help_heading = HEADING, value_name = "N", requires = "board", default_value_t = 0, value_parser = value_parser!(u8).range(..16))]
    switches: u8,
}

impl OnBoard {
    /// Whether `name` is to be run as a design. One name is a block's too.
    pub fn is_meant(&self, name: &str) -> bool {
        self.board.is_some() || designs::find(name).is_ok() && block(name).is_err()
    }

    pub fn run(
        self,
        design: &str,
        output: Option<PathBuf>,
        coefficients: Option<Coefficients>,
    ) -> Result<()> {
        let board =
            self.board.with_context(|| format!("{design} is a design, so it needs --board"))?;
        let output = output.context("a design needs -o, for what its pins carry")?;
        let job = Simulate {
            design,
            board: &board,
            input: self.input.map(Input::file),
            frames: self.frames,
            output: &output,
            every_clock: self.every_clock,
            switches: self.switches,
            coefficients,
            monitor: progress::monitor(progress::NAMED_WARNING),
        };
        let Simulated { pin_hz, i2c, info_frame } = job.run()?.value;
        for bytes in i2c {
            let Some((address, data)) = bytes.split_first() else { continue };
            let data: String = data.iter().map(|byte| format!(" {byte:#04x}")).collect();
            say(format!("I2C write to {:#04x}:{data}", address >> 1))?;
        }
        if let Some(info) = info_frame {
            let shape = if info.wide { "16:9" } else { "4:3" };
            say(format!("the last InfoFrame says VIC {}, {shape}, AFD {}", info.vic, info.afd))?;
        }
        say(format!(
            "{design} on {board} wrote {} frame{} to {}; its pins ran at {:.4} MHz",
            self.frames,
            if self.frames == 1 { "" } else { "s" },
            output.display(),
            pin_hz / 1e6
        ))
    }
}
