//! The noise that the helper has.

use std::ops::Range;

use widecast_spec::palplus::reference::{BURST_LINE, WHITE_LINE};

use crate::dsp::{Line, power};
use crate::palplus::FIRST_SAMPLE;

/// Black beside the references, clear of the equaliser's reach from any edge.
const BESIDE_REFERENCES: [(usize, Range<usize>); 2] =
    [(BURST_LINE, 545..655), (WHITE_LINE, 160..240)];
/// Lines of equalising pulses, and their blank parts.
const BLANK_LINES: [usize; 3] = [4, 311, 624];
const BLANK_SAMPLES: [Range<usize>; 2] = [160..400, 500..830];

/// The power of the noise in the lines that `baseband` gives.
pub(super) fn measure(baseband: impl Fn(usize) -> Line) -> f32 {
    let power = |row: &[i16], samples: Range<usize>| {
        power(&row[samples.start - FIRST_SAMPLE..][..samples.len()])
    };
    let mut blank = BLANK_LINES.map(&baseband).map(|row| BLANK_SAMPLES.map(|it| power(&row, it)));
    let blank = blank.as_flattened_mut();
    blank.sort_by(f32::total_cmp);
    // The blanking is the surer measure, unless a time-base corrector has renewed it. Something may
    // have been put beside one of the references.
    let [a, b] = BESIDE_REFERENCES.map(|(line, samples)| power(&baseband(line), samples));
    blank[blank.len() / 2].max(a.min(b))
}
