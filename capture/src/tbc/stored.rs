//! Opening a `.tbc` with the files that belong to it.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use widecast_host::output::is_standard_stream;

use super::conceal::concealed;
use super::records::Records;
use super::sidecar::{self, Listing};
use crate::names::Names;
use crate::source::{Bytes, open_bytes};

/// Fields, and what is known of them.
pub(crate) struct Stored {
    pub(super) listing: Listing,
    /// The main file, then any chrominance file, each as a `.tbc` holds it.
    pub(super) files: Vec<Bytes>,
    pub records: Arc<Records>,
}

/// `bytes` are those of `path`.
pub(crate) fn open(path: &Path, bytes: Bytes, warn: &mut dyn FnMut(String)) -> Result<Stored> {
    ensure!(!is_standard_stream(path), "a .tbc needs its sidecar, so give it by name");
    let names = Names::of_tbc(path);
    let (listing, mut records) = sidecar::read(&names.sidecars, warn)?;
    records.sound = Some(names.sound.clone());
    let files = open_files(&names, (names.signal == path).then_some(bytes), warn)?;
    Ok(Stored { listing, files, records: Arc::new(records) })
}

/// The signal, unless it is open already, and any chrominance.
pub(super) fn open_files(
    names: &Names,
    signal: Option<Bytes>,
    warn: &mut dyn FnMut(String),
) -> Result<Vec<Bytes>> {
    let open = |path: &Path, part: &str| {
        open_bytes(path).with_context(|| format!("its {part}, {}", path.display()))
    };
    let signal = signal.map_or_else(|| open(&names.signal, "luminance"), Ok);
    let chroma = names.found_chroma(warn).map(|chroma| open(chroma, "chrominance"));
    [signal].into_iter().chain(chroma).collect()
}

impl Stored {
    pub fn with_dropouts_concealed(mut self) -> Self {
        let size = self.listing.0.layout.field_size;
        let conceal = |file| concealed(file, self.records.clone(), size);
        self.files = self.files.into_iter().map(conceal).collect();
        self
    }
}
