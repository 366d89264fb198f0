//! Conversion to a rate near a line's own, with taps of their own for each output.

use super::line::MARGIN;
use super::terms::{BLOCK, Block, Kernel};
use super::{Line, Rounding, block_sums};

/// Samples beyond the ends of a line count as zero.
pub(crate) struct Converter {
    blocks: Vec<Block>,
    rounding: Rounding,
}

impl Converter {
    /// `ideal` gives an output's first input and its taps from there on. They are scaled to add up
    /// to `sum`.
    pub fn new(
        outputs: usize,
        ideal: impl Fn(usize) -> (isize, Vec<f64>),
        sum: f64,
        rounding: Rounding,
    ) -> Self {
        let kernel = |output: usize| {
            let (first, taps) = ideal(output);
            Kernel { first: MARGIN.strict_add_signed(first), taps: whole_taps(&taps, sum) }
        };
        let kernels = Vec::from_iter((0..outputs).map(kernel));
        Self { blocks: kernels.chunks(BLOCK).map(Block::new).collect(), rounding }
    }

    pub fn fill(&self, line: &Line, out: &mut [i16]) {
        block_sums::<BLOCK, 1>(&self.blocks, line.padded(), self.rounding, out);
    }
}

/// Rounds taps so that they add up to `sum`, as nearly as whole numbers can.
pub(crate) fn whole_taps(ideal: &[f64], sum: f64) -> Vec<i16> {
    let scale = sum / ideal.iter().sum::<f64>();
    let mut taps = Vec::from_iter(ideal.iter().map(|tap| (tap * scale).round() as i16));
    let lacking = sum.round() as i32 - taps.iter().map(|&tap| i32::from(tap)).sum::<i32>();
    *taps.iter_mut().max_by_key(|tap| tap.abs()).expect("there are taps") += lacking as i16;
    taps
}
