//! When each frame is taken in, worked on and sent, and under which settings.

use widecast_rtl_common::prelude::*;
use widecast_spec::palplus::SETTLING_FRAMES;
use widecast_spec::raster::Standard;

use crate::PalplusSettings;

const LINES: usize = Standard::Lines625.lines();
const ROW_1_LINE: usize = Standard::Lines625.line_of_row(1);
const ROW_2_LINE: usize = Standard::Lines625.line_of_row(2);
/// Work on a frame starts as soon as its row 1 has been to memory and back, and takes a row a line.
const FIRST_WORKING_LINE: usize = ROW_1_LINE + 2;
/// The delay beyond one frame. The last letterbox line of field 1 needs the whole frame, and would
/// be just in time with 29.
pub(crate) const EXTRA_LINES: usize = 35;

/// What is being worked on during a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Work {
    /// The source row, counting on to 624.
    pub row: U<10>,
    pub colour_frame: U<2>,
    pub letterbox: Bit,
    pub film: Bit,
    /// The frame before was worked on too.
    pub history: Bit,
    /// Receivers are still following a change of mode or of format (Appendix 4).
    pub black_helper: Bit,
    pub black_picture: Bit,
}

/// Counts the rows that are worked on and the lines that are sent, from the lines that come in.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Sequencer {
    pub at: Signal<In, Position>,
    pub settings: Signal<In, PalplusSettings>,

    pub work: Signal<Out, Work>,
    /// The line that brought the next source row, one beat later still.
    pub next_source_line: Reg<U<10>, Out>,
    pub out_at: Reg<Position, Out>,
    pub sending: Reg<PalplusSettings, Out>,
    /// The frame that is being sent came in whole, after the reset.
    pub sending_whole: Reg<Bit, Out>,

    taking: Reg<PalplusSettings>,
    taking_whole: Reg<Bit>,
    working: Reg<PalplusSettings>,
    working_whole: Reg<Bit>,
    working_frame: Reg<U<2>>,
    history: Reg<Bit>,
    row: Reg<U<10>>,
    /// Frames left to wait.
    mode_settling: Reg<U<4>>,
    format_settling: Reg<U<4>>,
    out_line: Signal<Local, U<10>>,
    out_frame: Signal<Local, U<2>>,
    #[default(Param::new(Standard::Lines625.second_field_line()))]
    second_field_line: Param,
}

impl Sequencer {
    pub const LATENCY: usize = latency::REGISTER;
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        if self.at.val().sample == 0 && self.at.val().line == 1 {
            self.taking.next = self.settings.val();
            self.taking_whole.next = true;
        }

        self.row.next = (self.at.val().line - FIRST_WORKING_LINE).into();
        if self.at.val().line < FIRST_WORKING_LINE {
            self.row.next = (self.at.val().line + (LINES - FIRST_WORKING_LINE)).into();
        }
        if self.at.val().sample == 0 && self.at.val().line == FIRST_WORKING_LINE {
            self.working.next = self.taking.val();
            self.working_whole.next = self.taking_whole.val();
            self.working_frame.next = (self.at.val().field >> 1).into();
            self.history.next = self.working_whole.val();
            if self.working_whole.val() && self.taking.val().film != self.working.val().film {
                self.mode_settling.next = SETTLING_FRAMES.into();
            } else if self.mode_settling.val() != 0 {
                self.mode_settling.next = (self.mode_settling.val() - 1).into();
            }
            if self.working_whole.val()
                && self.taking.val().letterbox != self.working.val().letterbox
            {
                self.format_settling.next = SETTLING_FRAMES.into();
            } else if self.format_settling.val() != 0 {
                self.format_settling.next = (self.format_settling.val() - 1).into();
            }
        }

        self.work.next.row = self.row.val();
        self.work.next.colour_frame = self.working_frame.val();
        self.work.next.letterbox = self.working.val().letterbox;
        self.work.next.film = self.working.val().film;
        self.work.next.history = self.history.val();
        self.work.next.black_picture = self.format_settling.val() != 0;
        self.work.next.black_helper =
            self.format_settling.val() != 0 || self.mode_settling.val() != 0;
        self.next_source_line.next = ((self.row.val() >> 1) + ROW_1_LINE).into();
        if self.row.val().get_bit(0) {
            self.next_source_line.next = ((self.row.val() >> 1) + ROW_2_LINE).into();
        }

        if self.at.val().line > EXTRA_LINES {
            self.out_line.next = (self.at.val().line - EXTRA_LINES).into();
            self.out_frame.next = ((self.at.val().field >> 1) - 1).into();
        } else {
            self.out_line.next = (self.at.val().line + (LINES - EXTRA_LINES)).into();
            self.out_frame.next = ((self.at.val().field >> 1) - 2).into();
        }
        self.out_at.next.field = (self.out_frame.val() << 1
            | (self.out_line.val() >= self.second_field_line.val()))
        .into();
        self.out_at.next.line = self.out_line.val();
        self.out_at.next.sample = self.at.val().sample;
        if self.at.val().sample == 0 && self.at.val().line == EXTRA_LINES + 1 {
            self.sending.next = self.working.val();
            self.sending_whole.next = self.working_whole.val();
        }
    }
}
