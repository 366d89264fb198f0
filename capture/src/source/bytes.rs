//! Streams of bytes, which may be able to pass over some without reading them.

use std::fs::File;
use std::io::{self, Chain, Read, Seek};

pub(crate) type Bytes = Box<dyn Skip>;

pub(crate) trait Skip: Read + Send {
    /// Passes over so many bytes, or as many as there are.
    fn skip(&mut self, count: u64) -> io::Result<()> {
        io::copy(&mut self.take(count), &mut io::sink()).map(drop)
    }

    /// At least so many are still to come.
    fn known_left(&mut self) -> u64 {
        0
    }
}

impl Skip for io::Stdin {}

impl Skip for File {
    fn skip(&mut self, count: u64) -> io::Result<()> {
        let known = count.min(self.known_left());
        if known > 0 {
            self.seek_relative(known as i64)?;
        }
        io::copy(&mut self.take(count - known), &mut io::sink()).map(drop)
    }

    fn known_left(&mut self) -> u64 {
        let length = self.metadata().ok().filter(|it| it.is_file()).map_or(0, |it| it.len());
        self.stream_position().map_or(0, |at| length.saturating_sub(at))
    }
}

/// What was looked at, and then the rest.
impl<Head: Read + Send> Skip for Chain<Head, Bytes> {
    fn skip(&mut self, count: u64) -> io::Result<()> {
        let (head, rest) = self.get_mut();
        rest.skip(count - io::copy(&mut head.take(count), &mut io::sink())?)
    }
}

impl Skip for io::Take<Bytes> {
    fn skip(&mut self, count: u64) -> io::Result<()> {
        let count = count.min(self.limit());
        self.set_limit(self.limit() - count);
        self.get_mut().skip(count)
    }
}
