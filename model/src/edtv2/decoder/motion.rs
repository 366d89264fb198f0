//! The decoder's motion detector.

use widecast_spec::edtv2::{
    HELPER_SAMPLES, IRE, LETTERBOX_ROWS, LEVEL_FRACTION_BITS, SEGMENT_SAMPLES, SEGMENTS,
};
use widecast_spec::picture::Plane;

use super::{Received, neighbour};
use crate::codec::Window;
use crate::component::CHROMA_WIDTH;
use crate::dsp::{Fir, Line, Rounding, apply, combine, merge, product, sum_of};
use crate::edtv2::lines::{LEVELS, LONG_LINE, compressor, mirrored, plane_of};

const STILL_BITS: u32 = 4;
pub(super) const STILL: i16 = 1 << STILL_BITS;

/// Changes up to this level are noise.
const NOISE: i16 = IRE as i16;
/// Beyond that, each 2 to this power takes a step from the stillness, which ends at 4 IRE.
const STEP_BITS: u32 = 2;

const SMOOTH: Fir = compressor(&[1, 2, 3, 4, 3, 2, 1], Rounding::drop(4).within(LEVELS));

/// How still the picture is, from 0 to [`STILL`], at each sample of each row's segment.
pub(super) struct Stillness(Plane);

impl Stillness {
    /// The low frequencies are compared with the next frame either way. The rest carry C and HH,
    /// so they are compared two frames apart. A frame with no neighbours counts as still.
    pub(super) fn detect(window: &Window<'_, Received>) -> Self {
        let current = window.current();
        let [before, after] = [-1, 1].map(|offset| neighbour(window, offset));
        let two_off = neighbour(window, -2).or(neighbour(window, 2));
        let in_phase = before.zip(after).or(two_off.map(|other| (current, other)));
        let change = plane_of(LETTERBOX_ROWS, |row| {
            let mut change = in_phase.map_or(Line::filled(SEGMENT_SAMPLES, 0), |(a, b)| {
                let difference =
                    combine(a.composite.row(row), b.composite.row(row), |a, b| (a - b).abs());
                SMOOTH.take(&difference, SEGMENT_SAMPLES)
            });
            for other in before.iter().chain(&after) {
                let [own, other] = [current, other].map(|f| f.references[row % 2].row(row / 2));
                for ((change, own), other) in change.iter_mut().zip(own).zip(other) {
                    *change = ((own - other).abs() << LEVEL_FRACTION_BITS).max(*change);
                }
            }
            change
        });
        Self(plane_of(LETTERBOX_ROWS, |row| {
            let mut greatest = Line::filled(SEGMENT_SAMPLES, 0);
            for offset in -2..=2 {
                let near = change.row(mirrored(row as isize + offset));
                merge(&mut greatest, near, i16::max);
                merge(&mut greatest, &near[1..], i16::max);
                merge(&mut greatest[1..], near, i16::max);
            }
            apply(&mut greatest, |change| STILL - ((change - NOISE) >> STEP_BITS).clamp(0, STILL));
            greatest
        }))
    }

    pub(super) fn at_segment(&self, row: usize) -> &[i16] {
        self.0.row(row)
    }

    pub(super) fn at_4fsc(&self, row: usize) -> Line {
        let still = self.0.row(row);
        let mut line = Line::filled(LONG_LINE, still[SEGMENT_SAMPLES - 1]);
        line[..HELPER_SAMPLES.start].fill(still[0]);
        for (samples, &still) in line[HELPER_SAMPLES].as_chunks_mut().0.iter_mut().zip(still) {
            *samples = [still; SEGMENTS];
        }
        line
    }

    /// At each column of 4:2:2 chroma, to within a column or two.
    pub(super) fn at_chroma(&self, row: usize) -> Line {
        let at = |column: usize| self.0.row(row)[column * SEGMENT_SAMPLES / CHROMA_WIDTH];
        Line::made(CHROMA_WIDTH, |line| {
            line.iter_mut().enumerate().for_each(|(column, out)| *out = at(column))
        })
    }
}

vectorised! {
    /// Fades from the line for a moving picture to that for a still one.
    pub(super) fn mix(stillness: &[i16], still: &[i16], moving: Line) -> Line {
        let mut line = moving;
        for ((level, &still), &stillness) in line.iter_mut().zip(still).zip(stillness) {
            *level += product(still - *level, stillness, STILL_BITS);
        }
        line
    }
}

/// A line where the picture is still, and nothing where it moves.
pub(super) fn where_still(stillness: &[i16], line: &[i16]) -> Line {
    mix(stillness, line, Line::filled(line.len(), 0))
}

/// The part of a line that is inverted in its one or two neighbours, be they lines or frames.
pub(super) fn alternating(line: &[i16], neighbours: &[&[i16]]) -> Option<Line> {
    let terms = [(2, line), (-1, neighbours.first()?), (-1, neighbours.last()?)];
    Some(sum_of(&terms, Rounding::drop(2)))
}
