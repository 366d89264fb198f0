//! Steps through a frame's program.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::receiver::palplus::TURN_BEATS;
use widecast_spec::receiver::program::{Kind, PAIR_LINES, Programs, TURNS};

use crate::stored::Turns;

const PLAIN: usize = Kind::Plain as usize;
const FILM: usize = Kind::Film as usize;
const ROWS: usize = Lines625.picture_rows();
const SECOND_FIELD_LINE: usize = Lines625.second_field_line();

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Turn {
    /// The line that is read, or 0; the other of its pair; and the first field's of the two.
    pub line: U<10>,
    pub partner: U<10>,
    pub pair: U<10>,
    pub helper: Bit,
    /// It is a line of Colour Plus.
    pub paired: Bit,
    /// How a row is made, or 0 if none is.
    pub recipe: U<7>,
}

#[derive(LogicBlock, Default)]
pub(super) struct Sequencer {
    pub busy: Signal<In, Bit>,
    pub kind: Signal<In, U<2>>,
    pub beat: Signal<Out, U<10>>,
    pub now: Reg<Turn, Out>,
    /// From the beat of the turn before at which lines are fetched.
    pub coming: Reg<Turn, Out>,
    /// The row that this turn makes, if it makes one.
    pub row: Reg<U<10>, Out>,
    /// The frame's last beat.
    pub ends: Signal<Out, Bit>,
    turns: Turns,
    /// Each turn's place has the one that follows it.
    program: Rom<12, U<18>>,
    line: Signal<Local, U<10>>,
}

impl Sequencer {
    pub fn new(programs: &Programs) -> Self {
        let word = |address: usize| {
            let turn = programs.turns[address >> 10].get(address % 1024 + 1);
            turn.map_or(0, |turn| turn.recipe << 11 | usize::from(turn.helper) << 10 | turn.line)
        };
        let turns = Turns::new(TURNS, TURN_BEATS);
        Self { turns, program: Rom::new((0..1 << 12).map(word)), ..Self::default() }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        self.program.address.next = ((self.kind.val() << 10) | self.turns.turn.val()).into();
        self.line.next = self.program.data.val().into();
        self.coming.next.line = self.line.val();
        self.coming.next.helper = self.program.data.val().get_bit(10);
        self.coming.next.recipe = self.program.data.val().get_bits::<7>(11);
        self.coming.next.paired = self.line.val() != 0
            && !self.program.data.val().get_bit(10)
            && self.kind.val() != PLAIN;
        if self.line.val() < SECOND_FIELD_LINE {
            self.coming.next.partner = (self.line.val() + PAIR_LINES).into();
            self.coming.next.pair = self.line.val();
        } else {
            self.coming.next.partner = (self.line.val() - PAIR_LINES).into();
            self.coming.next.pair = (self.line.val() - PAIR_LINES).into();
        }

        connect!(self => self.turns: busy);
        connect!(self.turns => self: beat, ends);
        if self.turns.turning.val() {
            self.now.next = self.coming.val();
            if self.ends.val() {
                self.row.next = 0.into();
            } else if self.now.val().recipe != 0 && self.kind.val() == FILM {
                self.row.next = (self.row.val() + 1).into();
            } else if self.now.val().recipe != 0 && self.row.val() == ROWS - 2 {
                self.row.next = 1.into();
            } else if self.now.val().recipe != 0 {
                self.row.next = (self.row.val() + 2).into();
            }
        }
    }
}
