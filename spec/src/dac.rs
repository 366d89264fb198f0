//! The DAC path of the board designs. All of it is our own design.

use crate::raster::Standard;

/// The sample half way between two others. Flat within 0.1 dB to 0.41 of the sample rate, which is
/// 5.5 MHz at 625 lines, and its images are 45 dB down.
pub const HALF_SAMPLE_TAPS: [i16; 14] =
    [4, -9, 17, -30, 52, -101, 323, 323, -101, 52, -30, 17, -9, 4];
pub const HALF_SAMPLE_BITS: u32 = 9;

/// The samples 1/8, 2/8 and 3/8 of the way to the next, on the same scale. They are least-squares
/// fits, each within 1% of a pure delay over the same band.
const EIGHTH_SAMPLE_TAPS: [[i16; 14]; 3] = [
    [2, -3, 6, -11, 17, -31, 71, 497, -52, 24, -13, 7, -4, 2],
    [3, -7, 11, -20, 34, -61, 153, 458, -86, 41, -23, 13, -7, 3],
    [5, -8, 16, -28, 46, -86, 239, 398, -102, 51, -29, 16, -10, 4],
];

/// The taps of each sample that lies between two others, in order, at 2, 4 or 8 times the rate.
pub fn between_sample_taps(factor: usize) -> impl Iterator<Item = [i16; 14]> {
    assert!(matches!(factor, 2 | 4 | 8), "there are no taps for {factor} times the rate");
    (1..factor).map(move |phase| match phase * 8 / factor {
        4 => HALF_SAMPLE_TAPS,
        eighths @ ..4 => EIGHTH_SAMPLE_TAPS[eighths - 1],
        eighths => std::array::from_fn(|k| EIGHTH_SAMPLE_TAPS[7 - eighths][13 - k]),
    })
}

/// The noise shaper's gain has this many fractional bits.
pub const GAIN_BITS: u32 = 6;
pub const UNITY_GAIN: u8 = 1 << GAIN_BITS;
pub const PREVIEW_BITS: u32 = 4;

/// The gain that gives standard levels on the ULX3S's jack, whose step into 75 ohms is 110 mV.
pub const fn preview_gain(standard: Standard) -> u8 {
    match standard {
        Standard::Lines625 => 51,
        Standard::Lines525 => 48,
    }
}
