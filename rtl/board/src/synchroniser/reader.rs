//! Shows the newest frame, in place of the picture that passes through.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Access, READ_LEAD};
use widecast_spec::raster::Standard;

use super::{BUFFERS, RUN_PIXELS};

/// The first run of a frame is fetched on this line, and each of the others as the one before starts.
const FETCH_LINE: usize = 8;
/// The columns at which the two runs of a line are started.
const LEFT_START: i32 = -(READ_LEAD as i32);
const RIGHT_START: usize = RUN_PIXELS - READ_LEAD;

const _: () = assert!(PictureArea::LATENCY == latency::REGISTER, "`area` is that of `last_at`");

/// Its output is two beats after its input.
#[derive(LogicBlock, Default)]
pub(super) struct FrameReader {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Reg<Position, Out>,
    pub out_y: Reg<U<10>, Out>,
    pub out_c: Reg<U<10>, Out>,
    pub wanted: Signal<In, Bit>,
    pub still: Signal<In, Bit>,
    /// From the writer, and to it.
    pub newest: Signal<In, U<2>>,
    pub finished: Signal<In, Bit>,
    pub reading: Reg<U<2>, Out>,
    pub showing: Reg<Bit, Out>,
    pub fed: Signal<Out, Bit>,
    pub dropped: Reg<U<7>, Out>,
    pub repeated: Reg<U<7>, Out>,
    pub read: Signal<Out, Access>,
    /// Chroma, and above it luma.
    pub pixel: Signal<In, U<16>>,

    frame_starts: Reg<Bit>,
    stored: Reg<Bit>,
    fresh: Reg<Bit>,
    showings: Reg<U<4>>,
    area: Strobed<PictureArea>,
    picture_line: Reg<Bit>,
    row: Reg<U<12>>,
    last_at: Reg<Position>,
    last_y: Reg<U<10>>,
    last_c: Reg<U<10>>,
    picture_rows: Param,
    most_showings: Param,
}

impl FrameReader {
    pub fn new(standard: Standard, most_showings: usize) -> Self {
        Self {
            area: Strobed::new(PictureArea::new(standard)),
            picture_rows: Param::new(standard.picture_rows()),
            showings: Reg::new(most_showings),
            most_showings: Param::new(most_showings),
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
        self.fed.next = self.fresh.val() || self.showings.val() < self.most_showings.val();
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
        connect!(self => self.area: valid, at);
        self.picture_line.next =
            self.area.row.val() >= 0 && self.area.row.val() < self.picture_rows.val();
        self.read.next.valid = self.valid.val();
        self.read.next.start = self.area.column.val() == RIGHT_START
            || self.area.column.val() == LEFT_START && self.picture_line.val();
        self.read.next.wanted = self.showing.val()
            && (self.picture_line.val() || self.last_at.val().line == FETCH_LINE);
        self.read.next.row = self.row.val().into();
        if self.frame_starts.val() {
            self.row.next = self.newest.val().into();
        } else if self.valid.val() && self.read.val().start && self.read.val().wanted {
            self.row.next = (self.row.val() + BUFFERS).into();
        }

        // The stream.
        if self.valid.val() {
            connect!(self => self: at as last_at, y as last_y, c as last_c);
            connect!(self => self: last_at as out_at, last_y as out_y, last_c as out_c);
            if self.showing.val() && self.area.in_picture.val() {
                self.out_c.next = (self.pixel.val().get_bits::<8>(0) << 2).into();
                self.out_y.next = (self.pixel.val().get_bits::<8>(8) << 2).into();
            }
        }
    }
}
