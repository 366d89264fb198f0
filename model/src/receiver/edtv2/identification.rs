//! The word in force, the origin of the pixels and the reference frame, from lines 22 and 285.

use widecast_spec::raster::Position;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::edtv2::identification::{
    COUNT_BITS, COUNT_PER_ORIGIN, COUNT_STEP, EDGE, EDGE_BITS, EDGE_CODES, EDGE_GAIN,
    FIRST_COUNTED, HALF_CYCLE_BITS, INSIDE, LEAST_SUM, MOST_ORIGIN, PATIENCE_LINES, READ_SAMPLE,
    SLICE,
};
use widecast_spec::receiver::edtv2::{NOMINAL_ORIGIN, ORIGIN_SAMPLE};
use widecast_spec::slicer::Service;
use widecast_spec::wss525::{CELLS, FRAME_BIT, LINES};

use crate::receiver::wrap;

pub(super) struct Identification {
    /// Without B6 and B7.
    pub word: Option<u16>,
    pub origin: i32,
    /// This is not the reference frame.
    pub other_frame: bool,
    previous: Option<u16>,
    missed_lines: usize,
    /// The line so far, as levels and the subcarrier's phase in 256ths of a turn.
    line: Vec<[i32; 2]>,
}

impl Identification {
    pub fn new() -> Self {
        Self {
            word: None,
            origin: NOMINAL_ORIGIN,
            other_frame: false,
            previous: None,
            missed_lines: 0,
            line: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, at: Position, level: i16, phase: i32) {
        if !LINES.contains(&at.line) {
            return;
        }
        self.line.truncate(at.sample);
        self.line.push([level.into(), phase >> (PHASE_BITS - 8)]);
        if at.sample == 0 && at.line == LINES[0] {
            self.other_frame = if self.word.is_some() { !self.other_frame } else { at.field >= 2 };
        } else if at.sample == READ_SAMPLE {
            self.judge();
        }
    }

    fn judge(&mut self) {
        let origin = self.find_origin();
        let word = self.read(origin);
        let steady = word.map(|word| word & Service::Wss525.steady_bits());
        match word.filter(|_| steady == self.previous || steady == self.word) {
            Some(word) => {
                (self.word, self.missed_lines) = (steady, 0);
                (self.origin, self.other_frame) = (origin, word >> FRAME_BIT & 1 == 1);
            }
            None if self.missed_lines + 1 == PATIENCE_LINES => self.word = None,
            None => self.missed_lines += 1,
        }
        self.previous = steady;
    }

    fn find_origin(&self) -> i32 {
        let height = |[level, _]: &[i32; 2]| (level - SLICE).clamp(-EDGE_CODES, EDGE_CODES);
        // The samples' middle is half a sample after the origin's zero.
        let edge = EDGE_CODES + self.line[EDGE].iter().map(height).sum::<i32>();
        let rough = (edge * EDGE_GAIN) >> EDGE_BITS;
        rough - wrap(self.line[ORIGIN_SAMPLE][1] + rough, HALF_CYCLE_BITS)
    }

    fn read(&self, origin: i32) -> Option<u16> {
        if origin.abs() > MOST_ORIGIN {
            return None;
        }
        let mut sums = [0; CELLS + 3];
        for (sample, &[level, phase]) in self.line.iter().enumerate().skip(FIRST_COUNTED) {
            let count = (sample - ORIGIN_SAMPLE) as i32 * COUNT_STEP - origin * COUNT_PER_ORIGIN;
            let sixteenths = (count >> (COUNT_BITS - 2)) as usize;
            let (n, signed) = (sixteenths / 16 + 2, |high| if high { level } else { -level });
            if INSIDE.contains(&(sixteenths % 16)) {
                sums[n] += match n {
                    6..=23 => signed(phase < 128),
                    // It rises through zero a quarter of a cycle into the count.
                    25.. => signed(matches!(sixteenths % 4, 1 | 2)),
                    _ => level - SLICE,
                };
            }
        }
        let word = sums[3..=17].iter().rev().fold(0, |word, &sum| word << 1 | u16::from(sum > 0));
        let sound = sums[3..=CELLS].iter().all(|sum| sum.abs() >= LEAST_SUM)
            && sums[24] < 0
            && sums[25..=CELLS].iter().all(|&sum| sum > 0);
        (sound && (word & 7).count_ones().is_multiple_of(2)).then_some(word)
    }
}
