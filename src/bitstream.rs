//! A design, built for a board.

use std::path::{Path, PathBuf};

use anyhow::Result;
pub use widecast_flow::bitstream::STEPS;
use widecast_flow::bitstream::{self, Manifest};
use widecast_flow::board::Board;
use widecast_registry::{Parameters, designs};
use widecast_spec::palplus::Coefficients;

pub const DEFAULT_SEED: u32 = 1;

pub struct Build<'a> {
    pub design: &'a str,
    /// A name, or a TOML file.
    pub board: &'a str,
    /// For `top.bit` and `manifest.json`.
    pub folder: &'a Path,
    /// For place and route.
    pub seed: u32,
    pub coefficients: Option<Coefficients>,
}

pub struct Built {
    pub file: PathBuf,
    pub manifest: Manifest,
    /// The board's name in openFPGALoader.
    pub loader: Option<String>,
}

impl<'a> Build<'a> {
    pub fn new(design: &'a str, board: &'a str, folder: &'a Path) -> Self {
        Self { design, board, folder, seed: DEFAULT_SEED, coefficients: None }
    }

    /// `step` hears the name of each of the [`STEPS`] as it starts.
    pub fn run(self, step: impl Fn(&str)) -> Result<Built> {
        let parameters = Parameters { coefficients: self.coefficients.unwrap_or_default() };
        let (design, board) =
            (designs::find(self.design)?.with(parameters), Board::find(self.board)?);
        let top = design.top(&board)?;
        let manifest = bitstream::build(design.name, &top, &board, self.seed, self.folder, step)?;
        Ok(Built { file: self.folder.join("top.bit"), manifest, loader: board.loader })
    }
}
