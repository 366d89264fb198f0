//! From a file's name to its samples.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use crate::names::{self, Names, has_extension};
use crate::source::{self, Format, Samples};
use crate::tbc::{self, Stored, cvbs};

pub(crate) enum Contents {
    /// Fields whose time base is corrected.
    Fields(Box<Stored>),
    /// Samples, and the rate in their header.
    Stream(Box<dyn Samples>, Option<u32>),
}

pub(crate) struct Opened {
    pub contents: Contents,
    pub format: Format,
    /// Whether it is in the CVBS file format. If so, `format` is only the nearest.
    pub cvbs: bool,
}

/// `format` or `cvbs` says what the file is, if its name does not.
pub(crate) fn open(
    path: &Path,
    format: Option<Format>,
    cvbs: bool,
    warn: &mut dyn FnMut(String),
) -> Result<Opened> {
    let bytes = source::open_bytes(path)?;
    if cvbs || format.is_none() && names::is_cvbs(path) {
        let names = Names::of_cvbs(path);
        let (contents, format) = match cvbs::open(&names, warn)? {
            Some(stored) => (Contents::Fields(Box::new(stored)), Format::Tbc),
            None => (Contents::Stream(cvbs::open_stream(&names, warn)?, None), Format::S16),
        };
        return Ok(Opened { contents, format, cvbs: true });
    }
    ensure!(
        format.is_some() || !has_extension(path, &["ldf", "lds", "r30", "r40"]),
        "it holds a disc's or a tape's RF, not composite video; demodulate it with ld-decode or \
         vhs-decode, and give the .tbc that they write"
    );
    let Some(named) = format.or_else(|| Format::of_path(path)) else {
        bail!(
            "its name does not say what it holds; give --format u8, s8, u16, s16, wav, flac, tbc or cvbs"
        );
    };
    if named == Format::Tbc {
        let contents = Contents::Fields(Box::new(tbc::open(path, bytes, warn)?));
        return Ok(Opened { contents, format: named, cvbs: false });
    }
    let (bytes, format) = source::settle_sign(bytes, named)?;
    if format != named {
        let sign = if matches!(format, Format::S8 | Format::S16) { "signed" } else { "unsigned" };
        warn(format!("its samples are {sign}, so it is read as {}", format.name()));
    }
    let (samples, header_hz) = source::open(bytes, format)?;
    Ok(Opened { contents: Contents::Stream(samples, header_hz), format, cvbs: false })
}
