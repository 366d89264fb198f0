//! The EDTV-II decoder.

mod chroma;
mod helpers;
mod hh;
mod identification;
mod letterbox;
mod motion;
mod parts;
mod recorder;
mod rows;
mod separator;
mod sequencer;
mod synthesis;

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{FrameStore, PAGE_WORDS, Plane, Reply, Request};
use widecast_spec::edtv2::SEGMENTS;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::receiver::edtv2::{READ_SAMPLES, SEGMENT_WORDS, WORD_SAMPLES};
use widecast_spec::system::System;
use widecast_spec::wss525::{HH_BIT, VH_BIT, VT_BIT};

use self::recorder::Recorder;
use self::rows::RowDecoder;
use crate::front_end::FrontEnd;
use crate::stored::{MEMORY_ROWS, STORED_SAMPLES};

/// The memory holds four frames: one that is coming in, one that is decoded, and the two before it.
const FRAME_ROWS: usize = MEMORY_ROWS / 4;
const LINES: Plane = Plane {
    base: 0,
    pitch: PAGE_WORDS,
    rows: MEMORY_ROWS,
    samples: STORED_SAMPLES,
    bits: 10,
    step: 1,
};
/// A band's line is longer, since its helper may be early or late.
const WRITTEN: Plane =
    Plane { samples: WORD_SAMPLES * SEGMENT_WORDS[SEGMENTS - 1] + READ_SAMPLES, ..LINES };
/// A segment may start at any word.
const THIRDS: Plane = Plane {
    pitch: 1,
    rows: MEMORY_ROWS * PAGE_WORDS,
    samples: READ_SAMPLES,
    step: SEGMENTS,
    ..LINES
};

/// What is taken as a frame is handed on, and holds while it is decoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Frame {
    /// It is EDTV-II, with these helpers.
    wide: Bit,
    vt: Bit,
    vh: Bit,
    hh: Bit,
    use_helper: Bit,
    /// How many of the two frames before it continue the same signal.
    history: U<2>,
    other_frame: Bit,
    origin: S<11>,
    saturation: U<10>,
    noise: U<8>,
}

/// From an ADC's codes to the rows of 480-line pictures, with one memory port.
///
/// ```text
/// adc -> front end -> recorder -> frame store -> row decoder -> rows
///                        +-- identification and ID-1 --^
/// ```
///
/// Each frame is stored as it comes, and decoded while the next does. EDTV-II gives a progressive
/// picture for each field, whose samples come by turns. Plain NTSC gives one interlaced picture.
#[derive(LogicBlock, SmartDefault)]
pub struct Edtv2Decoder {
    pub valid: Signal<In, Bit>,
    pub adc: Signal<In, U<12>>,
    pub use_helper: Signal<In, Bit>,
    pub default_wss: Signal<In, U<15>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_row: Signal<Out, U<10>>,
    pub out_column: Signal<Out, U<10>>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    /// The row decoder has a beat at every other ADC sample, which is this one.
    pub out_second: Reg<Bit, Out>,
    pub out_paired: Signal<Out, Bit>,
    pub out_wss: Reg<U<15>, Out>,
    pub out_aspect: Reg<U<3>, Out>,
    pub out_progressive: Reg<Bit, Out>,
    pub out_locked: Signal<Out, Bit>,
    pub out_gain: Signal<Out, U<7>>,
    pub out_saturation: Signal<Out, U<10>>,
    pub out_noise: Signal<Out, U<8>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,

    #[default(Strobed::new(FrontEnd::new(&System::NTSC_J)))]
    front_end: Strobed<FrontEnd>,
    recorder: Strobed<Recorder>,
    #[default(FrameStore::new([WRITTEN], [LINES, LINES, LINES, THIRDS, THIRDS]))]
    store: FrameStore<1, 5>,
    rows: Strobed<RowDecoder>,
    busy: Reg<Bit>,
    /// The frame in memory that is being written, and those that are read.
    filling: Reg<U<2>>,
    earlier: [Signal<Local, U<2>>; 3],
    frame: Reg<Frame>,
}

impl Edtv2Decoder {
    pub fn new(guesses: &Guesses) -> Self {
        Self { rows: Strobed::new(RowDecoder::new(guesses)), ..Self::default() }
    }
}

impl Logic for Edtv2Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.front_end: valid, adc);
        connect!(self.front_end => self: out_locked, out_gain, out_saturation, out_noise);
        self.recorder.valid.next = self.valid.val() && self.front_end.out_valid.val();
        connect!(self.front_end => self.recorder: out_at, out_code, out_locked, out_progressive);
        connect!(self.front_end => self.recorder: out_phase, out_step);
        connect!(self => self.recorder: default_wss);

        if self.valid.val() {
            self.out_second.next = !self.out_second.val();
        }
        self.rows.valid.next = self.valid.val() && self.out_second.val();
        if self.rows.valid.val() && self.rows.ends.val() {
            self.busy.next = false;
        }
        // A frame that comes too soon after the last is dropped.
        if self.recorder.valid.val() && self.recorder.whole.val() && !self.busy.val() {
            self.busy.next = true;
            self.filling.next = (self.filling.val() + 1).into();
            connect!(self.recorder => self: wss as out_wss, aspect as out_aspect);
            self.out_progressive.next =
                self.front_end.out_progressive.val() && !self.recorder.wide.val();
            self.frame.next.wide = self.recorder.wide.val();
            self.frame.next.vt = self.recorder.wss.val().get_bit(VT_BIT);
            self.frame.next.vh = self.recorder.wss.val().get_bit(VH_BIT);
            self.frame.next.hh = self.recorder.wss.val().get_bit(HH_BIT);
            self.frame.next.use_helper = self.use_helper.val();
            self.frame.next.other_frame = self.recorder.other_frame.val();
            self.frame.next.origin = self.recorder.origin.val();
            self.frame.next.saturation = self.front_end.out_saturation.val();
            self.frame.next.noise = self.front_end.out_noise.val();
            if !self.recorder.wide.val()
                || !self.frame.val().wide
                || self.frame.val().other_frame == self.recorder.other_frame.val()
            {
                self.frame.next.history = 0.into();
            } else if self.frame.val().history != 2 {
                self.frame.next.history = (self.frame.val().history + 1).into();
            }
        }
        connect!(self => self.rows: busy, frame);
        connect!(self.rows => self: out_row, out_column);
        self.out_paired.next = self.frame.val().wide;
        self.out_valid.next =
            self.rows.out_valid.val() && (self.frame.val().wide || !self.out_second.val());
        self.out_y.next = self.rows.out_y[0].val();
        self.out_c.next = self.rows.out_c[0].val();
        if self.out_second.val() {
            self.out_y.next = self.rows.out_y[1].val();
            self.out_c.next = self.rows.out_c[1].val();
        }

        connect!(self => self.store: memory_reply as reply);
        connect!(self.store => self: request as memory_request, overrun);
        self.store.write[0].next.valid = self.recorder.valid.val();
        self.store.write[0].next.start = self.recorder.starts.val();
        self.store.write[0].next.wanted = self.recorder.wanted.val();
        self.store.write[0].next.row =
            ((self.filling.val() * FRAME_ROWS) | self.recorder.row.val()).into();
        self.store.x[0].next = self.recorder.stored.val().into();
        for age in 0..3 {
            self.earlier[age].next = (self.filling.val() - 1 - age).into();
            self.store.read[age].next = self.rows.read[age].val();
            self.store.read[age].next.valid = self.rows.valid.val();
            self.store.read[age].next.row =
                ((self.earlier[age].val() * FRAME_ROWS) | self.rows.read[age].val().row).into();
            self.rows.stored[age].next = self.store.y[age].val().into();
        }
        for age in 0..2 {
            self.store.read[3 + age].next = self.rows.read_segment.val();
            self.store.read[3 + age].next.valid = self.rows.valid.val();
            self.store.read[3 + age].next.row = ((self.earlier[age].val()
                * (FRAME_ROWS * PAGE_WORDS))
                | self.rows.read_segment.val().row)
                .into();
            self.rows.segment[age].next = self.store.y[3 + age].val().into();
        }
    }
}
