//! Embeds one group of audio (SMPTE 272M).

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::audio::{
    BLOCK_SAMPLES, DATA_DIDS, EXTENDED_DIDS, PACKET_SAMPLES, channel_status, silent_lines,
};
use widecast_spec::studio::link::CODE_WORDS;

use super::writer::PacketWriter;
use crate::place::{Landmarks, Place};

/// One instant of a group's four channels, each 24 bits of two's complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct AudioSample {
    pub valid: Bit,
    pub channel1: U<24>,
    pub channel2: U<24>,
    pub channel3: U<24>,
    pub channel4: U<24>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct AudioFormat {
    pub on: Bit,
    /// From 0, for group 1.
    pub group: U<2>,
    pub four_channels: Bit,
    /// All 24 bits, not only the upper 20.
    pub extended: Bit,
}

/// Queues 48 kHz samples that are locked to the video, and sends up to four of them just after each
/// EAV, over whatever was there. The EDH lines and the lines after a switch are left alone.
///
/// It makes the Z and C bits itself. `format` is taken at the start of each frame.
#[derive(LogicBlock, SmartDefault)]
pub struct AudioEmbedder {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    pub audio: Signal<In, AudioSample>,
    pub format: Signal<In, AudioFormat>,
    pub out_word: Signal<Out, U<10>>,
    pub out_place: Reg<Place, Out>,
    /// A sample has been lost since reset, because fifteen were waiting.
    pub overflow: Reg<Bit, Out>,

    #[default(Landmarks::new(|standard, line| !silent_lines(standard).contains(&line)))]
    marks: Landmarks,
    #[default(PacketWriter::nine_bit())]
    writer: PacketWriter,
    #[default(Param::each(DATA_DIDS.into_iter().chain(EXTENDED_DIDS)))]
    dids: Vec<Param>,
    #[default(Rom::new(status_bits()))]
    status: Rom<9, U<1>>,
    settings: Reg<AudioFormat>,

    queue: Ram<4, AudioSample>,
    tail: Reg<U<4>>,
    head: Reg<U<4>>,
    waiting: Signal<Local, U<4>>,
    /// Samples in this line's packets.
    taken: Reg<U<3>>,

    /// The word that is going out: its sample in the packet, its channel, and which of its three words it is.
    slot: Reg<U<2>>,
    channel: Reg<U<2>>,
    third: Reg<U<2>>,
    in_extension: Reg<Bit>,
    /// The sample's place in the channel status block.
    status_bit: Reg<U<8>>,
    #[default(Reg::new(1))]
    block_number: Reg<U<8>>,

    opens: Signal<Local, Bit>,
    sample_ends: Signal<Local, Bit>,
    next_slot: Signal<Local, U<2>>,
    /// The two channels of the pair that is going out.
    first: Signal<Local, U<24>>,
    second: Signal<Local, U<24>>,
    upper_bits: Signal<Local, U<20>>,
    subframe: Signal<Local, U<26>>,
    parity: Signal<Local, U<1>>,
}

/// The C bits for 20-bit samples from address 0, and for 24-bit samples from 256.
fn status_bits() -> impl Iterator<Item = u8> {
    let blocks = [false, true].map(channel_status);
    (0..512).map(move |n| blocks[n / 256].get(n % 256 / 8).map_or(0, |byte| byte >> (n % 8) & 1))
}

impl AudioEmbedder {
    pub const LATENCY: usize = PacketWriter::LATENCY;
}

impl Logic for AudioEmbedder {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks.place.next = self.place.val();
        if self.marks.frame_start.val() {
            self.settings.next = self.format.val();
        }

        // The queue.
        self.waiting.next = (self.tail.val() - self.head.val()).into();
        self.queue.write.next = self.audio.val().valid;
        connect!(self => self.queue: tail as write_address, audio as write_data);
        self.queue.read_address.next = (self.head.val() + self.next_slot.val()).into();
        if self.audio.val().valid && self.waiting.val() == 15 {
            self.overflow.next = true;
        } else if self.audio.val().valid {
            self.tail.next = (self.tail.val() + 1).into();
        }
        self.opens.next = self.marks.on_line.val()
            && self.place.val().index == CODE_WORDS
            && self.waiting.val() != 0;
        if self.opens.val() {
            self.taken.next = self.waiting.val().into();
            if self.waiting.val() > PACKET_SAMPLES {
                self.taken.next = PACKET_SAMPLES.into();
            }
        } else if self.marks.from_sav.val() == 0 && self.taken.val() != 0 {
            self.head.next = (self.head.val() + self.taken.val()).into();
            self.taken.next = 0.into();
            if self.settings.val().on {
                self.block_number.next =
                    (self.block_number.val() + 1 + (self.block_number.val() == 255)).into();
            }
        }

        // The walk through the packet. A word of the extension serves both channels of a pair.
        self.sample_ends.next = false;
        if self.writer.takes_data.val() {
            self.third.next = (self.third.val() + 1).into();
            if self.in_extension.val() || self.third.val() == 2 {
                self.third.next = 0.into();
                self.channel.next = (self.channel.val() + 1 + self.in_extension.val()).into();
                self.sample_ends.next = (self.in_extension.val() || self.channel.val().get_bit(0))
                    && self.channel.val().get_bit(1) == self.settings.val().four_channels;
            }
        }
        self.next_slot.next = (self.slot.val() + self.sample_ends.val()).into();
        if self.writer.ends.val() {
            self.next_slot.next = 0.into();
            self.in_extension.next = self.settings.val().extended && !self.in_extension.val();
        }
        self.slot.next = self.next_slot.val();
        if self.sample_ends.val() {
            self.channel.next = 0.into();
            if !self.in_extension.val() && self.status_bit.val() + 1 == BLOCK_SAMPLES {
                self.status_bit.next = 0.into();
            } else if !self.in_extension.val() {
                self.status_bit.next = (self.status_bit.val() + 1).into();
            }
        }

        // The words.
        self.first.next = self.queue.read_data.val().channel1;
        self.second.next = self.queue.read_data.val().channel2;
        if self.channel.val().get_bit(1) {
            self.first.next = self.queue.read_data.val().channel3;
            self.second.next = self.queue.read_data.val().channel4;
        }
        self.upper_bits.next = self.first.val().get_bits::<20>(4);
        if self.channel.val().get_bit(0) {
            self.upper_bits.next = self.second.val().get_bits::<20>(4);
        }
        self.status.address.next = self.status_bit.val().into();
        if self.settings.val().extended {
            self.status.address.next = (self.status_bit.val() | 0x100).into();
        }
        self.subframe.next = ((self.status.data.val() << 25)
            | (self.upper_bits.val() << 3)
            | (self.channel.val() << 1)
            | (self.status_bit.val() == 0))
            .into();
        self.parity.next = self.subframe.val().xor().into();
        if self.in_extension.val() {
            self.writer.count.next = (self.taken.val() << self.settings.val().four_channels).into();
            self.writer.data.next = (self.first.val().get_bits::<4>(0)
                | (self.second.val().get_bits::<4>(0) << 4)
                | (self.channel.val() << 7))
                .into();
        } else {
            self.writer.count.next =
                ((self.taken.val() * 6) << self.settings.val().four_channels).into();
            match self.third.val().index() {
                0 => self.writer.data.next = self.subframe.val().get_bits::<9>(0),
                1 => self.writer.data.next = self.subframe.val().get_bits::<9>(9),
                _ => {
                    self.writer.data.next =
                        (self.subframe.val().get_bits::<8>(18) | (self.parity.val() << 8)).into()
                }
            }
        }
        self.writer.did.next = 0.into();
        for i in 0..self.dids.len() {
            if self.settings.val().group == (i & 3) && self.in_extension.val() == (i >= 4) {
                self.writer.did.next = self.dids[i].val().into();
            }
        }
        self.writer.sdid.next = self.block_number.val();
        self.writer.start.next =
            (self.opens.val() && self.settings.val().on) || self.in_extension.val();
        self.writer.word.next = self.word.val();
        self.out_word.next = self.writer.out_word.val();
        self.out_place.next = self.place.val();
    }
}
