//! The tables and timetables of the hardware receivers. No standard specifies a receiver, so all of
//! it is our own design.

pub mod burst;
pub mod comb;
pub mod edtv2;
pub mod front_end;
pub mod palplus;
pub mod program;

use std::f64::consts::TAU;

use crate::levels::{C_SPAN, U_PER_CB, V_PER_CR};
use crate::shape::nearest;

/// The ADC runs free at about this rate. One of fewer bits gives the upper ones.
pub const ADC_HZ: f64 = 27e6;
pub const ADC_BITS: u32 = 12;

/// Bits of a turn in the subcarrier's phase, and in what looks its sine up.
pub const PHASE_BITS: u32 = 24;
pub const TABLE_BITS: u32 = 9;

/// A stored line opens with its subcarrier from this many samples before column 0: the top bits of the
/// phase, the step and the PAL switch.
pub const HEADER_LEAD: usize = 5;
pub const HEADER_PHASE_BITS: u32 = 15;

/// The U and the V axis at each phase, with these peaks.
pub fn carriers([u_peak, v_peak]: [f64; 2]) -> Vec<[i16; 2]> {
    let axes = |phase: i32| {
        let (sin, cos) = (TAU * f64::from(phase) / f64::from(1 << TABLE_BITS)).sin_cos();
        [nearest(u_peak * sin), nearest(v_peak * cos)]
    };
    (0..1 << TABLE_BITS).map(axes).collect()
}

/// Codes of Cb and of Cr for each step of chrominance, where `span` steps go from black to white.
fn chroma_gains(span: f64) -> [f64; 2] {
    [U_PER_CB, V_PER_CR].map(|share| f64::from(C_SPAN) / (span * share))
}

/// Fractional bits of the carriers that demodulate.
pub const DEMODULATOR_BITS: u32 = 10;

/// Carriers whose products with a signal have Cb and Cr as their means.
fn demodulating(span: f64) -> Vec<[i16; 2]> {
    carriers(chroma_gains(span).map(|gain| 2.0 * gain * f64::from(1 << DEMODULATOR_BITS)))
}
