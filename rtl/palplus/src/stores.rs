//! What the encoder keeps in memory, and when it moves it.
//!
//! Each line number has four pages: its finished line in an even frame, its source luma, its finished
//! line in an odd frame, and its source chroma. The motion detector's records come after them all.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{FrameStore, PAGE_WORDS, Plane, READ_LEAD, Reply, Request};
use widecast_rtl_qmf::palplus::PalplusQmf;
use widecast_spec::palplus::Format::FullHeight;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::raster::Standard::Lines625;

use crate::placement::WholeLine;
use crate::row_encoder::{BANDS, FINISHED, PLACED, RECALL, RECORD};
use crate::sequencer::Sequencer;

const fn plane(first_page: usize, pages_apart: usize, rows: usize) -> Plane {
    let (base, pitch) = (first_page * PAGE_WORDS, pages_apart * PAGE_WORDS);
    Plane { base, pitch, rows, samples: PICTURE_WIDTH, bits: 10, step: 1 }
}

// The streams, each way. The higher goes first, and its line ends no later, so the seven rows of a
// line are all in time even if the memory has none to spare.
const CODES: usize = 0;
const LUMA: usize = 1;
const CHROMA: usize = 2;
const MOTION: usize = 3;
const LINES: usize = Lines625.lines();
const PLANES: [Plane; 4] = [
    plane(0, 2, 2 * LINES),
    plane(1, 4, LINES),
    plane(3, 4, LINES),
    plane((4 * LINES).next_multiple_of(512), 1, FullHeight.rows() / 2 + 1),
];
const _: () = assert!(PLANES[CHROMA].end() <= PLANES[MOTION].base);
pub(crate) const MEMORY_WORDS: usize = PLANES[MOTION].end().next_multiple_of(PAGE_WORDS);

const FIRST_SAMPLE: usize = Lines625.first_picture_sample();
/// The sample at which column 0 of a source row enters the vertical converter.
pub(crate) const SOURCE: usize = BANDS - PalplusQmf::LATENCY;
/// That at which column 0 of a finished line enters the transmitter.
const SENT: usize = FIRST_SAMPLE + Sequencer::LATENCY;
const _: () =
    assert!(SOURCE >= PLACED + READ_LEAD, "a line's rows are known when they are fetched");

/// All but `at` holds for the line. What is fetched in one line comes out in those that follow.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Stores {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    /// Source lines go in as they come, and come out in frame order.
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub next_source_line: Signal<In, U<10>>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    /// The record of a pair of rows comes back a frame later.
    pub store_record: Signal<In, Bit>,
    pub pair: Signal<In, U<9>>,
    pub record: Signal<In, S<10>>,
    pub fetch_record: Signal<In, Bit>,
    pub next_pair: Signal<In, U<9>>,
    pub recalled: Signal<Out, S<10>>,
    /// Finished lines go in in frame order, and come out as they are sent. A row is twice the line's
    /// number, and one more in an odd frame.
    pub store: Signal<In, Bit>,
    pub store_row: Signal<In, U<11>>,
    pub code: Signal<In, U<10>>,
    pub fetch: Signal<In, Bit>,
    pub fetch_row: Signal<In, U<11>>,
    pub stored: Signal<Out, U<10>>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,
    incoming: WholeLine,
    wanted: WholeLine,
    #[default(FrameStore::new(PLANES, PLANES))]
    frames: FrameStore<4, 4>,
}

impl Logic for Stores {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.frames: reply);
        connect!(self.frames => self: request, overrun);

        self.incoming.line.next = self.at.val().line;
        self.frames.write[LUMA].next.valid = self.valid.val();
        self.frames.write[LUMA].next.start = self.at.val().sample == FIRST_SAMPLE;
        self.frames.write[LUMA].next.wanted = self.incoming.whole.val();
        self.frames.write[LUMA].next.row = self.at.val().line.into();
        self.frames.write[CHROMA].next = self.frames.write[LUMA].val();
        self.frames.x[LUMA].next = self.y.val().into();
        self.frames.x[CHROMA].next = self.c.val().into();

        self.wanted.line.next = self.next_source_line.val();
        self.frames.read[LUMA].next.valid = self.valid.val();
        self.frames.read[LUMA].next.start = self.at.val().sample == SOURCE - READ_LEAD;
        self.frames.read[LUMA].next.wanted = self.wanted.whole.val();
        self.frames.read[LUMA].next.row = self.next_source_line.val().into();
        self.frames.read[CHROMA].next = self.frames.read[LUMA].val();
        self.out_y.next = self.frames.y[LUMA].val().into();
        self.out_c.next = self.frames.y[CHROMA].val().into();

        self.frames.write[MOTION].next.valid = self.valid.val();
        self.frames.write[MOTION].next.start = self.at.val().sample == RECORD;
        self.frames.write[MOTION].next.wanted = self.store_record.val();
        self.frames.write[MOTION].next.row = self.pair.val().into();
        self.frames.x[MOTION].next = self.record.val().into();

        self.frames.read[MOTION].next.valid = self.valid.val();
        self.frames.read[MOTION].next.start = self.at.val().sample == RECALL - READ_LEAD;
        self.frames.read[MOTION].next.wanted = self.fetch_record.val();
        self.frames.read[MOTION].next.row = self.next_pair.val().into();
        self.recalled.next = self.frames.y[MOTION].val().into();

        self.frames.write[CODES].next.valid = self.valid.val();
        self.frames.write[CODES].next.start = self.at.val().sample == FINISHED;
        self.frames.write[CODES].next.wanted = self.store.val();
        self.frames.write[CODES].next.row = self.store_row.val().into();
        self.frames.x[CODES].next = self.code.val().into();

        self.frames.read[CODES].next.valid = self.valid.val();
        self.frames.read[CODES].next.start = self.at.val().sample == SENT - READ_LEAD;
        self.frames.read[CODES].next.wanted = self.fetch.val();
        self.frames.read[CODES].next.row = self.fetch_row.val().into();
        self.stored.next = self.frames.y[CODES].val().into();
    }
}
