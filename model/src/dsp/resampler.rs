//! The 33:35 conversion from 13.5 MHz to the NTSC pixel clock.

use widecast_spec::ntsc::{
    LINE_PIXELS, RESAMPLE_FIRST_PHASE, RESAMPLE_IN, RESAMPLE_OUT, RESAMPLE_TAP_BITS, resample_taps,
};

use super::line::MARGIN;
use super::terms::{BLOCK, Block, PERIOD, STRIDE, Weights, dot};
use super::{ANY_SAMPLE, Line, Rounding};

/// The most by which the inputs of a block fall behind its outputs.
const DRIFT: usize = 2;

/// Converts whole lines, as [`widecast_spec::ntsc::ResampleTaps`] defines. Samples beyond their
/// ends count as zero.
pub struct Resampler {
    pub(super) blocks: [Block; PERIOD[0] / STRIDE],
}

impl Resampler {
    /// With `length` taps for each output.
    pub fn new(length: usize) -> Self {
        let table = resample_taps(length);
        let phase = |sample: usize| RESAMPLE_IN * sample + RESAMPLE_FIRST_PHASE;
        let input = |sample: usize| MARGIN + phase(sample) / RESAMPLE_OUT + 1 - length / 2;
        let block = |block: usize| {
            let start = input(block * STRIDE) - DRIFT;
            let mut terms = vec![Weights([[[0; 2]; _]; 2]); (length + DRIFT + 1).div_ceil(2)];
            for (n, sample) in (block * STRIDE..).take(BLOCK).enumerate() {
                let first = input(sample) - start - (n & !1);
                for (k, &tap) in (first..).zip(&table[phase(sample) % RESAMPLE_OUT]) {
                    terms[k / 2].0[n % 2][n / 2][k % 2] = tap;
                }
            }
            Block { start, terms }
        };
        Self { blocks: std::array::from_fn(block) }
    }

    #[inline]
    pub fn apply(&self, line: &Line) -> Line {
        Line::made(LINE_PIXELS, |out| self.fill(line, ANY_SAMPLE, out))
    }

    /// As many outputs as `out` holds, saturated to `range`.
    pub(crate) fn fill(&self, line: &Line, range: [i16; 2], out: &mut [i16]) {
        let rounding = Rounding::drop(RESAMPLE_TAP_BITS).within(range);
        #[cfg(target_arch = "x86_64")]
        if let Some(kernels) = super::simd::Kernels::for_length(out.len()) {
            return kernels.block_sums(&self.blocks, line.padded(), rounding, out);
        }
        plain_block_sums(&self.blocks, line.padded(), rounding, out);
    }
}

pub(super) fn plain_block_sums(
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
