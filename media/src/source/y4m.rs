//! The frames of a Y4M stream.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::ops::Range;

use anyhow::{Result, ensure};
use widecast_spec::picture::Picture;

use super::header::Header;
use super::samples::Stored;
use super::{FRAME_TICKS, Frames, Kind, Look, Recipe, Source};
use crate::format::{FieldOrder, Format};

const MARKER: &[u8] = b"FRAME";
const MAX_LINE: u64 = 4096;

/// Opens a stream whose first word has been read.
pub(super) fn open(file: File) -> Result<Source> {
    let reader = Reader::new(file)?;
    let record = (MARKER.len() + 1 + reader.header.frame_bytes()) as u64;
    Source::new(Kind::Y4m, reader.length.map(|bytes| bytes / record), reader)
}

struct Reader {
    header: Header,
    input: BufReader<File>,
    /// The length of a regular file, whose frames are read only if they are wanted.
    length: Option<u64>,
    /// Where the current frame starts in such a file.
    offset: u64,
    /// The current frame of a pipe.
    frame: Vec<u8>,
    count: u64,
    /// The current frame's own, and when it ends.
    format: Format,
    end: u64,
}

impl Reader {
    fn new(file: File) -> Result<Self> {
        let metadata = file.metadata()?;
        let length = metadata.is_file().then_some(metadata.len());
        let mut input = BufReader::new(file);
        let line = read_line(&mut input)?;
        ensure!(line.ends_with(b"\n"), "its header is cut short, or longer than {MAX_LINE} bytes");
        let header = Header::parse(&String::from_utf8_lossy(&line))?;
        Ok(Self {
            header,
            input,
            length,
            offset: 0,
            frame: Vec::new(),
            count: 0,
            format: header.format,
            end: 0,
        })
    }

    fn is_at_end(&mut self) -> Result<bool> {
        Ok(self.input.fill_buf()?.is_empty())
    }
}

fn read_line(input: &mut impl BufRead) -> Result<Vec<u8>> {
    let mut line = Vec::new();
    input.take(MAX_LINE).read_until(b'\n', &mut line)?;
    Ok(line)
}

impl Frames for Reader {
    fn advance(&mut self) -> Result<Option<Range<u64>>> {
        let (number, wanted) = (self.count, self.header.frame_bytes() as u64);
        let line = read_line(&mut self.input)?;
        if line.trim_ascii().is_empty() && self.is_at_end()? {
            return Ok(None);
        }
        ensure!(
            (line.starts_with(MARKER) || MARKER.starts_with(&line))
                && line.len() < MAX_LINE as usize,
            "frame {number} does not start with FRAME: the file is damaged, or its header is wrong"
        );
        let found = if let Some(length) = self.length {
            self.offset = self.input.stream_position()?;
            self.input.seek_relative(wanted as i64)?;
            length.saturating_sub(self.offset)
        } else {
            self.frame.clear();
            self.input.by_ref().take(wanted).read_to_end(&mut self.frame)? as u64
        };
        ensure!(
            found >= wanted,
            "it is cut short: frame {number} has {found} of its {wanted} bytes"
        );
        self.count += 1;
        let own = mixed_scan(&line).filter(|_| self.header.is_mixed);
        let (order, fields) = own.unwrap_or((self.header.format.order, 2));
        self.format.set_order(order);
        let start = self.end;
        self.end += fields * FRAME_TICKS / 2;
        Ok(Some(start..self.end))
    }

    fn look(&mut self) -> Result<Look> {
        Ok(self.format.into())
    }

    fn picture(&mut self) -> Result<Picture> {
        match self.length {
            Some(_) => Stored::File(self.input.get_ref(), self.offset).picture(&self.header),
            None => Stored::Memory(&self.frame).picture(&self.header),
        }
    }

    fn recipe(&mut self) -> Result<Recipe> {
        let (header, offset) = (self.header, self.offset);
        if self.length.is_none() {
            let picture = self.picture()?;
            return Ok(Box::new(|| Ok(picture)));
        }
        let file = self.input.get_ref().try_clone()?;
        Ok(Box::new(move || Stored::File(&file, offset).picture(&header)))
    }
}

/// The order and the length in fields that a frame's own `I` tag gives it, in a mixed stream.
fn mixed_scan(tags: &[u8]) -> Option<(FieldOrder, u64)> {
    let tag = tags.split(u8::is_ascii_whitespace).find_map(|tag| tag.strip_prefix(b"I"))?;
    let (order, fields) = match tag.first()? {
        b't' => (FieldOrder::TopFirst, 2),
        b'T' => (FieldOrder::TopFirst, 3),
        b'b' => (FieldOrder::BottomFirst, 2),
        b'B' => (FieldOrder::BottomFirst, 3),
        frames @ b'1'..=b'3' => (FieldOrder::Progressive, 2 * u64::from(frames - b'0')),
        _ => return None,
    };
    Some((if tag.get(1) == Some(&b'p') { FieldOrder::Progressive } else { order }, fields))
}
