//! Files of samples: raw, WAV and FLAC.

mod flac;
mod ogg;
mod sign;
mod tap;
mod wav;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use widecast_host::output::is_standard_stream;
use widecast_media::signal::S16_PER_MV;
use widecast_spec::levels::Levels;
use widecast_spec::raster::Standard;

pub(crate) use self::sign::settle as settle_sign;
pub(crate) use self::tap::Tap;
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

pub(crate) type Bytes = Box<dyn Read + Send>;

/// A stream of samples, each widened or cut to a signed 16-bit number.
pub(crate) trait Samples: Send {
    /// Appends some samples, or returns false at the end.
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool>;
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

vectorised! {
    /// Appends little-endian samples of `width` bytes.
    pub(crate) fn widen(bytes: &[u8], width: usize, signed: bool, samples: &mut Vec<i16>) {
        let flip = if signed { 0 } else { i16::MIN };
        let top = |low: u8, high: u8| i16::from_le_bytes([low, high]) ^ flip;
        match width {
            1 => samples.extend(bytes.iter().map(|&byte| top(0, byte))),
            2 => samples.extend(bytes.as_chunks().0.iter().map(|&[low, high]| top(low, high))),
            _ => samples.extend(bytes.chunks_exact(width).map(|b| top(b[width - 2], b[width - 1]))),
        }
    }
}

/// The most samples that one read of a raw file gives.
const READ_AHEAD: usize = 1 << 15;

/// Samples with nothing between them.
struct Pcm {
    bytes: Bytes,
    width: usize,
    signed: bool,
}

impl Pcm {
    fn new(bytes: Bytes, width: usize, signed: bool) -> Self {
        Self { bytes, width, signed }
    }
}

impl Samples for Pcm {
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool> {
        let mut buffer = vec![0; self.width * READ_AHEAD];
        let count = read_fully(&mut self.bytes, &mut buffer)?;
        widen(&buffer[..count], self.width, self.signed, samples);
        Ok(count > 0)
    }
}

/// The part of a stream that is being worked on. Positions count from the start of the file.
pub(crate) struct Tape {
    source: Box<dyn Samples>,
    samples: Vec<i16>,
    origin: i64,
    ended: bool,
    inverted: bool,
}

impl Tape {
    pub fn new(source: Box<dyn Samples>) -> Self {
        Self { source, samples: Vec::new(), origin: 0, ended: false, inverted: false }
    }

    /// Forgets what lies before `from`, and reads on to `to`. Returns what there is of that span,
    /// and the position of its first sample.
    pub fn wind(&mut self, from: i64, to: i64) -> Result<(&[i16], i64)> {
        let spent = (from - self.origin).clamp(0, self.samples.len() as i64);
        self.origin += spent;
        let room = (to - self.origin).max(0) as usize + READ_AHEAD;
        if self.samples.capacity() < room {
            // A new buffer, so that it is in the cache of the core that fills it.
            let kept = std::mem::replace(&mut self.samples, Vec::with_capacity(room));
            self.samples.extend_from_slice(&kept[spent as usize..]);
        } else {
            self.samples.drain(..spent as usize);
        }
        while !self.ended && self.end() < to {
            let known = self.samples.len();
            self.ended = !self.source.read(&mut self.samples)?;
            if self.inverted {
                invert(&mut self.samples[known..]);
            }
        }
        let length = (to - self.origin).clamp(0, self.samples.len() as i64);
        Ok((&self.samples[..length as usize], self.origin))
    }

    /// The position after the last sample read.
    pub fn end(&self) -> i64 {
        self.origin + self.samples.len() as i64
    }

    /// Turns the signal upside down, from the first sample held.
    pub fn invert(&mut self) {
        self.inverted = !self.inverted;
        invert(&mut self.samples);
    }

    /// Hands over samples that cover a span, with `fill` beyond the ends of the file, and the
    /// position of the first. The tape keeps only what lies from `keep` on.
    pub fn take(&mut self, [from, to]: [i64; 2], keep: i64, fill: i16) -> (Vec<i16>, i64) {
        let (origin, keep) = (self.origin, keep.clamp(self.origin, self.end()));
        let kept = self.samples[(keep - origin) as usize..].to_vec();
        let mut taken = std::mem::replace(&mut self.samples, kept);
        self.origin = keep;
        taken.splice(..0, std::iter::repeat_n(fill, (origin - from).max(0) as usize));
        let origin = origin.min(from);
        taken.resize((to - origin) as usize, fill);
        (taken, origin)
    }
}

fn invert(samples: &mut [i16]) {
    samples.iter_mut().for_each(|sample| *sample = !*sample);
}
