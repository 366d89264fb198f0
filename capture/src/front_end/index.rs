//! A capture's index: all that the front end carries, every so many frames.

use std::fs::{self, File};
use std::io::{BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// Another release may lock otherwise, and so makes its own.
const MAKER: &str = concat!("widecast ", env!("CARGO_PKG_VERSION"));
const VERSION: u32 = 1;
/// Over a hundred hours.
const MAX_BYTES: u64 = 256 << 20;

#[derive(Serialize, Deserialize)]
pub(super) struct Mark {
    /// The frame that comes next.
    pub frame: u64,
    pub carried: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
pub struct Index {
    version: u32,
    maker: String,
    /// The file's length, and how it was read.
    of: String,
    pub frames: u64,
    pub(super) marks: Vec<Mark>,
    sha256: String,
}

impl Index {
    pub(super) fn new(of: String, frames: u64, marks: Vec<Mark>) -> Self {
        Self { version: VERSION, maker: MAKER.into(), of, frames, sha256: digest(&marks), marks }
    }

    /// Where that of a capture lies.
    pub fn path(capture: &Path) -> PathBuf {
        capture.with_added_extension("index")
    }

    pub fn write(&self, capture: &Path) -> Result<()> {
        widecast_host::output::write(&Self::path(capture), serde_json::to_vec(self)?)
    }

    /// `None` if the capture has none, and an error if it has one that does not hold.
    pub(super) fn read(capture: &Path, of: &str) -> Result<Option<Self>> {
        let file = match File::open(Self::path(capture)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        let is_older = file.metadata()?.modified()? < fs::metadata(capture)?.modified()?;
        ensure!(!is_older, "the capture has changed since");
        let index: Self = serde_json::from_reader(BufReader::new(file.take(MAX_BYTES)))
            .context("it is damaged")?;
        ensure!(index.version == VERSION && index.maker == MAKER, "another release made it");
        ensure!(index.of == of, "it is of another file, or was made with other options");
        ensure!(index.sha256 == digest(&index.marks), "it is damaged");
        Ok(Some(index))
    }
}

fn digest(marks: &[Mark]) -> String {
    let mut hash = Sha256::new();
    for Mark { frame, carried } in marks {
        [*frame, carried.len() as u64]
            .iter()
            .chain(carried)
            .for_each(|word| hash.update(word.to_le_bytes()));
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
