//! From composite codes to a row.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::palplus::GAIN_BITS;

use crate::stored::REPLAYED;

/// The beat of a turn at which column 0 has been scaled.
pub(super) const SCALED: usize = REPLAYED + latency::MUL + latency::REGISTER;
const HALF: i32 = 1 << (GAIN_BITS - 1);

/// A level times a gain.
#[derive(LogicBlock, Default)]
pub(super) struct Scaler {
    pub level: Signal<In, S<11>>,
    pub gain: Signal<In, U<15>>,
    pub row: Reg<S<14>, Out>,
    product: Reg<S<16>>,
    limit: Resize<16, 14>,
}

impl Logic for Scaler {
    #[hdl_gen]
    fn update(&mut self) {
        self.product.next = ((self.level.val() * self.gain.val() + HALF) >> GAIN_BITS).into();
        self.limit.x.next = self.product.val();
        self.row.next = self.limit.y.val();
    }
}
