//! The DAC path: twice the sample rate, then fewer bits with the noise pushed out of the band.

use widecast_spec::control::{CHECKSUM_BITS, CHECKSUM_TAP};
use widecast_spec::dac::{GAIN_BITS, HALF_SAMPLE_BITS, between_sample_taps};

use crate::dsp::fir;

/// Each 10-bit code, and then the one half way to the next. Beyond the ends lies mid-scale.
pub fn interpolate(codes: &[i16]) -> Vec<i16> {
    oversample(codes, 2)
}

/// Each code, and then those on the way to the next, at 2, 4 or 8 times the rate.
pub fn oversample(codes: &[i16], factor: usize) -> Vec<i16> {
    let centred: Vec<i16> = codes.iter().map(|code| code - 512).collect();
    let mut oversampled = vec![0; codes.len() * factor];
    for (beat, &code) in oversampled.chunks_mut(factor).zip(codes) {
        beat[0] = code;
    }
    for (phase, taps) in (1..).zip(between_sample_taps(factor)) {
        let between = fir(&centred, &taps, HALF_SAMPLE_BITS);
        for (beat, code) in oversampled.chunks_mut(factor).zip(between) {
            beat[phase] = (code + 512).clamp(0, 1023);
        }
    }
    oversampled
}

/// Scales 10-bit codes and cuts them to `bits`, carrying each sample's error into the next.
pub fn noise_shape(
    codes: impl IntoIterator<Item = i16>,
    bits: u32,
    gain: u8,
) -> impl Iterator<Item = i16> {
    let step = 1 << (10 - bits);
    codes.into_iter().scan(0, move |error, code| {
        let wanted = ((i32::from(code) * i32::from(gain)) >> GAIN_BITS) + *error;
        *error = wanted % step;
        Some((wanted / step).min((1 << bits) - 1) as i16)
    })
}

/// The checksum of 10-bit codes that each last some clocks, by long division a bit at a time.
pub fn checksum(codes: &[i16], clocks: usize) -> u32 {
    const POLYNOMIAL: u32 = 1 << CHECKSUM_BITS | 1 << CHECKSUM_TAP | 1;
    let bits = |code: i16| (0..10).rev().map(move |bit| (code >> bit & 1) as u32);
    let held = codes.iter().flat_map(|&code| std::iter::repeat_n(code, clocks));
    held.flat_map(bits).fold(0, |remainder, bit| {
        let shifted = remainder << 1 | bit;
        shifted ^ (POLYNOMIAL * (shifted >> CHECKSUM_BITS))
    })
}
