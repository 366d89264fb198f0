//! Between a stream of rows and words of memory.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::PICTURE_WIDTH;

/// Words that hold a row, at three samples each.
pub(crate) const ROW_WORDS: usize = PICTURE_WIDTH / 3;

/// Counts the samples of a row in threes.
#[derive(LogicBlock, Default)]
struct Packing {
    pub active: Signal<In, Bit>,
    pub lane: Reg<U<2>, Out>,
    pub word: Reg<U<8>, Out>,
}

impl Logic for Packing {
    #[hdl_gen]
    fn update(&mut self) {
        self.lane.next = (self.lane.val() + 1).into();
        if !self.active.val() {
            self.lane.next = 0.into();
            self.word.next = 0.into();
        } else if self.lane.val() == 2 {
            self.lane.next = 0.into();
            self.word.next = (self.word.val() + 1).into();
        }
    }
}

/// Collects a row during one turn, and offers its words during the next.
#[derive(LogicBlock, Default)]
pub(crate) struct RowWriter {
    pub valid: Signal<In, Bit>,
    /// High for the one clock that starts a turn.
    pub turn: Signal<In, Bit>,
    /// High for the 720 beats of a row.
    pub store: Signal<In, Bit>,
    pub row: Signal<In, U<12>>,
    pub x: Signal<In, U<10>>,
    /// A row has come in during this turn.
    pub filled: Reg<Bit, Out>,
    pub offered_row: Reg<U<12>, Out>,
    /// `data` follows `word` by one clock.
    pub word: Signal<In, U<8>>,
    pub data: Signal<Out, U<30>>,
    packing: Strobed<Packing>,
    earlier: Reg<U<20>>,
    filling_row: Reg<U<12>>,
    half: Reg<Bit>,
    ram: Ram<9, U<30>>,
}

impl Logic for RowWriter {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.packing: valid, store as active);
        self.ram.write_data.next = (self.x.val() << 20 | self.earlier.val()).into();
        self.ram.write.next = self.valid.val() && self.packing.lane.val() == 2;
        self.ram.write_address.next = (self.packing.word.val() << 1 | self.half.val()).into();
        if self.valid.val() && self.store.val() {
            self.earlier.next = (self.ram.write_data.val() >> 10).into();
            self.filling_row.next = self.row.val();
            self.filled.next = true;
        }
        if self.turn.val() {
            self.half.next = !self.half.val();
            self.offered_row.next = self.filling_row.val();
            self.filled.next = false;
        }
        self.ram.read_address.next = (self.word.val() << 1 | !self.half.val()).into();
        self.data.next = self.ram.read_data.val();
    }
}

/// Takes the words of a row during one turn, and plays it in each later turn until it is replaced.
#[derive(LogicBlock, Default)]
pub(crate) struct RowReader {
    pub valid: Signal<In, Bit>,
    pub turn: Signal<In, Bit>,
    /// High for 720 beats. `y` follows by one beat.
    pub play: Signal<In, Bit>,
    pub y: Reg<U<10>, Out>,
    pub arrives: Signal<In, Bit>,
    pub word: Signal<In, U<8>>,
    pub data: Signal<In, U<30>>,
    packing: Strobed<Packing>,
    replaced: Reg<Bit>,
    half: Reg<Bit>,
    ram: Ram<9, U<30>>,
}

impl Logic for RowReader {
    #[hdl_gen]
    fn update(&mut self) {
        self.ram.write.next = self.arrives.val();
        self.ram.write_address.next = (self.word.val() << 1 | !self.half.val()).into();
        self.ram.write_data.next = self.data.val();
        if self.arrives.val() {
            self.replaced.next = true;
        }
        if self.turn.val() {
            self.half.next = self.half.val() != self.replaced.val();
            self.replaced.next = false;
        }

        connect!(self => self.packing: valid, play as active);
        self.ram.read_address.next = (self.packing.word.val() << 1 | self.half.val()).into();
        for lane in 0..3 {
            if self.valid.val() && self.packing.lane.val() == lane {
                self.y.next = self.ram.read_data.val().get_bits::<10>(10 * lane);
            }
        }
    }
}
