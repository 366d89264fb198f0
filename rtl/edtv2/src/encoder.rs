//! The encoder's top level.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::ntsc::Cadence;
use widecast_rtl_helper_mod::edtv2::GainControl;
use widecast_rtl_memory::{Reply, Request};
use widecast_rtl_qmf::edtv2::{Converter, Deinterlacer, FieldLines, VtBank};
use widecast_spec::edtv2::LEVEL_BITS;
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
    gain_control: Strobed<GainControl>,
    store: Store,
    playout: Strobed<Playout>,
}

impl Edtv2Encoder {
    pub const LATENCY: usize = Lines525.composite().frame_samples() + Playout::LATENCY;
}

impl Logic for Edtv2Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.cadence: valid, at);
        self.ready.next = self.cadence.ready.val();
        self.taking.next = self.valid.val() && self.cadence.ready.val();

        connect!(self => self.latch: valid, settings);
        self.latch.at.next = self.cadence.out_at.val();

        // At 13.5 MHz: 240 lines a field to 480, to 360, to 180 and their helper.
        self.lines.at.next = self.at.val();
        connect!(self => self.store: valid, taking);
        self.store.source_at.next = self.lines.out_at.val();
        self.store.source[0].next = self.y.val();
        self.store.source[1].next = self.c.val();

        self.deinterlacer.valid.next = self.taking.val();
        self.deinterlacer.at.next = self.lines.out_at.val();
        self.deinterlacer.progressive.next = self.latch.coding.val().progressive;
        connect!(self => self.deinterlacer: y, c, other_y, other_c);
        for age in 0..4 {
            self.deinterlacer.stored_y[age].next = self.store.stored_y[age].val();
        }
        self.deinterlacer.previous_c.next = self.store.previous_c.val();

        self.converter.valid.next = self.taking.val();
        self.converter.at.next = self.deinterlacer.out_at.val();
        self.converter.precombing.next = self.latch.coding.val().precombing;
        for n in 0..2 {
            self.converter.pair_y[n].next = self.deinterlacer.out_y[n].val();
            self.converter.pair_c[n].next = self.deinterlacer.out_c[n].val();
        }
        self.converter.motion.next = self.deinterlacer.motion.val();

        self.bank.valid.next = self.taking.val();
        self.bank.at.next = self.converter.out_at.val();
        self.bank.send_vt.next = self.latch.coding.val().vt;
        self.bank.send_vh.next = self.latch.coding.val().vh;
        self.bank.precombing.next = self.latch.coding.val().precombing;
        connect!(self.converter => self.bank: kept, dropped, vh, out_c);

        self.padding.valid.next = self.taking.val();
        self.padding.at.next = self.bank.out_at.val();
        self.padding.x.next = (self.bank.luma.val() << 23
            | self.bank.helper.val().get_bits::<LEVEL_BITS>(0) << 10
            | self.bank.out_c.val())
        .into();

        // At 4fsc: finished picture lines and helper segments, into the store.
        self.line_encoder.valid.next = self.valid.val();
        self.line_encoder.at.next = self.padding.out_at.val();
        self.line_encoder.send_hh.next = self.latch.coding.val().hh;
        self.line_encoder.luma.next = (self.padding.y.val() >> 23).into();
        self.line_encoder.helper.next = (self.padding.y.val() >> 10).into();
        self.line_encoder.c.next = self.padding.y.val().into();
        connect!(self.line_encoder => self.store: out_at as picture_at, code as picture);

        self.gain_control.valid.next = self.valid.val();
        connect!(self.line_encoder => self.gain_control: resampled_at as at);
        connect!(self.line_encoder => self.gain_control: resampled_luma as luma);
        connect!(self.line_encoder => self.gain_control: resampled_helper as helper);
        self.gain_control.previous.next = self.store.previous.val();
        connect!(self.gain_control => self.store: reference_at, reference_y as reference);
        connect!(self.gain_control => self.store: out_at as helper_at, out_helper);

        // The frame before, which is the other one of the colour sequence, out of the store.
        self.store.signal_at.next = self.cadence.out_at.val();
        self.store.signal_at.next.field = (self.cadence.out_at.val().field ^ 2).into();
        self.playout.valid.next = self.valid.val();
        connect!(self.store => self.playout: signal_at as at, signal as stored);
        connect!(self.latch => self.playout: sending as settings, later);
        connect!(self.playout => self: out_at, code);

        connect!(self.store => self: request as memory_request, late as overrun);
        self.store.reply.next = self.memory_reply.val();
    }
}

/// Delays luminance, helper and chroma together.
#[derive(LogicBlock, SmartDefault)]
struct Padding {
    pub at: Signal<In, Position>,
    pub x: Signal<In, U<36>>,
    pub out_at: Signal<Out, Position>,
    pub y: Signal<Out, U<36>>,
    #[default(LineDelay::new(PADDING))]
    data: LineDelay<4, U<36>>,
    #[default(PositionDelay::new(PADDING))]
    position: PositionDelay,
}

impl Logic for Padding {
    #[hdl_gen]
    fn update(&mut self) {
        self.data.x.next = self.x.val();
        self.y.next = self.data.y.val();
        self.position.at.next = self.at.val();
        self.out_at.next = self.position.out_at.val();
    }
}
