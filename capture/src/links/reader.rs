//! Frames from a `.656` or `.sdi` stream that may start and end anywhere.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use widecast_host::output::is_standard_stream;
use widecast_model::studio::deframer::{Deframer, Received};
use widecast_model::studio::sdi::Deserialiser;

use super::Format;

const CHUNK_BYTES: u64 = 1 << 17;
/// Some five seconds of video. A file that opens with more than this of anything else is refused.
const SEARCH_BYTES: u64 = 256 << 20;

pub(super) struct Reader {
    name: String,
    format: Format,
    /// `None` once it has ended.
    input: Option<Box<dyn Read + Send>>,
    deserialiser: Deserialiser,
    deframer: Deframer,
    /// A `.656` stream's bytes that are not yet words. One may be left if it was cut within a word.
    bytes: Vec<u8>,
    bytes_read: u64,
    frames_read: u64,
}

impl Reader {
    pub(super) fn open(path: &Path, format: Format) -> Result<Self> {
        let (name, input): (_, Box<dyn Read + Send>) = if is_standard_stream(path) {
            ("standard input".to_owned(), Box::new(io::stdin()))
        } else {
            let name = path.display().to_string();
            let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
            (name, Box::new(file))
        };
        Ok(Self {
            name,
            format,
            input: Some(input),
            deserialiser: Deserialiser::looking_ahead(),
            deframer: Deframer::default(),
            bytes: Vec::new(),
            bytes_read: 0,
            frames_read: 0,
        })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The next frame. A stream with none at all is an error.
    pub(super) fn read(&mut self) -> Result<Option<Received>> {
        loop {
            if let Some(received) = self.deframer.pop() {
                self.frames_read += 1;
                return Ok(Some(received));
            }
            if self.frames_read == 0 && (self.input.is_none() || self.bytes_read > SEARCH_BYTES) {
                let content = match self.format {
                    Format::Parallel => "10-bit words, each in two bytes with the low byte first",
                    Format::Serial => "the line's bits, the first in the lowest bit of each byte",
                };
                bail!(
                    "found no whole frame of BT.656 or BT.1302 in {} bytes of {}: it should hold {content}",
                    self.bytes_read,
                    self.name
                );
            }
            let Some(input) = &mut self.input else { return Ok(None) };
            let count = input.take(CHUNK_BYTES).read_to_end(&mut self.bytes);
            let count = count.with_context(|| format!("cannot read {}", self.name))?;
            self.bytes_read += count as u64;
            self.take_bytes(count == 0);
        }
    }

    fn take_bytes(&mut self, ended: bool) {
        let mut words = Vec::new();
        match self.format {
            Format::Parallel => unpack(&mut self.bytes, &mut words),
            Format::Serial if ended => std::mem::take(&mut self.deserialiser).finish(&mut words),
            Format::Serial => self.deserialiser.push(&std::mem::take(&mut self.bytes), &mut words),
        }
        self.deframer.push(&words);
        if ended {
            self.deframer.finish();
            self.input = None;
        }
    }
}

/// Moves whole words out of `bytes`. A high byte is at most 3, so where many are not and the low
/// bytes all are, the stream has been cut within a word and one byte is dropped.
fn unpack(bytes: &mut Vec<u8>, words: &mut Vec<u16>) {
    const BLOCK_BYTES: usize = 512;
    let mut at = 0;
    while bytes.len() - at >= 2 {
        let (pairs, _) = bytes[at..bytes.len().min(at + BLOCK_BYTES)].as_chunks::<2>();
        let [low, high] =
            u16::to_le_bytes(pairs.iter().fold(0, |bits, &pair| bits | u16::from_le_bytes(pair)));
        if low <= 3 && high > 3 {
            at += 1;
        } else {
            words.extend(pairs.iter().map(|&pair| u16::from_le_bytes(pair) & 0x3ff));
            at += 2 * pairs.len();
        }
    }
    bytes.drain(..at);
}
