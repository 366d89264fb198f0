//! A copy of a stream's samples as they are read, for a second reader.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard};

use anyhow::Result;

use super::Samples;

/// Twice as many as the first reader ever looks ahead. Only a long loss of signal brings more, and
/// then the oldest are dropped.
const MOST_SAMPLES: usize = 1 << 25;

#[derive(Default)]
struct Held {
    samples: VecDeque<i16>,
    /// The place in the file of the first.
    origin: i64,
}

impl Held {
    fn drop_before(&mut self, place: i64) {
        let spent = (place - self.origin).clamp(0, self.samples.len() as i64);
        self.samples.drain(..spent as usize);
        self.origin += spent;
    }
}

#[derive(Clone, Default)]
pub(crate) struct Tap(Arc<Mutex<Held>>);

struct Tapped(Box<dyn Samples>, Tap);

impl Samples for Tapped {
    fn read(&mut self, samples: &mut Vec<i16>) -> Result<bool> {
        let known = samples.len();
        let more = self.0.read(samples)?;
        self.1.lock().samples.extend(&samples[known..]);
        let end = self.1.held().end;
        self.1.lock().drop_before(end - MOST_SAMPLES as i64);
        Ok(more)
    }
}

impl Tap {
    pub fn on(&self, source: Box<dyn Samples>) -> Box<dyn Samples> {
        Box::new(Tapped(source, self.clone()))
    }

    fn lock(&self) -> MutexGuard<'_, Held> {
        self.0.lock().expect("a queue does not panic")
    }

    pub fn held(&self) -> Range<i64> {
        let held = self.lock();
        held.origin..held.origin + held.samples.len() as i64
    }

    /// The highest sample held, as an unsigned one.
    pub fn highest(&self) -> u16 {
        self.lock().samples.iter().max().map_or(0, |&sample| sample as u16 ^ 0x8000)
    }

    /// A span, with the nearest sample where none is held. Only what lies from `keep` on is kept.
    pub fn take(&self, span: Range<i64>, keep: i64) -> Vec<i16> {
        let mut held = self.lock();
        let last = (held.samples.len() as i64 - 1).max(0);
        let sample = |place: i64| held.samples.get((place - held.origin).clamp(0, last) as usize);
        let samples = span.map(|place| sample(place).copied().unwrap_or(0)).collect();
        held.drop_before(keep);
        samples
    }
}
