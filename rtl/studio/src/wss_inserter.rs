//! The WSS inserter.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::afd::id1_shape;
use widecast_spec::studio::edh::PACKET_WORDS;
use widecast_spec::wss625::Aspect;

use crate::anc::{AfdReader, EdhChecker, EdhInserter};
use crate::bt656::Flywheel;
use crate::data_line::DataLineWriter;
use crate::place::Place;

/// The incoming EDH packet is judged before the outgoing one starts.
const HOLD_BACK: usize = PACKET_WORDS - 1 + EdhChecker::LATENCY;
// `afd_present` and `edh_error` have one latency between them.
const _: () = assert!(AfdReader::LATENCY == EdhChecker::LATENCY);

/// A word and its [`Place`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct PlacedWord {
    word: U<10>,
    index: U<12>,
    line: U<10>,
    locked: Bit,
    link: U<2>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct InserterPins {
    /// WSS b0 to b2. At 525 lines it picks the nearest that ID-1 can say.
    pub aspect: U<3>,
    /// Incoming AFD, while it lasts, overrides `aspect`.
    pub follow_afd: Bit,
    /// WSS b4 to b13.
    pub wss_flags: U<10>,
    /// ID-1 bits 3 to 14.
    pub id1_flags: U<12>,
    /// For an 8-bit bus: the new luma has its two lowest bits clear, so that EDH holds without them.
    pub eight_bits: Bit,
}

/// BT.656 in, and the same stream out with WSS (625 lines) or ID-1 (525) written into it.
///
/// Nothing else changes but the EDH packet, if there is one: it gets new CRCs, and flags for the
/// errors that came in. Without lock, words pass untouched. The pins are taken at the start of each frame.
#[derive(LogicBlock, SmartDefault)]
pub struct WssInserter {
    pub word: Signal<In, U<10>>,
    pub pins: Signal<In, InserterPins>,
    pub out_word: Signal<Out, U<10>>,
    /// It has `locked` and the link that was found.
    pub out_place: Signal<Out, Place>,
    /// AFD is coming in.
    pub afd_present: Signal<Out, Bit>,
    /// The last field came with a wrong CRC or a damaged packet.
    pub edh_error: Signal<Out, Bit>,

    flywheel: Flywheel,
    afd: AfdReader,
    checker: EdhChecker,
    #[default(LineDelay::new(HOLD_BACK))]
    held: LineDelay<5, PlacedWord>,
    writer: DataLineWriter,
    edh: EdhInserter,
    #[default(Param::each(Aspect::ALL.map(Aspect::group1)))]
    wss_aspects: Vec<Param>,
    #[default(Param::each(Aspect::ALL.map(|aspect| id1_shape(aspect) as u8)))]
    id1_shapes: Vec<Param>,
    settings: Reg<InserterPins>,
    aspect: Reg<U<3>>,
    /// Whether the flags are taken at any time.
    live_flags: Param,
}

impl WssInserter {
    pub const LATENCY: usize =
        Flywheel::LATENCY + HOLD_BACK + DataLineWriter::LATENCY + EdhInserter::LATENCY;
    /// The latency of `afd_present` and `edh_error`.
    pub const STATUS_LATENCY: usize = Flywheel::LATENCY + EdhChecker::LATENCY;

    pub(crate) fn with_live_flags() -> Self {
        Self { live_flags: Param::new(true), ..Self::default() }
    }
}

impl Logic for WssInserter {
    #[hdl_gen]
    fn update(&mut self) {
        self.flywheel.word.next = self.word.val();
        connect!(self.flywheel => self.afd: out_word, out_place);
        connect!(self.flywheel => self.checker: out_word, out_place);
        self.afd_present.next = self.afd.afd.val().present;
        self.edh_error.next = self.checker.verdict.val().errors != 0;

        if !self.flywheel.out_place.val().locked
            || (self.flywheel.out_place.val().line == 1 && self.flywheel.out_place.val().index == 0)
        {
            self.settings.next = self.pins.val();
        }
        if self.live_flags.val() != 0 {
            self.settings.next.wss_flags = self.pins.val().wss_flags;
            self.settings.next.id1_flags = self.pins.val().id1_flags;
        }
        // By the end of EAV, the reader has seen all of the line before.
        if self.flywheel.out_place.val().index == 3 {
            self.aspect.next = self.settings.val().aspect;
            if self.settings.val().follow_afd && self.afd.afd.val().present {
                self.aspect.next = self.afd.aspect.val();
            }
        }

        self.held.x.next.word = self.flywheel.out_word.val();
        self.held.x.next.index = self.flywheel.out_place.val().index;
        self.held.x.next.line = self.flywheel.out_place.val().line;
        self.held.x.next.locked = self.flywheel.out_place.val().locked;
        self.held.x.next.link = self.flywheel.out_place.val().link;
        self.writer.word.next = self.held.y.val().word;
        self.writer.place.next.index = self.held.y.val().index;
        self.writer.place.next.line = self.held.y.val().line;
        self.writer.place.next.locked = self.held.y.val().locked;
        self.writer.place.next.link = self.held.y.val().link;
        self.writer.eight_bits.next = self.settings.val().eight_bits;
        self.writer.payload.next = 0.into();
        for code in 0..self.wss_aspects.len() {
            if self.aspect.val() == code && self.flywheel.out_place.val().link.get_bit(0) {
                self.writer.payload.next =
                    (self.id1_shapes[code].val() | (self.settings.val().id1_flags << 2)).into();
            } else if self.aspect.val() == code {
                self.writer.payload.next =
                    (self.wss_aspects[code].val() | (self.settings.val().wss_flags << 4)).into();
            }
        }

        connect!(self.writer => self.edh: out_word, out_place);
        self.edh.insert.next = self.checker.verdict.val().present;
        self.edh.flags.next = self.checker.verdict.val().flags;
        connect!(self.edh => self: out_word, out_place);
    }
}
