//! Test data.

use std::ops::RangeInclusive;

use fastrand::Rng;
use widecast_spec::picture::Picture;
use widecast_spec::raster::{Raster, Standard};

pub(crate) fn noise(rng: &mut Rng, count: usize, range: RangeInclusive<i16>) -> Vec<i16> {
    std::iter::repeat_with(|| rng.i16(range.clone())).take(count).collect()
}

/// Random words. Every second one is the complement of the one before, so that no bit stays still.
pub(crate) fn both_ways<const N: usize>(rng: &mut Rng, bits: usize) -> [u16; N] {
    let mut word = 0;
    std::array::from_fn(|n| {
        word = if n % 2 == 0 { rng.u16(..) } else { !word };
        word & u16::MAX >> (16 - bits)
    })
}

/// An impulse, both DC extremes, the inputs that drive a filter's sum highest and lowest, then noise.
pub(crate) fn filter_trials(rng: &mut Rng, taps: &[i16], range: RangeInclusive<i16>) -> Vec<i16> {
    let (low, high, length) = (*range.start(), *range.end(), taps.len());
    let worst = |sign: i16| {
        taps.iter().rev().map(|tap| if tap.signum() == sign { high } else { low }).collect()
    };
    let rest = vec![0; length];
    [
        rest.clone(),
        vec![high],
        rest,
        vec![high; length],
        vec![low; length],
        worst(1),
        worst(-1),
        noise(rng, 4000, range),
    ]
    .concat()
}

/// A picture that uses every code: rows of noise, and rows that jump between the two extremes.
pub fn harsh_picture(rng: &mut Rng, standard: Standard) -> Picture {
    Picture::from_fn(standard, |_, row| {
        [(); 3].map(
            |()| if row / 8 % 2 == 0 { rng.i16(0..1024) } else { 1023 * i16::from(rng.bool()) },
        )
    })
}

/// A setting for each frame. It changes early in the frame before, where a block must not yet heed it.
pub(crate) fn per_frame<T: Copy>(raster: Raster, settings: &[T]) -> impl Iterator<Item = T> {
    let lead = raster.frame_samples() - 4 * raster.line_samples;
    settings
        .iter()
        .flat_map(move |&setting| std::iter::repeat_n(setting, raster.frame_samples()))
        .skip(lead)
}
