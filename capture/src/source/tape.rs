//! The part of a stream that is being worked on.

use std::collections::VecDeque;

use anyhow::Result;
use widecast_host::ahead::Ahead;

use super::{READ_AHEAD, Samples};
use crate::carried::Carried;

/// Positions count from the start of the file.
pub(crate) struct Tape {
    source: Box<dyn Samples>,
    samples: Vec<i16>,
    origin: i64,
    ended: bool,
    inverted: bool,
    /// The position and the bytes used before each read, from the last at or before `origin`.
    reads: VecDeque<(i64, u64)>,
}

impl Tape {
    pub fn new(source: Box<dyn Samples>) -> Self {
        Self {
            source,
            samples: Vec::new(),
            origin: 0,
            ended: false,
            inverted: false,
            reads: VecDeque::new(),
        }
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
            self.reads.push_back((self.end(), self.source.bytes_used()));
            self.ended = !self.source.read(&mut self.samples)?;
            if self.inverted {
                invert(&mut self.samples[known..]);
            }
        }
        self.forget_reads();
        let length = (to - self.origin).clamp(0, self.samples.len() as i64);
        Ok((&self.samples[..length as usize], self.origin))
    }

    fn forget_reads(&mut self) {
        while self.reads.get(1).is_some_and(|&(at, _)| at <= self.origin) {
            self.reads.pop_front();
        }
    }

    /// It gives false, and changes nothing, if it cannot go to where it is to be restored.
    pub fn carry(&mut self, carried: &mut Carried<'_>) -> Result<bool> {
        self.forget_reads();
        let ((mut at, mut used), mut origin) =
            (self.reads.front().copied().unwrap_or_default(), self.origin);
        carried.whole(&mut at);
        carried.word(&mut used);
        carried.whole(&mut origin);
        if matches!(carried, Carried::Saving(_)) {
            return Ok(true);
        }
        if used < self.source.bytes_used() || !self.source.go_to(used)? {
            return Ok(false);
        }
        (self.origin, self.samples, self.reads) = (at, Vec::new(), VecDeque::new());
        self.wind(at, origin)?;
        self.wind(origin, origin).map(|_| true)
    }

    /// Leaves the reading to a thread of its own.
    pub fn read_ahead(&mut self) {
        let idle = Box::new(Reads(None));
        let (mut source, mut more) = (std::mem::replace(&mut self.source, idle), !self.ended);
        let reads = std::iter::from_fn(move || {
            let mut samples = Vec::new();
            let read = std::mem::take(&mut more).then(|| source.read(&mut samples))?;
            more = matches!(read, Ok(true));
            Some(read.map(|_| samples))
        });
        self.source = Box::new(Reads(Some(Ahead::new(reads, READS_AHEAD))));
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

/// Reads that may wait: about a frame of them.
const READS_AHEAD: usize = 64;

struct Reads(Option<Ahead<Result<Vec<i16>>>>);

impl Samples for Reads {
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool> {
        let read = self.0.as_mut().and_then(Ahead::next).transpose()?;
        Ok(read.map(|read| samples.extend_from_slice(&read)).is_some())
    }
}

fn invert(samples: &mut [i16]) {
    samples.iter_mut().for_each(|sample| *sample = !*sample);
}
