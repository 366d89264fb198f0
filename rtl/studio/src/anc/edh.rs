//! Error detection and handling (SMPTE RP 165, BT.1304).

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::edh::{
    Coverage, DATA_WORDS, DID, EDA, EDH, IDA, IDH, PACKET_WORDS, POLYNOMIAL, UES,
};
use widecast_spec::studio::link::CODE_WORDS;

use super::reader::PacketReader;
use super::writer::PacketWriter;
use crate::place::{Landmarks, LineSet, Place};

/// The CRC-16, at ten bits a beat.
#[derive(LogicBlock, SmartDefault)]
struct Crc {
    pub word: Signal<In, U<10>>,
    pub take: Signal<In, Bit>,
    pub clear: Signal<In, Bit>,
    pub value: Reg<U<16>, Out>,
    #[default(many(11))]
    shifted: Vec<Signal<Local, U<16>>>,
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        // 3FC to 3FF count alike, so that an 8-bit path does not change the result.
        self.shifted[0].next = (self.value.val() ^ self.word.val()).into();
        if self.word.val().get_bits::<8>(2) == 0xff {
            self.shifted[0].next = (self.value.val() ^ 0x3ff).into();
        }
        for i in 1..self.shifted.len() {
            self.shifted[i].next = (self.shifted[i - 1].val() >> 1).into();
            if self.shifted[i - 1].val().get_bit(0) {
                self.shifted[i].next = ((self.shifted[i - 1].val() >> 1) ^ POLYNOMIAL).into();
            }
        }
        if self.clear.val() {
            self.value.next = 0.into();
        } else if self.take.val() {
            self.value.next = self.shifted[10].val();
        }
    }
}

/// A field's two CRCs, as the packet has them. They hold until SAV of the packet's line.
#[derive(LogicBlock, SmartDefault)]
struct FieldCrcs {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// The active picture's and the full field's: 16 bits, a zero, and a bit that says that the whole field was seen.
    #[default(many(2))]
    pub words: Vec<Signal<Out, U<18>>>,
    /// The packet's first word is here.
    pub packet_starts: Signal<Out, Bit>,
    pub packet_ends: Signal<Out, Bit>,

    #[default(Landmarks::new(|standard, line| Coverage::of(standard).packet_lines.contains(&line)))]
    marks: Landmarks,
    #[default(LineSet::new(|standard, line| Coverage::of(standard).first_lines.contains(&line)))]
    first: LineSet,
    #[default(LineSet::new(|standard, line| Coverage::of(standard).active_picture.iter().any(|lines| lines.contains(&line))))]
    picture: LineSet,
    #[default(many(2))]
    crcs: Vec<Crc>,
    whole: Reg<Bit>,
}

impl Logic for FieldCrcs {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks.place.next = self.place.val();
        self.first.link.next = self.place.val().link;
        self.first.line.next = self.place.val().line;
        self.picture.link.next = self.place.val().link;
        self.picture.line.next = self.place.val().line;
        self.packet_starts.next =
            self.marks.on_line.val() && self.marks.from_sav.val() + PACKET_WORDS == 0;
        self.packet_ends.next = self.marks.on_line.val() && self.marks.from_sav.val() == -1;

        if !self.place.val().locked || self.packet_ends.val() {
            self.whole.next = false;
        } else if self.first.holds.val() && self.place.val().index + 1 == CODE_WORDS {
            self.whole.next = true;
        }
        self.crcs[0].take.next = self.picture.holds.val() && self.marks.in_active.val();
        self.crcs[1].take.next = !self.marks.on_line.val();
        for i in 0..2 {
            self.crcs[i].word.next = self.word.val();
            self.crcs[i].clear.next = !self.whole.val();
            self.words[i].next = 0.into();
            if self.whole.val() {
                self.words[i].next = (self.crcs[i].value.val() | 0x2_0000).into();
            }
        }
    }
}

/// Writes the EDH packet for each field. Until it has seen a whole field, its CRCs are marked not valid.
#[derive(LogicBlock, Default)]
pub struct EdhInserter {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// Taken at the packet's first word, as are the flags.
    pub insert: Signal<In, Bit>,
    /// As in [`EdhVerdict`].
    pub flags: Signal<In, U<15>>,
    pub out_word: Signal<Out, U<10>>,
    pub out_place: Reg<Place, Out>,

    crcs: FieldCrcs,
    writer: PacketWriter,
    /// The data words that are still to go, in six bits each.
    pending: Reg<U<54>>,
}

impl EdhInserter {
    pub const LATENCY: usize = PacketWriter::LATENCY;
}

impl Logic for EdhInserter {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.crcs: word, place);
        if self.crcs.packet_starts.val() {
            self.pending.next = (self.crcs.words[0].val()
                | (self.crcs.words[1].val() << 18)
                | (self.flags.val().get_bits::<5>(0) << 36)
                | (self.flags.val().get_bits::<5>(5) << 42)
                | (self.flags.val().get_bits::<5>(10) << 48))
                .into();
        } else if self.writer.takes_data.val() {
            self.pending.next = (self.pending.val() >> 6).into();
        }
        self.writer.word.next = self.word.val();
        self.writer.start.next = self.insert.val() && self.crcs.packet_starts.val();
        self.writer.did.next = DID.into();
        self.writer.sdid.next = 0.into();
        self.writer.count.next = DATA_WORDS.into();
        self.writer.data.next = (self.pending.val().get_bits::<6>(0) << 2).into();
        self.out_word.next = self.writer.out_word.val();
        self.out_place.next = self.place.val();
    }
}

/// What is known of the last field. Its parts are, from the lowest, ancillary data, the active
/// picture and the full field.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct EdhVerdict {
    /// The field had an EDH packet.
    pub present: Bit,
    /// Errors detected here, one bit for each part.
    pub errors: U<3>,
    /// The flags to send on: edh, eda, idh, ida and ues, from the lowest, for each part.
    pub flags: U<15>,
}

/// Checks each field against its EDH packet, and every packet against its checksum.
#[derive(LogicBlock, SmartDefault)]
pub struct EdhChecker {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// It changes at the last word of the packet's place, and holds for a field.
    pub verdict: Reg<EdhVerdict, Out>,

    reader: PacketReader,
    crcs: FieldCrcs,
    /// The first nine data words of the latest packet, in six bits each.
    received: Reg<U<54>>,
    damaged: Reg<Bit>,
    present: Signal<Local, Bit>,
    trusted: Signal<Local, Bit>,
    #[default(many(3))]
    errors: Vec<Signal<Local, U<1>>>,
    #[default(many(3))]
    flags: Vec<Signal<Local, U<5>>>,
}

impl EdhChecker {
    pub const LATENCY: usize = PacketReader::LATENCY + latency::REGISTER;
}

impl Logic for EdhChecker {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.reader: word, place);
        connect!(self.reader => self.crcs: out_word, out_place);
        if self.reader.data_valid.val() && self.reader.item.val() < 9 {
            self.received.next = ((self.received.val() >> 6)
                | (self.reader.out_word.val().get_bits::<6>(2) << 48))
                .into();
        }

        self.present.next = self.reader.done.val()
            && self.reader.did.val() == DID
            && self.reader.count.val() == DATA_WORDS
            && self.reader.item.val() == DATA_WORDS;
        self.trusted.next = self.present.val() && self.reader.intact.val();
        self.errors[0].next =
            (self.damaged.val() || (self.reader.done.val() && !self.reader.intact.val())).into();
        for i in 0..2 {
            self.errors[i + 1].next = (self.trusted.val()
                && self.crcs.words[i].val().get_bit(17)
                && self.received.val().get_bit(18 * i + 17)
                && self.received.val().get_bits::<16>(18 * i)
                    != self.crcs.words[i].val().get_bits::<16>(0))
            .into();
        }
        for i in 0..3 {
            // What was detected "here" upstream has now been detected "already".
            self.flags[i].next = (self.errors[i].val() | UES).into();
            if self.trusted.val() {
                self.flags[i].next = (self.errors[i].val()
                    | (self.received.val().get_bits::<5>(36 + 6 * i) & (EDA | IDA | UES))
                    | ((self.received.val().get_bits::<5>(36 + 6 * i) & (EDH | IDH)) << 1))
                    .into();
            }
        }

        self.damaged.next = self.errors[0].val() == 1
            && self.reader.out_place.val().locked
            && !self.crcs.packet_ends.val();
        if self.crcs.packet_ends.val() {
            self.verdict.next.present = self.present.val();
            self.verdict.next.errors =
                (self.errors[0].val() | (self.errors[1].val() << 1) | (self.errors[2].val() << 2))
                    .into();
            self.verdict.next.flags =
                (self.flags[0].val() | (self.flags[1].val() << 5) | (self.flags[2].val() << 10))
                    .into();
        }
    }
}
