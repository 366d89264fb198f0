//! Sums of weighted lines.

use super::terms::{BLOCK, Block, PERIOD, Weights, dot};
use super::{Line, Rounding};

/// The sum of weighted lines. Given rows, it is a vertical filter. Every line is at least as long
/// as `out`.
pub fn weighted_sum(terms: &[(i16, &[i16])], rounding: Rounding, out: &mut [i16]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(kernels) = super::simd::Kernels::for_length(out.len()) {
        return kernels.weighted_sum(terms, rounding, out);
    }
    plain_sum(terms, rounding, out);
}

fn plain_sum(terms: &[(i16, &[i16])], rounding: Rounding, out: &mut [i16]) {
    for (start, out) in (0..).step_by(2 * BLOCK).zip(out.chunks_mut(2 * BLOCK)) {
        let mut sums = [0; 2 * BLOCK];
        for &(weight, line) in terms {
            for (sum, &sample) in sums.iter_mut().zip(&line[start..][..out.len()]) {
                *sum += i32::from(weight) * i32::from(sample);
            }
        }
        out.iter_mut().zip(sums).for_each(|(out, sum)| *out = rounding.apply(sum));
    }
}

/// Convolves a line with taps whose element `taps.len() / 2` is at zero delay, and drops `bits`
/// fractional bits. Samples beyond the line's ends count as zero.
pub fn fir(line: &[i16], taps: &[i16], bits: u32) -> Vec<i16> {
    let lead = taps.len() - 1 - taps.len() / 2;
    let mut padded = vec![0; line.len() + taps.len() - 1];
    padded[lead..lead + line.len()].copy_from_slice(line);
    let delayed = taps.iter().rev().enumerate().map(|(k, &tap)| (tap, &padded[k..]));
    let terms: Vec<_> = delayed.filter(|&(tap, _)| tap != 0).collect();
    let mut out = vec![0; line.len()];
    weighted_sum(&terms, Rounding::drop(bits), &mut out);
    out
}

/// A [`weighted_sum`] as a line, as long as the first term's.
#[inline]
pub(crate) fn sum_of(terms: &[(i16, &[i16])], rounding: Rounding) -> Line {
    Line::made(terms[0].1.len(), |out| weighted_sum(terms, rounding, out))
}

/// A conversion whose blocks are `STRIDE` outputs apart, and serve so many `PERIODS`.
pub(super) fn block_sums<const STRIDE: usize, const PERIODS: usize>(
    blocks: &[Block],
    samples: &[i16],
    rounding: Rounding,
    out: &mut [i16],
) {
    #[cfg(target_arch = "x86_64")]
    if let Some(kernels) = super::simd::Kernels::for_length(out.len()) {
        return kernels.block_sums::<STRIDE, PERIODS>(blocks, samples, rounding, out);
    }
    plain_block_sums::<STRIDE>(blocks, samples, rounding, out);
}

pub(super) fn plain_block_sums<const STRIDE: usize>(
    blocks: &[Block],
    samples: &[i16],
    rounding: Rounding,
    out: &mut [i16],
) {
    for (number, out) in out.chunks_mut(STRIDE).enumerate() {
        let Block { start, terms } = &blocks[number % blocks.len()];
        let start = start + number / blocks.len() * PERIOD[1];
        let mut sums = [[0; BLOCK / 2]; 2];
        for (term, Weights(weights)) in terms.iter().enumerate() {
            let (pairs, _) = samples[start + 2 * term..][..BLOCK].as_chunks();
            for (sums, weights) in sums.iter_mut().zip(weights) {
                (0..BLOCK / 2).for_each(|n| sums[n] += dot(weights[n], pairs[n]));
            }
        }
        for (n, out) in out.iter_mut().enumerate() {
            *out = rounding.apply(sums[n % 2][n / 2]);
        }
    }
}
