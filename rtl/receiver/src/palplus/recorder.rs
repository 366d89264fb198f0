//! What is kept of a frame as it comes in: its lines, its references and its signalling.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::Levels;
use widecast_spec::palplus::reference::{BURST_LINE, WHITE_LINE};
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::palplus::{
    BLACK_SAMPLES, BURST_STEP_BITS, GAIN_ENTRIES, HANDOVER_SAMPLE, NOMINAL_GAIN, PROMPT_WSS_BITS,
    WHITE_SAMPLES, WHITE_STEP_BITS, helper_gains, luma_gains, reference_gate,
};
use widecast_spec::slicer::Service;

use crate::meter::Meter;
use crate::stored::{Header, LineOrder, Listener};

const FIRST_SAMPLE: i32 = Lines625.first_picture_sample() as i32;
const BLANKING: i16 = Levels::PAL.blanking;
const BLACK_START: usize = BLACK_SAMPLES.start;
const BLACK_END: usize = BLACK_SAMPLES.end;
const WHITE_START: usize = WHITE_SAMPLES.start;
const WHITE_END: usize = WHITE_SAMPLES.end;
const WHITE_HALF: i32 = 1 << (WHITE_STEP_BITS - 1);
const BURST_HALF: i32 = 1 << (BURST_STEP_BITS - 1);

/// The gains from composite codes to rows, and how far the helper's carrier leads the burst's.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct References {
    pub luma_gain: U<15>,
    pub helper_gain: U<15>,
    pub helper_phase: U<12>,
}

#[derive(LogicBlock, SmartDefault)]
pub(super) struct Recorder {
    pub at: Signal<In, Position>,
    pub code: Signal<In, U<10>>,
    pub phase: Signal<In, U<24>>,
    pub step: Signal<In, U<24>>,
    pub v_inverted: Signal<In, Bit>,
    pub locked: Signal<In, Bit>,
    /// A line for the store: its subcarrier, and then its picture.
    pub starts: Signal<Out, Bit>,
    pub stored: Signal<Out, U<10>>,
    /// This sample completes a frame whose lines have all come in order and under lock.
    pub whole: Signal<Out, Bit>,
    pub references: Signal<Out, References>,
    pub wss_present: Signal<Out, Bit>,
    pub wss: Signal<Out, U<14>>,

    header: Header,
    #[default(LineOrder::new(Lines625))]
    order: LineOrder,
    #[default(Listener::new(&Service::Wss625.program(), PROMPT_WSS_BITS))]
    slicer: Listener,
    meter: ReferenceMeter,
}

impl Logic for Recorder {
    #[hdl_gen]
    fn update(&mut self) {
        self.header.lead.next = (FIRST_SAMPLE - self.at.val().sample).into();
        connect!(self => self.header: code, phase, step, v_inverted);
        connect!(self.header => self: starts, stored);

        connect!(self => self.order: at, locked);
        self.whole.next = self.order.in_order.val()
            && self.at.val().line == WHITE_LINE
            && self.at.val().sample == HANDOVER_SAMPLE;

        connect!(self => self.slicer: at, code);
        self.wss_present.next = self.slicer.present.val();
        self.wss.next = self.slicer.word.val().into();

        connect!(self => self.meter: at, code, phase);
        connect!(self.meter => self: references);
    }
}

/// Measures the burst of line 23 and the white of line 623 (BT.1197 3.4). A reference that is missing,
/// or far from nominal, is ignored.
#[derive(LogicBlock, SmartDefault)]
struct ReferenceMeter {
    pub at: Signal<In, Position>,
    pub code: Signal<In, U<10>>,
    pub phase: Signal<In, U<24>>,
    /// They hold towards the end of line 623.
    pub references: Reg<References, Out>,
    #[default(Strobed::new(Meter::new(&reference_gate())))]
    burst: Strobed<Meter>,
    white: Reg<S<18>>,
    #[default([(); 2].map(|()| Saturate::new(0, GAIN_ENTRIES as i64 - 1)))]
    entry: [Saturate<15, 10>; 2],
    /// Both tables are in one block RAM, and are read in turn.
    #[default(Rom::new([luma_gains(), helper_gains()].into_iter().flatten()))]
    table: Rom<10, U<15>>,
    turn: Reg<Bit>,
    gains: [Reg<U<15>>; 2],
}

impl Logic for ReferenceMeter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.at.val().sample == 0 {
            self.white.next = 0.into();
        } else if self.at.val().sample >= BLACK_START && self.at.val().sample < BLACK_END {
            self.white.next = (self.white.val() - self.code.val()).into();
        } else if self.at.val().sample >= WHITE_START && self.at.val().sample < WHITE_END {
            self.white.next = (self.white.val() + self.code.val()).into();
        }
        self.burst.valid.next = self.at.val().line == BURST_LINE;
        self.burst.sample.next = self.at.val().sample;
        self.burst.level.next = (self.code.val() - BLANKING).into();
        self.burst.phase.next = self.phase.val().get_bits::<9>(PHASE_BITS - 9);

        self.entry[0].x.next = ((self.white.val() + WHITE_HALF) >> WHITE_STEP_BITS).into();
        self.entry[1].x.next = ((self.burst.size.val() + BURST_HALF) >> BURST_STEP_BITS).into();
        self.turn.next = !self.turn.val();
        if self.turn.val() {
            self.table.address.next = (self.entry[1].y.val() | GAIN_ENTRIES).into();
            self.gains[0].next = self.table.data.val();
        } else {
            self.table.address.next = self.entry[0].y.val().into();
            self.gains[1].next = self.table.data.val();
        }
        self.references.next.luma_gain = self.gains[0].val();
        if self.gains[0].val() == 0 {
            self.references.next.luma_gain = NOMINAL_GAIN.into();
        }
        self.references.next.helper_gain = self.gains[1].val();
        self.references.next.helper_phase = self.burst.angle.val().into();
        if self.gains[1].val() == 0 {
            self.references.next.helper_gain = self.references.val().luma_gain;
            self.references.next.helper_phase = 0.into();
        }
    }
}
