//! The PALplus decoder.

mod colour_plus;
mod helper;
mod recorder;
mod rows;
mod scaler;
mod sequencer;
mod synthesis;

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{FrameStore, PAGE_WORDS, Plane, Reply, Request};
use widecast_spec::palplus::{CELL_SAMPLES, Coefficients};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::program::Kind;
use widecast_spec::system::System;

use self::recorder::{Recorder, References};
use self::rows::RowDecoder;
use crate::front_end::FrontEnd;
use crate::stored::{MEMORY_ROWS, STORED_SAMPLES};

/// The memory holds two frames of 1,024 rows: each line by its number, and then the motion
/// detector's record of each pair by the number of its first.
const RECORD_ROW: usize = 640;
const LINES: Plane = Plane {
    base: 0,
    pitch: PAGE_WORDS,
    rows: MEMORY_ROWS,
    samples: STORED_SAMPLES,
    bits: 10,
    step: 1,
};
const RECORDS: Plane =
    Plane { samples: PICTURE_WIDTH / CELL_SAMPLES, bits: 23, step: CELL_SAMPLES, ..LINES };

const PLAIN: usize = Kind::Plain as usize;
const COLOUR_PLUS: usize = Kind::ColourPlus as usize;
const CAMERA: usize = Kind::Camera as usize;
const FILM: usize = Kind::Film as usize;

/// What is taken as a frame is handed on, and holds while it is decoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Frame {
    kind: U<2>,
    film: Bit,
    use_helper: Bit,
    /// The last frame was of the same format, so its record holds.
    history: Bit,
    references: References,
    saturation: U<10>,
    noise: U<8>,
}

/// From an ADC's codes to the rows of a 576-line picture, with one memory port.
///
/// ```text
/// adc -> front end -> recorder -> frame store -> row decoder -> rows
///                        +-- WSS and references -----^
/// ```
///
/// Each frame is stored as it comes, and decoded while the next does. So it is decoded by its own
/// signalling and references, and a frame that is broken or unlocked gives no rows at all.
#[derive(LogicBlock, SmartDefault)]
pub struct PalplusDecoder {
    pub valid: Signal<In, Bit>,
    pub adc: Signal<In, U<12>>,
    pub use_helper: Signal<In, Bit>,
    pub default_wss: Signal<In, U<14>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_row: Signal<Out, U<10>>,
    pub out_column: Signal<Out, U<10>>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    pub out_wss: Reg<U<14>, Out>,
    pub out_progressive: Reg<Bit, Out>,
    pub out_locked: Signal<Out, Bit>,
    pub out_gain: Signal<Out, U<7>>,
    pub out_saturation: Signal<Out, U<10>>,
    pub out_noise: Signal<Out, U<8>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,

    #[default(Strobed::new(FrontEnd::new(&System::PAL)))]
    front_end: Strobed<FrontEnd>,
    recorder: Strobed<Recorder>,
    #[default(FrameStore::new([LINES, RECORDS], [LINES, LINES, RECORDS]))]
    store: FrameStore<2, 3>,
    rows: Strobed<RowDecoder>,
    /// The row decoder has a beat at every other ADC sample.
    odd: Reg<Bit>,
    busy: Reg<Bit>,
    /// The frame in memory that is being written.
    filling: Reg<U<1>>,
    frame: Reg<Frame>,
    wss: Signal<Local, U<14>>,
    kind: Signal<Local, U<2>>,
}

impl PalplusDecoder {
    pub fn new(tables: &Coefficients) -> Self {
        Self { rows: Strobed::new(RowDecoder::new(tables)), ..Self::default() }
    }
}

impl Logic for PalplusDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.front_end: valid, adc);
        connect!(self.front_end => self: out_locked, out_gain, out_saturation, out_noise);
        self.recorder.valid.next = self.valid.val() && self.front_end.out_valid.val();
        connect!(self.front_end => self.recorder: out_at, out_code, out_locked);
        connect!(self.front_end => self.recorder: out_phase, out_step, out_v_inverted);

        self.wss.next = self.default_wss.val();
        if self.recorder.wss_present.val() {
            self.wss.next = self.recorder.wss.val();
        }
        // b4 is film mode, b5 Colour Plus and b6 the helper.
        if self.front_end.out_progressive.val() || self.wss.val().get_bits::<2>(5) == 0 {
            self.kind.next = PLAIN.into();
        } else if !self.wss.val().get_bit(6) {
            self.kind.next = COLOUR_PLUS.into();
        } else if self.wss.val().get_bit(4) {
            self.kind.next = FILM.into();
        } else {
            self.kind.next = CAMERA.into();
        }

        if self.valid.val() {
            self.odd.next = !self.odd.val();
        }
        self.rows.valid.next = self.valid.val() && self.odd.val();
        if self.rows.valid.val() && self.rows.ends.val() {
            self.busy.next = false;
        }
        // A frame that comes too soon after the last is dropped.
        if self.recorder.valid.val() && self.recorder.whole.val() && !self.busy.val() {
            self.busy.next = true;
            self.filling.next = (!self.filling.val()).into();
            self.out_wss.next = self.wss.val();
            connect!(self.front_end => self: out_progressive);
            self.frame.next.kind = self.kind.val();
            self.frame.next.film = self.wss.val().get_bit(4);
            // Appendix 2: subtitles in the black bands have overwritten the helper.
            self.frame.next.use_helper =
                self.use_helper.val() && self.wss.val().get_bits::<2>(9) != 2;
            self.frame.next.history = self.frame.val().kind != PLAIN
                && (self.frame.val().kind == COLOUR_PLUS) == (self.kind.val() == COLOUR_PLUS);
            self.frame.next.references = self.recorder.references.val();
            self.frame.next.saturation = self.front_end.out_saturation.val();
            self.frame.next.noise = self.front_end.out_noise.val();
        }
        connect!(self => self.rows: busy, frame);
        connect!(self.rows => self: out_row, out_column, out_y, out_c);
        self.out_valid.next = self.odd.val() && self.rows.out_valid.val();

        connect!(self => self.store: memory_reply as reply);
        connect!(self.store => self: request as memory_request, overrun);
        self.store.write[0].next.valid = self.recorder.valid.val();
        self.store.write[0].next.start = self.recorder.starts.val();
        self.store.write[0].next.wanted = true;
        self.store.write[0].next.row =
            ((self.filling.val() << 10) | self.front_end.out_at.val().line).into();
        self.store.x[0].next = self.recorder.stored.val().into();

        self.store.write[1].next = self.rows.record.val();
        self.store.write[1].next.valid = self.rows.valid.val();
        self.store.write[1].next.row =
            (((self.filling.val() ^ 1) << 10) | (self.rows.record.val().row + RECORD_ROW)).into();
        self.store.x[1].next = self.rows.recorded.val().into();
        for n in 0..2 {
            self.store.read[n].next = self.rows.read[n].val();
            self.store.read[n].next.valid = self.rows.valid.val();
            self.store.read[n].next.row =
                (((self.filling.val() ^ 1) << 10) | self.rows.read[n].val().row).into();
            self.rows.stored[n].next = self.store.y[n].val().into();
        }
        self.store.read[2].next = self.rows.recall.val();
        self.store.read[2].next.valid = self.rows.valid.val();
        self.store.read[2].next.row =
            ((self.filling.val() << 10) | (self.rows.recall.val().row + RECORD_ROW)).into();
        self.rows.recalled.next = self.store.y[2].val().into();
    }
}
