//! Takes the newest frame from memory, in place of the picture that passes through.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Reply, Request};
use widecast_spec::raster::Standard;

use super::{BUFFER_BITS, FIRST_BUFFER, RUN_WORDS, frame_words};

/// Reading starts on this line. Before it, whatever a fault left behind is thrown away.
const FETCH_LINE: usize = 8;
/// A run is asked for when no more words than this are on their way or waiting.
const LOW_WATER: usize = 500 - RUN_WORDS;
/// A live frame is shown this many times at most, and then the pattern takes over.
const MOST_SHOWINGS: usize = 3;

/// Its output is two beats after its input.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct FrameReader {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Reg<Position, Out>,
    pub out_y: Reg<U<10>, Out>,
    pub out_c: Reg<U<10>, Out>,
    /// Show the stored frame if there is one; and keep it however old it gets.
    pub wanted: Signal<In, Bit>,
    pub still: Signal<In, Bit>,
    /// From the writer, and to it.
    pub newest: Signal<In, U<2>>,
    pub finished: Signal<In, Bit>,
    pub reading: Reg<U<2>, Out>,
    pub showing: Reg<Bit, Out>,
    /// New frames keep coming.
    pub fed: Signal<Out, Bit>,
    pub dropped: Reg<U<7>, Out>,
    pub repeated: Reg<U<7>, Out>,
    pub underflow: Reg<Bit, Out>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,

    frame_starts: Reg<Bit>,
    stored: Reg<Bit>,
    fresh: Reg<Bit>,
    #[default(Reg::new(MOST_SHOWINGS))]
    showings: Reg<U<2>>,
    fetching: Reg<Bit>,
    flushing: Reg<Bit>,
    words: Reg<U<18>>,
    run_left: Reg<U<7>>,
    pending: Reg<U<10>>,
    taken: Signal<Local, Bit>,
    fetched: Fifo<9, U<32>>,
    area: Strobed<PictureArea>,
    last_at: Reg<Position>,
    last_y: Reg<U<10>>,
    last_c: Reg<U<10>>,
    using: Signal<Local, Bit>,
    frame_words: Param,
    #[default(constants![BUFFER_BITS, FETCH_LINE, FIRST_BUFFER, LOW_WATER, MOST_SHOWINGS, RUN_WORDS])]
    constants: Constants,
}

impl FrameReader {
    pub fn new(standard: Standard) -> Self {
        Self {
            area: Strobed::new(PictureArea::new(standard)),
            frame_words: Param::new(frame_words(standard)),
            ..Self::default()
        }
    }
}

impl Logic for FrameReader {
    #[hdl_gen]
    fn update(&mut self) {
        // Which frame to show.
        self.frame_starts.next =
            self.valid.val() && self.at.val().line == 1 && self.at.val().sample == 0;
        self.fed.next = self.fresh.val() || self.showings.val() < MOST_SHOWINGS;
        if self.frame_starts.val() {
            self.reading.next = self.newest.val();
            self.fresh.next = false;
            self.showings.next = (self.showings.val() + self.fed.val()).into();
            self.showing.next = self.wanted.val()
                && (self.finished.val()
                    || self.fed.val()
                    || (self.still.val() && self.stored.val()));
            if self.fresh.val() || self.finished.val() {
                self.showings.next = 1.into();
            } else if self.fed.val() && !self.still.val() {
                self.repeated.next = (self.repeated.val() + 1).into();
            }
        }
        if self.finished.val() {
            self.stored.next = true;
            self.fresh.next = !self.frame_starts.val();
            self.dropped.next = (self.dropped.val() + self.fresh.val()).into();
        }

        // Fetching it.
        self.request.next.valid = self.run_left.val() != 0;
        self.request.next.write = false;
        self.request.next.address =
            ((self.reading.val() << BUFFER_BITS) | self.words.val() | FIRST_BUFFER).into();
        self.request.next.data = 0.into();
        self.taken.next = self.request.val().valid && self.reply.val().ready;
        self.flushing.next = self.last_at.val().line < FETCH_LINE;
        self.fetching.next =
            self.showing.val() && !self.flushing.val() && self.pending.val() <= LOW_WATER;
        if self.flushing.val() {
            self.words.next = 0.into();
            self.run_left.next = 0.into();
        } else if self.taken.val() {
            self.words.next = (self.words.val() + 1).into();
            self.run_left.next = (self.run_left.val() - 1).into();
        } else if self.run_left.val() == 0
            && self.fetching.val()
            && self.words.val() != self.frame_words.val()
        {
            self.run_left.next = RUN_WORDS.into();
        }
        self.fetched.push.next = self.reply.val().valid;
        self.fetched.data.next = self.reply.val().data;
        self.using.next = self.valid.val() && self.showing.val() && self.area.in_picture.val();
        self.fetched.pop.next = self.fetched.available.val()
            && (self.flushing.val() || (self.using.val() && self.area.column.val().get_bit(0)));
        self.pending.next = (self.pending.val() + self.taken.val() - self.fetched.pop.val()).into();
        if (self.using.val() && !self.fetched.available.val()) || self.fetched.overflow.val() {
            self.underflow.next = true;
        }

        // The stream.
        connect!(self => self.area: valid, at);
        if self.valid.val() {
            self.last_at.next = self.at.val();
            self.last_y.next = self.y.val();
            self.last_c.next = self.c.val();
            self.out_at.next = self.last_at.val();
            self.out_y.next = self.last_y.val();
            self.out_c.next = self.last_c.val();
        }
        if self.using.val() && self.area.column.val().get_bit(0) {
            self.out_c.next = (self.fetched.front.val().get_bits::<8>(16) << 2).into();
            self.out_y.next = (self.fetched.front.val().get_bits::<8>(24) << 2).into();
        } else if self.using.val() {
            self.out_c.next = (self.fetched.front.val().get_bits::<8>(0) << 2).into();
            self.out_y.next = (self.fetched.front.val().get_bits::<8>(8) << 2).into();
        }
    }
}
