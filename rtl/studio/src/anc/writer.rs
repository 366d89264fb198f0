//! The framing that every packet shares.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::anc::HEADER_WORDS;

/// Writes a packet over a word stream from the beat of `start`: flag, header, data and checksum.
///
/// The header's inputs are read as their words go out. `data` must answer `item` on the same beat.
#[derive(LogicBlock, Default)]
pub(super) struct PacketWriter {
    pub word: Signal<In, U<10>>,
    pub start: Signal<In, Bit>,
    pub did: Signal<In, U<8>>,
    pub sdid: Signal<In, U<8>>,
    pub count: Signal<In, U<8>>,
    /// Bit 8 is replaced by the parity of the others, unless the writer is `nine_bit`.
    pub data: Signal<In, U<9>>,
    /// The data word that is due. It counts through the header too, from -6.
    pub item: Signal<Out, U<8>>,
    pub takes_data: Signal<Out, Bit>,
    /// The checksum goes out on this beat.
    pub ends: Signal<Out, Bit>,
    pub out_word: Reg<U<10>, Out>,
    nine_bit: Param,
    /// Words of the packet that have gone.
    step: Reg<U<9>>,
    sum: Reg<U<9>>,
    octet: Signal<Local, U<8>>,
    bits: Signal<Local, U<9>>,
}

impl PacketWriter {
    pub const LATENCY: usize = latency::REGISTER;

    pub fn nine_bit() -> Self {
        Self { nine_bit: Param::new(1), ..Self::default() }
    }
}

// Each inserter takes the place past its writer in one register.
const _: () = assert!(PacketWriter::LATENCY == latency::REGISTER);

impl Logic for PacketWriter {
    #[hdl_gen]
    fn update(&mut self) {
        self.item.next = (self.step.val() - HEADER_WORDS).into();
        self.ends.next = self.step.val() >= self.count.val() + HEADER_WORDS;
        self.takes_data.next = self.step.val() >= HEADER_WORDS && !self.ends.val();
        match self.step.val().index() {
            3 => self.octet.next = self.did.val(),
            4 => self.octet.next = self.sdid.val(),
            5 => self.octet.next = self.count.val(),
            _ => self.octet.next = self.data.val().into(),
        }
        if self.ends.val() {
            self.bits.next = self.sum.val();
        } else if self.takes_data.val() && self.nine_bit.val() == 1 {
            self.bits.next = self.data.val();
        } else if self.octet.val().xor() {
            self.bits.next = (self.octet.val() | 0x100).into();
        } else {
            self.bits.next = self.octet.val().into();
        }

        self.step.next = (self.step.val() + 1).into();
        if self.step.val() >= 3 {
            self.sum.next = (self.sum.val() + self.bits.val()).into();
            self.out_word.next = (self.bits.val() | ((!self.bits.val() & 0x100) << 1)).into();
            if self.ends.val() {
                self.step.next = 0.into();
            }
        } else if self.step.val() != 0 {
            self.out_word.next = 0x3ff.into();
        } else if self.start.val() {
            self.sum.next = 0.into();
            self.out_word.next = 0.into();
        } else {
            self.step.next = 0.into();
            self.out_word.next = self.word.val();
        }
    }
}
