//! A product that is too small to be worth a multiplier.

use widecast_rtl_common::prelude::*;

/// `p = a * b` at once, from shifts and adds.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct SmallProduct<const A: usize, const B: usize, const P: usize> {
    pub a: Signal<In, S<A>>,
    pub b: Signal<In, U<B>>,
    pub p: Signal<Out, S<P>>,
    #[default(many(B))]
    shifted: Vec<Signal<Local, S<P>>>,
    #[default(many(B + 1))]
    sum: Vec<Signal<Local, S<P>>>,
}

impl<const A: usize, const B: usize, const P: usize> Logic for SmallProduct<A, B, P> {
    #[hdl_gen]
    fn update(&mut self) {
        self.sum[0].next = 0.into();
        for k in 0..self.shifted.len() {
            self.shifted[k].next = 0.into();
            if self.b.val().get_bit(k) {
                self.shifted[k].next = (self.a.val() << k).into();
            }
            self.sum[k + 1].next = (self.sum[k].val() + self.shifted[k].val()).into();
        }
        self.p.next = self.sum[B].val();
    }
}
