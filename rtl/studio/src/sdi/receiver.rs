//! The whole receiving side.

use widecast_rtl_common::prelude::*;

use super::Descrambler;
use crate::anc::{Afd, AfdReader, AudioExtractor, EdhChecker, EdhVerdict, Subframe};
use crate::bt656::Receiver;
use crate::place::Place;

/// Recovered bits in, any ten a beat; the 4:2:2 stream, one group of audio, AFD and EDH's verdict out.
#[derive(LogicBlock, Default)]
pub struct SdiReceiver {
    pub bits: Signal<In, U<10>>,
    pub group: Signal<In, U<2>>,
    pub out_sample_valid: Signal<Out, Bit>,
    pub out_at: Signal<Out, Position>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    pub out_word: Signal<Out, U<10>>,
    pub out_place: Signal<Out, Place>,
    pub subframe: Signal<Out, Subframe>,
    pub afd: Signal<Out, Afd>,
    pub aspect: Signal<Out, U<3>>,
    pub verdict: Signal<Out, EdhVerdict>,

    descrambler: Descrambler,
    receiver: Receiver,
    extractor: AudioExtractor,
    afd_reader: AfdReader,
    checker: EdhChecker,
}

impl SdiReceiver {
    /// Of the stream and the words. The ancillary outputs add their own blocks' latencies.
    pub const LATENCY: usize = Descrambler::LATENCY + Receiver::LATENCY;
}

impl Logic for SdiReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.descrambler.bits.next = self.bits.val();
        self.receiver.word.next = self.descrambler.out_word.val();
        connect!(self.receiver => self: out_sample_valid, out_at, out_y, out_c);
        connect!(self.receiver => self: out_word, out_place);

        connect!(self.receiver => self.extractor: out_word, out_place);
        self.extractor.group.next = self.group.val();
        self.subframe.next = self.extractor.subframe.val();

        connect!(self.receiver => self.afd_reader: out_word, out_place);
        connect!(self.afd_reader => self: afd, aspect);

        connect!(self.receiver => self.checker: out_word, out_place);
        self.verdict.next = self.checker.verdict.val();
    }
}
