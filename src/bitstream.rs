//! A design, built for a board.

use std::path::{Path, PathBuf};

use anyhow::Result;
pub use widecast_flow::bitstream::STEPS;
use widecast_flow::bitstream::{self, Manifest};
use widecast_flow::board::Board;
use widecast_flow::top::Top;
use widecast_registry::designs::{self, Design};
use widecast_registry::{Configured, Parameters};
use widecast_spec::palplus::Coefficients;

use crate::monitor::{Monitor, Outcome, Reporter, WarningKind};

pub struct Build<'a> {
    pub design: &'a str,
    /// A name, or a TOML file.
    pub board: &'a str,
    /// For `top.bit`, `manifest.json` and the tools' logs.
    pub folder: &'a Path,
    /// For place and route, in the place of the design's own.
    pub seed: Option<u32>,
    pub coefficients: Option<Coefficients>,
    pub monitor: Monitor,
}

pub struct Built {
    pub file: PathBuf,
    pub manifest: Manifest,
    /// The board's commands, each of which takes the file's name.
    pub load_command: Option<String>,
    pub flash_command: Option<String>,
}

impl<'a> Build<'a> {
    pub fn new(design: &'a str, board: &'a str, folder: &'a Path) -> Self {
        Self { design, board, folder, seed: None, coefficients: None, monitor: Monitor::default() }
    }

    /// `step` hears the name of each of the [`STEPS`] as it starts.
    pub fn run(self, step: impl Fn(&str)) -> Result<Outcome<Built>> {
        let Self { design, board, folder, seed, coefficients, monitor } = self;
        monitor.watch(|reporter| {
            let (top, board) = on_board(design, board, coefficients, reporter)?;
            let (seed, logs) = (seed.unwrap_or(designs::find(design)?.seed), Some(folder));
            Ok(Built {
                manifest: bitstream::build_with_logs(
                    design, &top, &board, seed, folder, logs, step,
                )?,
                file: folder.join("top.bit"),
                load_command: board.load_command(),
                flash_command: board.flash_command(),
            })
        })
    }
}

/// A design's top level.
pub(crate) fn on_board(
    design: &str,
    board: &str,
    coefficients: Option<Coefficients>,
    reporter: &Reporter,
) -> Result<(Top, Board)> {
    let (design, board) = design_and_board(design, board, coefficients, reporter)?;
    Ok((design.top(&board)?, board))
}

/// The board's warnings come at once, since a misspelt pin may be why a design fails.
pub(crate) fn design_and_board(
    design: &str,
    board: &str,
    coefficients: Option<Coefficients>,
    reporter: &Reporter,
) -> Result<(Configured<Design>, Board)> {
    let parameters = Parameters::new(coefficients);
    let (design, board) = (designs::find(design)?.with(parameters), Board::find(board)?);
    board.warnings().for_each(reporter.warner(WarningKind::Constraints));
    Ok((design, board))
}
