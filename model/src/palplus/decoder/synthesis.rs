//! Back to 576 rows: QMF synthesis for luma, and interpolation for chroma.

use widecast_spec::levels::{C_ZERO, CODE_MAX, CODE_MIN, Y_BLACK};
use widecast_spec::palplus::inverse::{WEIGHT_BITS, Weights, chroma_sites, inverting_pairs};
use widecast_spec::palplus::{Band, Coefficients, Format, Mode, complement};
use widecast_spec::picture::Plane;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use super::FRACTION_BITS;
use super::separation::mean;
use crate::dsp::{Fir, Rounding, combine, plane_of_rows, weighted_sum};
use crate::palplus::TAPS;

const ROWS: usize = Standard::Lines625.picture_rows();
/// Enough for the letterbox's chroma weights to be exact.
const CUBIC_BITS: u32 = 13;

pub(super) struct Synthesis(pub Weights);

impl Synthesis {
    /// Luma in BT.601 codes.
    pub fn apply<'a>(
        &self,
        picture: impl Fn(usize) -> &'a [i16],
        helper: Option<&'a Plane>,
    ) -> Plane {
        let received = |&(weight, band): &(i16, Band)| match band {
            Band::Picture(row) => Some((weight, picture(row))),
            Band::Helper(row) => Some((weight, helper?.row(row))),
        };
        let mut terms = Vec::new();
        plane_of_rows(PICTURE_WIDTH, ROWS, |row, out| {
            terms.clear();
            terms.extend(self.0[row].iter().filter_map(received));
            weighted_sum(&terms, to_codes(WEIGHT_BITS + FRACTION_BITS, Y_BLACK), out);
        })
    }
}

/// Brings the luma that shares the band of the chroma to full height on its own. A pair of rows
/// carries one row of it, so the QMF would leave steps down a diagonal.
pub(super) struct SplitSynthesis {
    high_pass: Fir,
    /// After the rows of the low band come the pairs of the high one.
    synthesis: Synthesis,
    rows: usize,
}

impl SplitSynthesis {
    pub fn new(tables: &Coefficients, format: Format, mode: Mode, low: &Synthesis) -> Self {
        let (mut weights, rows) = (low.0.clone(), format.rows());
        for (terms, high) in weights.iter_mut().zip(inverting_pairs(tables, format, mode)) {
            terms.extend(high.into_iter().map(|term| match term {
                (weight, Band::Picture(pair)) => (weight, Band::Picture(rows + pair)),
                other => other,
            }));
        }
        let high_pass = Fir::new(&complement(&tables.band_split), TAPS);
        Self { high_pass, synthesis: Synthesis(weights), rows }
    }

    pub fn apply<'a>(&self, picture: impl Fn(usize) -> &'a [i16], helper: Option<&Plane>) -> Plane {
        let high = plane_of_rows(PICTURE_WIDTH, self.rows / 2, |n, out| {
            self.high_pass.fill(&combine(picture(2 * n), picture(2 * n + 1), mean), out);
        });
        let low = plane_of_rows(PICTURE_WIDTH, self.rows, |row, out| {
            out.copy_from_slice(&combine(picture(row), high.row(row / 2), i16::saturating_sub));
        });
        let row =
            |row: usize| row.checked_sub(self.rows).map_or_else(|| low.row(row), |n| high.row(n));
        self.synthesis.apply(row, helper)
    }
}

const fn to_codes(bits: u32, zero: i16) -> Rounding {
    Rounding::drop(bits).plus(zero).within([CODE_MIN, CODE_MAX])
}

/// Catmull-Rom interpolation within each field. Both rows of a pair are taken to lie at its middle,
/// as they do wherever they were averaged.
pub(super) fn interpolate_chroma<'a>(
    format: Format,
    received: impl Fn(usize) -> &'a [i16],
) -> Plane {
    let (first, spacing) = chroma_sites(format);
    let last_pair = format.rows() as i32 / 2 - 1;
    plane_of_rows(PICTURE_WIDTH / 2, ROWS, |row, out| {
        if row == 0 || row == ROWS - 1 {
            return out.fill(C_ZERO);
        }
        let offset = 6 * row as i32 - first;
        let (pair, t, s) = (offset.div_euclid(spacing), offset.rem_euclid(spacing), spacing);
        let weights = [
            -t * (s - t) * (s - t),
            (s - t) * (2 * s * s + 2 * s * t - 3 * t * t),
            t * (s * s + 4 * s * t - 3 * t * t),
            -t * t * (s - t),
        ];
        let terms = [0, 1, 2, 3].map(|k| {
            let weight = (weights[k] << CUBIC_BITS) / (2 * s * s * s);
            let pair = (pair + k as i32 - 1).clamp(0, last_pair) as usize;
            (weight as i16, received(2 * pair + 1 - row % 2))
        });
        weighted_sum(&terms, to_codes(CUBIC_BITS, C_ZERO), out);
    })
}
