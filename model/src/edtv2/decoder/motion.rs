//! The decoder's motion detector.

use widecast_spec::edtv2::{
    HELPER_SAMPLES, IRE, LETTERBOX_ROWS, LEVEL_FRACTION_BITS, SEGMENT_SAMPLES, SEGMENTS,
};
use widecast_spec::picture::Plane;

use super::{Received, neighbour};
use crate::codec::Window;
use crate::component::CHROMA_WIDTH;
use crate::dsp::{Fir, Line, Rounding, combine, merge, plane_of_rows, product, sum_of};
use crate::edtv2::lines::{LEVELS, LONG_LINE, compressor, mirrored, plane_of};

const STILL_BITS: u32 = 4;
pub(super) const STILL: i16 = 1 << STILL_BITS;

/// Changes up to this level are noise.
const NOISE: i16 = IRE as i16;
/// Beyond that, each 2 to this power takes a step from the stillness, which ends at 4 IRE.
const STEP_BITS: u32 = 2;

const SMOOTH: Fir = compressor(&[1, 2, 3, 4, 3, 2, 1], Rounding::drop(4).within(LEVELS));

/// How still the picture is, from 0 to [`STILL`].
pub(super) struct Stillness {
    segments: Plane,
    lines: Plane,
    chroma: Plane,
}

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
                let slow =
                    combine(own, other, |own, other| (own - other).abs() << LEVEL_FRACTION_BITS);
                merge(&mut change, &slow, i16::max);
            }
            change
        });
        let segments = plane_of(LETTERBOX_ROWS, |row| {
            let near = |offset: isize| change.row(mirrored(row as isize + offset));
            stillness([-2, -1, 0, 1, 2].map(near))
        });
        let lines =
            plane_of_rows(LONG_LINE, LETTERBOX_ROWS, |row, line| spread(segments.row(row), line));
        let chroma = plane_of_rows(CHROMA_WIDTH, LETTERBOX_ROWS, |row, out| {
            // The columns and the segment's samples keep step in runs.
            const RUN: [usize; 2] = [10, 10 * SEGMENT_SAMPLES / CHROMA_WIDTH];
            const { assert!(RUN[1] * CHROMA_WIDTH == RUN[0] * SEGMENT_SAMPLES) };
            let runs = segments.row(row).as_chunks::<{ RUN[1] }>().0;
            for (out, run) in out.as_chunks_mut::<{ RUN[0] }>().0.iter_mut().zip(runs) {
                *out = std::array::from_fn(|column| run[column * RUN[1] / RUN[0]]);
            }
        });
        Self { segments, lines, chroma }
    }

    pub(super) fn at_segment(&self, row: usize) -> &[i16] {
        self.segments.row(row)
    }

    pub(super) fn at_4fsc(&self, row: usize) -> &[i16] {
        self.lines.row(row)
    }

    /// At each column of 4:2:2 chroma, to within a column or two.
    pub(super) fn at_chroma(&self, row: usize) -> &[i16] {
        self.chroma.row(row)
    }
}

/// By the greatest change over five rows and three samples.
#[vectorised]
fn stillness(changes: [&[i16]; 5]) -> Line {
    let (mut greatest, changes) =
        ([0; SEGMENT_SAMPLES + 2], changes.map(|row| &row[..SEGMENT_SAMPLES]));
    for n in 0..SEGMENT_SAMPLES {
        greatest[n + 1] = changes.iter().fold(0, |greatest, row| row[n].max(greatest));
    }
    let mut line = Line::stale(SEGMENT_SAMPLES);
    for (n, out) in line[..SEGMENT_SAMPLES].iter_mut().enumerate() {
        let change = greatest[n].max(greatest[n + 1]).max(greatest[n + 2]);
        *out = STILL - ((change - NOISE) >> STEP_BITS).clamp(0, STILL);
    }
    line
}

/// From a segment to a whole line at 4fsc.
#[vectorised]
fn spread(still: &[i16], line: &mut [i16]) {
    line[..HELPER_SAMPLES.start].fill(still[0]);
    line[HELPER_SAMPLES.end..].fill(still[SEGMENT_SAMPLES - 1]);
    for (samples, &still) in line[HELPER_SAMPLES].as_chunks_mut().0.iter_mut().zip(still) {
        *samples = [still; SEGMENTS];
    }
}

/// Fades from the line for a moving picture to that for a still one.
#[vectorised]
pub(super) fn mix(stillness: &[i16], still: &[i16], moving: Line) -> Line {
    let mut line = moving;
    for ((level, &still), &stillness) in line.iter_mut().zip(still).zip(stillness) {
        *level += product(still - *level, stillness, STILL_BITS);
    }
    line
}

/// A line where the picture is still, and nothing where it moves.
pub(super) fn where_still(stillness: &[i16], line: &[i16]) -> Line {
    combine(line, stillness, |level, stillness| product(level, stillness, STILL_BITS))
}

/// The part of a line that is inverted in its one or two neighbours, be they lines or frames.
pub(super) fn alternating(line: &[i16], neighbours: &[&[i16]]) -> Option<Line> {
    let terms = [(2, line), (-1, neighbours.first()?), (-1, neighbours.last()?)];
    Some(sum_of(&terms, Rounding::drop(2)))
}
