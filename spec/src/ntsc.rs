//! NTSC at 4fsc: pixel numbers, carrier axes, gains and the 33:35 conversion.

use std::f64::consts::PI;

use crate::levels::{C_SPAN, FRACTION_BITS, Levels, U_PER_CB, V_PER_CR, Y_BLACK, Y_WHITE};
use crate::pal::{CHROMA_FRACTION_BITS, gain};
use crate::shape::nearest;
pub use crate::system::Setup;
use crate::system::System;

pub const SUBCARRIER_HZ: f64 = System::NTSC.subcarrier_hz();
pub const LINE_PIXELS: usize = System::NTSC.raster.line_samples;
/// The SMPTE 244M number of sample 0, the first after 0H.
pub const FIRST_PIXEL: usize = 785;

/// The sample of a line that SMPTE 244M numbers `pixel`.
pub const fn sample_of_pixel(pixel: usize) -> usize {
    (pixel + LINE_PIXELS - FIRST_PIXEL) % LINE_PIXELS
}

/// Whether the subcarrier is inverted on a line. On an upright line, samples 0 to 3 fall on
/// +Q, -I, -Q and +I, and the burst falls through zero at 0H (SMPTE 244M 4.1.2).
pub const fn carrier_inverted(colour_frame: usize, line: usize) -> bool {
    (colour_frame + line).is_multiple_of(2)
}

const SIN_33: f64 = 0.544_639_035_015_027;
const COS_33: f64 = 0.838_670_567_945_424;
const BURST_PEAK: f64 = (112 << FRACTION_BITS) as f64;

/// The burst, 20 IRE on -U, as its I and Q parts with [`FRACTION_BITS`] fractional bits.
pub const BURST_IQ: [i16; 2] =
    [(BURST_PEAK * SIN_33 + 0.5) as i16, (-BURST_PEAK * COS_33 - 0.5) as i16];

/// From BT.601 codes to composite codes with [`FRACTION_BITS`] fractional bits (SMPTE 170M 10).
/// The gains have [`crate::pal::GAIN_BITS`] fractional bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gains {
    pub pedestal: i16,
    pub y: i16,
    /// From filtered Cb and Cr.
    pub i: [i16; 2],
    pub q: [i16; 2],
}

impl Setup {
    pub const fn gains(self) -> Gains {
        let pedestal = self.codes(Levels::NTSC);
        let white = (Levels::NTSC.white - Levels::NTSC.blanking - pedestal) as f64;
        let (u, v, span) = (white * U_PER_CB, white * V_PER_CR, C_SPAN << CHROMA_FRACTION_BITS);
        Gains {
            pedestal: pedestal << FRACTION_BITS,
            y: gain(white, Y_WHITE - Y_BLACK),
            i: [gain(-u * SIN_33, span), gain(v * COS_33, span)],
            q: [gain(u * COS_33, span), gain(v * SIN_33, span)],
        }
    }
}

/// BT.601 samples in one period of the conversion.
pub const RESAMPLE_IN: usize = 33;
/// 4fsc samples in one period of the conversion.
pub const RESAMPLE_OUT: usize = 35;
/// Fractional bits of the conversion's taps.
pub const RESAMPLE_TAP_BITS: u32 = 10;

/// Polyphase taps of the 33:35 conversion. With p = 33 s + [`RESAMPLE_FIRST_PHASE`], 4fsc sample s
/// takes row p mod 35, whose tap k weighs BT.601 sample p / 35 + 1 + k - length / 2. Every row
/// adds up to one.
pub type ResampleTaps = Vec<Vec<i16>>;

/// Sample 0 lies 57 degrees after 0H, which is this many 35ths of a BT.601 sample, to within 0.3 ns.
pub const RESAMPLE_FIRST_PHASE: usize =
    (System::NTSC.sample_offset * RESAMPLE_IN as f64 + 0.5) as usize;

/// Our own design: a windowed sinc of an even `length`. Two taps give linear interpolation.
pub fn resample_taps(length: usize) -> ResampleTaps {
    let half = (length / 2) as f64;
    let kernel = |x: f64| match length {
        2 => 1.0 - x.abs(),
        _ if x == 0.0 => 1.0,
        _ => (PI * x).sin() / (PI * x) * (PI * x / (2.0 * half + 1.0)).cos().powf(1.5),
    };
    let one = 1 << RESAMPLE_TAP_BITS;
    let row = |phase: usize| {
        let offset = phase as f64 / RESAMPLE_OUT as f64;
        let ideal: Vec<f64> = (0..length).map(|k| kernel(k as f64 + 1.0 - half - offset)).collect();
        let scale = f64::from(one) / ideal.iter().sum::<f64>();
        let mut taps: Vec<i16> = ideal.iter().map(|tap| nearest(tap * scale)).collect();
        taps[length / 2 - usize::from(offset < 0.5)] += one - taps.iter().sum::<i16>();
        taps
    };
    (0..RESAMPLE_OUT).map(row).collect()
}

/// Taps of the conversion for luminance.
pub const LUMA_RESAMPLE_LENGTH: usize = 8;
/// Taps of the conversion for I and Q, which are already limited to a tenth of the rate.
pub const CHROMA_RESAMPLE_LENGTH: usize = 2;
