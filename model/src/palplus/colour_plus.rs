//! Colour Plus pre-processing (3.3.1). The two rows of a pair get the same chroma and the same luma
//! above 3 MHz, so that a decoder can part them by their sum and difference. Where colour moves,
//! that luma fades and each row keeps its own chroma.

use widecast_spec::palplus::{
    CHROMA_BITS, Coefficients, DIRECT_LEVEL, FADED_LEVEL, LUMA_BITS, PAIR_TAPS, complement,
};
use widecast_spec::picture::Plane;

use super::motion::{Colours, SampleLevels};
use super::{Chroma, TAPS, signed};
use crate::component::CHROMA_WIDTH;
use crate::dsp::{Fir, Line, combine, merge, prefetch, product, sum_of, update};

/// A frame after the steps that do not depend on motion.
pub struct ColourPlus {
    y: Plane,
    direct: Chroma,
    pub colours: Colours,
}

/// A finished row, in BT.601 codes with zero for black.
pub struct Row {
    pub y: Line,
    pub chroma: [Line; 2],
}

impl ColourPlus {
    pub fn new(tables: &Coefficients, y: Plane, mut chroma: Chroma) -> Self {
        let low_pass = Fir::new(&tables.chroma, TAPS.within(signed(CHROMA_BITS)));
        let colours = Colours::of_rows(tables, y.height() / 2, |c, pair| {
            let plane = &mut chroma[c];
            for row in [2 * pair, 2 * pair + 1] {
                low_pass.fill(&Line::of(plane.row(row)), plane.row_mut(row));
            }
            averaged(plane, pair)
        });
        Self { y, direct: chroma, colours }
    }

    /// Hands `each` the rows in order, under the motion levels of their pairs. In film mode those
    /// are all zero.
    pub fn finish(&self, tables: &Coefficients, levels: &Plane, mut each: impl FnMut(usize, &Row)) {
        let low_pass = Fir::new(&tables.band_split, TAPS);
        let high_pass = Fir::new(&complement(&tables.band_split), TAPS);
        let mut terms = Vec::new();
        for n in 0..levels.height() {
            // The band split and the vertical filter commute. In this order, hardware stores only luma.
            let term = |(tap, &weight): (usize, _)| {
                let row = (2 * n + tap).checked_sub(PAIR_TAPS / 2 - 1)?;
                (row < self.y.height()).then(|| (weight, self.y.row(row)))
            };
            for plane in [&self.y, &self.direct[0], &self.direct[1]] {
                let ahead = plane.samples().get((2 * n + PAIR_TAPS) * plane.width()..);
                prefetch(ahead.and_then(|rows| rows.get(..2 * plane.width())).unwrap_or_default());
            }
            terms.clear();
            terms.extend(tables.pair_filter.iter().enumerate().filter_map(term));
            let mut high = high_pass.apply(&sum_of(&terms, TAPS));
            let levels = SampleLevels::new(levels.row(n));
            merge(&mut high, &levels.luma, |high, level| {
                product(high, (FADED_LEVEL - level).max(0), 2)
            });
            let averaged = [averaged(&self.direct[0], n), averaged(&self.direct[1], n)];
            for row in [2 * n, 2 * n + 1] {
                let mut y = low_pass.apply(&Line::of(self.y.row(row)));
                merge(&mut y, &high, |low, high| {
                    let [lowest, highest] = const { signed(LUMA_BITS) };
                    (low + high).clamp(lowest, highest)
                });
                let chosen = |c: usize| {
                    let (averaged, direct) = (&averaged[c], self.direct[c].row(row));
                    Line::made(CHROMA_WIDTH, |out| select(averaged, direct, &levels.chroma, out))
                };
                each(row, &Row { y, chroma: [chosen(0), chosen(1)] });
            }
        }
    }
}

fn averaged(chroma: &Plane, pair: usize) -> Line {
    combine(chroma.row(2 * pair), chroma.row(2 * pair + 1), |upper, lower| (upper + lower + 1) >> 1)
}

#[vectorised]
fn select(averaged: &[i16], direct: &[i16], levels: &[i16], chosen: &mut [i16]) {
    let n = CHROMA_WIDTH;
    let (averaged, direct, levels, chosen) =
        (&averaged[..n], &direct[..n], &levels[..n], &mut chosen[..n]);
    update!(chosen, |i, _| averaged[i]
        + (direct[i] - averaged[i]) * i16::from(levels[i] >= DIRECT_LEVEL));
}
