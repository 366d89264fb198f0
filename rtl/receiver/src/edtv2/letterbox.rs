//! The stages of EDTV-II, and the delays between them.

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::receiver::edtv2::program::{
    HH_ROWS, LIFTED_ROWS, MADE_ROWS, SEPARATED_ROWS, VT_ROWS,
};
use widecast_spec::receiver::edtv2::{LEAST_LOSS, eighths, hh_phase, loss_slope};

use super::Frame;
use super::chroma::{ChromaDecoder, ChromaSynthesis};
use super::helpers::{CONTROLLED, HELPED, HelperDecoder};
use super::hh::HhDecoder;
use super::motion::Motion;
use super::parts::{Pace, Share, WINDOW_LATENCY, Window};
use super::separator::Separator;
use super::sequencer::Turn;
use super::synthesis::{Lifting, LumaSynthesis};
use crate::stored::REPLAYED;

// The beats of a turn at which column 0 reaches each place.
const COMPARED: usize = REPLAYED + latency::REGISTER;
const STILL: usize = COMPARED + Motion::LATENCY + WINDOW_LATENCY;
const LOSS: usize = COMPARED + Separator::LOSS_LATENCY + WINDOW_LATENCY;
const SEPARATED: usize = COMPARED + Separator::LATENCY;
const CHROMINANCE: usize = SEPARATED + HhDecoder::CHROMA_LATENCY;
const DETAILED: usize = SEPARATED + HhDecoder::LATENCY;
const LIFTING: usize = HELPED - Lifting::HELPER_LATENCY;
const LIFTED: usize = LIFTING + Lifting::LATENCY;
pub(super) const MADE: usize = LIFTED + LumaSynthesis::LATENCY;
const CHROMA: usize = MADE - ChromaSynthesis::LATENCY;

/// ```text
/// three frames -> motion -> stillness, for every stage
/// two frames -> separator -> HH -+-> lifting -> luma synthesis -> y of each field
///                  |             |      ^ VT       ^ VH
/// two bands -------+- loss ------|-> helpers ------+
///                                +-> demodulator -> chroma synthesis -> c of each field
/// ```
///
/// The rows of both fields come woven together. Each stage works on a row some way above the newest.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Letterbox {
    pub beat: Signal<In, U<10>>,
    pub turn: Signal<In, Turn>,
    pub frame: Signal<In, Frame>,
    pub ends: Signal<In, Bit>,
    /// The low bits of the row that is made.
    pub made_phase: Signal<In, U<2>>,
    /// The newest row of this frame and of the two before, and its subcarrier.
    pub level: [Signal<In, S<11>>; 3],
    pub phase: Signal<In, U<24>>,
    /// The segment of this frame and of the last, and the beat on which to start reading them.
    pub segment: [Signal<In, S<10>>; 2],
    pub segment_starts: Signal<Out, Bit>,
    pub y: [Signal<Out, S<13>>; 2],
    pub c: [Signal<Out, S<10>>; 2],

    pace: Signal<Local, Pace>,
    own: Reg<S<11>>,
    change: [Reg<S<11>>; 2],
    motion: Motion,
    separator: Separator,
    #[default(Window::new(MADE_ROWS - SEPARATED_ROWS + 1))]
    stillness: Window<5>,
    /// Above the least.
    #[default(Window::new(VT_ROWS - SEPARATED_ROWS + 1))]
    losses: Window<8>,
    #[default(Delay::new(SEPARATED + HhDecoder::STILL_LATENCY - STILL))]
    still_for_hh: Delay<Share>,
    hh: HhDecoder,
    #[default(LineDelay::new(CONTROLLED - STILL))]
    still_for_helpers: LineDelay<5, Share>,
    #[default(LineDelay::new(CONTROLLED - LOSS))]
    late_loss: LineDelay<5, U<8>>,
    helpers: HelperDecoder,
    #[default(Delay::new(HELPED - CONTROLLED))]
    still_for_lifting: Delay<Share>,
    #[default(Delay::new(LIFTING - DETAILED))]
    late_luma: Delay<S<12>>,
    lifting: Lifting,
    #[default(Delay::new(LIFTED - LumaSynthesis::VH_LEAD - HELPED))]
    late_vh: Delay<S<11>>,
    luma: LumaSynthesis,
    #[default(ChromaDecoder::new(CHROMINANCE))]
    demodulator: ChromaDecoder,
    #[default(LineDelay::new(CHROMA - CHROMINANCE - ChromaDecoder::LATENCY))]
    late_chroma: LineDelay<4, S<10>>,
    #[default([(); 2].map(|()| LineDelay::new(CHROMA + ChromaSynthesis::STILL_LATENCY - STILL)))]
    still_for_chroma: [LineDelay<6, Share>; 2],
    chroma: ChromaSynthesis,
    #[default(Rom::new((0..4).map(eighths)))]
    eighths: Rom<2, Share>,
}

impl Letterbox {
    pub fn new(guesses: &Guesses) -> Self {
        Self {
            separator: Separator::new(loss_slope(guesses.e_in_unit_ire)),
            hh: HhDecoder::new(SEPARATED, hh_phase(guesses.hh)),
            ..Self::default()
        }
    }
}

impl Logic for Letterbox {
    #[hdl_gen]
    fn update(&mut self) {
        self.pace.next.beat = self.beat.val();
        self.pace.next.keep = self.turn.val().keep;
        self.own.next = self.level[0].val();
        for age in 0..2 {
            self.change[age].next = 0.into();
            if self.frame.val().history > age {
                self.change[age].next = (self.level[0].val() - self.level[age + 1].val()).into();
            }
        }

        connect!(self => self.motion: pace);
        self.motion.change.next = self.change[0].val();
        self.motion.older_change.next = self.change[1].val();
        self.motion.history.next = self.frame.val().history != 0;
        self.motion.noise.next = self.frame.val().noise;
        connect!(self => self.separator: pace, own as level);
        connect!(self.motion => self.separator: still);
        self.separator.change.next = self.change[0].val();
        self.separator.second.next = self.turn.val().row.get_bit(0);
        connect!(self => self.stillness: pace);
        self.stillness.x.next = self.motion.still.val().into();
        connect!(self => self.losses: pace);
        self.losses.x.next = (self.separator.loss.val() - LEAST_LOSS).into();

        self.still_for_hh.x.next = 0.into();
        if self.frame.val().hh {
            self.still_for_hh.x.next = self.stillness.rows[HH_ROWS - SEPARATED_ROWS].val().into();
        }
        connect!(self => self.hh: pace, ends);
        connect!(self.separator => self.hh: luma, carried);
        self.hh.still.next = self.still_for_hh.y.val();
        self.hh.second.next = (self.turn.val().row - HH_ROWS).get_bit(0);
        self.hh.inverted.next =
            (self.turn.val().row - HH_ROWS).get_bit(1) != self.frame.val().other_frame;
        self.hh.origin.next = self.frame.val().origin;
        self.hh.use_helper.next = self.frame.val().use_helper;
        self.hh.counts.next = self.turn.val().keep && self.turn.val().shown;

        self.still_for_helpers.x.next = self.stillness.rows[VT_ROWS - SEPARATED_ROWS].val().into();
        self.late_loss.x.next =
            (self.losses.rows[VT_ROWS - SEPARATED_ROWS].val() + LEAST_LOSS).into();
        connect!(self => self.helpers: beat);
        connect!(self.helpers => self: starts as segment_starts);
        self.helpers.origin.next = self.frame.val().origin;
        self.helpers.place.next = self.turn.val().place;
        self.helpers.vh_inverted.next = self.turn.val().vh_inverted != self.frame.val().other_frame;
        self.helpers.has_vh.next = self.frame.val().vh;
        // Parting VT from VH takes two frames.
        self.helpers.usable.next = self.frame.val().use_helper
            && (self.frame.val().vt && !self.frame.val().vh
                || self.frame.val().vh && self.frame.val().history != 0);
        self.helpers.still.next = self.still_for_helpers.y.val();
        self.helpers.loss.next = self.late_loss.y.val();

        self.late_luma.x.next = self.hh.out_luma.val();
        self.still_for_lifting.x.next = self.still_for_helpers.y.val();
        connect!(self => self.lifting: pace);
        connect!(self.helpers => self.lifting: vt as sent);
        self.lifting.luma.next = self.late_luma.y.val();
        self.lifting.still.next = self.still_for_lifting.y.val();
        self.lifting.has_vt.next = self.frame.val().vt;
        self.late_vh.x.next = self.helpers.vh.val();
        connect!(self => self.luma: pace, made_phase as phase);
        connect!(self.lifting => self.luma: kept, dropped);
        self.luma.vh.next = self.late_vh.y.val();
        self.luma.second.next = (self.turn.val().row - LIFTED_ROWS).get_bit(0);

        connect!(self => self.demodulator: pace, phase);
        connect!(self.hh => self.demodulator: chrominance);
        self.late_chroma.x.next = self.demodulator.c.val();
        connect!(self => self.chroma: pace);
        self.chroma.c.next = self.late_chroma.y.val();
        self.chroma.second.next = (self.turn.val().row - MADE_ROWS).get_bit(0);
        self.eighths.address.next = self.made_phase.val();
        self.chroma.eighths.next = self.eighths.data.val();
        for n in 0..2 {
            self.helpers.stored[n].next = self.segment[n].val();
            self.still_for_chroma[n].x.next =
                self.stillness.rows[MADE_ROWS - SEPARATED_ROWS - n].val().into();
            self.chroma.still[n].next = self.still_for_chroma[n].y.val();
            self.y[n].next = self.luma.y[n].val();
            self.c[n].next = self.chroma.out_c[n].val();
        }
    }
}
