//! Active format description (SMPTE 2016), in and out.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::afd::{self, DATA_WORDS, DID, SDID};
use widecast_spec::studio::link::{CODE_WORDS, Fields};

use super::reader::PacketReader;
use super::writer::PacketWriter;
use crate::place::{Landmarks, Place};

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Afd {
    pub present: Bit,
    pub code: U<4>,
    /// The coded frame is 16:9.
    pub wide: Bit,
}

/// Writes an AFD packet at the start of one blanked active line in each field.
///
/// It sends `afd`, or if that is not present and `from_wss` is high, the AFD that stands for a WSS
/// aspect code. These are taken at the start of each frame.
#[derive(LogicBlock, SmartDefault)]
pub struct AfdInserter {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    pub afd: Signal<In, Afd>,
    pub from_wss: Signal<In, Bit>,
    pub aspect: Signal<In, U<3>>,
    pub out_word: Signal<Out, U<10>>,
    pub out_place: Reg<Place, Out>,

    #[default(Landmarks::new(|standard, line| afd::lines(standard).contains(&line)))]
    marks: Landmarks,
    #[default(Param::each(widecast_spec::wss625::Aspect::ALL.map(|a| afd::Afd::from_aspect(a).byte())))]
    of_aspect: Vec<Param>,
    writer: PacketWriter,
    sending: Reg<Bit>,
    first_word: Reg<U<8>>,
}

impl AfdInserter {
    pub const LATENCY: usize = PacketWriter::LATENCY;
}

impl Logic for AfdInserter {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks.place.next = self.place.val();
        if self.marks.frame_start.val() {
            self.sending.next = self.afd.val().present || self.from_wss.val();
            self.first_word.next = (((self.afd.val().code << 1) | self.afd.val().wide) << 2).into();
            for code in 0..self.of_aspect.len() {
                if !self.afd.val().present && self.aspect.val() == code {
                    self.first_word.next = self.of_aspect[code].val().into();
                }
            }
        }
        self.writer.word.next = self.word.val();
        self.writer.start.next = self.sending.val()
            && self.marks.on_line.val()
            && self.marks.from_sav.val() == CODE_WORDS;
        self.writer.did.next = DID.into();
        self.writer.sdid.next = SDID.into();
        self.writer.count.next = DATA_WORDS.into();
        self.writer.data.next = 0.into();
        if self.writer.item.val() == 0 {
            self.writer.data.next = self.first_word.val().into();
        }
        self.out_word.next = self.writer.out_word.val();
        self.out_place.next = self.place.val();
    }
}

/// Holds the latest intact AFD packet, until lock is lost or a whole field passes without one, and
/// gives the WSS aspect code that stands for it.
#[derive(LogicBlock, SmartDefault)]
pub struct AfdReader {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    pub afd: Reg<Afd, Out>,
    pub aspect: Reg<U<3>, Out>,

    reader: PacketReader,
    #[default(Landmarks::new(|standard, line| Fields::of(standard).first_lines.contains(&line)))]
    marks: Landmarks,
    #[default(Rom::new((0..32).map(|bits| afd::Afd::from_byte(bits << 2).aspect() as u8)))]
    aspects: Rom<5, U<3>>,
    /// The code and the frame's shape, from a packet that is not yet checked.
    candidate: Reg<U<5>>,
    refreshed: Reg<Bit>,
}

impl AfdReader {
    /// From a packet's checksum.
    pub const LATENCY: usize = PacketReader::LATENCY + latency::REGISTER;
}

impl Logic for AfdReader {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.reader: word, place);
        self.marks.place.next = self.reader.out_place.val();
        self.aspects.address.next = self.candidate.val();
        if self.reader.data_valid.val() && self.reader.item.val() == 0 {
            self.candidate.next = self.reader.out_word.val().get_bits::<5>(2);
        }

        if !self.reader.out_place.val().locked {
            self.afd.next.present = false;
            self.refreshed.next = false;
        } else if self.marks.on_line.val() && self.reader.out_place.val().index == 0 {
            self.afd.next.present = self.refreshed.val();
            self.refreshed.next = false;
        } else if self.reader.done.val()
            && self.reader.intact.val()
            && self.reader.did.val() == DID
            && self.reader.sdid.val() == SDID
            && self.reader.count.val() == DATA_WORDS
        {
            self.afd.next.present = true;
            self.afd.next.code = self.candidate.val().get_bits::<4>(1);
            self.afd.next.wide = self.candidate.val().get_bit(0);
            self.aspect.next = self.aspects.data.val();
            self.refreshed.next = true;
        }
    }
}
