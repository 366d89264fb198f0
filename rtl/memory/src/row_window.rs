//! The last few rows of a picture, for a vertical filter.

use widecast_rtl_common::prelude::*;

/// The widest number that a kernel can hold.
const WORD_BITS: usize = 62;

/// A column of the last rows, for a stream that brings `FRESH` rows a line, on `x` from the top down.
/// One beat later, `rows[k]` is the sample from k rows above the newest.
///
/// `column` may be any count that is the same on each line and does not repeat within one. Reset
/// leaves the rows alone, and they start unknown. The earlier rows lie in two RAMs, each with half
/// of every sample, because that fills the block RAMs. They may take up to 124 bits.
#[derive(LogicBlock, SmartDefault)]
pub struct RowWindow<const BITS: usize, const FRESH: usize> {
    pub column: Signal<In, U<10>>,
    #[default(many(FRESH))]
    pub x: Vec<Signal<In, S<BITS>>>,
    /// These three go with `rows`. Without `keep`, the next line forgets this one.
    pub keep: Signal<In, Bit>,
    /// The picture starts here: later lines will find its first row in every row above it.
    pub top: Signal<In, Bit>,
    /// The picture has ended: its last row stands in for the fresh ones.
    pub beyond: Signal<In, Bit>,
    pub rows: Vec<Signal<Out, S<BITS>>>,
    #[default(many(FRESH))]
    fresh: Vec<Reg<S<BITS>>>,
    earlier: Vec<Reg<S<BITS>>>,
    /// A column is written back when it has come out.
    #[default(Delay::new(latency::RAM + latency::REGISTER))]
    written_column: Delay<U<10>>,
    kept: Vec<Signal<Local, U<BITS>>>,
    /// The halves of `kept[..k]`, side by side.
    low: Vec<Signal<Local, U<WORD_BITS>>>,
    high: Vec<Signal<Local, U<WORD_BITS>>>,
    halves: [Ram<10, U<WORD_BITS>>; 2],
    #[default(Param::new(BITS.div_ceil(2)))]
    half_bits: Param,
    #[default(Param::new((1 << BITS.div_ceil(2)) - 1))]
    half_mask: Param,
}

impl<const BITS: usize, const FRESH: usize> RowWindow<BITS, FRESH> {
    pub const LATENCY: usize = latency::REGISTER;

    pub fn new(rows: usize) -> Self {
        let earlier = rows - FRESH;
        assert!((1..=WORD_BITS / BITS.div_ceil(2)).contains(&earlier), "{rows} rows do not fit");
        Self {
            rows: many(rows),
            earlier: many(earlier),
            kept: many(earlier),
            low: many(earlier + 1),
            high: many(earlier + 1),
            ..Self::default()
        }
    }
}

impl<const BITS: usize, const FRESH: usize> Logic for RowWindow<BITS, FRESH> {
    #[hdl_gen]
    fn update(&mut self) {
        for k in 0..self.fresh.len() {
            self.fresh[k].next = self.x[FRESH - 1 - k].val();
            self.rows[k].next = self.fresh[k].val();
            if self.beyond.val() {
                self.rows[k].next = self.earlier[0].val();
            }
        }

        self.low[0].next = 0.into();
        self.high[0].next = 0.into();
        for k in 0..self.earlier.len() {
            self.earlier[k].next = ((self.halves[1].read_data.val() >> (self.half_bits.val() * k)
                & self.half_mask.val())
                << self.half_bits.val()
                | self.halves[0].read_data.val() >> (self.half_bits.val() * k)
                    & self.half_mask.val())
            .into();
            self.rows[FRESH + k].next = self.earlier[k].val();
            self.kept[k].next = self.rows[k].val().into();
            if k >= FRESH && self.top.val() {
                self.kept[k].next = self.fresh[FRESH - 1].val().into();
            }
            self.low[k + 1].next = (self.low[k].val()
                | (self.kept[k].val() & self.half_mask.val()) << (self.half_bits.val() * k))
                .into();
            self.high[k + 1].next = (self.high[k].val()
                | (self.kept[k].val() >> self.half_bits.val()) << (self.half_bits.val() * k))
                .into();
        }
        for k in self.kept.len()..self.low.len() {
            self.halves[0].write_data.next = self.low[k].val();
            self.halves[1].write_data.next = self.high[k].val();
        }
        self.written_column.x.next = self.column.val();
        for half in 0..2 {
            connect!(self => self.halves[half]: column as read_address, keep as write);
            self.halves[half].write_address.next = self.written_column.y.val();
        }
    }
}
