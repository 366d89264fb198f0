//! The formats of signal files.

use std::path::{Path, PathBuf};

use widecast_capture::names::{self, Names};
use widecast_capture::{self as capture, links};

/// How a file holds a composite signal or a studio link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Signed, with blanking at 0 and 32767 for 1 V.
    S16,
    /// The 10-bit DAC codes.
    U16,
    S8,
    U8,
    Wav,
    Flac,
    /// As ld-decode writes, with its sidecars.
    Tbc,
    /// A link's 10-bit words, each in two bytes with the low byte first.
    Bt656,
    /// A link's serial bits, the first in the lowest bit of each byte.
    Sdi,
    /// The CVBS file format, with its `.meta`.
    Cvbs,
}

impl Format {
    /// All can be read.
    pub const ALL: &[Self] = &[
        Self::S16,
        Self::U16,
        Self::S8,
        Self::U8,
        Self::Wav,
        Self::Flac,
        Self::Tbc,
        Self::Bt656,
        Self::Sdi,
        Self::Cvbs,
    ];

    /// Those that an encoder writes.
    pub const ENCODED: &[Self] =
        &[Self::S16, Self::U16, Self::Tbc, Self::Bt656, Self::Sdi, Self::Cvbs];

    /// Also the file extension.
    pub const fn name(self) -> &'static str {
        ["s16", "u16", "s8", "u8", "wav", "flac", "tbc", "656", "sdi", "cvbs"][self as usize]
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        let name = match capture::Format::of_path(path) {
            Some(format) => format.name().as_ref(),
            None if names::is_cvbs(path) => return Some(Self::Cvbs),
            None => path.extension()?,
        };
        Self::ALL.iter().copied().find(|format| name.eq_ignore_ascii_case(format.name()))
    }

    /// The files that writing a signal at `path` replaces.
    pub(crate) fn written(self, path: &Path) -> Vec<PathBuf> {
        let sidecars = match self {
            Self::Tbc => Names::of_tbc(path).sidecars.to_vec(),
            Self::Cvbs => Names::of_cvbs(path).sidecars[..1].to_vec(),
            _ => Vec::new(),
        };
        std::iter::once(path.into()).chain(sidecars).collect()
    }

    pub(crate) fn composite(self) -> Option<capture::Format> {
        capture::Format::named(self.name())
    }

    pub(crate) fn link(self) -> Option<links::Format> {
        match self {
            Self::Bt656 => Some(links::Format::Parallel),
            Self::Sdi => Some(links::Format::Serial),
            _ => None,
        }
    }
}
