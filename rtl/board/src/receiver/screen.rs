//! From decoded rows, whenever they come, to a screen whose timing never changes.

use widecast_rtl_common::prelude::*;
use widecast_rtl_display::{Deinterlacer, DviTransmitter};
use widecast_rtl_memory::{ADDRESS_BITS, FrameStore, PAGE_WORDS, Plane, READ_LEAD, Reply, Request};
use widecast_rtl_receiver::MEMORY_ROWS;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

use super::painter::{BLACK, GREY, Painter};

/// After the decoder's rows come three places for frames. A place has two halves, each with luma and
/// chroma for every row, but the second has chroma only if frames can be pairs.
const PLANE: Plane = Plane {
    base: 0,
    pitch: PAGE_WORDS,
    rows: (1 << ADDRESS_BITS) / PAGE_WORDS,
    samples: PICTURE_WIDTH,
    bits: 8,
    step: 1,
};
pub(super) const ROW_WORDS: usize = PLANE.row_words();
const PLACES: usize = 3;

/// The column at which column 0 of the next row leaves the store.
const READ: i32 = -((Deinterlacer::LAG + Painter::LATENCY) as i32);
const FETCH: i32 = READ - READ_LEAD as i32;
/// The card shows after this many pictures with no new frame.
const PATIENCE: usize = 7;
pub(super) const WIDE: usize = Aspect::Full16x9 as usize;

/// How a frame is to be shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Framing {
    pub aspect: U<3>,
    /// Both fields show one instant; each is a picture of half the rows; or it is two whole pictures.
    pub film: Bit,
    pub progressive: Bit,
    pub paired: Bit,
}

/// Where a frame is. A pair has both halves of its place. Other frames put their luma in each half by
/// turns, so that the deinterlacer still has the last one's while its place is being filled again.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Place {
    number: U<2>,
    half: U<1>,
}

fn place(number: usize) -> Reg<Place> {
    Reg::new(Place { number: number.into(), ..Place::default() })
}

/// Each frame is shown as two pictures, one for each field. If the next has not come, the second is
/// shown again; if two have, the first of them is dropped.
///
/// It has two `WRITERS` for each picture that a frame can have.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Screen<const WRITERS: usize> {
    /// The pixels' strobe.
    pub valid: Signal<In, Bit>,
    /// A sample from the decoder, on a clock of that strobe, and whether it is of a pair's second.
    pub taken: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    pub row: Signal<In, U<10>>,
    pub column: Signal<In, U<10>>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub framing: Signal<In, Framing>,
    /// Something else has the memory.
    pub halted: Signal<In, Bit>,
    pub info_frame: Signal<In, Bit>,
    pub symbol: [Signal<Out, U<10>>; 3],
    pub showing: Reg<Bit, Out>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,

    #[default(FrameStore::new([PLANE; WRITERS], [PLANE; 3]))]
    store: FrameStore<WRITERS, 3>,
    filling: Reg<Place>,
    #[default(place(1))]
    waiting: Reg<Place>,
    #[default(place(2))]
    shown: Reg<Place>,
    last: Reg<Place>,
    waiting_as: Reg<Framing>,
    shown_as: Reg<Framing>,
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
    /// The first of the store's rows for the row that is written, and for each that is read.
    written: Signal<Local, U<13>>,
    read: [Reg<U<13>>; 2],
    in_picture: Reg<Bit>,
    deinterlacer: Strobed<Deinterlacer>,
    painter: Strobed<Painter>,
    dvi: Strobed<DviTransmitter>,
    rows: Param,
    planes: Param,
    place_rows: Param,
}

impl<const WRITERS: usize> Screen<WRITERS> {
    pub fn new(standard: Standard) -> Self {
        let (rows, planes) = (standard.picture_rows(), WRITERS.max(3));
        assert!(MEMORY_ROWS + PLACES * planes * rows <= PLANE.rows, "the frames do not fit");
        Self {
            deinterlacer: Strobed::new(Deinterlacer::new(standard.bt601().line_samples)),
            painter: Strobed::new(Painter::new(rows)),
            dvi: Strobed::new(DviTransmitter::new(standard)),
            rows: Param::new(rows),
            planes: Param::new(planes),
            place_rows: Param::new(planes * rows),
            ..Self::default()
        }
    }
}

impl<const WRITERS: usize> Logic for Screen<WRITERS> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.store: reply);
        connect!(self.store => self: request, overrun);
        self.written.next = (self.filling.val().number * self.place_rows.val()
            + self.row.val() * self.planes.val()
            + MEMORY_ROWS)
            .into();
        for n in 0..self.store.write.len() {
            self.store.write[n].next.valid = self.taken.val() && self.second.val() == (n >= 2);
            self.store.write[n].next.start = self.column.val() == 0;
            self.store.write[n].next.wanted = true;
            self.store.write[n].next.row = (self.written.val() + n).into();
            self.store.x[n].next = ((self.y.val() + 2) >> 2).into();
            if n % 2 == 1 {
                self.store.x[n].next = ((self.c.val() + 2) >> 2).into();
            }
        }
        if !self.framing.val().paired {
            self.store.write[0].next.row =
                (self.written.val() + (self.filling.val().half << 1)).into();
        }

        self.filled.next = self.taken.val()
            && self.second.val() == self.framing.val().paired
            && self.row.val() == self.rows.val() - 1
            && self.column.val() == PICTURE_WIDTH - 1;
        if self.filled.val() && self.spoilt.val() != 0 {
            self.spoilt.next = (self.spoilt.val() - 1).into();
        } else if self.filled.val() {
            self.fresh.next = true;
            self.filling.next.number = self.waiting.val().number;
            self.filling.next.half = (!self.waiting.val().half).into();
            connect!(self => self: filling as waiting, framing as waiting_as);
        }
        // `filled` is never high on the strobe.
        if self.valid.val()
            && self.dvi.row.val() == self.rows.val() - 1
            && self.dvi.column.val() == PICTURE_WIDTH - 1
        {
            if self.showing.val() && self.second_field.val() == 0 {
                self.second_field.next = 1.into();
            } else if self.fresh.val() {
                connect!(self => self: waiting as shown, waiting_as as shown_as);
                connect!(self => self: shown as last, shown as waiting);
                self.fresh.next = false;
                self.history.next = self.showing.val() && !self.shown_as.val().paired;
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

        self.fetching.next = self.showing.val()
            && self.dvi.row.val() >= -2
            && self.dvi.row.val() < self.rows.val() - 2;
        self.fetched_row.next = (self.dvi.row.val() + 2).into();
        if self.shown_as.val().progressive {
            self.fetched_row.next =
                (((self.dvi.row.val() + 2) >> 1 << 1) | self.second_field.val()).into();
        }
        self.read[0].next = (self.shown.val().number * self.place_rows.val()
            + self.fetched_row.val() * self.planes.val()
            + MEMORY_ROWS)
            .into();
        self.read[1].next = (self.last.val().number * self.place_rows.val()
            + self.fetched_row.val() * self.planes.val()
            + MEMORY_ROWS)
            .into();
        for n in 0..3 {
            self.store.read[n].next.valid = self.valid.val();
            self.store.read[n].next.start = self.dvi.column.val() == FETCH;
            self.store.read[n].next.wanted = self.fetching.val();
        }
        self.store.read[0].next.row = (self.read[0].val() + (self.shown.val().half << 1)).into();
        self.store.read[1].next.row = (self.read[0].val() + 1).into();
        self.store.read[2].next.row = (self.read[1].val() + (self.last.val().half << 1)).into();
        if self.shown_as.val().paired {
            for n in 0..2 {
                self.store.read[n].next.row =
                    (self.read[0].val() + (self.second_field.val() << 1) + n).into();
            }
            self.store.read[2].next.wanted = false;
        }

        if self.valid.val() {
            self.in_picture.next = self.dvi.row.val() >= -1
                && self.dvi.row.val() < self.rows.val() - 1
                && self.dvi.column.val() >= READ - 1
                && self.dvi.column.val() - PICTURE_WIDTH < READ - 1;
        }
        connect!(self => self.deinterlacer: valid, history);
        self.deinterlacer.missing.next = self.dvi.row.val().get_bits::<1>(0)
            == self.second_field.val()
            && !self.shown_as.val().film
            && !self.shown_as.val().progressive
            && !self.shown_as.val().paired;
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
            self.dvi.aspect.next = self.shown_as.val().aspect;
        }
        for lane in 0..3 {
            self.symbol[lane].next = self.dvi.symbol[lane].val();
        }
    }
}
