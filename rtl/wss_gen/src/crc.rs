//! The CRC of 525-line signalling and of ID-1 (BT.1119 Annex 2, 3.1.9).

use widecast_rtl_common::prelude::*;
use widecast_spec::wss525::{CRC_BITS, CRC_POLYNOMIAL, WORD_BITS};

/// The shift register for x^6 + x + 1.
///
/// To send the check bits, feed each `check` back as `data`. After a right word and its check bits
/// the remainder is zero.
#[derive(LogicBlock, SmartDefault)]
pub struct Crc6 {
    /// Sets the register to ones, whatever `shift` is.
    pub preset: Signal<In, Bit>,
    pub shift: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// The next check bit: the top of the remainder.
    pub check: Signal<Out, Bit>,
    #[default(Reg::new(-1))]
    pub remainder: Reg<U<CRC_BITS>, Out>,
}

impl Logic for Crc6 {
    #[hdl_gen]
    fn update(&mut self) {
        self.check.next = self.remainder.val().get_bit(CRC_BITS - 1);
        if self.preset.val() {
            self.remainder.next = (-1).into();
        } else if self.shift.val() && self.data.val() != self.check.val() {
            self.remainder.next = ((self.remainder.val() << 1) ^ CRC_POLYNOMIAL).into();
        } else if self.shift.val() {
            self.remainder.next = (self.remainder.val() << 1).into();
        }
    }
}

/// Gives the bits of a word one by one, lowest first, and then its check bits.
#[derive(LogicBlock, Default)]
pub(crate) struct CheckedWord {
    pub load: Signal<In, Bit>,
    pub word: Signal<In, U<WORD_BITS>>,
    pub advance: Signal<In, Bit>,
    /// High once the word's own bits have gone.
    pub checking: Signal<In, Bit>,
    pub data: Signal<Out, Bit>,
    bits: Reg<U<WORD_BITS>>,
    crc: Crc6,
}

impl Logic for CheckedWord {
    #[hdl_gen]
    fn update(&mut self) {
        if self.checking.val() {
            self.data.next = self.crc.check.val();
        } else {
            self.data.next = self.bits.val().get_bit(0);
        }
        connect!(self => self.crc: load as preset, advance as shift, data);
        if self.load.val() {
            self.bits.next = self.word.val();
        } else if self.advance.val() {
            self.bits.next = (self.bits.val() >> 1).into();
        }
    }
}
