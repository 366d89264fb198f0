//! PAL, PAL-M and PAL-N at 13.5 MHz: subcarrier, gains and the chrominance filter.

use std::f64::consts::{SQRT_2, TAU};

use crate::levels::{C_SPAN, FRACTION_BITS, U_PER_CB, V_PER_CR, Y_BLACK, Y_WHITE};
use crate::shape::nearest;
use crate::system::System;

/// Subcarrier cycles in the eight-field sequence (BT.470).
pub const SEQUENCE_CYCLES: u32 = System::PAL.subcarrier.cycles;
/// Samples in the eight-field sequence. U is the sine of 2 pi n cycles / samples, with n = 0 at 0H
/// of line 1 of field 1, which makes the subcarrier-to-sync phase zero.
pub const SEQUENCE_SAMPLES: u32 =
    System::PAL.subcarrier.lines * System::PAL.raster.line_samples as u32;
pub const SUBCARRIER_HZ: f64 = System::PAL.subcarrier_hz();

/// The phase is rounded to this many bits of a turn before the sine is looked up.
pub const PHASE_BITS: u32 = 11;
/// Fractional bits of the carrier.
pub const CARRIER_BITS: u32 = 10;

/// The sine of `phase` / 2^[`PHASE_BITS`] turns.
pub fn sine(phase: u32) -> i16 {
    nearest(
        (TAU * f64::from(phase) / f64::from(1 << PHASE_BITS)).sin() * f64::from(1 << CARRIER_BITS),
    )
}

/// Whether V is sent inverted on a line, in a frame of the colour sequence.
pub const fn v_inverted(colour_frame: usize, line: usize) -> bool {
    System::PAL.v_inverted(colour_frame, line)
}

/// Peak of each of the burst's -U and V parts, with [`FRACTION_BITS`] fractional bits: together
/// 300 mV peak to peak.
pub const BURST_PART: i16 = PAL_GAINS.burst_part;

/// Our own design, for PAL and NTSC alike. It interpolates 4:2:2 chroma with zeros between its
/// samples, and is 1.4 dB down at 1.3 MHz and 20.2 dB down at 3.6 MHz.
pub const CHROMA_TAPS: [i16; 11] = [-1, -3, 0, 23, 65, 88, 65, 23, 0, -3, -1];
/// [`CHROMA_TAPS`] have this many fractional bits.
pub const CHROMA_TAP_BITS: u32 = 7;
/// Fractional bits of a BT.601 code that are kept after the chrominance filter.
pub const CHROMA_FRACTION_BITS: u32 = 2;

/// Fractional bits of the gains below.
pub const GAIN_BITS: u32 = 10;

pub(crate) const fn gain(codes: f64, per_input: i16) -> i16 {
    let scaled = codes * (1 << (FRACTION_BITS + GAIN_BITS)) as f64 / per_input as f64;
    (scaled + 0.5_f64.copysign(scaled)) as i16
}

/// From BT.601 codes to composite codes with [`FRACTION_BITS`] fractional bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gains {
    /// Black above blanking.
    pub pedestal: i16,
    /// From luma above black, and from filtered Cb and Cr, with [`GAIN_BITS`] fractional bits.
    pub y: i16,
    pub u: i16,
    pub v: i16,
    /// Peak of each of the burst's -U and V parts.
    pub burst_part: i16,
}

impl Gains {
    pub const fn of(system: &System) -> Self {
        let (levels, pedestal) = (system.levels, system.setup.codes(system.levels));
        let full = levels.white - levels.blanking;
        let (white, chroma_span) = ((full - pedestal) as f64, C_SPAN << CHROMA_FRACTION_BITS);
        let burst_peak = system.burst.peak_to_peak_mv / 2.0 / levels.white_mv * full as f64;
        Self {
            pedestal: pedestal << FRACTION_BITS,
            y: gain(white, Y_WHITE - Y_BLACK),
            u: gain(white * U_PER_CB, chroma_span),
            v: gain(white * V_PER_CR, chroma_span),
            burst_part: (burst_peak / SQRT_2 * (1 << FRACTION_BITS) as f64 + 0.5) as i16,
        }
    }
}

const PAL_GAINS: Gains = Gains::of(&System::PAL);

/// From BT.601 luma above black to composite codes with [`FRACTION_BITS`] fractional bits.
pub const Y_GAIN: i16 = PAL_GAINS.y;
/// From filtered Cb to U, likewise.
pub const U_GAIN: i16 = PAL_GAINS.u;
/// From filtered Cr to V, likewise.
pub const V_GAIN: i16 = PAL_GAINS.v;
