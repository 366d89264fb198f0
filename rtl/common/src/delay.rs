//! Delays. All give zero until their input has come through.

use crate::chosen::width;
use crate::prelude::*;

/// `y` is `x` some beats ago, through registers.
#[derive(LogicBlock, Default)]
pub struct Delay<T: Synth> {
    pub x: Signal<In, T>,
    pub y: Signal<Out, T>,
    stage: Vec<Reg<T>>,
}

impl<T: Synth> Delay<T> {
    pub fn new(beats: usize) -> Self {
        Self { stage: many(beats), ..Self::default() }
    }
}

impl<T: Synth> Logic for Delay<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.x.val();
        for i in 0..self.stage.len().min(1) {
            self.stage[i].next = self.x.val();
        }
        for i in 1..self.stage.len() {
            self.stage[i].next = self.stage[i - 1].val();
        }
        for i in self.stage.len().saturating_sub(1)..self.stage.len() {
            self.y.next = self.stage[i].val();
        }
    }
}

/// `y` is `x` from 3 to 2^`A` + 1 beats ago, through a RAM.
#[derive(LogicBlock, Default)]
pub struct LineDelay<const A: usize, T: Synth> {
    pub x: Signal<In, T>,
    pub y: Reg<T, Out>,
    lag: Param,
    ram: Ram<A, T>,
    address: Reg<U<A>>,
    filled: Reg<Bit>,
}

impl<const A: usize, T: Synth> LineDelay<A, T> {
    pub fn new(beats: usize) -> Self {
        let lag = beats.wrapping_sub(latency::RAM + latency::REGISTER);
        assert!((1..1 << width(A)).contains(&lag), "{beats} beats do not suit {A} address bits");
        Self { lag: Param::new(lag), ..Self::default() }
    }
}

impl<const A: usize, T: Synth> Logic for LineDelay<A, T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.address.next = (self.address.val() + 1).into();
        self.ram.write.next = true;
        connect!(self => self.ram: address as write_address, x as write_data);
        self.ram.read_address.next = (self.address.val() - self.lag.val()).into();
        if self.address.val() == self.lag.val() {
            self.filled.next = true;
        }
        if self.filled.val() {
            self.y.next = self.ram.read_data.val();
        }
    }
}

/// Brings a level from another clock into this one, in two beats. Of several bits, only one may
/// change at a time, unless the reader can bear a mixture of old and new for one beat.
#[derive(LogicBlock, Default)]
pub struct Synchroniser<T: Synth> {
    pub x: Signal<In, T>,
    pub y: Reg<T, Out>,
    metastable: Reg<T>,
}

impl<T: Synth> Logic for Synchroniser<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.metastable.next = self.x.val();
        self.y.next = self.metastable.val();
    }
}
