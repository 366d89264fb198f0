//! The types that kernels are made of, and how a test drives and reads them.

use fastrand::Rng;
use widecast_rtl_common::number::{Int, Wrap};
use widecast_rtl_common::prelude::*;

/// Numbers in a clock's stimulus. Further inputs share them.
pub(crate) const INPUTS: usize = 8;

/// The stimulus of one clock, which is the same for every kernel.
#[derive(Clone, Copy)]
pub struct Clock {
    pub reset: bool,
    pub valid: bool,
    /// Whether a second clock rises too.
    pub other_clock: bool,
    pub other_reset: bool,
    /// An input is the top bits of one word, XOR the low bits of the other. So it often lies at an
    /// end of its range, or near zero, whatever its width.
    pub(crate) words: [[u64; 2]; INPUTS],
    taken: usize,
}

impl Clock {
    pub(crate) fn new(rng: &mut Rng, first: bool) -> Self {
        let mut words = || {
            let top = [0, 0, u64::MAX, 1 << 63, u64::MAX >> 1][rng.usize(..5)];
            [top, [0, 0, rng.u64(..8), rng.u64(..), rng.u64(..)][rng.usize(..5)]]
        };
        Self {
            words: std::array::from_fn(|_| words()),
            reset: first || rng.u8(..24) == 0,
            valid: rng.u8(..4) > 0,
            other_clock: first || rng.bool(),
            other_reset: first || rng.u8(..24) == 0,
            taken: 0,
        }
    }

    fn take(&mut self, bits: usize) -> i64 {
        let [top, low] = self.words[self.taken % INPUTS];
        self.taken += 1;
        ((top >> (64 - bits) ^ low) & u64::MAX >> (64 - bits)) as i64
    }
}

/// A block's ports, in the order of its fields.
pub trait Ports: Block {
    fn drive(&mut self, clock: &mut Clock);
    fn show(&self, outputs: &mut Vec<i64>);
}

impl<B: Ports> Ports for Strobed<B> {
    fn drive(&mut self, clock: &mut Clock) {
        self.valid.next = clock.valid;
        B::drive(self, clock);
    }

    fn show(&self, outputs: &mut Vec<i64>) {
        B::show(self, outputs);
    }
}

/// A type that a port can have.
pub trait Port {
    fn take(clock: &mut Clock) -> Self;
    fn show(self, outputs: &mut Vec<i64>);
}

macro_rules! port {
    ([$($generics:tt)*] $type:ty, $take:expr, $show:expr) => {
        impl<$($generics)*> Port for $type {
            fn take(clock: &mut Clock) -> Self {
                $take(clock.take(<Self as Synth>::BITS))
            }

            fn show(self, outputs: &mut Vec<i64>) {
                outputs.push($show(self));
            }
        }
    };
}

port!([] Bit, |x| x == 1, i64::from);
port!([const N: usize] U<N>, Wrap::wrap, |x| Int::from(x).0);
port!([const N: usize] S<N>, Wrap::wrap, |x| Int::from(x).0);
port!([const N: usize] Bits<N>, Wrap::wrap, |x: Self| x.to_u64() as i64);
port!([] Mode, |x| [Mode::A, Mode::B, Mode::C, Mode::D][x as usize], |x| x as i64);
port!([] Phase, |_| unreachable!("some codes are no Phase, so it is no input"), |x| x as i64);

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, LogicState)]
pub enum Mode {
    A,
    B,
    C,
    D,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, LogicState)]
pub enum Phase {
    A,
    B,
    C,
    D,
    E,
}

macro_rules! structure {
    ($name:ident { $($field:ident: $type:ty),+ }) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
        pub struct $name {
            $(pub $field: $type),+
        }

        impl Port for $name {
            fn take(clock: &mut Clock) -> Self {
                Self { $($field: Port::take(clock)),+ }
            }

            fn show(self, outputs: &mut Vec<i64>) {
                $(self.$field.show(outputs);)+
            }
        }
    };
}

structure!(Solo { only: S<9> });
structure!(Pair { a: U<5>, b: S<7>, f: Bit });
structure!(Nest { inner: Pair, mode: Mode, n: U<3> });
