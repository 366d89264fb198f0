//! Motion, and the separation of Y, C and HH in three dimensions.
//!
//! C and HH both invert from line to line and from frame to frame, so a frame comb parts them from
//! still luminance and a line comb from moving luminance. They differ from field to field.

use widecast_spec::edtv2::{LETTERBOX_ROWS, hh_inverted};
use widecast_spec::receiver::comb::{CHROMA_TAP_BITS, CHROMA_TAPS};
use widecast_spec::receiver::edtv2::program::{HH_ROWS, MADE_ROWS, row_above, stored_row};
use widecast_spec::receiver::edtv2::{
    CARRIED_BAND, CONTROL_LOW, FIELD_COMB, FIELD_COMB_BITS, HH_BAND, HH_STEP, LEAK_BITS,
    MIDDLE_BITS, MIDDLE_COLUMN, NOISE_BITS, SIGN_COLUMNS, SIGN_CREDIT, SINE_BITS, SINE_ENTRY_BITS,
    SPREAD, STEEP, STILL_CODES, SUBCARRIER_STEP, TURN_BITS, WHOLE, chroma_carriers, sines,
};
use widecast_spec::receiver::{PHASE_BITS, TABLE_BITS};

use super::recorder::StoredFrame;
use super::rows::{MARGIN, Rows, WIDTH, mix};
use crate::dsp::round;
use crate::receiver::demodulator::demodulate;
use crate::receiver::saturate;

/// A frame's letterbox, in codes above blanking.
pub(super) fn composite(frame: &StoredFrame) -> Rows {
    Rows::by_row(|row| {
        [&[0; MARGIN][..], &frame.lines[stored_row(row)].levels, &[0; MARGIN]].concat()
    })
}

/// How a letterbox differs from an earlier one. It does not, if there is none.
pub(super) fn change(now: &Rows, earlier: Option<&Rows>) -> Rows {
    Rows::new(|row| {
        let (now, earlier) = (now.at(row), earlier.unwrap_or(now).at(row));
        move |n| now(n) - earlier(n)
    })
}

/// The low frequencies are compared with the last frame. The rest carry C and HH, so they are compared
/// with the frame before that.
pub(super) fn stillness([last, older]: [&Rows; 2], history: bool, noise: i16) -> Rows {
    let low = last.filter(&CONTROL_LOW, 0, 11);
    let sizes = Rows::new(|row| {
        let (low, all) = (low.at(row), older.at(row));
        move |n| low(n).abs().max(all(n).abs())
    });
    let (spread, floor) =
        (sizes.filter(&SPREAD, 0, 12), STILL_CODES + i32::from(noise >> NOISE_BITS));
    Rows::new(|row| {
        let near = [-2, -1, 0, 1, 2].map(|k| spread.at(row + k));
        move |n| {
            let most = near.iter().map(|row| row(n)).fold(0, i32::max);
            if history { WHOLE - ((most - floor) >> 1).clamp(0, WHOLE) } else { 0 }
        }
    })
}

/// Luminance, and what the subcarriers carry.
pub(super) fn separate(composite: &Rows, change: &Rows, still: &Rows) -> [Rows; 2] {
    let combed = Rows::new(|row| {
        let [above, own, below] = [-2, 0, 2].map(|k| composite.at(row + k));
        move |n| 2 * own(n) - above(n) - below(n)
    });
    let moving = combed.filter(&CARRIED_BAND, -1, 11);
    let carried = Rows::new(|row| {
        let (still, change, moving) = (still.at(row), change.at(row), moving.at(row));
        move |n| mix(still(n), change(n), moving(n))
    });
    let luma = Rows::new(|row| {
        let (all, carried) = (composite.at(row), carried.at(row));
        move |n| saturate(2 * all(n) - carried(n), 12)
    });
    [luma, carried]
}

/// HH as it was sent.
pub(super) fn hh(carried: &Rows, still: &Rows, sent: bool) -> Rows {
    Rows::new(|row| {
        let ([a, b, own, c, d], still) =
            ([-3, -1, 0, 1, 3].map(|k| carried.at(row + k)), still.at(row));
        // HH on the row below one of the first field has the same sign, and that above the other.
        let side = if row % 2 == 0 { 1 } else { -1 };
        move |n| {
            let around = FIELD_COMB[1] * (c(n) - b(n)) + FIELD_COMB[0] * (a(n) - d(n));
            let hh = round(FIELD_COMB[2] * own(n) + side * around, FIELD_COMB_BITS);
            if sent { mix(still(n), hh, 0) } else { 0 }
        }
    })
}

/// The luminance above 4.2 MHz. `phase` is the carrier's at column 0 of the reference frame's line 53.
pub(super) fn detail(hh: &Rows, phase: i32, other_frame: bool) -> Rows {
    let sines = &sines();
    let products = Rows::new(|row| {
        let inverted = hh_inverted(other_frame.into(), row.rem_euclid(4) as usize / 2);
        let (hh, phase) = (hh.at(row), phase + (i32::from(inverted) << (TURN_BITS - 1)));
        move |n| {
            let phase = (phase + (n as i32 - MARGIN as i32) * HH_STEP).rem_euclid(1 << TURN_BITS);
            let sine = sines[phase as usize >> (TURN_BITS - SINE_ENTRY_BITS)];
            round(hh(n) * i32::from(sine), SINE_BITS - 1)
        }
    });
    // Each of the two mixers has lost half to the other sideband.
    products.filter(&HH_BAND, 1, 12)
}

/// Whether detail slopes against the rest of the picture, so that its carrier is inverted.
pub(super) fn contradicts(luma: &Rows, detail: &Rows) -> bool {
    let first = row_above(0) + (MADE_ROWS - HH_ROWS) as isize;
    let weigh = |row: isize| {
        let (luma, detail) = (luma.at(row), detail.at(row));
        (MARGIN + SIGN_COLUMNS[0]..MARGIN + SIGN_COLUMNS[1]).map(move |n| {
            let (slope, fine) = (luma(n) - luma(n - 1), detail(n) - detail(n - 1));
            let steep = slope - slope.clamp(-STEEP, STEEP);
            i64::from((slope + 2 * steep + round(fine, LEAK_BITS)) * fine)
        })
    };
    let rows = first..first + LETTERBOX_ROWS as isize;
    i64::from(SIGN_CREDIT) + rows.flat_map(weigh).sum::<i64>() < 0
}

/// Cb and Cr in turn.
pub(super) fn chroma(frame: &StoredFrame, carried: &Rows, hh: &Rows) -> Rows {
    let carriers = chroma_carriers();
    Rows::by_row(|row| {
        let middle =
            frame.lines[stored_row(row)].phase(MIDDLE_COLUMN) >> (PHASE_BITS - MIDDLE_BITS);
        let axes = |n: usize| {
            let columns = n as i32 - (MARGIN + MIDDLE_COLUMN) as i32;
            let phase = (middle << (TURN_BITS - MIDDLE_BITS)) + columns * SUBCARRIER_STEP;
            carriers[phase.rem_euclid(1 << TURN_BITS) as usize >> (TURN_BITS - TABLE_BITS)]
        };
        let (carried, hh) = (carried.at(row), hh.at(row));
        let signal = Vec::from_iter((0..WIDTH).map(|n| saturate(carried(n) - hh(n), 11) as i16));
        demodulate(&signal, &Vec::from_iter((0..WIDTH).map(axes)), &CHROMA_TAPS, CHROMA_TAP_BITS)
    })
}
