//! Text as the CSV parser needs it, if rows are to be counted and memory bounded.

use std::io::{self, BufReader, Read};
use std::mem;

/// No spreadsheet's row comes near this.
pub(super) const MOST_LINE_BYTES: usize = 1 << 20;

/// Ends each line with a line feed, and puts a space on an empty one, which the parser would skip.
pub(super) struct Lines<R> {
    bytes: io::Bytes<BufReader<R>>,
    after_return: bool,
    owes_line_feed: bool,
    length: usize,
}

impl<R: Read> Lines<R> {
    pub fn new(text: R) -> Self {
        let bytes = BufReader::new(text).bytes();
        Self { bytes, after_return: false, owes_line_feed: false, length: 0 }
    }

    /// Whether the text was cut off in a line that is too long.
    pub fn overran(&self) -> bool {
        self.length > MOST_LINE_BYTES
    }

    fn next(&mut self) -> io::Result<Option<u8>> {
        if mem::take(&mut self.owes_line_feed) {
            return Ok(Some(b'\n'));
        }
        let byte = self.bytes.next().transpose()?;
        Ok(match (byte, mem::replace(&mut self.after_return, byte == Some(b'\r'))) {
            (Some(b'\n'), true) => self.next()?,
            (Some(b'\r' | b'\n'), _) => {
                self.owes_line_feed = self.length == 0;
                Some(if self.owes_line_feed { b' ' } else { b'\n' })
            }
            _ => byte,
        })
    }
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len()
            && !self.overran()
            && let Some(byte) = self.next()?
        {
            self.length = if byte == b'\n' { 0 } else { self.length + 1 };
            buffer[filled] = byte;
            filled += 1;
        }
        Ok(filled)
    }
}
