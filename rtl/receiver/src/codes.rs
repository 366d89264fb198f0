//! The last stage of each decoder.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, CODE_MAX, CODE_MIN, Y_BLACK};
use widecast_spec::receiver::burst::SATURATION_BITS;

const HALF: i32 = 1 << (SATURATION_BITS - 1);

/// From luma above black and chroma as received, to BT.601's codes.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Codes {
    pub y: Signal<In, S<13>>,
    pub c: Signal<In, S<10>>,
    pub saturation: Signal<In, U<10>>,
    /// Otherwise the next output is black.
    pub shown: Signal<In, Bit>,
    #[default(Reg::new(Y_BLACK))]
    pub out_y: Reg<U<10>, Out>,
    #[default(Reg::new(C_ZERO))]
    pub out_c: Reg<U<10>, Out>,
    code: [Reg<S<14>>; 2],
    #[default([(); 2].map(|()| Saturate::new(CODE_MIN, CODE_MAX)))]
    limit: [Saturate<14, 11>; 2],
}

impl Codes {
    pub const LATENCY: usize = latency::MUL + latency::REGISTER;
}

impl Logic for Codes {
    #[hdl_gen]
    fn update(&mut self) {
        self.code[0].next = (self.y.val() + Y_BLACK).into();
        self.code[1].next =
            (((self.c.val() * self.saturation.val() + HALF) >> SATURATION_BITS) + C_ZERO).into();
        for n in 0..2 {
            self.limit[n].x.next = self.code[n].val();
        }
        self.out_y.next = Y_BLACK.into();
        self.out_c.next = C_ZERO.into();
        if self.shown.val() {
            self.out_y.next = self.limit[0].y.val().into();
            self.out_c.next = self.limit[1].y.val().into();
        }
    }
}
