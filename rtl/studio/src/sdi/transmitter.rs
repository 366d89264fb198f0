//! The whole sending side.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::link::CODE_WORDS;

use super::Scrambler;
use super::check_field::CheckField;
use crate::anc::{Afd, AfdInserter, AudioEmbedder, AudioFormat, AudioSample, EdhInserter};
use crate::bt656::Transmitter;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct SdiSettings {
    /// As in [`crate::Place`].
    pub link: U<2>,
    pub eight_bits: Bit,
    pub check_field: Bit,
    pub edh: Bit,
}

/// The 4:2:2 stream and audio in; the multiplex with AFD and EDH out, both as words and coded for SDI.
///
/// A beat is a word, and a sample comes on every second beat.
#[derive(LogicBlock, SmartDefault)]
pub struct SdiTransmitter {
    pub sample_valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub audio: Signal<In, AudioSample>,
    pub settings: Signal<In, SdiSettings>,
    pub format: Signal<In, AudioFormat>,
    pub afd: Signal<In, Afd>,
    pub out_word: Reg<U<10>, Out>,
    /// For a [`super::Serialiser`], with `toggle`.
    pub out_bits: Signal<Out, U<10>>,
    pub toggle: Reg<Bit, Out>,
    pub overflow: Signal<Out, Bit>,

    transmitter: Transmitter,
    check_field: CheckField,
    embedder: AudioEmbedder,
    afd_inserter: AfdInserter,
    edh: EdhInserter,
    scrambler: Scrambler,
}

impl SdiTransmitter {
    /// Audio that comes within this many beats of a line's EAV is in time for that line's packet.
    pub const AUDIO_DEADLINE: usize = Transmitter::LATENCY + CheckField::LATENCY + CODE_WORDS;
    /// From a sample to its chroma word.
    pub const LATENCY: usize = Transmitter::LATENCY
        + CheckField::LATENCY
        + AudioEmbedder::LATENCY
        + AfdInserter::LATENCY
        + EdhInserter::LATENCY
        + Scrambler::LATENCY;
}

// `out_word` goes past the scrambler in one register.
const _: () = assert!(Scrambler::LATENCY == latency::REGISTER);

impl Logic for SdiTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.transmitter: sample_valid, at, y, c);
        self.transmitter.link.next = self.settings.val().link;
        self.transmitter.eight_bits.next = self.settings.val().eight_bits;

        connect!(self.transmitter => self.check_field: out_word, out_place);
        self.check_field.on.next = self.settings.val().check_field;

        connect!(self.check_field => self.embedder: out_word, out_place);
        connect!(self => self.embedder: audio, format);
        self.overflow.next = self.embedder.overflow.val();

        connect!(self.embedder => self.afd_inserter: out_word, out_place);
        self.afd_inserter.afd.next = self.afd.val();
        self.afd_inserter.from_wss.next = false;
        self.afd_inserter.aspect.next = 0.into();

        connect!(self.afd_inserter => self.edh: out_word, out_place);
        self.edh.insert.next = self.settings.val().edh;
        self.edh.flags.next = 0.into();

        self.out_word.next = self.edh.out_word.val();
        self.scrambler.word.next = self.edh.out_word.val();
        self.out_bits.next = self.scrambler.out_bits.val();
        self.toggle.next = !self.toggle.val();
    }
}
