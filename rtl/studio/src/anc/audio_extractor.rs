//! Extracts one group of audio (SMPTE 272M).

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::audio::{DATA_DIDS, EXTENDED_DIDS};

use super::reader::PacketReader;
use crate::place::{Landmarks, Place};

/// One channel's sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Subframe {
    pub valid: Bit,
    /// From 0, within the group.
    pub channel: U<2>,
    /// Two's complement. The lowest four bits are zero without an extended data packet.
    pub value: U<24>,
    /// Z: it starts a channel status block.
    pub block_start: Bit,
    /// V, U and C, from the lowest bit.
    pub vuc: U<3>,
    pub parity_error: Bit,
}

/// What a data packet says of a [`Subframe`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Gathered {
    block_start: Bit,
    channel: U<2>,
    upper_bits: U<20>,
    vuc: U<3>,
    parity_error: Bit,
}

/// A word of an extended data packet: the lowest four bits of two samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Extension {
    first: U<4>,
    second: U<4>,
}

/// Gathers a group's packets through horizontal blanking, and gives their samples one a beat from
/// SAV on, in the order sent. A FIFO after it can even them out to 48 kHz.
#[derive(LogicBlock, SmartDefault)]
pub struct AudioExtractor {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// From 0, for group 1.
    pub group: Signal<In, U<2>>,
    pub subframe: Reg<Subframe, Out>,

    reader: PacketReader,
    #[default(Landmarks::every_line())]
    marks: Landmarks,
    #[default(Param::each(DATA_DIDS))]
    data_dids: Vec<Param>,
    #[default(Param::each(EXTENDED_DIDS))]
    extended_dids: Vec<Param>,
    /// The first two words of a subframe, and how many of them have come.
    earlier: Reg<U<18>>,
    third: Reg<U<2>>,
    three_words: Signal<Local, U<27>>,
    samples: Ram<7, Gathered>,
    sample_count: Reg<U<7>>,
    extensions: Ram<6, Extension>,
    extension_count: Reg<U<6>>,

    is_data: Signal<Local, Bit>,
    /// What is known of the sample that the RAMs are reading.
    replaying: Reg<Bit>,
    extended: Reg<Bit>,
    second: Reg<Bit>,
    lower_bits: Signal<Local, U<4>>,
}

impl AudioExtractor {
    /// From the first word of SAV to the line's first sample.
    pub const LATENCY: usize = PacketReader::LATENCY + latency::RAM + latency::REGISTER;
}

impl Logic for AudioExtractor {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.reader: word, place);
        self.marks.place.next = self.reader.out_place.val();
        self.is_data.next = false;
        self.extensions.write.next = false;
        for i in 0..self.data_dids.len() {
            if self.group.val() == i && self.reader.data_valid.val() && self.marks.in_hanc.val() {
                self.is_data.next = self.reader.did.val() == self.data_dids[i].val();
                self.extensions.write.next = self.reader.did.val() == self.extended_dids[i].val();
            }
        }

        self.three_words.next =
            (self.earlier.val() | (self.reader.out_word.val().get_bits::<9>(0) << 18)).into();
        self.earlier.next = self.three_words.val().get_bits::<18>(9);
        self.third.next = 0.into();
        if self.is_data.val() && self.third.val() != 2 {
            self.third.next = (self.third.val() + 1).into();
        }
        self.samples.write.next = self.is_data.val() && self.third.val() == 2;
        self.samples.write_address.next = self.sample_count.val();
        self.samples.write_data.next.block_start = self.three_words.val().get_bit(0);
        self.samples.write_data.next.channel = self.three_words.val().get_bits::<2>(1);
        self.samples.write_data.next.upper_bits = self.three_words.val().get_bits::<20>(3);
        self.samples.write_data.next.vuc = self.three_words.val().get_bits::<3>(23);
        self.samples.write_data.next.parity_error = self.three_words.val().xor();
        self.extensions.write_address.next = self.extension_count.val();
        self.extensions.write_data.next.first = self.reader.out_word.val().get_bits::<4>(0);
        self.extensions.write_data.next.second = self.reader.out_word.val().get_bits::<4>(4);
        self.sample_count.next = (self.sample_count.val() + self.samples.write.val()).into();
        self.extension_count.next =
            (self.extension_count.val() + self.extensions.write.val()).into();
        if self.reader.out_place.val().index == 0 {
            self.sample_count.next = 0.into();
            self.extension_count.next = 0.into();
        }

        self.samples.read_address.next = self.marks.from_sav.val().into();
        self.extensions.read_address.next = (self.marks.from_sav.val() >> 1).into();
        self.replaying.next =
            self.marks.from_sav.val() >= 0 && self.marks.from_sav.val() < self.sample_count.val();
        self.extended.next = (self.marks.from_sav.val() >> 1) < self.extension_count.val();
        self.second.next = self.marks.from_sav.val().get_bit(0);

        if !self.extended.val() {
            self.lower_bits.next = 0.into();
        } else if self.second.val() {
            self.lower_bits.next = self.extensions.read_data.val().second;
        } else {
            self.lower_bits.next = self.extensions.read_data.val().first;
        }
        self.subframe.next.valid = self.replaying.val();
        if self.replaying.val() {
            self.subframe.next.block_start = self.samples.read_data.val().block_start;
            self.subframe.next.channel = self.samples.read_data.val().channel;
            self.subframe.next.vuc = self.samples.read_data.val().vuc;
            self.subframe.next.parity_error = self.samples.read_data.val().parity_error;
            self.subframe.next.value =
                ((self.samples.read_data.val().upper_bits << 4) | self.lower_bits.val()).into();
        }
    }
}
