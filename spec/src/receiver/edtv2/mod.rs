//! The EDTV-II receiver's filters and carriers.
//!
//! It works on the front end's 13.5 MHz raster, so nothing is resampled. A row is in half codes above
//! blanking. The standard's pixels count from T1, whose time is a frame's *origin*.

pub mod identification;
pub mod program;

use std::f64::consts::TAU;

use super::demodulating;
use crate::edtv2::filters::Filter;
use crate::edtv2::guesses::HhCarrier;
use crate::edtv2::{HELPER_SAMPLES, SEGMENT_SAMPLES, SEGMENTS};
use crate::levels::{Levels, Y_BLACK, Y_WHITE};
use crate::ntsc::{RESAMPLE_IN, RESAMPLE_OUT, sample_of_pixel};
use crate::raster::Standard::Lines525;
use crate::shape::nearest;
use crate::system::System;
use crate::wss525::T1_CYCLES;

/// The origin is in 256ths of a cycle of subcarrier after this sample.
pub const ORIGIN_SAMPLE: usize = 150;
const ORIGIN_STEPS: f64 = 256.0;
/// Pixels at 4fsc in a sample.
const PIXELS: f64 = RESAMPLE_OUT as f64 / RESAMPLE_IN as f64;
pub const NOMINAL_ORIGIN: i32 =
    ((T1_CYCLES - ORIGIN_SAMPLE as f64 * PIXELS / 4.0) * ORIGIN_STEPS) as i32;
/// The origin times this, without these bits, is in half samples.
pub const ORIGIN_GAIN: i32 = 15;
pub const ORIGIN_BITS: u32 = 9;

/// The 4fsc sample on which a column lies, if the origin is zero.
fn at_4fsc(column: usize) -> f64 {
    let after = (Lines525.first_picture_sample() + column) as f64 - ORIGIN_SAMPLE as f64;
    4.0 * T1_CYCLES + after * PIXELS - System::NTSC.sample_offset
}

/// The bands are demodulated as they come, into quarter codes. The carrier is Q's, with fractional bits.
pub const BAND_CARRIER_BITS: u32 = 7;
pub const BAND_PRODUCT_BITS: u32 = BAND_CARRIER_BITS - 3;

pub fn band_carrier() -> Vec<i16> {
    let level = |phase: i32| (TAU * ((f64::from(phase) + 0.5) / 256.0 + 33.0 / 360.0)).sin();
    (0..256).map(|phase| nearest(level(phase) * f64::from(1 << BAND_CARRIER_BITS))).collect()
}

/// Flat to 2.4 MHz. It stops fsc, where the set-up lands, whatever NL made it.
pub const BASEBAND: Filter<15> = Filter::mirror(&[-3, 5, 5, -6, -12, 7, 40, 56], 7);
/// A band's line is stored from this sample, which is before the earliest legal helper.
pub const BAND_SAMPLE: usize = 110;
/// Samples in a word of memory.
pub const WORD_SAMPLES: usize = 3;
/// The word from which each segment is read, a sample for every three columns, and how many are.
pub const SEGMENT_WORDS: [usize; SEGMENTS] = [1, 81, 160];
pub const READ_SAMPLES: usize = 258;

/// The columns from the start of that to column 0. The origin's half samples add to it.
pub fn segment_leads() -> [i32; SEGMENTS] {
    std::array::from_fn(|k| {
        let taken = (at_4fsc(0) - sample_of_pixel(8) as f64) / SEGMENTS as f64;
        let pixels = (HELPER_SAMPLES.start + k * SEGMENT_SAMPLES) as f64 + taken - at_4fsc(0);
        let stored = (Lines525.first_picture_sample() - BAND_SAMPLE) as f64 + pixels / PIXELS;
        let read = stored - (WORD_SAMPLES * SEGMENT_WORDS[k]) as f64;
        (SEGMENTS as f64 * read + 1.0).round() as i32
    })
}

/// The columns that have a helper, to which half of those half samples add.
pub const HELPER_COLUMNS: [i32; 2] = [4, 712];
/// Smooths samples that each last three columns.
pub const EXPAND: Filter<5> = Filter::mirror(&[-1, 3, 4], 3);

/// The low-pass of the gain control (5.3.1), and of the motion detector.
pub const CONTROL_LOW: Filter<13> = Filter::mirror(&[1, 2, 4, 6, 7, 8, 8], 6);
/// 1 / E_out is a straight line in E_in. It has these fractional bits, and runs from 0.375 to 2.
pub const LOSS_BITS: u32 = 6;
pub const LEAST_LOSS: i32 = 3 << (LOSS_BITS - 3);
pub const MOST_LOSS: i32 = 2 << LOSS_BITS;
pub const SLOPE_BITS: u32 = 5;

/// What each code of |A - B'| + |B' - C| adds to it, with [`SLOPE_BITS`] more.
pub fn loss_slope(e_in_unit_ire: f64) -> i32 {
    let unit = e_in_unit_ire * Levels::NTSC.codes_per_ire();
    nearest(f64::from(1 << (LOSS_BITS + SLOPE_BITS)) / 16.0 / unit).into()
}

/// A share, such as how still the picture is, runs from 0 to this.
pub const SHARE_BITS: u32 = 3;
pub const WHOLE: i32 = 1 << SHARE_BITS;
/// Spreads a change between frames along its row. It also counts for two rows either way.
pub const SPREAD: Filter<9> = Filter::mirror(&[1, 2, 2, 2, 2], 4);
/// So many codes of change are noise, and the front end's measure of that without these bits. Beyond
/// them, each two codes take a step from the stillness.
pub const STILL_CODES: i32 = 4;
pub const NOISE_BITS: u32 = 2;

/// Halves 2 MHz: above it, a moving picture's line comb gives C and HH.
pub const CARRIED_BAND: Filter<11> = Filter::mirror(&[2, 2, -2, -9, -16, 46], 6);
/// Passes HH and stops C, over woven rows whose HH is all upright: the taps three rows and one row
/// away, and the centre.
pub const FIELD_COMB: [i32; 3] = [-1, 9, 16];
pub const FIELD_COMB_BITS: u32 = 5;
/// Keeps demodulated HH, and stops its image below 3.1 MHz.
pub const HH_BAND: Filter<11> = Filter::mirror(&[-3, -1, 6, 1, -20, 34], 6);

/// Bits of a turn in the phase of a carrier that keeps time with the lines.
pub const TURN_BITS: u32 = 16;
const TURN: f64 = (1 << TURN_BITS) as f64;
/// From column to column.
pub const SUBCARRIER_STEP: i32 = (TURN * PIXELS / 4.0 + 0.5) as i32;
pub const HH_STEP: i32 = (TURN * PIXELS * 4.0 / 7.0 + 0.5) as i32;
/// What each step of the origin takes from the HH carrier's phase.
pub const HH_PER_ORIGIN: i32 = (TURN * 16.0 / 7.0 / ORIGIN_STEPS + 0.5) as i32;
/// A row's subcarrier is taken at this column, to so many bits.
pub const MIDDLE_COLUMN: usize = 360;
pub const MIDDLE_BITS: u32 = 12;

/// The phase of the HH carrier at column 0, if the origin is zero.
pub fn hh_phase(hh: HhCarrier) -> i32 {
    let turns = (at_4fsc(0) - sample_of_pixel(hh.zero_pixel) as f64) * 4.0 / 7.0;
    (TURN * (turns + f64::from(1 + hh.sign) / 4.0).rem_euclid(1.0)) as i32
}

/// Bits of a turn that look its sine up, and that sine's fractional bits.
pub const SINE_ENTRY_BITS: u32 = 6;
pub const SINE_BITS: u32 = 7;

pub fn sines() -> Vec<i16> {
    let sine = |n: i32| (TAU * (f64::from(n) + 0.5) / f64::from(1 << SINE_ENTRY_BITS)).sin();
    (0..1 << SINE_ENTRY_BITS).map(|n| nearest(sine(n) * f64::from(1 << SINE_BITS))).collect()
}

/// HH's sign is found from the slopes of these columns, which no legal blanking edge reaches. What a
/// slope has beyond [`STEEP`] counts three times.
pub const SIGN_COLUMNS: [usize; 2] = [32, 688];
pub const STEEP: i32 = 88;
/// To overturn the sign, their products with HH's slopes must outweigh its power without these bits,
/// which is more than can leak through an encoder's low-pass, and a credit for the frame.
pub const LEAK_BITS: u32 = 5;
pub const SIGN_CREDIT: i32 = 1 << 17;

const WHITE: f64 = 2.0 * (Levels::NTSC.white - Levels::NTSC.blanking) as f64;

/// The carriers that take a row to Cb and Cr.
pub fn chroma_carriers() -> Vec<[i16; 2]> {
    demodulating(WHITE)
}

/// H1 / H0 up to 290 lines: the VT of a still picture, from its two fields woven together.
pub const STILL_VT: Filter<9> = Filter::mirror(&[1, -4, 8, -16, 22], 4);

/// Letterbox rows that make a row of the picture, and the fractional bits of their weights.
pub const DOWN_TAPS: usize = 6;
pub const DOWN_BITS: u32 = 10;

/// How many eighths of a letterbox row a row of the picture lies below the one above it.
pub const fn eighths(row: usize) -> usize {
    (6 * row + 7) % 8
}

/// A windowed sinc, with the lowest row first. It also brings a row to BT.601's scale.
pub fn down_weights(row: usize) -> [i16; DOWN_TAPS] {
    let ideal: [f64; DOWN_TAPS] = std::array::from_fn(|k| {
        let x = TAU / 2.0 * ((DOWN_TAPS / 2) as f64 - k as f64 - eighths(row) as f64 / 8.0);
        x.sin() / x * (x / 8.0).cos()
    });
    let one = f64::from(Y_WHITE - Y_BLACK) / WHITE * f64::from(1 << DOWN_BITS);
    let mut weights = ideal.map(|tap| nearest(tap * one / ideal.iter().sum::<f64>()));
    weights[DOWN_TAPS / 2] += nearest(one) - weights.iter().sum::<i16>();
    weights
}
