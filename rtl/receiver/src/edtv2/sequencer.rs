//! Steps through a frame's program.

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::SOURCE_ROWS;
use widecast_spec::receiver::edtv2::program::{self, TURN_BEATS, TURNS};

use crate::stored::Turns;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Turn {
    /// The row that is read, if one is `wanted`.
    pub row: U<9>,
    pub wanted: Bit,
    /// The filters move on after this turn. Otherwise the next has the same rows.
    pub keep: Bit,
    /// A row of the picture is made.
    pub shown: Bit,
    /// The row of a band that has the helper, and the third of it.
    pub band_row: U<9>,
    pub place: U<2>,
    pub vh_inverted: Bit,
}

/// Plain NTSC's program, and then EDTV-II's. Each turn's place has the one that follows it.
fn programs() -> Rom<10, U<24>> {
    let programs = [program::plain(), program::letterbox()];
    let word = |address: usize| {
        let turn = programs[address >> 9].get(address % 512 + 1).copied().unwrap_or_default();
        let flags = [turn.row.is_some(), turn.keep, turn.shown, turn.helper.vh_inverted];
        let flags = flags.iter().rev().fold(0, |flags, &flag| flags << 1 | usize::from(flag));
        flags << 20 | turn.helper.place << 18 | turn.helper.row << 9 | turn.row.unwrap_or(0)
    };
    Rom::new((0..1 << 10).map(word))
}

#[derive(LogicBlock, SmartDefault)]
pub(super) struct Sequencer {
    pub busy: Signal<In, Bit>,
    pub wide: Signal<In, Bit>,
    pub beat: Signal<Out, U<10>>,
    pub now: Reg<Turn, Out>,
    /// From the beat of the turn before at which lines are fetched.
    pub coming: Reg<Turn, Out>,
    /// The row that this turn makes, if it makes one.
    pub row: Reg<U<10>, Out>,
    /// The frame's last beat.
    pub ends: Signal<Out, Bit>,
    #[default(Turns::new(TURNS, TURN_BEATS))]
    turns: Turns,
    #[default(programs())]
    program: Rom<10, U<24>>,
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.turns: busy);
        connect!(self.turns => self: beat, ends);
        self.program.address.next = self.turns.turn.val();
        if self.wide.val() {
            self.program.address.next = (self.turns.turn.val() | 512).into();
        }
        self.coming.next.row = self.program.data.val().get_bits::<9>(0);
        self.coming.next.band_row = self.program.data.val().get_bits::<9>(9);
        self.coming.next.place = self.program.data.val().get_bits::<2>(18);
        self.coming.next.wanted = self.program.data.val().get_bit(20);
        self.coming.next.keep = self.program.data.val().get_bit(21);
        self.coming.next.shown = self.program.data.val().get_bit(22);
        self.coming.next.vh_inverted = self.program.data.val().get_bit(23);

        if self.turns.turning.val() {
            self.now.next = self.coming.val();
            if self.ends.val() {
                self.row.next = 0.into();
            } else if self.now.val().shown && self.wide.val() {
                self.row.next = (self.row.val() + 1).into();
            } else if self.now.val().shown && self.row.val() == SOURCE_ROWS - 2 {
                self.row.next = 1.into();
            } else if self.now.val().shown {
                self.row.next = (self.row.val() + 2).into();
            }
        }
    }
}
