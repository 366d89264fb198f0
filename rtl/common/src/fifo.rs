//! A queue on one clock.

use crate::chosen::width;
use crate::prelude::*;

/// A first-in, first-out queue of 2^`A` - 1 words that shows its oldest word.
///
/// `front` holds while `available` is high, and `pop` drops it. A word shows two beats after its
/// `push`. A push while `full` is lost, and sets `overflow` until reset.
#[derive(LogicBlock, SmartDefault)]
pub struct Fifo<const A: usize, T: Synth> {
    pub push: Signal<In, Bit>,
    pub data: Signal<In, T>,
    pub pop: Signal<In, Bit>,
    pub front: Signal<Out, T>,
    pub available: Reg<Bit, Out>,
    pub full: Signal<Out, Bit>,
    pub level: Signal<Out, U<A>>,
    pub overflow: Reg<Bit, Out>,
    ram: Ram<A, T>,
    tail: Reg<U<A>>,
    head: Reg<U<A>>,
    next_head: Signal<Local, U<A>>,
    #[default(Param::new((1_i64 << width(A)) - 1))]
    places: Param,
}

impl<const A: usize, T: Synth> Logic for Fifo<A, T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.level.next = (self.tail.val() - self.head.val()).into();
        self.full.next = self.level.val() == self.places.val();

        self.ram.write.next = self.push.val() && !self.full.val();
        connect!(self => self.ram: tail as write_address, data as write_data);
        if self.push.val() && self.full.val() {
            self.overflow.next = true;
        } else if self.push.val() {
            self.tail.next = (self.tail.val() + 1).into();
        }

        self.next_head.next = (self.head.val() + (self.pop.val() && self.available.val())).into();
        self.head.next = self.next_head.val();
        self.ram.read_address.next = self.next_head.val();
        self.available.next = self.next_head.val() != self.tail.val();
        self.front.next = self.ram.read_data.val();
    }
}
