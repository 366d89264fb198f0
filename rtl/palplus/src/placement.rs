//! Where the rows go in the raster: figure 17.

use widecast_rtl_common::prelude::*;
use widecast_rtl_macp::ColourPlus;
use widecast_spec::palplus::reference::BURST_LINE;
use widecast_spec::palplus::{Format, HELPER_ROWS, helper_line};

const ROW_LAG: usize = ColourPlus::ROW_LAG;
/// The letterbox's first line in field 1. Its partner in field 2 is 312 lines on.
const LETTERBOX_LINE: usize = Format::Letterbox.line(1);
const WHOLE_LINE: usize = Format::FullHeight.line(1);
const FIELD_LINES: usize = Format::Letterbox.line(0) - LETTERBOX_LINE;
const LETTERBOX_ROWS: usize = Format::Letterbox.rows();
const WHOLE_ROWS: usize = Format::FullHeight.rows();
const HELPER_LINE: usize = helper_line(0);

/// What the line that is being made holds, and its number, from the row that the vertical converter
/// names.
#[derive(LogicBlock, Default)]
pub(crate) struct Placement {
    pub letterbox: Signal<In, Bit>,
    pub source_row: Signal<In, U<10>>,
    pub in_helper: Signal<In, Bit>,
    pub band_row: Signal<In, U<10>>,
    /// The helper's row, or the one leaving Colour Plus, modulo 1024.
    pub row: Reg<U<10>, Out>,
    /// At most one of the three is high.
    pub picture: Reg<Bit, Out>,
    pub helper: Reg<Bit, Out>,
    pub burst: Reg<Bit, Out>,
    pub line: Reg<U<10>, Out>,
    first_line: Signal<Local, U<10>>,
}

impl Placement {
    /// `row`, and then the rest.
    pub const LATENCY: usize = 2 * latency::REGISTER;
}

impl Logic for Placement {
    #[hdl_gen]
    fn update(&mut self) {
        self.row.next = self.band_row.val();
        if !self.in_helper.val() {
            self.row.next = (self.band_row.val() - ROW_LAG).into();
        }
        self.helper.next = self.in_helper.val() && self.row.val() < HELPER_ROWS;
        self.picture.next = !self.in_helper.val()
            && (self.row.val() < LETTERBOX_ROWS
                || !self.letterbox.val() && self.row.val() < WHOLE_ROWS);
        // Source row 0 completes nothing, which leaves its line free for the reference burst.
        self.burst.next = self.letterbox.val() && self.source_row.val() == 0;

        if self.in_helper.val() && self.row.val() < HELPER_ROWS >> 1 {
            self.first_line.next = HELPER_LINE.into();
        } else if self.in_helper.val() {
            self.first_line.next = (HELPER_LINE + (LETTERBOX_ROWS >> 1)).into();
        } else if self.letterbox.val() {
            self.first_line.next = LETTERBOX_LINE.into();
        } else {
            self.first_line.next = WHOLE_LINE.into();
        }
        if self.source_row.val() == 0 {
            self.line.next = BURST_LINE.into();
        } else if self.row.val().get_bit(0) == self.in_helper.val() {
            self.line.next = (self.first_line.val() + (self.row.val() >> 1) + FIELD_LINES).into();
        } else {
            self.line.next = (self.first_line.val() + (self.row.val() >> 1)).into();
        }
    }
}

/// Whether a line is one of the 574 that are picture or helper from end to end.
#[derive(LogicBlock, Default)]
pub(crate) struct WholeLine {
    pub line: Signal<In, U<10>>,
    pub whole: Signal<Out, Bit>,
}

impl Logic for WholeLine {
    #[hdl_gen]
    fn update(&mut self) {
        self.whole.next = self.line.val() >= WHOLE_LINE
            && self.line.val() < WHOLE_LINE + (WHOLE_ROWS >> 1)
            || self.line.val() >= WHOLE_LINE + FIELD_LINES
                && self.line.val() < WHOLE_LINE + FIELD_LINES + (WHOLE_ROWS >> 1);
    }
}
