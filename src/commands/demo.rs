//! `demo`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use widecast::bitstream::Build;
use widecast::demo::{self, DESIGN, PICTURE, SAVE_FILE};
use widecast_flow::tools::Tool;

use super::bitstream::shell_word;
use super::output::{remark, say};
use super::{bitstream, export, progress, tools};

/// Rounded up from the figures in docs/performance.md.
const SETUP_MINUTES: u32 = 2;
const ROUTING_MINUTES: u32 = 5;

#[derive(Args)]
pub struct Demo {
    /// The folder for all that it makes
    #[arg(short, long, value_name = "DIR", default_value = "out")]
    output: PathBuf,
    /// The bitstream's board: a name, or the TOML file of your own
    #[arg(long, default_value = "ulx3s-25f")]
    board: String,
    /// Leaves out the bitstream, which takes minutes and needs the FPGA tools
    #[arg(long, conflicts_with = "board")]
    no_bitstream: bool,
}

impl Demo {
    pub fn run(&self) -> Result<()> {
        let monitor = progress::monitor(progress::NAMED_WARNING);
        let demo = demo::Demo::prepare(&self.output, &self.board, monitor)?;
        let steps = if self.no_bitstream { 3 } else { 4 };
        let step = |number: u32, what: &str| remark(format!("[{number}/{steps}] {what}"));
        let left = |path: &Path, what: &str| say(format!("{}: {what}", path.display()));

        step(1, "Exporting the PALplus encoder as Verilog");
        export::say_paths(&demo.export()?)?;
        step(2, "Running that Verilog on the test card in Verilator, beside its model");
        demo.encode(&left)?;
        step(3, "Decoding the signal, as plain PAL and as PALplus");
        demo.decode(&left)?;
        let [picture, trace] = [PICTURE, SAVE_FILE].map(|name| shell_word(&demo.path(name)));
        say(format!(
            "\nThe picture and the trace are ready:\n  xdg-open {picture}\n  gtkwave {trace}"
        ))?;
        if self.no_bitstream {
            return Ok(());
        }
        let installed = Tool::ALL.into_iter().all(|tool| tool.find().is_ok());
        let (first, minutes) = match installed {
            true => ("", ROUTING_MINUTES),
            false => ("the FPGA tools, once, and then ", SETUP_MINUTES + ROUTING_MINUTES),
        };
        remark("\nOnly the bitstream is left, and Ctrl-C loses nothing else.");
        step(4, &format!("Building {first}{DESIGN}: about {minutes} minutes"));
        tools::install()?;
        bitstream::build(Build::new(DESIGN, &self.board, &demo.path("bitstream")))
    }
}
