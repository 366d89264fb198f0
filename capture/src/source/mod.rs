//! Files of samples: raw, WAV and FLAC.

mod bytes;
mod flac;
mod ogg;
mod sign;
mod tap;
mod tape;
mod wav;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use widecast_host::output::is_standard_stream;
use widecast_media::signal::S16_PER_MV;
use widecast_spec::levels::Levels;
use widecast_spec::raster::Standard;

pub(crate) use self::bytes::{Bytes, Skip};
pub(crate) use self::sign::settle as settle_sign;
pub(crate) use self::tap::Tap;
pub(crate) use self::tape::Tape;
use crate::names::has_extension;

/// How a file holds a composite signal. Raw samples of 16 bits are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    U8,
    S8,
    U16,
    S16,
    Wav,
    Flac,
    Tbc,
}

impl Format {
    pub(crate) const ALL: [Self; 7] =
        [Self::U8, Self::S8, Self::U16, Self::S16, Self::Wav, Self::Flac, Self::Tbc];

    /// Also the file extension.
    pub const fn name(self) -> &'static str {
        match self {
            Self::U8 => "u8",
            Self::S8 => "s8",
            Self::U16 => "u16",
            Self::S16 => "s16",
            Self::Wav => "wav",
            Self::Flac => "flac",
            Self::Tbc => "tbc",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        match path {
            _ if has_extension(path, &["tbcy", "tbcc"]) => Some(Self::Tbc),
            _ if has_extension(path, &["oga", "ogg"]) => Some(Self::Flac),
            _ => Self::named(path.extension()?.to_str()?),
        }
    }

    /// The levels that widecast itself writes in this format, if it has any.
    pub(crate) fn scale(self, standard: Standard) -> Option<Scale> {
        let levels = Levels::of(standard);
        match self {
            Self::U16 => Some(Scale { blanking: f64::from(levels.blanking) - 32768.0, gain: 1.0 }),
            Self::S16 => Some(Scale { blanking: 0.0, gain: levels.codes_per_mv() / S16_PER_MV }),
            _ => None,
        }
    }
}

/// From a file's samples, read as signed 16-bit numbers, to 10-bit codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub blanking: f64,
    /// Codes for each step of a sample.
    pub gain: f64,
}

/// A stream of samples, each widened or cut to a signed 16-bit number.
pub(crate) trait Samples: Send {
    /// Appends some samples, or returns false at the end.
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool>;

    /// The bytes that the samples so far have come from.
    fn bytes_used(&self) -> u64 {
        0
    }

    /// Goes on to where [`Self::bytes_used`] was once more than now. It gives false if it cannot.
    fn go_to(&mut self, _bytes_used: u64) -> Result<bool> {
        Ok(false)
    }
}

/// Opens a file, or standard input for `-`.
pub(crate) fn open_bytes(path: &Path) -> Result<Bytes> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    let file = File::open(path).context("cannot open it")?;
    if file.metadata().is_ok_and(|metadata| metadata.is_dir()) {
        bail!("it is a directory");
    }
    Ok(Box::new(file))
}

/// The samples of any format but `.tbc`, and the rate in its header.
pub(crate) fn open(bytes: Bytes, format: Format) -> Result<(Box<dyn Samples>, Option<u32>)> {
    let (width, signed) = match format {
        Format::Wav => return wav::open(bytes),
        Format::Flac => return flac::open(bytes),
        Format::U8 => (1, false),
        Format::S8 => (1, true),
        Format::U16 | Format::Tbc => (2, false),
        Format::S16 => (2, true),
    };
    Ok((Box::new(Pcm::new(bytes, width, signed)), None))
}

/// Reads until `buffer` is full or the stream ends, and returns how much there was.
pub(crate) fn read_fully(bytes: &mut dyn Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match bytes.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error).context("cannot read it"),
        }
    }
    Ok(filled)
}

/// Appends little-endian samples of `width` bytes.
#[vectorised]
pub(crate) fn widen(bytes: &[u8], width: usize, signed: bool, samples: &mut Vec<i16>) {
    let flip = if signed { 0 } else { i16::MIN };
    let top = |low: u8, high: u8| i16::from_le_bytes([low, high]) ^ flip;
    match width {
        1 => samples.extend(bytes.iter().map(|&byte| top(0, byte))),
        2 => samples.extend(bytes.as_chunks().0.iter().map(|&[low, high]| top(low, high))),
        _ => samples.extend(bytes.chunks_exact(width).map(|b| top(b[width - 2], b[width - 1]))),
    }
}

/// The most samples that one read of a raw file gives.
const READ_AHEAD: usize = 1 << 15;

/// Samples with nothing between them.
struct Pcm {
    bytes: Bytes,
    width: usize,
    signed: bool,
    used: u64,
}

impl Pcm {
    fn new(bytes: Bytes, width: usize, signed: bool) -> Self {
        Self { bytes, width, signed, used: 0 }
    }
}

impl Samples for Pcm {
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool> {
        let mut buffer = vec![0; self.width * READ_AHEAD];
        let count = read_fully(&mut self.bytes, &mut buffer)?;
        widen(&buffer[..count], self.width, self.signed, samples);
        self.used += count as u64;
        Ok(count > 0)
    }

    fn bytes_used(&self) -> u64 {
        self.used
    }

    fn go_to(&mut self, used: u64) -> Result<bool> {
        self.bytes
            .skip(used - std::mem::replace(&mut self.used, used))
            .context("cannot read it")?;
        Ok(true)
    }
}
