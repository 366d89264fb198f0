//! From decoded rows, whenever they come, to a screen whose timing never changes.

use widecast_rtl_common::prelude::*;
use widecast_rtl_display::{Deinterlacer, DviTransmitter};
use widecast_rtl_memory::{ADDRESS_BITS, FrameStore, PAGE_WORDS, Plane, READ_LEAD, Reply, Request};
use widecast_rtl_receiver::MEMORY_ROWS;
use widecast_rtl_studio::bt601::ColourMatrix;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::studio::link::Depth;
use widecast_spec::studio::matrix::{Matrix, RgbRange};
use widecast_spec::wss625::Aspect;

use super::card::Card;

const ROWS: usize = Lines625.picture_rows();
/// After the decoder's rows come four frames, each with luma and chroma in turn.
const PLANE: Plane = Plane {
    base: 0,
    pitch: PAGE_WORDS,
    rows: (1 << ADDRESS_BITS) / PAGE_WORDS,
    samples: PICTURE_WIDTH,
    bits: 8,
    step: 1,
};
pub(super) const ROW_WORDS: usize = PLANE.row_words();
const FRAME_ROWS: usize = 2 * ROWS;
const _: () = assert!(MEMORY_ROWS + 4 * FRAME_ROWS <= PLANE.rows);

/// The column at which column 0 of the next row leaves the store.
const READ: i32 = -((Deinterlacer::LAG + Painter::LATENCY) as i32);
const FETCH: i32 = READ - READ_LEAD as i32;
/// The card shows after this many pictures with no new frame.
const PATIENCE: usize = 7;
const WIDE: usize = Aspect::Full16x9 as usize;
const WHOLE: usize = Aspect::Full4x3 as usize;

/// A frame in memory, and how it is to be shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Stored {
    place: U<2>,
    aspect: U<3>,
    /// Both fields show one instant, or each is a whole picture.
    film: Bit,
    progressive: Bit,
}

fn stored(place: usize) -> Reg<Stored> {
    Reg::new(Stored { place: place.into(), ..Stored::default() })
}

/// Each frame is shown as two pictures, one for each field. If the next has not come, the second is
/// shown again; if two have, the first of them is dropped.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Screen {
    /// The pixels' strobe.
    pub valid: Signal<In, Bit>,
    /// A sample from the decoder, on a clock of that strobe.
    pub taken: Signal<In, Bit>,
    pub row: Signal<In, U<10>>,
    pub column: Signal<In, U<10>>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub wss: Signal<In, U<14>>,
    pub progressive: Signal<In, Bit>,
    /// Something else has the memory.
    pub halted: Signal<In, Bit>,
    pub info_frame: Signal<In, Bit>,
    pub symbol: [Signal<Out, U<10>>; 3],
    pub showing: Reg<Bit, Out>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,

    #[default(FrameStore::new([PLANE; 2], [PLANE; 3]))]
    store: FrameStore<2, 3>,
    filling: Reg<U<2>>,
    #[default(stored(1))]
    waiting: Reg<Stored>,
    #[default(stored(2))]
    shown: Reg<Stored>,
    #[default(Reg::new(3))]
    last: Reg<U<2>>,
    /// A frame has just ended; the one that is waiting is new; the last is the one before that shown.
    filled: Reg<Bit>,
    fresh: Reg<Bit>,
    history: Reg<Bit>,
    /// Frames still to come that were stored before a halt.
    spoilt: Reg<U<2>>,
    second_field: Reg<U<1>>,
    repeats: Reg<U<3>>,
    /// The row that is fetched in this line, to be read in the next and shown in the one after.
    fetching: Reg<Bit>,
    fetched_row: Reg<U<10>>,
    in_picture: Reg<Bit>,
    #[default(Strobed::new(Deinterlacer::new(Lines625.bt601().line_samples)))]
    deinterlacer: Strobed<Deinterlacer>,
    painter: Strobed<Painter>,
    #[default(Strobed::new(DviTransmitter::new(Lines625)))]
    dvi: Strobed<DviTransmitter>,
}

impl Logic for Screen {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.store: reply);
        connect!(self.store => self: request, overrun);
        for plane in 0..2 {
            self.store.write[plane].next.valid = self.taken.val();
            self.store.write[plane].next.start = self.column.val() == 0;
            self.store.write[plane].next.wanted = true;
            self.store.write[plane].next.row =
                (self.filling.val() * FRAME_ROWS + (self.row.val() << 1) + MEMORY_ROWS + plane)
                    .into();
        }
        self.store.x[0].next = ((self.y.val() + 2) >> 2).into();
        self.store.x[1].next = ((self.c.val() + 2) >> 2).into();

        self.filled.next = self.taken.val()
            && self.row.val() == ROWS - 1
            && self.column.val() == PICTURE_WIDTH - 1;
        if self.filled.val() && self.spoilt.val() != 0 {
            self.spoilt.next = (self.spoilt.val() - 1).into();
        } else if self.filled.val() {
            self.fresh.next = true;
            self.filling.next = self.waiting.val().place;
            self.waiting.next.place = self.filling.val();
            self.waiting.next.film = self.wss.val().get_bit(4);
            self.waiting.next.progressive = self.progressive.val();
            // Cropping would lose subtitles outside the picture (BT.1119 Annex 1, Appendix 1, 2).
            if self.wss.val().get_bit(6) && !self.progressive.val() {
                self.waiting.next.aspect = WIDE.into();
            } else if self.wss.val().get_bits::<2>(9) == 2
                && self.wss.val().get_bits::<3>(0) != WIDE
            {
                self.waiting.next.aspect = WHOLE.into();
            } else {
                self.waiting.next.aspect = self.wss.val().into();
            }
        }
        // `filled` is never high on the strobe.
        if self.valid.val()
            && self.dvi.row.val() == ROWS - 1
            && self.dvi.column.val() == PICTURE_WIDTH - 1
        {
            if self.showing.val() && self.second_field.val() == 0 {
                self.second_field.next = 1.into();
            } else if self.fresh.val() {
                self.shown.next = self.waiting.val();
                self.last.next = self.shown.val().place;
                self.waiting.next.place = self.last.val();
                self.fresh.next = false;
                self.history.next = self.showing.val();
                self.showing.next = true;
                self.second_field.next = 0.into();
                self.repeats.next = 0.into();
            } else if self.repeats.val() == PATIENCE {
                self.showing.next = false;
            } else {
                self.repeats.next = (self.repeats.val() + 1).into();
            }
        }
        if self.halted.val() {
            self.showing.next = false;
            self.fresh.next = false;
            self.spoilt.next = 2.into();
        }

        self.fetching.next =
            self.showing.val() && self.dvi.row.val() >= -2 && self.dvi.row.val() < ROWS - 2;
        self.fetched_row.next = (self.dvi.row.val() + 2).into();
        if self.shown.val().progressive {
            self.fetched_row.next =
                (((self.dvi.row.val() + 2) >> 1 << 1) | self.second_field.val()).into();
        }
        for n in 0..3 {
            self.store.read[n].next.valid = self.valid.val();
            self.store.read[n].next.start = self.dvi.column.val() == FETCH;
            self.store.read[n].next.wanted = self.fetching.val();
            self.store.read[n].next.row = (self.shown.val().place * FRAME_ROWS
                + (self.fetched_row.val() << 1)
                + MEMORY_ROWS
                + n)
                .into();
        }
        self.store.read[2].next.row =
            (self.last.val() * FRAME_ROWS + (self.fetched_row.val() << 1) + MEMORY_ROWS).into();

        if self.valid.val() {
            self.in_picture.next = self.dvi.row.val() >= -1
                && self.dvi.row.val() < ROWS - 1
                && self.dvi.column.val() >= READ - 1
                && self.dvi.column.val() - PICTURE_WIDTH < READ - 1;
        }
        connect!(self => self.deinterlacer: valid, history);
        self.deinterlacer.missing.next = self.dvi.row.val().get_bits::<1>(0)
            == self.second_field.val()
            && !self.shown.val().film
            && !self.shown.val().progressive;
        self.deinterlacer.y.next = BLACK.into();
        self.deinterlacer.c.next = GREY.into();
        self.deinterlacer.last_y.next = BLACK.into();
        if self.in_picture.val() {
            self.deinterlacer.y.next = self.store.y[0].val().into();
            self.deinterlacer.c.next = self.store.y[1].val().into();
            self.deinterlacer.last_y.next = self.store.y[2].val().into();
        }

        connect!(self => self.painter: valid, showing, info_frame as studio_range);
        connect!(self.deinterlacer => self.painter: out_y, out_c);
        connect!(self.dvi => self.painter: column, row);
        connect!(self => self.dvi: valid, info_frame);
        self.dvi.r.next = self.painter.rgb[0].val();
        self.dvi.g.next = self.painter.rgb[1].val();
        self.dvi.b.next = self.painter.rgb[2].val();
        self.dvi.aspect.next = WIDE.into();
        if self.showing.val() {
            self.dvi.aspect.next = self.shown.val().aspect;
        }
        for lane in 0..3 {
            self.symbol[lane].next = self.dvi.symbol[lane].val();
        }
    }
}

const BLACK: i32 = 16;
const GREY: i32 = 128;
const WHITE: i32 = 235;
const CARD_BLUE: i32 = 112;
/// Beats from a sample to its pixel of 4:4:4, which waits for the next Cb and Cr.
const SITED: usize = 2 + latency::REGISTER;

/// From 4:2:2 to RGB, or else the card.
#[derive(LogicBlock, SmartDefault)]
struct Painter {
    pub y: Signal<In, U<8>>,
    pub c: Signal<In, U<8>>,
    /// The pixel that is on `rgb`.
    pub column: Signal<In, S<11>>,
    pub row: Signal<In, S<11>>,
    pub showing: Signal<In, Bit>,
    /// A television takes these modes as 16 to 235, and a DVI monitor as 0 to 255.
    pub studio_range: Signal<In, Bit>,
    pub rgb: [Reg<U<8>, Out>; 3],
    #[default(Delay::new(SITED))]
    late_y: Delay<U<8>>,
    earlier_c: [Reg<U<8>>; 3],
    cb: Reg<U<8>>,
    cr: Reg<U<8>>,
    #[default(ColourMatrix::new(&Matrix::to_rgb(Depth::Eight, RgbRange::Studio)))]
    matrix: ColourMatrix<8>,
    card: Card,
    studio: [Signal<Local, U<8>>; 3],
    #[default([(); 3].map(|()| Saturate::new(0, 255)))]
    full: [Saturate<10, 9>; 3],
}

impl Painter {
    const LATENCY: usize = SITED + ColourMatrix::<8>::LATENCY + latency::REGISTER;
}

const TO_OUTPUT: usize = Painter::LATENCY - SITED + latency::REGISTER;

impl Logic for Painter {
    #[hdl_gen]
    fn update(&mut self) {
        self.late_y.x.next = self.y.val();
        self.earlier_c[0].next = self.c.val();
        for n in 1..3 {
            self.earlier_c[n].next = self.earlier_c[n - 1].val();
        }
        if (self.column.val() + TO_OUTPUT).get_bit(0) {
            self.cb.next = ((self.earlier_c[2].val() + self.earlier_c[0].val() + 1) >> 1).into();
            self.cr.next = ((self.earlier_c[1].val() + self.c.val() + 1) >> 1).into();
        } else {
            self.cb.next = self.earlier_c[1].val();
            self.cr.next = self.earlier_c[0].val();
        }
        self.matrix.pixel[0].next = self.late_y.y.val();
        self.matrix.pixel[1].next = self.cb.val();
        self.matrix.pixel[2].next = self.cr.val();

        connect!(self => self.card: column, row);
        for n in 0..3 {
            if self.showing.val() {
                self.studio[n].next = self.matrix.out_pixel[n].val();
            } else if self.card.lit.val() {
                self.studio[n].next = WHITE.into();
            } else if n == 2 {
                self.studio[n].next = CARD_BLUE.into();
            } else {
                self.studio[n].next = BLACK.into();
            }
            // 298 / 256 is 255 / 219.
            self.full[n].x.next = (((self.studio[n].val() - BLACK) * 298 + 128) >> 8).into();
            self.rgb[n].next = self.full[n].y.val().into();
            if self.studio_range.val() {
                self.rgb[n].next = self.studio[n].val();
            }
        }
    }
}
