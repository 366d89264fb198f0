//! `verilog`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use widecast::{Coefficients, ExportOptions};

use super::output::say;
use super::progress;
use super::settings::Settings;

#[derive(Args)]
pub struct Verilog {
    /// A block, or with --board a design
    #[arg(value_name = "BLOCK|DESIGN")]
    name: String,
    #[command(flatten)]
    settings: Settings,
    /// Names the files and modules BLOCK-WORD, so that two sizes of a block can share a project
    #[arg(long, value_name = "WORD")]
    suffix: Option<String>,
    /// Writes a design for this board, as top.v, top.lpf and a Makefile: a name, or the TOML file
    /// of your own
    #[arg(long, conflicts_with = "beats")]
    board: Option<String>,
    /// The folder for BLOCK.v, its FuseSoC core file, its ports as JSON, its rust-hdl wrapper and its
    /// test vectors, or for a design's project
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Output beats of test vectors, as far as the block's benches go; 0 for none
    /// [default: 24576, and for an encoder whole frames by checksum]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(ExportOptions::MAX_BEATS)))]
    beats: Option<u32>,
}

impl Verilog {
    pub fn run(&self, coefficients: Option<Coefficients>) -> Result<()> {
        let mut options = ExportOptions::default();
        options.beats = self.beats;
        options.board = self.board.clone();
        options.suffix = self.suffix.clone();
        options.parameters = self.settings.parameters.clone();
        options.coefficients = coefficients;
        options.monitor =
            progress::monitor(if self.board.is_some() { progress::WARNING } else { "" });
        say_paths(&widecast::export(&self.name, &self.output, &options)?.value)
    }
}

pub fn say_paths(paths: &[PathBuf]) -> Result<()> {
    paths.iter().try_for_each(|path| say(path.display().to_string()))
}
