//! The sync separator: from a plain ADC's samples to their place in the raster.

use widecast_spec::raster::{Raster, Standard};
use widecast_spec::slicer::separator::{
    BROAD_PULSE, DELAY, HYSTERESIS_CODES, LINE_PULSE, LOST_LINES, PORCH_SAMPLE, SLICE_CODES,
    TIP_SAMPLES, WINDOW, broad_lines,
};

/// Where a sample lies, as far as the separator knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Separated {
    pub line: usize,
    pub sample: usize,
    /// Whether a field sync has been seen, and line syncs ever since.
    pub locked: bool,
}

/// Slices a moving sum half way between sync tip and back porch. Line syncs set the sample
/// counter and the first broad pulse sets the line counter; between them both run free.
pub struct SyncSeparator {
    raster: Raster,
    margins: [usize; 2],
    window: [usize; WINDOW],
    taken: usize,
    tip: usize,
    least: usize,
    porch: usize,
    /// Samples for which the present pulse has lasted.
    pulse: usize,
    lines_since_sync: usize,
    in_field_sync: bool,
    next: Separated,
}

impl SyncSeparator {
    pub fn new(standard: Standard) -> Self {
        Self::on(standard.composite(), SLICE_CODES)
    }

    /// For samples at about the rate of any raster. It slices half way down sync where that is
    /// within `margins` of the tip. Above them it takes the upper one, and below them its first slice.
    #[doc(hidden)]
    pub fn on(raster: Raster, margins: [usize; 2]) -> Self {
        Self {
            raster,
            margins,
            window: [0; WINDOW],
            taken: 0,
            tip: 0,
            least: 0,
            porch: 0,
            pulse: 0,
            lines_since_sync: 0,
            in_field_sync: false,
            next: Separated { line: 1, sample: 0, locked: false },
        }
    }

    /// Takes a 10-bit sample at about the native rate, and says where it lies.
    pub fn push(&mut self, code: u16) -> Separated {
        let here = self.next;
        let sum: usize = self.window.iter().sum();
        let [least, most] = self.margins.map(|codes| codes * WINDOW);
        let half = self.porch.saturating_sub(self.tip) / 2;
        let slice = self.tip + if half < least { SLICE_CODES[0] * WINDOW } else { half.min(most) };
        let hysteresis = if self.pulse > 0 { HYSTERESIS_CODES * WINDOW } else { 0 };
        let low = sum < slice + hysteresis;

        self.count();
        if here.sample == PORCH_SAMPLE && self.lines_since_sync == 0 {
            self.porch = sum;
        }
        if !low && (LINE_PULSE[0]..=LINE_PULSE[1]).contains(&self.pulse) {
            self.next.sample = DELAY + self.pulse + 1;
            (self.lines_since_sync, self.in_field_sync) = (0, false);
        }
        if self.pulse == BROAD_PULSE && !self.in_field_sync {
            let second_field = here.sample >= self.raster.line_samples / 2;
            self.next.line = broad_lines(self.raster.standard)[usize::from(second_field)];
            (self.next.locked, self.in_field_sync) = (true, true);
        }
        if self.lines_since_sync == LOST_LINES {
            (self.next.locked, self.porch) = (false, 0);
        }
        self.pulse = if low { (self.pulse + 1).min(BROAD_PULSE + 1) } else { 0 };

        if self.taken.is_multiple_of(TIP_SAMPLES) {
            (self.tip, self.least) = (self.least, sum);
        }
        self.least = self.least.min(sum);
        self.window[self.taken % WINDOW] = code.into();
        self.taken += 1;
        here
    }

    fn count(&mut self) {
        self.next.sample = (self.next.sample + 1) % self.raster.line_samples;
        if self.next.sample == 0 {
            self.next.line = self.next.line % self.raster.standard.lines() + 1;
            self.lines_since_sync = (self.lines_since_sync + 1).min(LOST_LINES);
        }
    }
}
