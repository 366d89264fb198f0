//! The outside tools that widecast uses, and whether they are there.

use std::process::Command;

use anyhow::{Context, Result};
use widecast_flow::tools::{self, Tool};

pub struct Finding {
    pub name: &'static str,
    /// Whether simulation or bitstreams need it.
    pub needed: bool,
    /// Its version, or else the remedy.
    pub found: Result<String, String>,
}

pub fn survey() -> Vec<Finding> {
    let banner = |program: &str, flag: &str, package: &str| {
        let said = tools::run(Command::new(program).arg(flag))
            .with_context(|| format!("install your system's package (apt install {package})"))?;
        Ok(said
            .lines()
            .next()
            .unwrap_or_default()
            .split(" Copyright")
            .next()
            .unwrap_or_default()
            .to_owned())
    };
    let fpga = Tool::ALL.map(|tool| {
        (
            tool.name(),
            true,
            tool.find().map(|found| format!("{} ({})", found.version, found.program.display())),
        )
    });
    let others = [
        ("verilator", true, widecast_sim::verilator_version().map(str::to_owned)),
        ("c++", true, banner("c++", "--version", "g++")),
        (
            "ffmpeg",
            false,
            banner("ffmpeg", "-version", "ffmpeg")
                .context("needed only for video other than Y4M and PNG"),
        ),
        (
            "openFPGALoader",
            false,
            banner("openFPGALoader", "--Version", "openfpgaloader")
                .context("needed only to load a board"),
        ),
    ];
    let finding = |(name, needed, found): (_, bool, Result<String>)| {
        let remedy = |error: anyhow::Error| {
            let causes = error.chain().take(if needed { 1 } else { 2 });
            causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
        };
        Finding { name, needed, found: found.map_err(remedy) }
    };
    fpga.into_iter().chain(others).map(finding).collect()
}
