//! `verilog`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use widecast::{Coefficients, ExportOptions};

use super::output::say;
use super::progress;

#[derive(Args)]
pub struct Verilog {
    block: String,
    /// The folder for BLOCK.v, its FuseSoC core file, its ports as JSON, and its test vectors
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Output beats of test vectors, as far as the block's benches go; 0 for none
    /// [default: 24576, or none for a block with a frame of latency]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(ExportOptions::MAX_BEATS)))]
    beats: Option<u32>,
}

impl Verilog {
    pub fn run(&self, coefficients: Option<Coefficients>) -> Result<()> {
        let mut options = ExportOptions::default();
        options.beats = self.beats;
        options.coefficients = coefficients;
        options.monitor = progress::monitor("");
        say_paths(&widecast::export(&self.block, &self.output, &options)?.value)
    }
}

pub fn say_paths(paths: &[PathBuf]) -> Result<()> {
    paths.iter().try_for_each(|path| say(path.display().to_string()))
}
