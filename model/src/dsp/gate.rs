//! A noise gate, for signals that are mostly silent.

use super::line::MAX_SAMPLES;
use super::product;

/// A gain serves this many samples. It goes by the power of so many such runs, near and far.
const RUN: usize = 8;
const NEAR_RUNS: usize = 3;
const FAR_RUNS: usize = 21;
// These are multiples of the noise's power, and were tuned for PSNR.
/// So much of the near power is taken for noise.
const NEAR_NOISE: f32 = 1.1;
/// The gate opens as the far power goes from one to the other. Noise alone seldom reaches the first.
const OPENING: [f32; 2] = [1.6, 2.1];
const GAIN_BITS: u32 = 14;

/// The mean square.
#[inline(always)]
pub(crate) fn power(samples: &[i16]) -> f32 {
    let square = |&sample: &i16| i32::from(sample.clamp(-1024, 1024)).pow(2);
    samples.iter().map(square).sum::<i32>() as f32 / samples.len() as f32
}

/// Scales each sample by the share of the power around it that is not `noise`.
#[vectorised]
pub(crate) fn gate(noise: f32, line: &mut [i16]) {
    if noise <= 0.0 {
        return;
    }
    let (count, mut sums) = (line.len().div_ceil(RUN), [0.0; MAX_SAMPLES / RUN + 1]);
    for (n, run) in line.chunks(RUN).enumerate() {
        sums[n + 1] = sums[n] + power(run) / noise;
    }
    for (n, run) in line.chunks_mut(RUN).enumerate() {
        let mean = |runs: usize| {
            let runs = runs.min(count);
            let first = n.saturating_sub(runs / 2).min(count - runs);
            (sums[first + runs] - sums[first]) / runs as f32
        };
        let open = ((mean(FAR_RUNS) - OPENING[0]) / (OPENING[1] - OPENING[0])).clamp(0.0, 1.0);
        let share = 1.0 - NEAR_NOISE / mean(NEAR_RUNS).max(NEAR_NOISE);
        let gain = (open * share * (1 << GAIN_BITS) as f32) as i16;
        run.iter_mut().for_each(|sample| *sample = product(*sample, gain, GAIN_BITS));
    }
}
