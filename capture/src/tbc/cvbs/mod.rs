//! The CVBS file format (simoninns/cvbs-file-format-specification): whole frames from 0H of line
//! 1, described by an SQLite `.meta`. At four times the subcarrier, a frame is a subcarrier-locked
//! `.tbc`'s two fields without their padding, and is read as that.

mod writer;

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use widecast_host::output::is_standard_stream;
use widecast_spec::raster::Standard;

pub use self::writer::CvbsWriter;
use super::records::{Dropout, Records};
use super::sqlite::{Database, values};
use super::stored::{Stored, open_files};
use super::{Layout, NTSC, PAL, PAL_M, Video, sidecar};
use crate::lock::mean;
use crate::names::Names;
use crate::source::{self, Bytes, Format, Samples};

/// The 10-bit codes of blanking, of black unless the metadata gives it, and of white.
fn codes(standard: Standard) -> [i32; 3] {
    match standard {
        Standard::Lines625 => [256, 256, 844],
        Standard::Lines525 => [240, 282, 800],
    }
}

/// From a stored word to 64 times its 10-bit code.
#[derive(Clone, Copy)]
struct Encoding {
    signed: bool,
    factor: i32,
    /// The code that is stored as zero.
    zero: i32,
}

impl Encoding {
    fn level(self, stored: i32) -> i32 {
        stored * self.factor + 64 * self.zero
    }
}

/// What the metadata says of a file whose frames have a fixed size.
struct Meta {
    layout: &'static Layout,
    encoding: Encoding,
    black: Option<i32>,
    frames: u64,
}

/// `None` if the samples must be locked to like any others.
fn read_meta(path: &Path) -> Result<Option<Meta>> {
    let columns = [
        "preset",
        "sample_encoding_preset",
        "signal_state_preset",
        "black_level",
        "number_of_sequential_frames",
    ];
    let row = Database::open(path)?.first_row("cvbs_file", &columns)?;
    let row = row.context("it has no table cvbs_file with a row in it")?;
    let [preset, encoding, state] = [0, 1, 2].map(|n| row[n].as_str().unwrap_or_default());
    let layout = match preset {
        "PAL" => &PAL,
        "NTSC" => &NTSC,
        "PAL_M" => &PAL_M,
        "SECAM" => return Ok(None),
        _ => bail!("the preset is {preset:.40?}, and only PAL, NTSC, PAL_M and SECAM are read"),
    };
    let (signed, factor, zero) = match encoding {
        "CVBS_U10_4FSC" => (true, 64, 0),
        "CVBS_U16_4FSC" => (false, 1, 0),
        "CVBS_TPG21_4FSC" => (true, 1, 508),
        "CVBS_S16_4FSC" | "CVBS_S16_FSC" => (true, 2, codes(layout.system.standard())[0]),
        "RAW_S16_28M" | "RAW_S16_40M" => return Ok(None),
        _ => bail!("the sample encoding {encoding:.40?} is unknown"),
    };
    let encoding = Encoding { signed, factor, zero };
    match state.split('_').collect::<Vec<_>>()[..] {
        ["STANDARD", "TBC" | "STABLE", _] => {}
        ["STANDARD", "RAW"] | ["NONSTANDARD", ..] => return Ok(None),
        _ => bail!("the signal state {state:.40?} is unknown"),
    }
    let black = row[3].as_f64().map(|level| encoding.level(level.clamp(-65536.0, 65536.0) as i32));
    Ok(Some(Meta { layout, encoding, black, frames: row[4].as_u64().unwrap_or(0) }))
}

/// The fields, unless the file is for [`open_stream`].
pub(crate) fn open(names: &Names, warn: &mut dyn FnMut(String)) -> Result<Option<Stored>> {
    let [path, dropouts] = &names.sidecars;
    let length = names.signal.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
    let Some(length) = length.filter(|_| path.exists() && !is_standard_stream(&names.signal))
    else {
        return Ok(None);
    };
    let wrong = || format!("its sidecar {} is wrong", path.display());
    let Some(meta) = read_meta(path).with_context(wrong)? else { return Ok(None) };
    let (layout, [_, black, white]) = (meta.layout, codes(meta.layout.system.standard()));
    let frame_samples = layout.sample_rate_hz() / layout.system.line_hz();
    let frame_samples = (frame_samples * layout.system.standard().lines() as f64).round() as u64;
    let frames = length / (2 * frame_samples);
    ensure!(length > 0, "it is empty");
    ensure!(frames > 0, "it is cut short: it holds no whole frame");
    if frames < meta.frames || !length.is_multiple_of(2 * frame_samples) {
        warn(format!("it is cut short after {frames} frames"));
    }
    let head = json!({ "videoParameters": {
        "system": layout.name,
        "fieldWidth": layout.field_size[0],
        "fieldHeight": layout.field_size[1],
        "isSubcarrierLocked": true,
        "black16bIre": meta.black.unwrap_or(64 * black),
        "white16bIre": 64 * white,
        "colourBurstStart": layout.burst_delay,
    }});
    let scan = |each: &mut dyn FnMut(Value) -> Result<()>| {
        (0..2 * frames)
            .try_for_each(|field| each(json!({ "isFirstField": field.is_multiple_of(2) })))?;
        Ok(head)
    };
    let (listing, mut records) = sidecar::gather(scan).with_context(wrong)?;
    let video = listing.0;
    // The format has a reader go on without them.
    if dropouts.exists()
        && let Err(error) = read_dropouts(dropouts, video, frames, &mut records)
    {
        records.dropouts.clear();
        warn(format!(
            "its dropouts are not concealed, as {} is wrong: {error:#}",
            dropouts.display()
        ));
    }
    records.sound = Some(names.sound.clone());
    let as_fields = |source: Bytes| -> Bytes {
        let source = Box::new(source.take(2 * frames * frame_samples));
        Box::new(AsFields { source, encoding: meta.encoding, video, ready: Cursor::default() })
    };
    let files = open_files(names, None, warn)?.into_iter().map(as_fields).collect();
    Ok(Some(Stored { listing, files, records: Arc::new(records) }))
}

fn read_dropouts(path: &Path, video: Video, frames: u64, records: &mut Records) -> Result<()> {
    let (db, [width, height]) = (Database::open(path)?, video.layout.field_size);
    let query = db.select("dropout_run", &["frame_id", "sample_start", "sample_count"])?;
    let query = query.context("it has no table dropout_run")? + " ORDER BY frame_id, sample_start";
    // Where the runs so far end, in the file.
    let (length, mut reached) = (video.frame_samples() as u64, 0);
    for run in db.0.prepare(&query)?.query_map([], values)? {
        let run = run?;
        let [Some(frame), Some(start), Some(count)] = [0, 1, 2].map(|n| run[n].as_u64()) else {
            continue;
        };
        if frame >= frames || start.saturating_add(count) > length {
            continue;
        }
        let mut at = reached.max(frame * length + start) - frame * length;
        while at < start + count {
            let (row, from) = (at as usize / width, at as usize % width);
            let end = width.min(from + (start + count - at) as usize);
            let (field, row) = (2 * frame as u32 + (row / height) as u32, (row % height) as u16);
            records.add_dropout(Dropout { field, row, start: from as u16, end: end as u16 })?;
            at += (end - from) as u64;
        }
        reached = frame * length + at;
    }
    Ok(())
}

/// Frames, as the bytes of a `.tbc`.
struct AsFields {
    source: Bytes,
    encoding: Encoding,
    video: Video,
    ready: Cursor<Vec<u8>>,
}

impl crate::source::Skip for AsFields {}

impl Read for AsFields {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            let (length, encoding) = (2 * self.video.frame_samples(), self.encoding);
            self.ready.set_position(0);
            let bytes = self.ready.get_mut();
            bytes.clear();
            let whole = self.source.by_ref().take(length as u64).read_to_end(bytes)? == length;
            let mask = if encoding.signed { -1 } else { 0xffff };
            for word in bytes.as_chunks_mut::<2>().0 {
                let level = encoding.level(i32::from(i16::from_le_bytes(*word)) & mask);
                *word = (level.clamp(0, 0xffff) as u16).to_le_bytes();
            }
            if whole {
                let last = [bytes[length - 2], bytes[length - 1]];
                bytes.extend(last.repeat(2 * self.video.field_samples() - length / 2));
            }
        }
        self.ready.read(buffer)
    }
}

/// A file with no metadata, or with no fixed size of frame.
pub(crate) fn open_stream(names: &Names, warn: &mut dyn FnMut(String)) -> Result<Box<dyn Samples>> {
    let mut parts = open_files(names, None, warn)?.into_iter().map(|bytes| {
        let (bytes, format) = source::settle_sign(bytes, Format::S16)?;
        source::open(bytes, format).map(|(samples, _)| samples)
    });
    let luma = parts.next().context("it has no luminance")??;
    Ok(match parts.next().transpose()? {
        Some(chroma) => Box::new(Summed { luma, chroma, centre: None }),
        None => luma,
    })
}

/// Luminance and chrominance, as composite video.
struct Summed {
    luma: Box<dyn Samples>,
    chroma: Box<dyn Samples>,
    centre: Option<i16>,
}

impl Samples for Summed {
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool> {
        let (known, mut chroma) = (samples.len(), Vec::new());
        let more = self.luma.read(samples)?;
        self.chroma.read(&mut chroma)?;
        let level = || mean(chroma.iter().map(|&x| f64::from(x))).round() as i16;
        let centre = *self.centre.get_or_insert_with(level);
        for (y, c) in samples[known..].iter_mut().zip(chroma) {
            *y = y.saturating_add(c.saturating_sub(centre));
        }
        Ok(more)
    }
}
