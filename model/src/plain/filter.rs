//! Floating-point filters over lines.

use std::f64::consts::{PI, TAU};

use crate::dsp::{Fir, Rounding};

/// A windowed sinc at `x` samples from its centre, which is 6 dB down at `cutoff` cycles a sample
/// and ends `half` samples either side.
pub fn windowed_sinc(x: f64, cutoff: f64, half: f64) -> f64 {
    let sinc = if x == 0.0 { 2.0 * cutoff } else { (TAU * cutoff * x).sin() / (PI * x) };
    if x.abs() < half { sinc * (PI * x / (2.0 * half)).cos().powi(2) } else { 0.0 }
}

/// A symmetric filter: the centre tap, then the taps either side of it.
pub(super) struct Filter(Vec<f32>);

impl Filter {
    /// Unit gain at zero, with `reach` taps either side of the centre.
    pub fn low_pass(cutoff: f64, reach: usize) -> Self {
        let tap = |k: usize| windowed_sinc(k as f64, cutoff, reach as f64 + 1.0);
        let sum = 2.0 * (0..=reach).map(tap).sum::<f64>() - tap(0);
        Self((0..=reach).map(|k| (tap(k) / sum) as f32).collect())
    }

    /// This low-pass filter, moved up to `centre` cycles a sample. It has exactly unit gain there
    /// and none at zero, so that flat colours come out flat.
    pub fn centred_on(&self, centre: f64) -> Self {
        let wave = |k: usize, frequency: f64| (TAU * frequency * k as f64).cos() as f32;
        let gain = |taps: &[f32], frequency| {
            let sum: f32 = taps.iter().enumerate().map(|(k, tap)| tap * wave(k, frequency)).sum();
            2.0 * sum - taps[0]
        };
        let moved: Vec<f32> =
            self.0.iter().enumerate().map(|(k, tap)| tap * wave(k, centre)).collect();
        let leak = gain(&moved, 0.0);
        let taps: Vec<f32> = moved.iter().zip(&self.0).map(|(tap, low)| tap - leak * low).collect();
        Self(taps.iter().map(|tap| tap / gain(&taps, centre)).collect())
    }

    /// The same in fixed point, with the same gain at zero. Its output has `bits` more fractional bits.
    pub fn fixed(&self, bits: u32) -> Fir {
        const TAP_BITS: u32 = 14;
        let whole = |tap: f32| (tap * (1 << TAP_BITS) as f32).round() as i16;
        let side = Vec::from_iter(self.0[1..].iter().copied().map(whole));
        let centre =
            whole(2.0 * self.0.iter().sum::<f32>() - self.0[0]) - 2 * side.iter().sum::<i16>();
        let taps = Vec::from_iter(side.iter().rev().chain(&[centre]).chain(&side).copied());
        Fir::new(&taps, Rounding::drop(TAP_BITS - bits))
    }

    /// The ends of the line, which the taps overhang, come out as zero.
    pub fn apply(&self, line: &[f32]) -> Vec<f32> {
        let mut out = vec![0.0; line.len()];
        convolve(&self.0, line, &mut out);
        out
    }
}

#[vectorised]
fn convolve(taps: &[f32], line: &[f32], out: &mut [f32]) {
    const BLOCK: usize = 64;
    let reach = taps.len() - 1;
    let last = line.len() - reach - BLOCK;
    for start in (reach..last + BLOCK).step_by(BLOCK).map(|start| start.min(last)) {
        let centre = &line[start..][..BLOCK];
        let mut sums: [f32; BLOCK] = std::array::from_fn(|i| taps[0] * centre[i]);
        for (k, &tap) in taps.iter().enumerate().skip(1) {
            let (before, after) = (&line[start - k..][..BLOCK], &line[start + k..][..BLOCK]);
            for i in 0..BLOCK {
                sums[i] += tap * (before[i] + after[i]);
            }
        }
        out[start..][..BLOCK].copy_from_slice(&sums);
    }
}

/// A line made from others of the same length, sample by sample.
#[inline(always)]
pub(super) fn combine<T: Copy, const N: usize>(
    lines: [&[T]; N],
    f: impl Fn([T; N]) -> f32,
) -> Vec<f32> {
    let mut out = vec![0.0; lines[0].len()];
    let length = out.len();
    let lines: [&[T]; N] = std::array::from_fn(|n| &lines[n][..length]);
    for i in 0..length {
        out[i] = f(std::array::from_fn(|n| lines[n][i]));
    }
    out
}

/// The nearest whole number, for magnitudes under 2^15. Unlike `as`, it vectorises.
#[inline(always)]
pub fn nearest(value: f32) -> i16 {
    // Adding 1.5 x 2^23 leaves the rounded value in the low bits of the mantissa.
    (value + 12_582_912.0).to_bits() as i16
}
