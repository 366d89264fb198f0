//! Resampling, line lock, clamp and gain control. Samples count from 0H, on the BT.601 raster.

use std::f64::consts::PI;
use std::ops::Range;

use crate::shape::nearest;
use crate::system::System;

/// Fractional bits of [`half_band`].
pub const HALF_BAND_BITS: u32 = 11;
pub const HALF_BAND_TAPS: usize = 39;
/// ADC samples that it takes beyond its own delay.
pub const HALF_BAND_LAG: usize = 7;

/// A least-squares low-pass at 27 MHz: within 0.02 dB to 5.5 MHz, and 55 dB down from 8 MHz.
pub fn half_band() -> Vec<i16> {
    const ODD: [i16; 10] = [648, -206, 113, -70, 45, -28, 17, -10, 5, -2];
    let tap = |k: usize| match k.abs_diff(HALF_BAND_TAPS / 2) {
        0 => 1 << (HALF_BAND_BITS - 1),
        distance => ODD[distance / 2] * (distance % 2) as i16,
    };
    (0..HALF_BAND_TAPS).map(tap).collect()
}

/// Fractional bits of a time, in ADC samples, and of those that choose the interpolator's taps.
pub const TIME_BITS: u32 = 18;
pub const INSTANT_BITS: u32 = 8;
pub const INTERPOLATOR_TAPS: usize = 6;
pub const INTERPOLATOR_BITS: u32 = 10;

/// A windowed sinc for an instant after the third of six samples. It is within 0.4% to 6 MHz.
pub fn interpolator(instant: usize) -> [i16; INTERPOLATOR_TAPS] {
    let ideal: [f64; INTERPOLATOR_TAPS] = std::array::from_fn(|k| {
        let x = PI * (k as f64 - 2.0 - (instant as f64 + 0.5) / f64::from(1 << INSTANT_BITS));
        x.sin() / x * (x / 8.0).cos().powi(3)
    });
    let one = 1 << INTERPOLATOR_BITS;
    let mut taps = ideal.map(|tap| nearest(tap * f64::from(one) / ideal.iter().sum::<f64>()));
    taps[2 + (instant >> (INSTANT_BITS - 1))] += one - taps.iter().sum::<i16>();
    taps
}

/// A level is in codes above blanking, with this many fractional bits, and this many in all.
pub const LEVEL_FRACTION_BITS: u32 = 3;
pub const LEVEL_BITS: u32 = 14;

/// A level is a 12-bit sample times the gain, less this many bits.
pub const GAIN_BITS: u32 = 13;
/// The gain at which the ADC's range is that of the 10-bit codes: 1.4 V at 625 lines.
pub const UNITY_GAIN: i32 = 2 << GAIN_BITS;
/// The loop keeps this many more bits.
pub const GAIN_LOOP_BITS: u32 = 8;
pub const LEAST_GAIN: i32 = (UNITY_GAIN / 2) << GAIN_LOOP_BITS;
pub const FIRST_GAIN: i32 = (2 * UNITY_GAIN) << GAIN_LOOP_BITS;
pub const MOST_GAIN: i32 = ((8 * UNITY_GAIN) << GAIN_LOOP_BITS) - 1;
/// The clamp keeps this many more bits than a level.
pub const CLAMP_BITS: u32 = 6;

/// Under lock, the signed bits of an error that count: 38 codes for the clamp, and 17% for the gain.
/// So a dropout or a copy-protection pulse does little.
pub const CLAMP_ERROR_BITS: u32 = 15;
pub const GAIN_ERROR_BITS: u32 = 16;

/// Samples either side of 0H whose sum times the line. A disc's pilot tone starts after them.
pub const EDGE_REACH: usize = 1;
/// Ten whole cycles of the pilot tone.
pub const TIP: Range<usize> = 12..48;
/// The edge's samples over the tip's, with fractional bits.
pub const TIP_SHARE: i32 =
    (((2 * EDGE_REACH + 1) << TIP_SHARE_BITS) / (TIP.end - TIP.start)) as i32;
pub const TIP_SHARE_BITS: u32 = 6;
/// The tip's sum loses these bits first.
pub const TIP_COARSE_BITS: u32 = 3;
/// Half as long again, with the whole burst inside it.
pub const PORCH: Range<usize> = 68..122;
/// The end of the porch, where the size of the level is noise.
pub const QUIET: Range<usize> = 114..122;

/// The samples at which each loop acts.
pub const FINE_SAMPLE: usize = 50;
pub const COARSE_SAMPLE: usize = 100;
pub const CLAMP_SAMPLE: usize = 122;
pub const GAIN_SAMPLE: usize = 123;
pub const COUNT_SAMPLE: usize = 760;
/// Saturation and noise are taken for a frame at [`COARSE_SAMPLE`] of this line.
pub const SETTINGS_LINE: usize = 16;

/// The sync separator slices within these 10-bit codes of the tip. The upper one is low, so that a
/// dropout on the porch cannot lift the slice above black.
pub const SLICE_MARGINS: [usize; 2] = [24, 72];
/// It sees each sample about this many before the loops do: fewer as the slice is lower on the edge.
pub const SEPARATOR_LEAD: usize = 16;
/// Up to this many samples of error are left to the fine loop.
pub const FINE_RANGE: usize = 10;
/// What a larger error counts as, in the loop that follows the line rate.
pub const COARSE_ERROR: i32 = 8191;
/// The loop keeps this many more bits of the rate than of a time. It follows 6% either way.
pub const RATE_BITS: u32 = 4;
pub const RATE_RANGE_BITS: u32 = TIME_BITS + RATE_BITS - 2;
/// Lines from the first field sync to lock, while the gain moves quickly.
pub const SETTLING_LINES: i32 = 255;
/// A field with a whole number of lines has within this many of half a frame.
pub const FIELD_TOLERANCE: usize = 4;
/// The noise is the mean of so many bits' worth of lines.
pub const NOISE_BITS: u32 = 6;

/// From the tip of sync to blanking, as a level.
pub const fn sync_depth(system: &System) -> i32 {
    ((system.levels.blanking - system.levels.sync) as i32) << LEVEL_FRACTION_BITS
}

/// What brings the edge's sum, less its share of the tip's, to zero when 0H is half way down the edge.
pub const fn edge_bias(system: &System) -> i32 {
    let (edge, tip) = (2 * EDGE_REACH as i32 + 1, (TIP.end - TIP.start) as i32);
    edge * sync_depth(system) / 2 - ((tip * sync_depth(system) * TIP_SHARE) >> TIP_SHARE_BITS)
}

/// The first and last line of each field that always has a line sync and a burst. The loops coast
/// through the others.
pub fn measured_lines(system: &System) -> [[usize; 2]; 2] {
    let [even, odd] = system.burst.lines;
    [0, 1].map(|field| [even[field].0.max(odd[field].0), even[field].1.min(odd[field].1)])
}
