//! Taps, arranged for a processor that multiplies and adds two neighbouring samples in one step.
//! The plain loops and the SIMD kernels both read them.

use widecast_spec::ntsc::{LINE_PIXELS, RESAMPLE_IN, RESAMPLE_OUT};

/// The taps and samples of a dot product come in runs of this many.
pub const RUN: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    /// From an even output to its pair of samples.
    pub offset: usize,
    /// For the even output, and for the odd one: each a [`packed`] pair.
    pub weights: [i32; 2],
}

impl Term {
    /// Takes the numbers of its four taps. Those that the filter lacks are zero.
    pub const fn new(offset: usize, taps: &[i16], [a, b, c, d]: [isize; 4]) -> Self {
        const fn tap(taps: &[i16], k: isize) -> i16 {
            if (k as usize) < taps.len() { taps[k as usize] } else { 0 }
        }
        let weights = [packed([tap(taps, a), tap(taps, b)]), packed([tap(taps, c), tap(taps, d)])];
        Self { offset, weights }
    }
}

#[inline(always)]
pub(super) const fn packed([first, second]: [i16; 2]) -> i32 {
    (second as i32) << 16 | first as u16 as i32
}

#[inline(always)]
pub(super) fn dot(weights: [i16; 2], pair: [i16; 2]) -> i32 {
    i32::from(weights[0]) * i32::from(pair[0]) + i32::from(weights[1]) * i32::from(pair[1])
}

/// Outputs of a conversion that are worked out together.
pub(super) const BLOCK: usize = 32;
/// Those from one block of the 33:35 conversion to the next. With this overlap, the weights repeat every few blocks.
pub(super) const STRIDE: usize = 30;
/// The outputs and the inputs after which they do.
pub(super) const PERIOD: [usize; 2] = [6 * RESAMPLE_OUT, 6 * RESAMPLE_IN];
pub(super) const PERIODS: usize = LINE_PIXELS.div_ceil(PERIOD[0]);
/// What a [`Term`] weighs its pair of samples by, at each even output of a block
/// and at each odd one.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Weights(pub [[[i16; 2]; BLOCK / 2]; 2]);

/// The taps of one output.
pub(super) struct Kernel {
    /// The sample of the padded line that the first weighs.
    pub first: usize,
    pub taps: Vec<i16>,
}

/// Outputs that are worked out together.
pub(super) struct Block {
    /// The first sample of the padded line that it reads.
    pub start: usize,
    /// Each is two samples after the last.
    pub terms: Vec<Weights>,
}

impl Block {
    pub fn new(kernels: &[Kernel]) -> Self {
        // Each tap that counts, with its output and its sample as the first pair of outputs sees it.
        let taps = || {
            kernels.iter().enumerate().flat_map(|(n, Kernel { first, taps })| {
                (first - (n & !1)..)
                    .zip(taps)
                    .filter(|(_, tap)| **tap != 0)
                    .map(move |(at, &tap)| (n, at, tap))
            })
        };
        let start = taps().map(|(_, at, _)| at).min().unwrap_or(0);
        let count = taps().map(|(_, at, _)| (at - start) / 2 + 1).max().unwrap_or(0);
        let mut terms = vec![Weights([[[0; 2]; _]; 2]); count];
        for (n, at, tap) in taps() {
            terms[(at - start) / 2].0[n % 2][n / 2][(at - start) % 2] = tap;
        }
        Self { start, terms }
    }
}
