//! Inserts any packet of bytes.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::anc::{HEADER_WORDS, OVERHEAD_WORDS};
use widecast_spec::studio::link::{CODE_WORDS, Link};

use super::writer::PacketWriter;
use crate::place::{ByLink, Landmarks, Place};

/// Adds a packet to one line of each frame, after the packets that are already there.
///
/// The data is loaded into a RAM beforehand. The other settings must hold for the whole line.
#[derive(LogicBlock, SmartDefault)]
pub struct PacketInserter {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// Zero for none.
    pub line: Signal<In, U<10>>,
    /// In the active part of the line, not in horizontal blanking.
    pub vanc: Signal<In, Bit>,
    pub did: Signal<In, U<8>>,
    pub sdid: Signal<In, U<8>>,
    pub count: Signal<In, U<8>>,
    pub load: Signal<In, Bit>,
    pub load_item: Signal<In, U<8>>,
    pub load_data: Signal<In, U<8>>,
    pub out_word: Signal<Out, U<10>>,
    pub out_place: Reg<Place, Out>,
    /// High at the first word of the new packet. It stays low if there is no room.
    pub inserted: Reg<Bit, Out>,

    /// A whole header, with the newest word first.
    #[default(many(HEADER_WORDS))]
    window: Vec<Reg<U<10>>>,
    #[default(Delay::new(HEADER_WORDS))]
    places: Delay<Place>,
    #[default(Landmarks::every_line())]
    marks: Landmarks,
    #[default(ByLink::new(Link::line_words))]
    line_words: ByLink,
    ram: Ram<8, U<8>>,
    writer: PacketWriter,
    /// Words until the next place where a packet could start, or zero once the search is over.
    ahead: Reg<U<9>>,
    room: Signal<Local, S<13>>,
}

impl PacketInserter {
    pub const LATENCY: usize = HEADER_WORDS + PacketWriter::LATENCY;
}

// The kernel names the words of the window, and reads the RAM one item ahead.
const _: () = assert!(HEADER_WORDS == 6 && latency::RAM == 1);

impl Logic for PacketInserter {
    #[hdl_gen]
    fn update(&mut self) {
        self.window[0].next = self.word.val();
        for i in 1..self.window.len() {
            self.window[i].next = self.window[i - 1].val();
        }
        self.places.x.next = self.place.val();
        self.marks.place.next = self.places.y.val();
        self.line_words.link.next = self.places.y.val().link;
        self.room.next = (-self.marks.from_sav.val()).into();
        if self.vanc.val() {
            self.room.next = (self.line_words.value.val() - self.places.y.val().index).into();
        }

        self.writer.start.next = false;
        self.ahead.next = (self.ahead.val() - (self.ahead.val() != 0)).into();
        if !self.marks.on_line.val() || self.places.y.val().line != self.line.val() {
            self.ahead.next = 0.into();
        } else if (self.vanc.val() && self.marks.from_sav.val() + 1 == CODE_WORDS)
            || (!self.vanc.val() && self.places.y.val().index + 1 == CODE_WORDS)
        {
            self.ahead.next = 1.into();
        } else if self.ahead.val() == 1 {
            if self.window[5].val() < 4
                && self.window[4].val() >= 0x3fc
                && self.window[3].val() >= 0x3fc
            {
                self.ahead.next = (self.window[0].val().get_bits::<8>(0) + OVERHEAD_WORDS).into();
            } else {
                self.writer.start.next = self.room.val() >= self.count.val() + OVERHEAD_WORDS;
            }
        }

        connect!(self => self.ram: load as write, load_item as write_address);
        self.ram.write_data.next = self.load_data.val();
        self.ram.read_address.next = (self.writer.item.val() + 1).into();
        self.writer.word.next = self.window[5].val();
        connect!(self => self.writer: did, sdid, count);
        self.writer.data.next = self.ram.read_data.val().into();
        connect!(self.writer => self: out_word, start as inserted);
        self.out_place.next = self.places.y.val();
    }
}
