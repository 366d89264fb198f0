//! The checksum of each frame that is sent.

use widecast_rtl_common::prelude::*;
use widecast_spec::control::{CHECKSUM_BITS, CHECKSUM_TAP};

const KEPT_BITS: usize = CHECKSUM_BITS - 10;

/// Divides a frame's codes, one on every clock, by the checksum's polynomial.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Checksum {
    pub code: Signal<In, U<10>>,
    /// `code` is the first of a frame.
    pub frame_starts: Signal<In, Bit>,
    /// The last whole frame's number. It is -1 while frame 0 is being sent.
    #[default(Reg::new(126))]
    pub frame: Reg<U<7>, Out>,
    /// Copies that frame's checksum to `held`, where it stays however slowly it is read.
    pub hold: Signal<In, Bit>,
    pub held: Reg<U<CHECKSUM_BITS>, Out>,

    remainder: Reg<U<CHECKSUM_BITS>>,
    carried: Signal<Local, U<10>>,
    latest: Reg<U<CHECKSUM_BITS>>,
}

impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        self.carried.next = self.remainder.val().get_bits::<10>(KEPT_BITS);
        self.remainder.next = ((self.remainder.val() << 10)
            ^ (self.carried.val() << CHECKSUM_TAP)
            ^ self.carried.val()
            ^ self.code.val())
        .into();
        if self.frame_starts.val() {
            self.remainder.next = self.code.val().into();
            self.latest.next = self.remainder.val();
            self.frame.next = (self.frame.val() + 1).into();
        }
        if self.hold.val() {
            self.held.next = self.latest.val();
        }
    }
}
