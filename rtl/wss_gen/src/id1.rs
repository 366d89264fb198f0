//! The ID-1 generator (IEC 61880).

use widecast_rtl_common::prelude::*;
use widecast_spec::id1::{self, PAYLOAD_BITS};

use crate::crc::CheckedWord;
use crate::keyer::Keyer;

/// Draws the two reference bits, the payload and its CRC on lines 20 and 283, at 4fsc.
#[derive(LogicBlock, SmartDefault)]
pub struct Id1Generator {
    pub at: Signal<In, Position>,
    pub send: Signal<In, Bit>,
    pub payload: Signal<In, U<PAYLOAD_BITS>>,
    pub level: Signal<Out, S<14>>,

    sending: Reg<Bit>,
    held_payload: Reg<U<PAYLOAD_BITS>>,
    bits: CheckedWord,
    #[default(Keyer::new(id1::LINES, &id1::keying()))]
    keyer: Keyer,
}

impl Logic for Id1Generator {
    #[hdl_gen]
    fn update(&mut self) {
        if self.at.val().line == 1 && self.at.val().sample == 0 {
            self.sending.next = self.send.val();
            self.held_payload.next = self.payload.val();
        }
        connect!(self => self.keyer: at, sending as send);

        self.bits.load.next = self.keyer.start.val();
        self.bits.word.next = self.held_payload.val().into();
        self.bits.advance.next = self.keyer.cell_ends.val() && self.keyer.cell_number.val() >= 2;
        self.bits.checking.next = self.keyer.cell_number.val() >= PAYLOAD_BITS + 2;

        self.keyer.symbol.next = 0.into();
        self.keyer.inverted.next = false;
        self.keyer.keyed.next = self.keyer.cell_number.val() == 0
            || (self.keyer.cell_number.val() >= 2 && self.bits.data.val());
        self.level.next = self.keyer.level.val();
    }
}
