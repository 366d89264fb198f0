//! The ghost-cancellation reference.

use widecast_spec::edtv2::{FINE_BITS, ghost};

use crate::dsp::merge;

pub struct GhostReference {
    lines: [usize; 2],
    pedestal: Vec<i16>,
    chirp: Vec<i16>,
}

impl GhostReference {
    pub fn new(signal: ghost::Signal) -> Self {
        let [pedestal, chirp] = signal.parts();
        Self { lines: signal.lines(), pedestal, chirp }
    }

    /// Adds it to a line of frame `index`, if that is one of its lines.
    pub fn add(&self, index: u64, line: usize, inserted: &mut [i16]) {
        let Some(field) = self.lines.iter().position(|&l| l == line) else { return };
        let sign = if ghost::INVERTED[(index % 4) as usize * 2 + field] { -1 } else { 1 };
        merge(inserted, &self.pedestal, |level, pedestal| level + (pedestal << FINE_BITS));
        merge(inserted, &self.chirp, |level, chirp| level + ((sign * chirp) << FINE_BITS));
    }
}
