//! `--coefficients`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use widecast::Coefficients;

#[derive(clap::Args)]
pub struct Tables {
    /// Builds the PALplus or EDTV-II hardware with these tables in place of ours
    #[arg(long, value_name = "FILE")]
    coefficients: Option<PathBuf>,
}

impl Tables {
    pub fn read(&self) -> Result<Option<Coefficients>> {
        read(self.coefficients.as_deref())
    }
}

pub fn read(path: Option<&Path>) -> Result<Option<Coefficients>> {
    Ok(path.map(Coefficients::read).transpose()?)
}
