//! The 525-line generator (BT.1119 Annex 2, 3.1).

use widecast_rtl_common::prelude::*;
use widecast_spec::wss525::{
    self, CONFIRMATION, CRC_BITS, CrcCircuit, FIELD_BIT, NRZ, SUBCARRIER, WORD_BITS,
};

use crate::crc::CheckedWord;
use crate::keyer::Keyer;

/// B6 and B7, which come from the raster.
const RASTER_BITS: u16 = 1 << wss525::FIELD_BIT | 1 << wss525::FRAME_BIT;

/// Draws B1 to B27 on lines 22 and 285, at 4fsc. It works out B6, B7 and the CRC itself.
#[derive(LogicBlock, SmartDefault)]
pub struct Wss525Generator {
    pub at: Signal<In, Position>,
    pub send: Signal<In, Bit>,
    /// B3 to B17.
    pub word: Signal<In, U<WORD_BITS>>,
    pub level: Signal<Out, S<14>>,

    sending: Reg<Bit>,
    held_word: Reg<U<WORD_BITS>>,
    /// The n of the bit Bn that is being drawn.
    n: Signal<Local, U<6>>,
    bits: CheckedWord,
    #[default(Keyer::new(wss525::LINES, &wss525::keying()))]
    keyer: Keyer,
    /// For another circuit than ID-1's: the bits of the word, and a one above it, whose parity
    /// changes each check bit.
    changing: Vec<Param>,
    changed_by: Vec<Signal<Local, U<16>>>,
}

impl Wss525Generator {
    #[doc(hidden)]
    pub fn with_crc(circuit: CrcCircuit) -> Self {
        let mask = |check: usize| {
            let changes = |word: u16| circuit.changes(word) >> check & 1;
            let bit = |n: usize| (changes(1 << n) ^ changes(0)) << n;
            (0..WORD_BITS).map(bit).sum::<u16>() | changes(0) << WORD_BITS
        };
        let count = if circuit == CrcCircuit::Id1 { 0 } else { CRC_BITS };
        Self {
            changing: Param::each((0..count).map(mask)),
            changed_by: many(count),
            ..Self::default()
        }
    }
}

impl Logic for Wss525Generator {
    #[hdl_gen]
    fn update(&mut self) {
        if self.at.val().line == 1 && self.at.val().sample == 0 {
            self.sending.next = self.send.val();
            self.held_word.next = (self.word.val() & !RASTER_BITS).into();
        }
        connect!(self => self.keyer: at, sending as send);
        self.n.next = (self.keyer.cell_number.val() + 1).into();

        self.bits.load.next = self.keyer.start.val();
        self.bits.word.next =
            (self.held_word.val() | (self.at.val().field.get_bits::<2>(0) << FIELD_BIT)).into();
        self.bits.advance.next = self.keyer.cell_ends.val() && self.n.val() >= 3;
        self.bits.checking.next = self.n.val() >= 18;

        self.keyer.symbol.next = NRZ.into();
        self.keyer.keyed.next = true;
        self.keyer.inverted.next = false;
        if self.n.val() == 2 || self.n.val() == 24 {
            self.keyer.keyed.next = false;
        } else if self.n.val() >= 25 {
            self.keyer.symbol.next = CONFIRMATION.into();
        } else if self.n.val() >= 6 {
            self.keyer.symbol.next = SUBCARRIER.into();
            // The subcarrier turns over on every line and every frame.
            self.keyer.inverted.next = self.bits.data.val()
                ^ (self.at.val().field.get_bit(1) == self.at.val().line.get_bit(0));
        } else if self.n.val() >= 3 {
            self.keyer.keyed.next = self.bits.data.val();
        }
        for k in 0..self.changing.len() {
            self.changed_by[k].next =
                ((self.bits.word.val() | (1 << WORD_BITS)) & self.changing[k].val()).into();
            if self.n.val() == 18 + k && self.changed_by[k].val().xor() {
                self.keyer.inverted.next = self.bits.data.val()
                    ^ (self.at.val().field.get_bit(1) != self.at.val().line.get_bit(0));
            }
        }
        self.level.next = self.keyer.level.val();
    }
}
