//! A queue between two clocks.

use widecast_rtl_common::chosen::width;
use widecast_rtl_common::prelude::*;

/// One end's pointer, and its view of the other's. Pointers cross in Gray code, and have one bit
/// more than an address so that full and empty differ.
#[derive(LogicBlock, Default)]
struct Pointer<const P: usize> {
    pub advance: Signal<In, Bit>,
    pub other_gray: Signal<In, U<P>>,
    pub count: Reg<U<P>, Out>,
    pub next_count: Signal<Out, U<P>>,
    pub gray: Reg<U<P>, Out>,
    /// Whether the next count differs from the other end's by the pattern `apart`.
    pub meets: Reg<Bit, Out>,
    following: Reg<U<P>>,
    next_gray: Signal<Local, U<P>>,
    other: Synchroniser<U<P>>,
    apart: Param,
}

impl<const P: usize> Pointer<P> {
    fn new(apart: u32) -> Self {
        Self {
            meets: Reg::new(apart == 0),
            following: Reg::new(1),
            apart: Param::new(apart),
            ..Self::default()
        }
    }
}

impl<const P: usize> Logic for Pointer<P> {
    #[hdl_gen]
    fn update(&mut self) {
        self.next_count.next = self.count.val();
        self.next_gray.next = self.gray.val();
        if self.advance.val() {
            self.next_count.next = self.following.val();
            self.next_gray.next = (self.following.val() ^ (self.following.val() >> 1)).into();
            self.following.next = (self.following.val() + 1).into();
        }
        self.count.next = self.next_count.val();
        self.gray.next = self.next_gray.val();
        self.other.x.next = self.other_gray.val();
        self.meets.next = (self.next_gray.val() ^ self.apart.val()) == self.other.y.val();
    }
}

/// A first-in, first-out queue of 2^`A` words, written on `write_clock` and read on the block's own
/// clock. `P` is `A` + 1.
///
/// `front` holds while `available` is high, and `pop` drops it. A push while `full` is lost, and
/// sets `overflow` until reset. The two resets must overlap, with an edge of each clock.
#[derive(LogicBlock, SmartDefault)]
pub struct AsyncFifo<const A: usize, const P: usize, T: Synth> {
    pub write_clock: Signal<In, Bit>,
    pub write_reset: Signal<In, Bit>,
    pub push: Signal<In, Bit>,
    pub data: Signal<In, T>,
    pub full: Signal<Out, Bit>,
    pub overflow: Signal<Out, Bit>,
    pub pop: Signal<In, Bit>,
    pub front: Signal<Out, T>,
    pub available: Signal<Out, Bit>,

    #[default({ assert!(width(P) == width(A) + 1); Clocked::new(Pointer::new(3 << (width(A) - 1))) })]
    tail: Clocked<Pointer<P>>,
    #[default(Pointer::new(0))]
    head: Pointer<P>,
    ram: DualClockRam<A, T>,
    lost: Clocked<Sticky>,
}

impl<const A: usize, const P: usize, T: Synth> Logic for AsyncFifo<A, P, T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.full.next = self.tail.meets.val();
        connect!(self => self.tail: write_clock as clock, write_reset as reset);
        self.tail.advance.next = self.push.val() && !self.full.val();
        self.tail.other_gray.next = self.head.gray.val();
        self.ram.write_clock.next = self.write_clock.val();
        self.ram.write.next = self.tail.advance.val();
        self.ram.write_address.next = self.tail.count.val().into();
        self.ram.write_data.next = self.data.val();
        connect!(self => self.lost: write_clock as clock, write_reset as reset);
        self.lost.happens.next = self.push.val() && self.full.val();
        self.overflow.next = self.lost.seen.val();

        self.available.next = !self.head.meets.val();
        self.head.advance.next = self.pop.val() && self.available.val();
        self.head.other_gray.next = self.tail.gray.val();
        self.ram.read_address.next = self.head.next_count.val().into();
        self.front.next = self.ram.read_data.val();
    }
}

/// Remembers an event until reset.
#[derive(LogicBlock, Default)]
struct Sticky {
    pub happens: Signal<In, Bit>,
    pub seen: Reg<Bit, Out>,
}

impl Logic for Sticky {
    #[hdl_gen]
    fn update(&mut self) {
        if self.happens.val() {
            self.seen.next = true;
        }
    }
}
