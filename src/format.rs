//! The formats of signal files.

use std::path::Path;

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
    ];

    /// Those that an encoder writes.
    pub const ENCODED: &[Self] = &[Self::S16, Self::U16, Self::Tbc, Self::Bt656, Self::Sdi];

    /// Also the file extension.
    pub const fn name(self) -> &'static str {
        ["s16", "u16", "s8", "u8", "wav", "flac", "tbc", "656", "sdi"][self as usize]
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.name()))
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
