//! The PALplus receiver's references, helper tables and timetable.

use std::ops::Range;

use super::burst::Gate;
use super::demodulating;
use crate::levels::{Levels, Y_BLACK, Y_WHITE};
use crate::palplus::reference::STEADY_BURST;
use crate::palplus::{Compander, HELPER_LIMIT};
use crate::shape::nearest;
use crate::system::System;

/// The film bit is taken from each frame, since waiting for a second would spoil one at every change.
pub const PROMPT_WSS_BITS: u16 = 1 << 4;

/// A row is in BT.601 codes above black, with this many fractional bits, and this many in all.
pub const ROW_FRACTION_BITS: u32 = 2;
pub const ROW_BITS: u32 = 14;
/// The synthesis keeps one fractional bit, and this many in all.
pub const WINDOW_BITS: u32 = 12;
/// Fractional bits of a gain from composite codes to a row.
pub const GAIN_BITS: u32 = 10;
const ROW_WHITE: i32 = ((Y_WHITE - Y_BLACK) as i32) << ROW_FRACTION_BITS;
const WHITE: i32 = (Levels::PAL.white - Levels::PAL.blanking) as i32;
pub const NOMINAL_GAIN: i32 = (ROW_WHITE << GAIN_BITS) / WHITE;

/// Where line 623 is black, and where it is white for as long.
pub const BLACK_SAMPLES: Range<usize> = 150..254;
pub const WHITE_SAMPLES: Range<usize> = 285..389;
/// The bits that are rounded off each reference's size, to look its gain up.
pub const WHITE_STEP_BITS: u32 = 7;
pub const BURST_STEP_BITS: u32 = 5;
pub const GAIN_ENTRIES: usize = 512;

pub fn reference_gate() -> Gate {
    Gate::within(&System::PAL, STEADY_BURST, 6)
}

/// Zero where the reference is under `least` of its `nominal` size, or past the table's end.
fn gains(nominal: f64, step_bits: u32, least: f64) -> Vec<i16> {
    let gain = |entry: usize| match (entry << step_bits) as f64 / nominal {
        share if share < least || entry == GAIN_ENTRIES - 1 => 0,
        share => nearest(f64::from(NOMINAL_GAIN) / share),
    };
    (0..GAIN_ENTRIES).map(gain).collect()
}

pub fn luma_gains() -> Vec<i16> {
    gains(f64::from(WHITE) * WHITE_SAMPLES.len() as f64, WHITE_STEP_BITS, 0.5)
}

pub fn helper_gains() -> Vec<i16> {
    gains(reference_gate().size(HELPER_LIMIT.into()), BURST_STEP_BITS, 1.0 / 3.0)
}

/// The carriers that take a row to Cb and Cr.
pub fn chroma_carriers() -> Vec<[i16; 2]> {
    demodulating(ROW_WHITE.into())
}

/// How far the two subcarriers of a pair are from opposite, times this and without these bits, is
/// the share of the half-difference's slope that restores it. That share has fractional bits.
pub const SKEW_GAIN: i32 = 7;
pub const SKEW_BITS: u32 = 16;
pub const SHARE_BITS: u32 = 10;
/// The most that the share can be, which is for 50 degrees.
pub const MOST_SHARE: i32 = 255;

/// Signed bits of the demodulated helper, which is in the units of a row.
pub const HELPER_BITS: u32 = 12;
/// Its sizes are added up over this many columns, and the sum's logarithm is looked up.
pub const LOCAL_COLUMNS: usize = 32;
pub const LOCAL_STEP_BITS: u32 = 4;
pub const HELPER_ENTRIES: usize = 1024;
/// The columns of line 23 round which it has only noise.
pub const QUIET_COLUMNS: [usize; 4] = [424, 456, 488, 520];
const OCTAVE: f64 = 16.0;
/// Fractional bits of a fade.
pub const FADE_BITS: u32 = 6;

pub fn logarithms() -> Vec<i16> {
    (0..HELPER_ENTRIES).map(|entry| nearest(OCTAVE * (2.0 * entry as f64 + 1.0).log2())).collect()
}

/// The share of the helper's power that is not noise, by how far its logarithm is above the noise's.
/// The noise counts twice, since both estimates wander.
pub fn fades() -> Vec<i16> {
    let fade = |above: i32| 1.0 - 2.0 * (-2.0 * f64::from(above) / OCTAVE).exp2();
    (0..128).map(|above| nearest(fade(above).max(0.0) * f64::from(1 << FADE_BITS))).collect()
}

/// From the size of the demodulated helper to that of its band.
pub fn expander(compander: &Compander) -> Vec<i16> {
    let entry = |size: usize| {
        let peak = size as f64 * f64::from(WHITE) / f64::from(ROW_WHITE);
        nearest((compander.inverse(peak) * f64::from(1 << ROW_FRACTION_BITS)).min(4095.0))
    };
    (0..HELPER_ENTRIES).map(entry).collect()
}

/// A frame is handed on at this sample of line 623.
pub const HANDOVER_SAMPLE: usize = 860;
/// It is then decoded a row at a time, in turns of this many beats. A beat is two ADC samples.
pub const TURN_BEATS: usize = 864;
/// The beat of a turn that gives column 0.
pub const OUTPUT_BEAT: usize = 108;
