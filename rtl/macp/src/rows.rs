//! Line memories.

use widecast_rtl_common::prelude::*;

/// Bits of the RAM word, which holds one column.
const WORD_BITS: usize = 60;

/// One beat later, `rows[k]` is the sample that went in at the same column k rows before.
/// There are 60 / `W` such delays. A row that goes in without `keep` is forgotten.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct RowDelays<const W: usize> {
    pub keep: Signal<In, Bit>,
    pub column: Signal<In, U<10>>,
    pub x: Signal<In, S<W>>,
    #[default(many(WORD_BITS / W + 1))]
    pub rows: Vec<Signal<Out, S<W>>>,
    ram: Ram<10, U<WORD_BITS>>,
    newest: Reg<U<W>>,
    last_column: Reg<U<10>>,
    #[default(Param::new(W))]
    bits: Param,
}

impl<const W: usize> Logic for RowDelays<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.newest.next = self.x.val().into();
        self.last_column.next = self.column.val();
        connect!(self => self.ram: column as read_address, keep as write);
        connect!(self => self.ram: last_column as write_address);
        self.ram.write_data.next =
            (self.ram.read_data.val() << self.bits.val() | self.newest.val()).into();
        self.rows[0].next = self.newest.val().into();
        for k in 1..self.rows.len() {
            self.rows[k].next = (self.ram.read_data.val() >> (self.bits.val() * (k - 1))).into();
        }
    }
}
