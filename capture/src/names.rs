//! The files that make up a recording, by the names that capture programs give them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The extensions of luminance and chrominance, where they are two files.
const PAIRS: [[&str; 2]; 3] = [["tbcy", "tbcc"], ["cvbsy", "cvbsc"], ["y", "c"]];

/// Where each part of a recording is, or would be.
#[derive(Clone, Debug)]
pub struct Names {
    /// The composite signal, or the luminance.
    pub signal: PathBuf,
    pub chroma: Option<PathBuf>,
    /// Whether the name says that there is a chrominance file.
    pub paired: bool,
    /// A `.tbc`'s JSON and SQLite sidecars, or a CVBS file's metadata and dropouts.
    pub sidecars: [PathBuf; 2],
    pub sound: PathBuf,
}

impl Names {
    /// Of `NAME.tbc`, or of either file of a pair.
    pub fn of_tbc(path: &Path) -> Self {
        let sidecars = |of: &Path| ["json", "db"].map(|kind| of.with_added_extension(kind));
        let has_sidecar = |of: &Path| sidecars(of).iter().any(|path| path.exists());
        if let Some([signal, chroma]) = pair(path) {
            let owner = if has_sidecar(&signal) { &signal } else { &path.with_extension("tbc") };
            let (sidecars, sound) = (sidecars(owner), path.with_extension("pcm"));
            return Self { signal, chroma: Some(chroma), paired: true, sidecars, sound };
        }
        let luma = path.to_str().and_then(|name| name.strip_suffix("_chroma.tbc"));
        let luma = luma.map(|stem| PathBuf::from(format!("{stem}.tbc")));
        let signal = luma.filter(|luma| luma.exists() && path.exists() && !has_sidecar(path));
        let signal = signal.unwrap_or_else(|| path.into());
        Self {
            chroma: Some(with_ending(&signal, "_chroma.tbc")),
            paired: false,
            sidecars: sidecars(&signal),
            sound: signal.with_extension("pcm"),
            signal,
        }
    }

    /// Of a file in the CVBS file format.
    pub fn of_cvbs(path: &Path) -> Self {
        let (signal, chroma) = pair(path).map_or((path.into(), None), |[y, c]| (y, Some(c)));
        let tracks = (0..8).map(|track| with_ending(path, &format!("_audio_{track}.wav")));
        let sound = tracks.clone().find(|track| track.exists());
        Self {
            paired: chroma.is_some(),
            sidecars: [".meta", ".dropouts.meta"].map(|ending| with_ending(path, ending)),
            sound: sound.unwrap_or_else(|| with_ending(path, "_audio_0.wav")),
            signal,
            chroma,
        }
    }

    pub fn all(self) -> Vec<PathBuf> {
        [self.signal, self.sound].into_iter().chain(self.chroma).chain(self.sidecars).collect()
    }

    /// The chrominance file, if it is there.
    pub(crate) fn found_chroma(&self, warn: &mut dyn FnMut(String)) -> Option<&Path> {
        let chroma = self.chroma.as_deref()?;
        if self.paired && !chroma.exists() {
            warn(format!("its chrominance, {}, is missing, so it has no colour", chroma.display()));
        }
        Some(chroma).filter(|chroma| chroma.exists())
    }
}

pub fn is_cvbs(path: &Path) -> bool {
    has_extension(path, &["cvbs", "cvbsy", "cvbsc", "composite", "y", "c"])
}

pub(crate) fn has_extension(path: &Path, among: &[&str]) -> bool {
    path.extension().is_some_and(|its| among.iter().any(|one| its.eq_ignore_ascii_case(one)))
}

/// The luminance and the chrominance, if the path names one of them.
pub fn pair(path: &Path) -> Option<[PathBuf; 2]> {
    let extensions = PAIRS.into_iter().find(|pair| has_extension(path, pair))?;
    let capitals = path.extension()?.as_encoded_bytes().iter().all(u8::is_ascii_uppercase);
    let named =
        |it: &str| path.with_extension(if capitals { it.to_uppercase() } else { it.into() });
    Some(extensions.map(named))
}

/// The path with `ending` in the place of its extension.
fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.file_stem().map(OsString::from).unwrap_or_default();
    name.push(ending);
    path.with_file_name(name)
}
