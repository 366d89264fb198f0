//! Horizontal filters, arranged once so that each line is quick.
//!
//! Processors multiply and add two neighbouring samples in one step. So a filter is kept as terms
//! that each weigh a pair of samples, once for an even output and once for the odd one after it.
//! The result is that of [`super::fir`].

use super::line::{MARGIN, MAX_SAMPLES};
use super::terms::{Term, dot};
use super::{Line, Rounding, interleave};

const MAX_TERMS: usize = 24;
/// Room for a line that is rearranged for a change of rate.
const ARRANGED_SAMPLES: usize = MAX_SAMPLES;

#[derive(Clone, Copy, Debug)]
enum Rate {
    /// One output for so many inputs: 1, 2 or 3.
    Divided(usize),
    Doubled,
}

#[derive(Clone, Debug)]
pub(crate) struct Fir {
    terms: [Term; MAX_TERMS],
    count: usize,
    rate: Rate,
    /// Where in the padded line the first term starts.
    start: usize,
    rounding: Rounding,
}

impl Fir {
    /// The middle one of an odd number of taps is at zero delay.
    pub const fn new(taps: &[i16], rounding: Rounding) -> Self {
        Self::decimating(taps, 1, rounding)
    }

    /// Works out only every `step`th sample.
    pub const fn decimating(taps: &[i16], step: usize, rounding: Rounding) -> Self {
        let mut fir = Self::empty(Rate::Divided(step), MARGIN - taps.len() / 2, rounding);
        while 2 * fir.count < taps.len() + step {
            let (pair, k) = (fir.count, taps.len() as isize - 1 - 2 * fir.count as isize);
            let offset = pair % step * phase_samples(step) + 2 * (pair / step);
            let later = k + step as isize;
            fir.terms[pair] = Term::new(offset, taps, [k, k - 1, later, later - 1]);
            fir.count += 1;
        }
        fir
    }

    /// Doubles the rate, as if a zero followed each sample.
    pub const fn interpolating(taps: &[i16], rounding: Rounding) -> Self {
        let (middle, lead) = (taps.len() / 2, taps.len() / 4);
        let mut fir = Self::empty(Rate::Doubled, MARGIN - lead, rounding);
        while 4 * fir.count <= middle + 2 * lead + 1 {
            let k = (middle + 2 * lead) as isize - 4 * fir.count as isize;
            fir.terms[fir.count] = Term::new(4 * fir.count, taps, [k, k - 2, k + 1, k - 1]);
            fir.count += 1;
        }
        fir
    }

    const fn empty(rate: Rate, start: usize, rounding: Rounding) -> Self {
        let terms = [Term { offset: 0, weights: [0; 2] }; _];
        Self { terms, count: 0, rate, start, rounding }
    }

    /// Puts the first output at another sample of the line than its first.
    pub const fn starting_at(self, sample: isize) -> Self {
        Self { start: self.start.strict_add_signed(sample), ..self }
    }

    /// A line at the same rate and of the same length.
    #[inline]
    pub fn apply(&self, line: &Line) -> Line {
        self.take(line, line.len())
    }

    /// The first `length` outputs.
    #[inline]
    pub fn take(&self, line: &Line, length: usize) -> Line {
        Line::made(length, |out| self.fill(line, out))
    }

    /// As many outputs as `out` holds.
    pub fn fill(&self, line: &Line, out: &mut [i16]) {
        let (window, terms) = (&line.padded()[self.start..], &self.terms[..self.count]);
        // Whole vectors, which cover all that the terms read.
        let reach = |per_term: usize| (out.len() + per_term * terms.len()).next_multiple_of(32);
        let arranged = match self.rate {
            Rate::Divided(1) => return pair_sum(terms, window, self.rounding, out),
            Rate::Divided(2) => Line::made(ARRANGED_SAMPLES, |to| deal::<2>(window, reach(1), to)),
            Rate::Divided(_) => Line::made(ARRANGED_SAMPLES, |to| deal::<3>(window, reach(1), to)),
            Rate::Doubled => Line::made(reach(4), |to| interleave(window, &window[1..], to)),
        };
        pair_sum(terms, &arranged, self.rounding, out);
    }
}

const fn phase_samples(step: usize) -> usize {
    ARRANGED_SAMPLES / step / 32 * 32
}

/// Deals pairs of samples in turn to `STEP` parts of `out`, until each has `length` samples.
#[vectorised]
fn deal<const STEP: usize>(samples: &[i16], length: usize, out: &mut [i16]) {
    let (rounds, _) = samples.as_chunks::<2>().0.as_chunks::<STEP>();
    let room = phase_samples(STEP) / 2;
    assert!(length <= 2 * room, "the line is too long to decimate");
    let pairs = &mut out.as_chunks_mut::<2>().0[..STEP * room];
    for n in 0..rounds.len().min(length / 2) {
        for phase in 0..STEP {
            pairs[phase * room + n] = rounds[n][phase];
        }
    }
}

fn pair_sum(terms: &[Term], samples: &[i16], rounding: Rounding, out: &mut [i16]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(kernels) = super::simd::Kernels::for_length(out.len())
        && out.len().is_multiple_of(2)
    {
        return kernels.pair_sum(terms, samples, rounding, out);
    }
    plain_pair_sum(terms, samples, rounding, out);
}

pub(super) fn plain_pair_sum(terms: &[Term], samples: &[i16], rounding: Rounding, out: &mut [i16]) {
    const PAIRS: usize = 32;
    for (start, out) in (0..).step_by(2 * PAIRS).zip(out.chunks_mut(2 * PAIRS)) {
        let mut sums = [[0; PAIRS]; 2];
        for Term { offset, weights } in terms {
            let (pairs, _) = samples[start + offset..].as_chunks();
            for (sums, &weights) in sums.iter_mut().zip(weights) {
                let weights = [weights as i16, (weights >> 16) as i16];
                sums.iter_mut().zip(pairs).for_each(|(sum, &pair)| *sum += dot(weights, pair));
            }
        }
        for (n, out) in out.iter_mut().enumerate() {
            *out = rounding.apply(sums[n % 2][n / 2]);
        }
    }
}
