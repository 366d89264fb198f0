//! Separates Y, C and HH in three dimensions.
//!
//! C and HH both invert from line to line and from frame to frame, so a frame comb parts them from
//! still luminance and a line comb from moving luminance. They differ from field to field.

use widecast_spec::edtv2::filters::Filter;
use widecast_spec::edtv2::{LETTERBOX_ROWS, hh_inverted};
use widecast_spec::picture::Plane;

use super::motion::{Stillness, alternating, mix, where_still};
use super::{Received, WHOLE_SAMPLES, line_of_row, neighbour};
use crate::codec::Window;
use crate::dsp::{Line, combine, map, merge};
use crate::edtv2::horizontal::{self, LOWER_SIDEBAND};
use crate::edtv2::lines::{LONG_LINE, filter, filter_rows, plane_of, saturate};
use crate::plain::Tracked;

/// Over woven rows whose HH is all upright: it passes HH and stops C.
const FIELD_COMB: Filter<11> = Filter::mirror(&[2, 0, -9, 0, 39, 64], 7);
/// Halves 3.85 MHz, between demodulated HH and its image.
const HH_BAND: Filter<41> = Filter::mirror(
    &[-3, -2, 5, 1, -8, 0, 12, -3, -16, 8, 20, -17, -25, 30, 28, -52, -31, 101, 33, -323, 478],
    10,
);

/// Woven rows.
pub(super) struct Separated {
    pub luma: Plane,
    pub chroma: Plane,
    /// As it was sent, but upright on every row.
    pub hh: Option<Plane>,
}

pub(super) fn separate(
    window: &Window<'_, Received>,
    still: &Stillness,
    tracked: Option<&Tracked>,
) -> Separated {
    let current @ Received { composite, .. } = window.current();
    let neighbours: Vec<_> = [-1, 1].iter().filter_map(|&at| neighbour(window, at)).collect();
    let mut carried = plane_of(LETTERBOX_ROWS, |row| {
        let moving = match tracked {
            Some(tracked) => letterbox_row(&tracked.chrominance, row),
            None => line_comb(composite, row),
        };
        let others: Vec<_> = neighbours.iter().map(|other| other.composite.row(row)).collect();
        match alternating(composite.row(row), &others) {
            Some(part) => mix(still.at_4fsc(row), &part, moving),
            None => moving,
        }
    });
    let luma = plane_of(LETTERBOX_ROWS, |row| {
        let less = |all: i16, part: i16| saturate(all - part);
        let mut luma = combine(composite.row(row), carried.row(row), less);
        if let Some(tracked) = tracked {
            merge(&mut luma, &letterbox_row(&tracked.noise, row), less);
        }
        luma
    });
    let hh = current.flags.hh.then(|| {
        let sign = |row: usize| if hh_inverted(current.helper_frame, row / 2) { -1 } else { 1 };
        let upright = plane_of(LETTERBOX_ROWS, |row| {
            let sign = sign(row);
            map(carried.row(row), move |level| sign * level)
        });
        plane_of(LETTERBOX_ROWS, |row| {
            let hh = where_still(still.at_4fsc(row), &filter_rows(&upright, row, &FIELD_COMB));
            let sign = sign(row);
            merge(carried.row_mut(row), &hh, move |carried, hh| saturate(carried - sign * hh));
            hh
        })
    });
    Separated { luma, chroma: carried, hh }
}

fn line_comb(composite: &Plane, row: usize) -> Line {
    let lines = [row.wrapping_sub(2), row + 2].into_iter().filter(|&row| row < LETTERBOX_ROWS);
    let lines: Vec<_> = lines.map(|row| composite.row(row)).collect();
    LOWER_SIDEBAND.apply(&alternating(composite.row(row), &lines).expect("a line has a neighbour"))
}

/// A woven row of a plane of whole lines.
fn letterbox_row(lines: &Plane, row: usize) -> Line {
    let line = &lines.row(line_of_row(row) - 1)[WHOLE_SAMPLES];
    Line::around(LONG_LINE, WHOLE_SAMPLES, |out| merge(out, line, |_, level| saturate(level)))
}

/// The luminance above 4.2 MHz, from a row of HH.
pub(super) fn detail(hh: &[i16], carrier: &[i16]) -> Line {
    let mut product = Line::of(hh);
    horizontal::mix(&mut product, carrier);
    // Each of the two mixers has lost half to the other sideband.
    const { &filter(&HH_BAND, 2) }.apply(&product)
}
