//! `bitstream`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use widecast::bitstream::{Build, Built, STEPS};
use widecast::{Event, Monitor};

use super::output::{remark, say};
use super::progress;
use super::tables::Tables;

#[derive(Args)]
pub struct Bitstream {
    design: String,
    /// A board's name, or the TOML file of your own
    #[arg(long)]
    board: String,
    /// The folder for top.bit, manifest.json and the tools' logs
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// For place and route [default: that of the design's ready-built bitstream]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..1 << 31))]
    seed: Option<u32>,
    #[command(flatten)]
    tables: Tables,
}

impl Bitstream {
    pub fn run(&self) -> Result<()> {
        let (seed, coefficients) = (self.seed, self.tables.read()?);
        build(Build { seed, coefficients, ..Build::new(&self.design, &self.board, &self.output) })
    }
}

pub fn build(build: Build<'_>) -> Result<()> {
    let (design, bar) = (build.design, progress::steps(STEPS));
    let above = bar.clone();
    let monitor = Monitor::new(move |event| {
        if let Event::Warning(warning) = event {
            above.suspend(|| remark(format!("{}{warning}", progress::WARNING)));
        }
    });
    let built = Build { monitor, ..build }.run(|step| {
        bar.inc(u64::from(!bar.message().is_empty()));
        bar.set_message(format!("{design}: {step}"));
    })?;
    let Built { file, manifest, load_command, flash_command } = built.value;
    bar.finish_and_clear();
    let area = manifest.area;
    say(format!(
        "{}: {} LUT4, {} flip-flops, {} block RAMs, {} multipliers",
        file.display(),
        area.lut4,
        area.flip_flops,
        area.block_rams,
        area.multipliers
    ))?;
    for clock in manifest.clocks {
        say(format!(
            "  {} clock: needs {:.2} MHz, reaches {:.2}",
            clock.name, clock.required_mhz, clock.achieved_mhz
        ))?;
    }
    let (load, file) = (load_command.as_deref().unwrap_or("openFPGALoader"), shell_word(&file));
    let flash = flash_command.as_deref().unwrap_or("openFPGALoader -f");
    say(format!(
        "No widecast design has run on hardware yet. To load this one:\n  {load} {file}\n\
         To write it to the board's flash:\n  {flash} {file}"
    ))
}

/// A path as one word of a shell command, which is not taken for an option.
pub fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    let plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-+".contains(c));
    if plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
