//! The FIR filter.

use crate::chosen::width;
use crate::prelude::*;

const SUM_STAGES: usize = 6;

/// Beats from a sample entering a [`Fir`] to the output that is centred on it.
pub const fn fir_latency(taps: usize) -> usize {
    taps / 2 + SUM_STAGES + latency::REGISTER
}

/// A FIR filter with constant taps and no multiplier: `y[n] = sum of taps[k] x[n - k]`, rounded
/// once and then saturated to `O` bits. Earlier samples count as zero after a reset.
#[derive(LogicBlock, Default)]
pub struct Fir<const I: usize, const O: usize> {
    pub x: Signal<In, S<I>>,
    pub y: Reg<S<O>, Out>,
    history: Vec<Reg<S<I>>>,
    taps: WeightedSum<I, 32>,
    /// Empty where the taps cannot overflow the output.
    limit: Vec<Resize<32, O>>,
    _taps: Vec<i16>,
    _bits: u32,
}

impl<const I: usize, const O: usize> Fir<I, O> {
    /// Drops `bits` fractional bits from the sum.
    pub fn new(taps: &[i16], bits: u32) -> Self {
        let gain: i64 = taps.iter().map(|&tap| i64::from(tap).abs()).sum();
        Self {
            limit: many(usize::from((gain << width(I) >> bits) + 2 >= 1 << width(O))),
            history: many(taps.len() - 1),
            taps: WeightedSum::new(taps, bits, SUM_STAGES),
            _taps: taps.to_vec(),
            _bits: bits,
            ..Self::default()
        }
    }

    /// The same filter with the same latency, in about half the logic, for beats that are four clocks
    /// apart or more. Each of up to so many `multipliers` saves some more. Taps that do not mirror
    /// each other are left as they were.
    #[doc(hidden)]
    pub fn folded(self, multipliers: usize) -> Self {
        // It reads registers only, so it takes the history from a beat later.
        let later = [&[0], &self._taps[..], &[0]].concat();
        match WeightedSum::folded((&later, self._bits), SUM_STAGES - 1, &[1, 2], multipliers) {
            Some(taps) => Self { history: many(later.len() - 1), taps, ..self },
            None => self,
        }
    }
}

impl<const I: usize, const O: usize> Logic for Fir<I, O> {
    #[hdl_gen]
    fn update(&mut self) {
        self.taps.x[0].next = self.x.val();
        for k in 0..self.history.len() {
            self.history[k].next = self.taps.x[k].val();
            self.taps.x[k + 1].next = self.history[k].val();
        }
        self.y.next = self.taps.sum.val().into();
        for n in 0..self.limit.len() {
            self.limit[n].x.next = self.taps.sum.val();
            self.y.next = self.limit[n].y.val();
        }
    }
}
