//! Small changes to decoded pictures.

use widecast_model::dsp::{Rounding, weighted_sum};
use widecast_model::plain::{nearest, windowed_sinc};
use widecast_spec::levels::{CODE_MAX, CODE_MIN};
use widecast_spec::picture::{Picture, Plane};

/// Moves the first row by up to fourteen `columns`, and each row after it by `slant` more.
pub(super) fn move_left(picture: &mut Picture, columns: f64, slant: f64) {
    const REACH: usize = 26;
    const BAND_ROWS: usize = 16;
    const TAP_BITS: u32 = 14;
    let Picture { y, cb, cr } = picture;
    for (plane, per_column) in [(y, 1.0), (cb, 0.5), (cr, 0.5)] {
        let width = plane.width();
        for (band, rows) in plane.samples_mut().chunks_mut(BAND_ROWS * width).enumerate() {
            let middle = (band * BAND_ROWS + BAND_ROWS / 2) as f64;
            let centre = REACH as f64 + (columns + slant * middle) * per_column;
            let ideal: Vec<f64> =
                (0..=2 * REACH).map(|k| windowed_sinc(k as f64 - centre, 0.5, 12.0)).collect();
            let scale = f64::from(1 << TAP_BITS) / ideal.iter().sum::<f64>();
            for row in rows.chunks_mut(width) {
                let padded = [&[row[0]; REACH][..], row, &[row[width - 1]; REACH]].concat();
                let taps = ideal.iter().enumerate().filter(|(_, tap)| **tap != 0.0);
                let terms: Vec<_> =
                    taps.map(|(k, tap)| (nearest((tap * scale) as f32), &padded[k..])).collect();
                weighted_sum(&terms, Rounding::drop(TAP_BITS).within([CODE_MIN, CODE_MAX]), row);
            }
        }
    }
}

/// One field, with the rows between taken as the mean of their neighbours.
pub(super) fn bob(picture: &Picture, field: usize) -> Picture {
    let fill = |plane: &Plane| {
        let mut filled = plane.clone();
        for row in (1 - field..plane.height()).step_by(2) {
            let below = if row + 1 < plane.height() { row + 1 } else { row - 1 };
            let pairs = plane.row(row.abs_diff(1)).iter().zip(plane.row(below));
            filled.row_mut(row).iter_mut().zip(pairs).for_each(|(x, (a, b))| *x = (a + b + 1) / 2);
        }
        filled
    };
    Picture { y: fill(&picture.y), cb: fill(&picture.cb), cr: fill(&picture.cr) }
}
