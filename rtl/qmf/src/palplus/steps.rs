//! Which output each source row completes.

use widecast_rtl_common::prelude::*;
use widecast_spec::palplus::{Format, HELPER_ROWS, Step};

const FIRST_CAMERA_ROW: usize = Step::FIRST_ROW[0];
const FIRST_FILM_ROW: usize = Step::FIRST_ROW[1];
const LETTERBOX_ROWS: usize = Format::Letterbox.rows();
const WHOLE_ROWS: usize = Format::FullHeight.rows();

/// A group of four source lines gives a letterbox line, the helper line, and two more letterbox
/// lines. In camera mode the fields take turns, field 2 first.
#[derive(LogicBlock, Default)]
pub(super) struct Steps {
    pub letterbox: Signal<In, Bit>,
    pub film: Signal<In, Bit>,
    pub row: Signal<In, U<10>>,
    /// The source row is not one of the 574 whole lines.
    pub black: Reg<Bit, Out>,
    pub phase: Reg<U<4>, Out>,
    pub helper: Reg<Bit, Out>,
    pub out_row: Reg<U<10>, Out>,
    /// The output is one that is transmitted.
    pub sent: Reg<Bit, Out>,
    /// Outputs since the first.
    count: Reg<S<11>>,
    /// The same within one field, or within the frame in film mode.
    turn: Signal<Local, S<11>>,
    /// The output's number in its band, within the field or the frame likewise.
    line: Signal<Local, S<11>>,
    in_helper: Signal<Local, Bit>,
}

impl Steps {
    /// Through `count`, to `helper` and `out_row`.
    pub const NAMED: usize = 2 * latency::REGISTER;
    /// On to `sent`.
    pub const LATENCY: usize = Self::NAMED + latency::REGISTER;
}

impl Logic for Steps {
    #[hdl_gen]
    fn update(&mut self) {
        self.black.next = self.row.val() == 0 || self.row.val() > WHOLE_ROWS;
        if self.film.val() {
            self.count.next = (self.row.val() - FIRST_FILM_ROW).into();
            self.turn.next = self.count.val();
        } else {
            self.count.next = (self.row.val() - FIRST_CAMERA_ROW).into();
            self.turn.next = (self.count.val() >> 1).into();
        }

        self.in_helper.next = self.turn.val().get_bits::<2>(0) == 1;
        if self.in_helper.val() {
            self.line.next = (self.turn.val() >> 2).into();
        } else {
            self.line.next = (self.turn.val() - ((self.turn.val() + 2) >> 2)).into();
        }

        self.helper.next = self.letterbox.val() && self.in_helper.val();
        if !self.letterbox.val() {
            self.phase.next = Step::DIRECT_PHASE.into();
            self.out_row.next = (self.row.val() - 1).into();
        } else if self.film.val() {
            self.phase.next = (self.count.val().get_bits::<2>(0) + Step::FILM_PHASE).into();
            self.out_row.next = self.line.val().into();
        } else {
            // The letterbox starts in field 2 and the helper in field 1.
            self.phase.next = self.count.val().get_bits::<3>(0).into();
            self.out_row.next = (self.line.val() << 1
                | (self.count.val().get_bits::<1>(0) ^ self.in_helper.val()))
            .into();
        }

        if self.helper.val() {
            self.sent.next = self.out_row.val() < HELPER_ROWS;
        } else {
            self.sent.next = !self.letterbox.val() || self.out_row.val() < LETTERBOX_ROWS;
        }
    }
}
