//! Gives each incoming frame a buffer.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::Access;
use widecast_spec::raster::Standard;

use super::{BUFFERS, PixelWord, RUN_WORDS, buffer_rows};

/// A frame counts only if it has all its words, and each reached the memory in time. A live one
/// must also have no more, and be followed by the next without a gap, which shows that the source
/// was sound to its last word.
#[derive(LogicBlock, Default)]
pub(super) struct FrameWriter {
    pub word: Signal<In, PixelWord>,
    pub still: Signal<In, Bit>,
    /// The buffer that is being read.
    pub reading: Signal<In, U<2>>,
    pub newest: Reg<U<2>, Out>,
    /// High for a clock when `newest` has changed.
    pub finished: Reg<Bit, Out>,
    pub write: Signal<Out, Access>,
    pub pixels: Reg<U<32>, Out>,
    /// The store has a run that is not yet all in memory.
    pub writing: Signal<In, Bit>,

    idle_clocks: Reg<U<20>>,
    /// A word waits a clock, so that a frame's buffer is chosen when the last has become `newest`.
    waiting: Reg<PixelWord>,
    spare: Signal<Local, U<2>>,
    buffer: Reg<U<2>>,
    /// `pixels` is new, and this is its place.
    placed: Reg<Bit>,
    row: Reg<U<12>>,
    column: Reg<U<8>>,
    /// The store is taking over a whole run.
    run_ends: Reg<Bit>,
    /// The frame is sound so far; it has all its words; and none is still on its way.
    sound: Reg<Bit>,
    full: Signal<Local, Bit>,
    settled: Signal<Local, Bit>,
    last_rows: Param,
    timeout_clocks: Param,
}

impl FrameWriter {
    pub fn new(standard: Standard, timeout_clocks: usize) -> Self {
        Self {
            last_rows: Param::new(BUFFERS * (buffer_rows(standard) - 1)),
            timeout_clocks: Param::new(timeout_clocks),
            ..Self::default()
        }
    }
}

impl Logic for FrameWriter {
    #[hdl_gen]
    fn update(&mut self) {
        self.idle_clocks.next =
            (self.idle_clocks.val() + (self.idle_clocks.val() != self.timeout_clocks.val())).into();
        if self.word.val().valid {
            self.idle_clocks.next = 0.into();
        }
        self.full.next =
            self.column.val() == RUN_WORDS - 1 && self.row.val() >= self.last_rows.val();
        self.run_ends.next = self.placed.val() && self.column.val() == RUN_WORDS - 1;
        self.settled.next = !(self.waiting.val().valid
            || self.placed.val()
            || self.run_ends.val()
            || self.writing.val());
        self.finished.next = false;
        if self.run_ends.val() && self.writing.val() {
            // The run before this one is being overwritten.
            self.sound.next = false;
        } else if self.idle_clocks.val() == self.timeout_clocks.val() && !self.still.val() {
            self.sound.next = false;
        } else if self.sound.val()
            && self.full.val()
            && self.settled.val()
            && (self.word.val().valid && self.word.val().first || self.still.val())
        {
            self.newest.next = self.buffer.val();
            self.finished.next = true;
            self.sound.next = false;
        }

        self.spare.next = 2.into();
        if self.newest.val() != 0 && self.reading.val() != 0 {
            self.spare.next = 0.into();
        } else if self.newest.val() != 1 && self.reading.val() != 1 {
            self.spare.next = 1.into();
        }
        self.waiting.next = self.word.val();
        self.placed.next =
            self.waiting.val().valid && (self.waiting.val().first || !self.full.val());
        self.pixels.next = self.waiting.val().pixels;
        if self.waiting.val().valid && self.waiting.val().first {
            self.buffer.next = self.spare.val();
            self.row.next = self.spare.val().into();
            self.column.next = 0.into();
            self.sound.next = true;
        } else if self.waiting.val().valid && !self.full.val() {
            self.column.next = (self.column.val() + 1).into();
            if self.column.val() == RUN_WORDS - 1 {
                self.row.next = (self.row.val() + BUFFERS).into();
                self.column.next = 0.into();
            }
        } else if self.waiting.val().valid && !self.still.val() {
            self.sound.next = false;
        }

        self.write.next.valid = self.placed.val();
        self.write.next.start = self.column.val() == 0;
        self.write.next.wanted = self.sound.val();
        self.write.next.row = self.row.val().into();
    }
}
