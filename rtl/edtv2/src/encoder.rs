//! The encoder's top level.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::ntsc::Cadence;
use widecast_rtl_helper_mod::edtv2::GainControl;
use widecast_rtl_memory::{Reply, Request};
use widecast_rtl_qmf::edtv2::{Converter, Deinterlacer, FieldLines, VtBank};
use widecast_spec::edtv2::LEVEL_BITS;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::ntsc::RESAMPLE_IN;
use widecast_spec::raster::Standard::Lines525;

use crate::LineEncoder;
use crate::playout::Playout;
use crate::settings::{Settings, SettingsLatch};
use crate::store::Store;

/// Makes the vertical stages last one period of the 33:35 conversion, so that the line encoder
/// pulls from them on the beats where they pull from the source.
const PADDING: usize = RESAMPLE_IN - Deinterlacer::LATENCY - Converter::LATENCY - VtBank::LATENCY;

/// From 16:9 BT.601 4:2:2 to EDTV-II at 4fsc, a frame later.
///
/// A beat is a 4fsc sample, at least four clocks long, and the input is taken on beats that are
/// `ready`. A `progressive` source brings the other row of each pair, 2k and 2k + 1, on `other_y`
/// and `other_c`. Settings are taken on the first beat of each input frame. A frame depends on the
/// two before it, so the first two after a reset are not defined.
///
/// The memory must move 1,844 words in any line, within words 0 to 2^20 - 1.
#[derive(LogicBlock, SmartDefault)]
pub struct Edtv2Encoder {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub other_y: Signal<In, U<10>>,
    pub other_c: Signal<In, U<10>>,
    pub ready: Signal<Out, Bit>,
    pub settings: Signal<In, Settings>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    /// Since reset, the memory has failed to move a line within a line's time.
    pub overrun: Signal<Out, Bit>,

    cadence: Strobed<Cadence>,
    taking: Signal<Local, Bit>,
    latch: Strobed<SettingsLatch>,
    lines: FieldLines,
    deinterlacer: Strobed<Deinterlacer>,
    converter: Converter,
    bank: Strobed<VtBank>,
    padding: Strobed<Padding>,
    line_encoder: LineEncoder,
    #[default(Strobed::new(GainControl::default().folded()))]
    gain_control: Strobed<GainControl>,
    store: Store,
    playout: Strobed<Playout>,
}

impl Edtv2Encoder {
    pub const LATENCY: usize = Lines525.composite().frame_samples() + Playout::LATENCY;

    #[doc(hidden)]
    pub fn guessing(guesses: &Guesses) -> Self {
        Self {
            line_encoder: LineEncoder::guessing(guesses),
            gain_control: Strobed::new(GainControl::guessing(guesses).folded()),
            playout: Strobed::new(Playout::guessing(guesses)),
            ..Self::default()
        }
    }
}

impl Logic for Edtv2Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.cadence: valid, at);
        connect!(self.cadence => self: ready);
        self.taking.next = self.valid.val() && self.cadence.ready.val();

        connect!(self => self.latch: valid, settings);
        connect!(self.cadence => self.latch: out_at);

        // At 13.5 MHz: 240 lines a field to 480, to 360, to 180 and their helper.
        connect!(self => self.lines: at);
        connect!(self => self.store: valid, taking, y, c, memory_reply as reply);
        connect!(self.lines => self.store: out_at as source_at);
        connect!(self.store => self: request as memory_request, overrun);

        connect!(self => self.deinterlacer: taking as valid, y, c, other_y, other_c);
        connect!(self.lines => self.deinterlacer: out_at);
        connect!(self.store => self.deinterlacer: previous_c);
        for age in 0..4 {
            self.deinterlacer.stored_y[age].next = self.store.stored_y[age].val();
        }
        self.deinterlacer.progressive.next = self.latch.coding.val().progressive;

        connect!(self => self.converter: taking as valid);
        connect!(self.deinterlacer => self.converter: out_at, motion);
        for n in 0..2 {
            self.converter.pair_y[n].next = self.deinterlacer.out_y[n].val();
            self.converter.pair_c[n].next = self.deinterlacer.out_c[n].val();
        }
        self.converter.precombing.next = self.latch.coding.val().precombing;

        connect!(self => self.bank: taking as valid);
        connect!(self.converter => self.bank: out_at, kept, dropped, vh, out_c);
        self.bank.send_vt.next = self.latch.coding.val().vt;
        self.bank.send_vh.next = self.latch.coding.val().vh;
        self.bank.precombing.next = self.latch.coding.val().precombing;

        connect!(self => self.padding: taking as valid);
        connect!(self.bank => self.padding: out_at, luma, helper, out_c);

        // At 4fsc: finished picture lines and helper segments, into the store.
        connect!(self => self.line_encoder: valid);
        connect!(self.padding => self.line_encoder: out_at, out_luma, out_helper, out_c);
        self.line_encoder.send_hh.next = self.latch.coding.val().hh;
        connect!(self.line_encoder => self.store: out_at as picture_at, code as picture);

        connect!(self => self.gain_control: valid);
        connect!(self.line_encoder => self.gain_control:
            resampled_at as at, resampled_luma as luma, resampled_helper as helper);
        connect!(self.store => self.gain_control: previous);
        connect!(self.gain_control => self.store:
            reference_at, reference_y, out_at as helper_at, out_helper);

        // The frame before, which is the other one of the colour sequence, out of the store.
        connect!(self.cadence => self.store: out_at as signal_at);
        self.store.signal_at.next.field = (self.cadence.out_at.val().field ^ 2).into();
        connect!(self => self.playout: valid);
        connect!(self.store => self.playout: signal_at as at, signal as stored);
        connect!(self.latch => self.playout: sending as settings, later);
        connect!(self.playout => self: out_at, code);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Sample {
    luma: S<LEVEL_BITS>,
    helper: S<LEVEL_BITS>,
    c: U<10>,
}

/// Delays the output of the VT bank.
#[derive(LogicBlock, SmartDefault)]
struct Padding {
    pub at: Signal<In, Position>,
    pub luma: Signal<In, S<LEVEL_BITS>>,
    pub helper: Signal<In, S<LEVEL_BITS>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_luma: Signal<Out, S<LEVEL_BITS>>,
    pub out_helper: Signal<Out, S<LEVEL_BITS>>,
    pub out_c: Signal<Out, U<10>>,
    #[default(LineDelay::new(PADDING))]
    samples: LineDelay<9, Sample>,
    #[default(PositionDelay::new(PADDING))]
    position: PositionDelay,
}

impl Logic for Padding {
    #[hdl_gen]
    fn update(&mut self) {
        self.samples.x.next.luma = self.luma.val();
        self.samples.x.next.helper = self.helper.val();
        self.samples.x.next.c = self.c.val();
        self.out_luma.next = self.samples.y.val().luma;
        self.out_helper.next = self.samples.y.val().helper;
        self.out_c.next = self.samples.y.val().c;
        connect!(self => self.position: at);
        connect!(self.position => self: out_at);
    }
}
