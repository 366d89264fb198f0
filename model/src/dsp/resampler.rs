//! The 33:35 conversion from 13.5 MHz to the NTSC pixel clock.

use widecast_spec::ntsc::{
    LINE_PIXELS, RESAMPLE_FIRST_PHASE, RESAMPLE_IN, RESAMPLE_OUT, RESAMPLE_TAP_BITS, resample_taps,
};

use super::line::MARGIN;
use super::terms::{BLOCK, Block, Kernel, PERIOD, PERIODS, STRIDE};
use super::{ANY_SAMPLE, Line, Rounding, block_sums};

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
        let kernel = |sample| Kernel {
            first: input(sample),
            taps: table[phase(sample) % RESAMPLE_OUT].clone(),
        };
        let block = |block| Block::new(&Vec::from_iter((block * STRIDE..).take(BLOCK).map(kernel)));
        Self { blocks: std::array::from_fn(block) }
    }

    #[inline]
    pub fn apply(&self, line: &Line) -> Line {
        Line::made(LINE_PIXELS, |out| self.fill(line, ANY_SAMPLE, out))
    }

    /// As many outputs as `out` holds, saturated to `range`.
    pub(crate) fn fill(&self, line: &Line, range: [i16; 2], out: &mut [i16]) {
        let rounding = Rounding::drop(RESAMPLE_TAP_BITS).within(range);
        block_sums::<STRIDE, PERIODS>(&self.blocks, line.padded(), rounding, out);
    }
}
