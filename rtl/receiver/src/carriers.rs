//! The U and the V axis, from a phase.

use widecast_rtl_common::prelude::*;

/// Looks both axes up in a table of a whole cycle.
#[derive(LogicBlock, Default)]
pub(crate) struct Carriers {
    pub phase: Signal<In, U<9>>,
    pub v_inverted: Signal<In, Bit>,
    pub sin: Reg<S<14>, Out>,
    pub cos: Reg<S<14>, Out>,
    table: Rom<9, U<28>>,
    inverting: Reg<Bit>,
}

impl Carriers {
    pub const LATENCY: usize = latency::ROM + latency::REGISTER;

    pub fn new(axes: &[[i16; 2]]) -> Self {
        let word =
            |axes: &[i16; 2]| i32::from(axes[0] & 0x3fff) | i32::from(axes[1] & 0x3fff) << 14;
        Self { table: Rom::new(axes.iter().map(word)), ..Self::default() }
    }
}

impl Logic for Carriers {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.address.next = self.phase.val();
        self.inverting.next = self.v_inverted.val();
        self.sin.next = self.table.data.val().into();
        self.cos.next = (self.table.data.val() >> 14).into();
        if self.inverting.val() {
            self.cos.next = (-(self.table.data.val() >> 14)).into();
        }
    }
}
