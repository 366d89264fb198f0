//! VT and VH, from the stored bands. Each row here is the one that a VT stands for.

use widecast_spec::edtv2::SEGMENTS;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::edtv2::program::segment;
use widecast_spec::receiver::edtv2::{
    CONTROL_LOW, EXPAND, HELPER_COLUMNS, LEAST_LOSS, LOSS_BITS, MOST_LOSS, ORIGIN_BITS,
    ORIGIN_GAIN, SEGMENT_WORDS, SHARE_BITS, SLOPE_BITS, WORD_SAMPLES, segment_leads,
};

use super::recorder::StoredFrame;
use super::rows::{MARGIN, Rows, WIDTH};
use crate::dsp::round;
use crate::receiver::saturate;

/// Each row's segment, three times as wide, in quarter codes. It is zero without a frame.
pub(super) fn segments(frame: Option<&StoredFrame>, origin: i32) -> Rows {
    let (leads, half_samples) = (segment_leads(), round(origin * ORIGIN_GAIN, ORIGIN_BITS));
    let [first, end] = HELPER_COLUMNS.map(|column| column + (half_samples >> 1));
    Rows::by_row(|row| {
        let (segment, mut wide) = (segment(row), vec![0; WIDTH]);
        let Some(band) = frame.map(|frame| frame.band(segment.row)) else { return wide };
        let read = &band[WORD_SAMPLES * SEGMENT_WORDS[segment.place]..];
        for column in first.max(0)..end.min(PICTURE_WIDTH as i32) {
            let place = (column + leads[segment.place] + half_samples) as usize;
            wide[MARGIN + column as usize] = read[place / SEGMENTS];
        }
        wide
    })
}

/// 1 / E_out (5.3.1). B' is of the last frame where the row is of the second field.
pub(super) fn losses(composite: &Rows, change: &Rows, slope: i32) -> Rows {
    let [above, below] = [-1, 1].map(|side| {
        let differences = Rows::new(|row| {
            let (near, own, change) = (composite.at(row + side), composite.at(row), change.at(row));
            move |n| near(n) - own(n) + if row % 2 == 0 { 0 } else { change(n) }
        });
        differences.filter(&CONTROL_LOW, 0, 11)
    });
    Rows::new(|row| {
        let (above, below) = (above.at(row), below.at(row));
        move |n| {
            let sum = above(n).abs() + below(n).abs();
            (LEAST_LOSS + round(sum * slope, SLOPE_BITS)).min(MOST_LOSS)
        }
    })
}

/// VT and VH. Where the picture is still, VH is the part of the helper that inverts from frame to
/// frame, which is half of its `change`. Each VH belongs to the other row of its pair.
pub(super) fn separate(
    [segments, change]: [&Rows; 2],
    [losses, still]: [&Rows; 2],
    other_frame: bool,
) -> [Rows; 2] {
    let (both, change) = (segments.filter(&EXPAND, 0, 11), change.filter(&EXPAND, 0, 12));
    let doubled = Rows::new(|row| {
        let (change, loss, still) = (change.at(row), losses.at(row), still.at(row));
        move |n| round(change(n) * loss(n) * still(n), LOSS_BITS + SHARE_BITS + 1)
    });
    let vt = Rows::new(|row| {
        let (both, loss, doubled) = (both.at(row), losses.at(row), doubled.at(row));
        move |n| round(both(n) * loss(n), LOSS_BITS + 1) - (doubled(n) >> 1)
    });
    let vh = Rows::new(|row| {
        let sign = if segment(row).vh_inverted == other_frame { 1 } else { -1 };
        let doubled = doubled.at(row);
        move |n| saturate(sign * doubled(n), 11)
    });
    [vt, vh]
}
