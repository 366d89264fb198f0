//! The line comb of plain PAL and NTSC.
//!
//! It works on demodulated chroma. So colour cancels whether or not the subcarrier is tied to the
//! lines, as on a tape it is not, and however the sync jitters.

use std::ops::Range;

use super::{carriers, chroma_gains, demodulating};
use crate::blanking::{LineShape, Timing};
use crate::levels::{Y_BLACK, Y_WHITE};
use crate::raster::{PICTURE_WIDTH, Standard};
use crate::system::{Colour, System};

/// Follows the demodulators: 6 dB down at 1.4 MHz, and 46 dB down at 3.58 and 4.43 MHz.
pub const CHROMA_TAPS: [i16; 17] =
    [-2, -4, -5, -3, 6, 20, 37, 51, 56, 51, 37, 20, 6, -3, -5, -4, -2];
pub const CHROMA_TAP_BITS: u32 = 8;
/// The difference between two lines below the chrominance band. It is nearly zero at 3.58 and at
/// 4.43 MHz.
pub const LOW_TAPS: [i16; 7] = [1, 3, 5, 6, 5, 3, 1];
pub const LOW_BITS: u32 = 2;
/// Two lines differ by that, and by their chroma. This spreads the sum along the line.
pub const SPREAD_TAPS: [i16; 7] = [1, 2, 2, 2, 2, 2, 1];
pub const SPREAD_BITS: u32 = 4;
/// No two lines count as more alike than this.
pub const LEAST_DIFFERENCE: i16 = 8;
/// The other of Cb and Cr, from their multiplex.
pub const BETWEEN_TAPS: [i16; 7] = [-1, 0, 9, 0, 9, 0, -1];
pub const BETWEEN_BITS: u32 = 4;
/// Fractional bits of the carriers that modulate, and of the luminance that is left.
pub const MODULATOR_BITS: u32 = 12;
pub const LUMA_BITS: u32 = 2;
/// Fractional bits of [`Comb::luma_gain`].
pub const LUMA_GAIN_BITS: u32 = 10;
/// The finest luminance. What of it is within the noise, without these bits, is dropped.
pub const FINE_TAPS: [i16; 5] = [1, -4, 6, -4, 1];
pub const FINE_BITS: u32 = 4;
pub const CORING_BITS: u32 = 3;
/// Beats from a sample to its output, beyond [`Comb::lines`].
pub const LAG: usize = 57;

/// One system's comb.
pub struct Comb {
    /// To a line whose luminance demodulates with the opposite sign.
    pub lines: usize,
    pub blanking: i16,
    pub black: i16,
    pub luma_gain: i32,
    pub demodulating: Vec<[i16; 2]>,
    pub modulating: Vec<[i16; 2]>,
}

impl Comb {
    pub fn of(system: &System) -> Self {
        let levels = system.levels;
        let black = levels.blanking + system.setup.codes(levels);
        let span = f64::from(levels.white - black);
        let luma_gain = f64::from(Y_WHITE - Y_BLACK) / span * f64::from(1 << LUMA_GAIN_BITS);
        Self {
            lines: lines(system),
            blanking: levels.blanking,
            black,
            luma_gain: luma_gain.round() as i32,
            demodulating: demodulating(span),
            modulating: carriers(
                chroma_gains(span).map(|gain| f64::from(1 << MODULATOR_BITS) / gain),
            ),
        }
    }
}

pub const fn lines(system: &System) -> usize {
    if matches!(system.colour, Colour::Pal) { 2 } else { 1 }
}

/// The columns of a picture row that can hold picture, rather than signalling or sync.
pub fn unblanked(standard: Standard, row: usize) -> Range<usize> {
    let (timing, raster) = (Timing::of(standard), standard.bt601());
    let column = |from_middle_us: f64| {
        let per_us = raster.sample_rate_hz() / 1e6;
        let sample = raster.line_samples as f64 / 2.0 + from_middle_us * per_us;
        (sample as usize - standard.first_picture_sample()) & !1
    };
    let [first, second] = LineShape::of(standard, standard.line_of_row(row)).picture;
    let start = if first { 0 } else { column(timing.picture_start_us - 0.3) };
    start..if second { PICTURE_WIDTH } else { column(0.4 - timing.front_porch_us) }
}
