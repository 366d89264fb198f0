//! Lines of samples. A frame goes through thousands, so each thread reuses a few buffers, and
//! those stay in its nearest cache.

use std::cell::RefCell;
use std::fmt;
use std::ops::{Deref, DerefMut, Range};

use widecast_spec::system::System;

/// The longest line in the table of systems, and room for a filter to rearrange it.
pub(super) const MAX_SAMPLES: usize = {
    let (mut longest, mut n) = (0, 0);
    while n < System::ALL.len() {
        if System::ALL[n].raster.line_samples > longest {
            longest = System::ALL[n].raster.line_samples;
        }
        n += 1;
    }
    (longest + 2 * MARGIN).next_multiple_of(128)
};
/// Zeros on each side of a line: further than any filter reaches.
pub(super) const MARGIN: usize = 32;

#[repr(align(64))]
struct Buffer([i16; MARGIN + MAX_SAMPLES + MARGIN]);

thread_local! {
    #[expect(clippy::vec_box, reason = "the buffers must not move")]
    static SPARE: RefCell<Vec<Box<Buffer>>> = const { RefCell::new(Vec::new()) };
}

/// Up to a whole line of any system, with zeros around them for filters to read.
pub struct Line {
    /// There until the line is dropped.
    buffer: Option<Box<Buffer>>,
    length: usize,
}

impl Line {
    /// A line whose every sample `fill` must set, since it starts with whatever was there before.
    #[inline(always)]
    pub(crate) fn made(length: usize, fill: impl FnOnce(&mut [i16])) -> Self {
        let mut line = Self::stale(length);
        fill(&mut line);
        line
    }

    /// The same, to be filled afterwards.
    #[inline]
    pub(crate) fn stale(length: usize) -> Self {
        assert!(length <= MAX_SAMPLES, "no system has so long a line");
        let mut buffer = SPARE.with_borrow_mut(Vec::pop).unwrap_or_else(new_buffer);
        buffer.0[MARGIN + length..][..MARGIN].fill(0);
        Self { buffer: Some(buffer), length }
    }

    #[inline]
    pub fn filled(length: usize, level: i16) -> Self {
        Self::made(length, |line| line.fill(level))
    }

    #[inline]
    pub fn of(samples: &[i16]) -> Self {
        Self::made(samples.len(), |line| line.copy_from_slice(samples))
    }

    /// Zeros, but for a part whose every sample `fill` sets.
    #[inline(always)]
    pub(crate) fn around(length: usize, part: Range<usize>, fill: impl FnOnce(&mut [i16])) -> Self {
        Self::made(length, |line| {
            line[..part.start].fill(0);
            line[part.end..].fill(0);
            fill(&mut line[part]);
        })
    }

    /// The samples with their margins, and then some that mean nothing.
    #[inline(always)]
    pub(super) fn padded(&self) -> &[i16] {
        &self.buffer.as_ref().expect("a line has a buffer").0
    }
}

#[cold]
fn new_buffer() -> Box<Buffer> {
    Box::new(Buffer([0; _]))
}

impl Drop for Line {
    #[inline]
    fn drop(&mut self) {
        // If the thread is ending, the buffer is freed.
        _ = SPARE
            .try_with(|spare| self.buffer.take().map(|buffer| spare.borrow_mut().push(buffer)));
    }
}

impl Deref for Line {
    type Target = [i16];

    #[inline(always)]
    fn deref(&self) -> &[i16] {
        &self.padded()[MARGIN..][..self.length]
    }
}

impl DerefMut for Line {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [i16] {
        &mut self.buffer.as_mut().expect("a line has a buffer").0[MARGIN..][..self.length]
    }
}

impl fmt::Debug for Line {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(formatter)
    }
}
