//! From woven rows and their helpers to a picture of 480 rows for each field.

use widecast_spec::edtv2::filters::{Filter, H1};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::edtv2::program::row_above;
use widecast_spec::receiver::edtv2::{DOWN_BITS, DOWN_TAPS, STILL_VT, down_weights, eighths};

use super::rows::{MARGIN, Rows, WIDTH, mean, mix};
use crate::dsp::{Rounding, round, weighted_sum};
use crate::receiver::saturate;

fn down<const N: usize>(rows: &Rows, by: &Filter<N>) -> Rows {
    Rows::by_row(|row| {
        let term = |k: usize| (by.taps[k], rows.row(row + k as isize - by.delay() as isize));
        let mut sums = vec![0; WIDTH];
        let terms: [_; N] = std::array::from_fn(term);
        weighted_sum(&terms, Rounding::drop(by.bits).within([-2048, 2047]), &mut sums);
        sums
    })
}

/// Each row as it was before the VT bank: in the field that kept it, and in that which dropped it.
///
/// A still picture's VT comes from the other field, and a moving one's is what was `sent`. If the
/// signal has no VT, its rows were sent as they are.
pub(super) fn progressive(luma: &Rows, still: &Rows, sent: Option<&Rows>) -> [Rows; 2] {
    let known = if sent.is_some() { down(luma, &STILL_VT) } else { down(luma, &H1) };
    let vt = Rows::new(|row| {
        let (still, known, sent) = (still.at(row), known.at(row), sent.map(|sent| sent.at(row)));
        move |n| mix(still(n), known(n), sent.as_ref().map_or(0, |sent| sent(n)))
    });
    let kept = Rows::new(|row| {
        let (own, above, below) = (luma.at(row), vt.at(row - 1), vt.at(row + 1));
        move |n| saturate(own(n) - if sent.is_some() { mean(above(n), below(n)) } else { 0 }, 12)
    });
    let dropped = Rows::new(|row| {
        let (vt, above, below) = (vt.at(row), kept.at(row - 1), kept.at(row + 1));
        move |n| saturate(2 * vt(n) + mean(above(n), below(n)), 12)
    });
    [kept, dropped]
}

/// A row of a field's luma, in BT.601 codes above black.
pub(super) fn luma_row(progressive: &[Rows; 2], vh: &Rows, field: usize, row: usize) -> Vec<i32> {
    let (mut sums, sign) = (vec![0; PICTURE_WIDTH], if row.is_multiple_of(2) { 1 } else { -1 });
    for (k, weight) in (0..).zip(down_weights(row)) {
        let source = row_above(row) + (DOWN_TAPS / 2) as isize - k;
        let low = progressive[(source + field as isize).rem_euclid(2) as usize].at(source);
        let high = vh.at(source ^ 1);
        for (n, sum) in (MARGIN..).zip(&mut sums) {
            *sum += i32::from(weight) * (low(n) + sign * high(n));
        }
    }
    sums.into_iter().map(|sum| round(sum, DOWN_BITS)).collect()
}

/// The same for chroma, between the two nearest rows. That of the other field counts where it is still.
pub(super) fn chroma_row(chroma: &Rows, still: &Rows, field: usize, row: usize) -> Vec<i32> {
    let [upper, lower] = [0, 1].map(|k| {
        let source = row_above(row) + k;
        let ([above, own, below], still) =
            ([-1, 0, 1].map(|k| chroma.at(source + k)), still.at(source));
        move |n| match (source + field as isize) % 2 {
            0 => own(n),
            _ => mix(still(n), own(n), mean(above(n), below(n))),
        }
    });
    (MARGIN..MARGIN + PICTURE_WIDTH).map(|n| mix(eighths(row) as i32, lower(n), upper(n))).collect()
}
