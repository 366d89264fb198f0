//! Extracts and checks packets.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::anc::HEADER_WORDS;
use widecast_spec::studio::link::Link;

use crate::place::{ByLink, Landmarks, Place};

/// Finds the packets in horizontal blanking and in the active part of any line.
///
/// Data words come out as they pass, and `done` then says whether to trust them. A packet that
/// runs into SAV or EAV is done there, and is not intact.
#[derive(LogicBlock, SmartDefault)]
pub struct PacketReader {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    pub out_word: Reg<U<10>, Out>,
    pub out_place: Reg<Place, Out>,
    pub did: Reg<U<8>, Out>,
    pub sdid: Reg<U<8>, Out>,
    pub count: Reg<U<8>, Out>,
    /// `out_word` is data word `item`, from 0.
    pub data_valid: Reg<Bit, Out>,
    pub item: Reg<U<8>, Out>,
    /// `out_word` is the packet's last.
    pub done: Reg<Bit, Out>,
    /// With `done`: the header's parity and the checksum hold.
    pub intact: Reg<Bit, Out>,

    #[default(Landmarks::every_line())]
    marks: Landmarks,
    #[default(ByLink::new(Link::line_words))]
    line_words: ByLink,
    /// Words of the packet that have passed.
    step: Reg<U<9>>,
    sum: Reg<U<9>>,
    header_holds: Reg<Bit>,
    guarded: Signal<Local, Bit>,
    is_checksum: Signal<Local, Bit>,
    space_ends: Signal<Local, Bit>,
}

impl PacketReader {
    pub const LATENCY: usize = latency::REGISTER;
}

impl Logic for PacketReader {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self: word as out_word, place as out_place);
        self.marks.place.next = self.place.val();
        self.line_words.link.next = self.place.val().link;
        self.space_ends.next = self.marks.from_sav.val() == -1
            || self.place.val().index + 1 == self.line_words.value.val();
        self.guarded.next = self.word.val().get_bit(9) != self.word.val().get_bit(8);
        self.is_checksum.next = self.step.val() == self.count.val() + HEADER_WORDS;

        self.step.next = (self.step.val() + 1).into();
        self.sum.next = (self.sum.val() + self.word.val()).into();
        if self.step.val() < 3 {
            self.sum.next = 0.into();
            self.header_holds.next = true;
            if self.word.val().get_bits::<8>(2) == 0 {
                self.step.next = 1.into();
            } else if self.step.val() == 0 || self.word.val().get_bits::<8>(2) != 0xff {
                self.step.next = 0.into();
            }
        } else if self.step.val() < HEADER_WORDS {
            self.header_holds.next = self.header_holds.val()
                && self.guarded.val()
                && !self.word.val().get_bits::<9>(0).xor();
            match self.step.val().index() {
                3 => self.did.next = self.word.val().into(),
                4 => self.sdid.next = self.word.val().into(),
                _ => self.count.next = self.word.val().into(),
            }
        }

        self.item.next = (self.step.val() - HEADER_WORDS).into();
        self.data_valid.next = self.step.val() >= HEADER_WORDS && !self.is_checksum.val();
        self.done.next = self.is_checksum.val()
            || (self.space_ends.val() && self.step.val() + 1 >= HEADER_WORDS);
        self.intact.next = self.is_checksum.val()
            && self.header_holds.val()
            && self.guarded.val()
            && self.word.val().get_bits::<9>(0) == self.sum.val();
        if self.is_checksum.val() || self.space_ends.val() {
            self.step.next = 0.into();
        }
        if !(self.place.val().locked && (self.marks.in_hanc.val() || self.marks.in_active.val())) {
            self.step.next = 0.into();
            self.data_valid.next = false;
            self.done.next = false;
        }
    }
}
