//! Multiplier, resize, round and saturate, on signed numbers.

use crate::chosen::width;
use crate::prelude::*;

/// `p = a * b`, one beat later. It takes one MULT18X18D while `A` and `B` are at most 18.
#[derive(LogicBlock, Default)]
pub struct Mul<const A: usize, const B: usize, const P: usize> {
    pub a: Signal<In, S<A>>,
    pub b: Signal<In, S<B>>,
    pub p: Reg<S<P>, Out>,
}

impl<const A: usize, const B: usize, const P: usize> Logic for Mul<A, B, P> {
    #[hdl_gen]
    fn update(&mut self) {
        self.p.next = (self.a.val() * self.b.val()).into();
    }
}

/// Changes width at once and never wraps: a value that does not fit becomes the nearest that does.
#[derive(LogicBlock, SmartDefault)]
pub struct Resize<const I: usize, const O: usize> {
    pub x: Signal<In, S<I>>,
    pub y: Signal<Out, S<O>>,
    #[default(Param::new((1_i64 << (width(O) - 1)) - 1))]
    max: Param,
    #[default(Param::new(width(O) - 1))]
    sign_bit: Param,
}

impl<const I: usize, const O: usize> Logic for Resize<I, O> {
    #[hdl_gen]
    fn update(&mut self) {
        if (self.x.val() >> self.sign_bit.val()) == 0 || (self.x.val() >> self.sign_bit.val()) == -1
        {
            self.y.next = self.x.val().into();
        } else if self.x.val() < 0 {
            self.y.next = (!self.max.val()).into();
        } else {
            self.y.next = self.max.val().into();
        }
    }
}

/// Drops fractional bits at once, to the nearest, with halves going up.
#[derive(LogicBlock, Default)]
pub struct Round<const I: usize, const O: usize> {
    pub x: Signal<In, S<I>>,
    pub y: Signal<Out, S<O>>,
    half: Param,
    bits: Param,
}

impl<const I: usize, const O: usize> Round<I, O> {
    pub fn new(bits: u32) -> Self {
        Self { half: Param::new(1_i64 << bits >> 1), bits: Param::new(bits), ..Self::default() }
    }
}

impl<const I: usize, const O: usize> Logic for Round<I, O> {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = ((self.x.val() + self.half.val()) >> self.bits.val()).into();
    }
}

/// Limits a value to a range, at once.
#[derive(LogicBlock, Default)]
pub struct Saturate<const I: usize, const O: usize> {
    pub x: Signal<In, S<I>>,
    pub y: Signal<Out, S<O>>,
    min: Param,
    max: Param,
}

impl<const I: usize, const O: usize> Saturate<I, O> {
    pub fn new(min: impl Into<i64>, max: impl Into<i64>) -> Self {
        let (min, max, limit) = (min.into(), max.into(), 1 << (width(O) - 1));
        assert!(-limit <= min && min <= max && max < limit, "{min}..={max} does not fit {O} bits");
        Self { min: Param::new(min), max: Param::new(max), ..Self::default() }
    }
}

impl<const I: usize, const O: usize> Logic for Saturate<I, O> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.x.val() < self.min.val() {
            self.y.next = self.min.val().into();
        } else if self.x.val() > self.max.val() {
            self.y.next = self.max.val().into();
        } else {
            self.y.next = self.x.val().into();
        }
    }
}
