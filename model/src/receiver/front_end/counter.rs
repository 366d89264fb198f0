//! Field lock. Under lock it takes the sync separator's line number only just after each field sync
//! was due, so that a dropout cannot roll the picture.
//!
//! A console's fields all start as a first field does. Every other one is numbered as a second.

use widecast_spec::raster::{Position, Raster};
use widecast_spec::receiver::front_end::{
    COUNT_SAMPLE, FIELD_TOLERANCE, SETTLING_LINES, measured_lines,
};
use widecast_spec::slicer::separator::broad_lines;
use widecast_spec::system::System;

use crate::slicer::Separated;

pub(super) struct Counter {
    raster: Raster,
    measured_lines: [[usize; 2]; 2],
    line: usize,
    sample: usize,
    /// The separator's number for this line, once that is known.
    separated: usize,
    pub progressive: bool,
    second: bool,
    age: i32,
}

impl Counter {
    pub fn new(system: &System) -> Self {
        Self {
            raster: system.standard().bt601(),
            measured_lines: measured_lines(system),
            line: 1,
            sample: 0,
            separated: 0,
            progressive: false,
            second: false,
            age: 0,
        }
    }

    pub fn at(&self, colour_frame: usize) -> Position {
        let second = self.line >= self.raster.standard.second_field_line();
        Position {
            field: 2 * colour_frame + usize::from(second),
            line: self.line,
            sample: self.sample,
        }
    }

    pub fn locked(&self) -> bool {
        self.age == SETTLING_LINES
    }

    /// Whether this line has a line sync and a burst.
    pub fn is_ordinary(&self) -> bool {
        self.measured_lines.iter().any(|&[first, last]| (first..=last).contains(&self.line))
    }

    #[inline]
    pub fn push(&mut self, seen: Separated) {
        let (lines, first) = (self.raster.standard.lines(), broad_lines(self.raster.standard)[0]);
        if self.sample == COUNT_SAMPLE {
            let last = first + lines / 2 - 1;
            if seen.line == first && self.separated.abs_diff(last) <= FIELD_TOLERANCE {
                (self.progressive, self.second) = (true, !self.second);
            } else if seen.line > last + FIELD_TOLERANCE {
                (self.progressive, self.second) = (false, false);
            }
            self.separated = seen.line;
            self.age = if seen.locked { (self.age + 1).min(SETTLING_LINES) } else { 0 };
        }
        self.sample += 1;
        if self.sample == self.raster.line_samples {
            let skipped = if self.second { lines.div_ceil(2) } else { 0 };
            let listens = self.measured_lines.iter().any(|&[first, _]| self.line == first - 1);
            let line = if listens || !self.locked() { self.separated + skipped } else { self.line };
            (self.line, self.sample) = (line % lines + 1, 0);
        }
    }
}
