//! A filter with a table of taps, which shares each multiplier among four of them.

use widecast_rtl_common::prelude::*;

const CLOCKS: usize = 4;
const TAP_BITS: usize = 12;
const SUM_BITS: usize = 28;
/// Clocks from a turn, through its taps and their multipliers, to `products`.
const TO_PRODUCTS: usize = latency::ROM + latency::MUL + latency::REGISTER;
const _: () = assert!(TO_PRODUCTS == CLOCKS - 1, "the first products come with the strobe");

/// `y = sum of table[phase][k] x[k]`, rounded once, two beats later. There are 2^(`A` - 2) phases.
///
/// Strobes are at least four clocks apart. `x` and `phase` must hold from one strobe to the next,
/// as the registers of a strobed block do.
#[derive(LogicBlock, Default)]
pub struct Polyphase<const I: usize, const O: usize, const A: usize> {
    pub valid: Signal<In, Bit>,
    pub phase: Signal<In, U<A>>,
    pub x: Vec<Signal<In, S<I>>>,
    pub y: Reg<S<O>, Out>,
    /// The share of the taps that is being taken. The last is taken on the strobe.
    turn: Reg<U<2>>,
    tick: Signal<Local, Bit>,
    lanes: Vec<Strobed<Lane<I, A>>>,
    partial: Vec<Signal<Local, S<SUM_BITS>>>,
    products: Reg<S<SUM_BITS>>,
    sum: Reg<S<SUM_BITS>>,
    half: Param,
    bits: Param,
}

impl<const I: usize, const O: usize, const A: usize> Polyphase<I, O, A> {
    /// The last turn's products go on through `sum` to `y`.
    pub const LATENCY: usize = (CLOCKS - 1 + TO_PRODUCTS + 2 * latency::REGISTER).div_ceil(CLOCKS);

    /// Drops `bits` fractional bits from the sum, and keeps the low `O` bits.
    pub fn new(table: &[Vec<i16>], bits: u32) -> Self {
        let taps = table[0].len();
        assert!(taps.is_multiple_of(CLOCKS), "each multiplier takes {CLOCKS} taps");
        let lane = |lane: usize| Lane {
            x: many(CLOCKS),
            taps: Rom::new(table.iter().flat_map(|row| &row[CLOCKS * lane..][..CLOCKS]).copied()),
            ..Lane::default()
        };
        Self {
            x: many(taps),
            turn: Reg::new(CLOCKS - 1),
            lanes: (0..taps / CLOCKS).map(lane).map(Strobed::new).collect(),
            partial: many(taps / CLOCKS + 1),
            half: Param::new(1 << bits >> 1),
            bits: Param::new(bits),
            ..Self::default()
        }
    }
}

impl<const I: usize, const O: usize, const A: usize> Logic for Polyphase<I, O, A> {
    #[hdl_gen]
    fn update(&mut self) {
        // The pipeline moves on exactly four clocks of each beat.
        self.tick.next = self.valid.val() || self.turn.val() != 3;
        self.partial[0].next = 0.into();
        for n in 0..self.lanes.len() {
            connect!(self => self.lanes[n]: tick as valid);
            self.lanes[n].address.next = (self.phase.val() << 2 | self.turn.val()).into();
            for k in 0..4 {
                self.lanes[n].x[k].next = self.x[4 * n + k].val();
            }
            self.partial[n + 1].next = (self.partial[n].val() + self.lanes[n].product.val()).into();
        }
        if self.tick.val() {
            self.turn.next = (self.turn.val() + 1).into();
            for n in self.lanes.len()..self.partial.len() {
                self.products.next = self.partial[n].val();
            }
            self.sum.next = (self.sum.val() + self.products.val()).into();
        }
        if self.valid.val() {
            self.sum.next = (self.half.val() + self.products.val()).into();
            self.y.next = (self.sum.val() >> self.bits.val()).into();
        }
    }
}

/// One multiplier: the input that the low bits of `address` pick, times the tap at `address`.
#[derive(LogicBlock, Default)]
struct Lane<const I: usize, const A: usize> {
    pub address: Signal<In, U<A>>,
    pub x: Vec<Signal<In, S<I>>>,
    pub product: Reg<S<SUM_BITS>, Out>,
    taps: Rom<A, S<TAP_BITS>>,
    picked: Reg<S<I>>,
}

impl<const I: usize, const A: usize> Logic for Lane<I, A> {
    #[hdl_gen]
    fn update(&mut self) {
        self.taps.address.next = self.address.val();
        self.picked.next = self.x[0].val();
        for k in 1..4 {
            if self.address.val().get_bits::<2>(0) == k {
                self.picked.next = self.x[k].val();
            }
        }
        self.product.next = (self.picked.val() * self.taps.data.val()).into();
    }
}
