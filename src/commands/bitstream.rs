//! `bitstream`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use widecast_flow::bitstream::{self, Manifest};
use widecast_flow::board::Board;
use widecast_registry::designs;

use super::{Tables, say};
use crate::progress;

#[derive(Args)]
pub struct Bitstream {
    design: String,
    /// A board's name, or the TOML file of your own
    #[arg(long)]
    board: String,
    /// The folder for top.bit and manifest.json
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// For place and route
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(..1 << 31))]
    seed: u32,
    #[command(flatten)]
    tables: Tables,
}

impl Bitstream {
    pub fn run(&self) -> Result<()> {
        let parameters = self.tables.load()?;
        let (design, board) =
            (designs::find(&self.design)?.with(parameters), Board::find(&self.board)?);
        let (top, bar) = (design.top(&board)?, progress::steps(bitstream::STEPS));
        let step = |what: &str| {
            bar.inc(u64::from(!bar.message().is_empty()));
            bar.set_message(format!("{}: {what}", design.name));
        };
        let Manifest { area, clocks, .. } =
            bitstream::build(design.name, &top, &board, self.seed, &self.output, step)?;
        bar.finish_and_clear();
        let file = self.output.join("top.bit");
        say(format!(
            "{}: {} LUT4, {} flip-flops, {} block RAMs, {} multipliers",
            file.display(),
            area.lut4,
            area.flip_flops,
            area.block_rams,
            area.multipliers
        ))?;
        for clock in clocks {
            say(format!(
                "  {} clock: needs {:.2} MHz, reaches {:.2}",
                clock.name, clock.required_mhz, clock.achieved_mhz
            ))?;
        }
        let option = board.loader.map_or(String::new(), |loader| format!("-b {loader} "));
        say(format!(
            "No widecast design has run on hardware yet. To load this one:\n  openFPGALoader {option}{}",
            shell_word(&file)
        ))
    }
}

/// A path as one word of a shell command, which is not taken for an option.
fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    let plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-+".contains(c));
    if plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
