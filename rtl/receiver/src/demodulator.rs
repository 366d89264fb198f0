//! From chrominance to Cb and Cr.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::DEMODULATOR_BITS;

const SUM_STAGES: usize = 4;
const HALF: i32 = 1 << (DEMODULATOR_BITS - 1);

/// Beats from a sample to the chroma that is centred on it.
pub(crate) const fn demodulator_latency(taps: usize) -> usize {
    latency::MUL + latency::REGISTER + taps / 2 + SUM_STAGES + latency::REGISTER
}

/// Gives Cb at each even sample, and after it the Cr of the same place.
///
/// Only half of each filter's outputs are wanted, so one filter serves both. The products are dealt
/// into two chains, one under its even taps and one under its odd ones.
#[derive(LogicBlock, Default)]
pub(crate) struct Demodulator<const I: usize> {
    pub x: Signal<In, S<I>>,
    pub sin: Signal<In, S<14>>,
    pub cos: Signal<In, S<14>>,
    /// `x` is an odd sample.
    pub odd: Signal<In, Bit>,
    pub c: Reg<S<10>, Out>,
    u: Reg<S<14>>,
    v: Reg<S<14>>,
    late_v: Reg<S<14>>,
    even_chain: Vec<Reg<S<14>>>,
    odd_chain: Vec<Reg<S<14>>>,
    taps: WeightedSum<14, 16>,
    limit: Resize<16, 10>,
}

impl<const I: usize> Demodulator<I> {
    pub fn new(taps: &[i16], bits: u32) -> Self {
        Self {
            even_chain: many(taps.len()),
            odd_chain: many(taps.len()),
            taps: WeightedSum::new(taps, bits, SUM_STAGES),
            ..Self::default()
        }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    pub fn folded(taps: &[i16], bits: u32) -> Self {
        let plain = Self::new(taps, bits);
        match WeightedSum::folded((taps, bits), SUM_STAGES, &[2], 0) {
            Some(taps) => Self { taps, ..plain },
            None => plain,
        }
    }
}

impl<const I: usize> Logic for Demodulator<I> {
    #[hdl_gen]
    fn update(&mut self) {
        self.u.next = ((self.x.val() * self.sin.val() + HALF) >> DEMODULATOR_BITS).into();
        self.v.next = ((self.x.val() * self.cos.val() + HALF) >> DEMODULATOR_BITS).into();
        self.late_v.next = self.v.val();
        // The products are of the sample before `x`.
        if self.odd.val() {
            self.even_chain[0].next = self.u.val();
            self.odd_chain[0].next = self.late_v.val();
        } else {
            self.even_chain[0].next = self.late_v.val();
            self.odd_chain[0].next = self.u.val();
        }
        for k in 1..self.even_chain.len() {
            self.even_chain[k].next = self.even_chain[k - 1].val();
            self.odd_chain[k].next = self.odd_chain[k - 1].val();
        }
        for k in 0..self.even_chain.len() {
            if (k + self.even_chain.len() / 2) & 1 == 0 {
                self.taps.x[k].next = self.even_chain[k].val();
            } else {
                self.taps.x[k].next = self.odd_chain[k].val();
            }
        }
        self.limit.x.next = self.taps.sum.val();
        self.c.next = self.limit.y.val();
    }
}
