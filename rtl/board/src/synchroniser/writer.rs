//! Gives each incoming frame a buffer.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::Access;
use widecast_spec::raster::Standard;

use super::{BUFFERS, PixelWord, RUN_WORDS, buffer_rows};

/// A gap this long, 2.3 ms or more, is longer than vertical blanking: the source has stopped.
const GONE_CLOCKS: usize = (1 << 17) - 1;

/// A frame counts only if it has exactly its number of words. A live one must also be followed
/// by the next without a gap, which shows that the source was sound to its last word.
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

    idle_clocks: Reg<U<17>>,
    /// A word waits a clock, so that a frame's buffer is chosen when the last has become `newest`.
    waiting: Reg<PixelWord>,
    spare: Signal<Local, U<2>>,
    buffer: Reg<U<2>>,
    /// `pixels` is new, and this is its place.
    placed: Reg<Bit>,
    row: Reg<U<12>>,
    column: Reg<U<8>>,
    /// The frame is sound so far, and has all its words.
    sound: Reg<Bit>,
    full: Signal<Local, Bit>,
    last_rows: Param,
}

impl FrameWriter {
    pub fn new(standard: Standard) -> Self {
        Self { last_rows: Param::new(BUFFERS * (buffer_rows(standard) - 1)), ..Self::default() }
    }
}

impl Logic for FrameWriter {
    #[hdl_gen]
    fn update(&mut self) {
        self.idle_clocks.next =
            (self.idle_clocks.val() + (self.idle_clocks.val() != GONE_CLOCKS)).into();
        if self.word.val().valid {
            self.idle_clocks.next = 0.into();
        }
        self.full.next =
            self.column.val() == RUN_WORDS - 1 && self.row.val() >= self.last_rows.val();
        self.finished.next = false;
        if self.idle_clocks.val() == GONE_CLOCKS && !self.still.val() {
            self.sound.next = false;
        } else if self.sound.val()
            && self.full.val()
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
        self.placed.next = self.waiting.val().valid;
        self.pixels.next = self.waiting.val().pixels;
        if self.waiting.val().valid && self.waiting.val().first {
            self.buffer.next = self.spare.val();
            self.row.next = self.spare.val().into();
            self.column.next = 0.into();
            self.sound.next = true;
        } else if self.waiting.val().valid {
            self.column.next = (self.column.val() + 1).into();
            if self.column.val() == RUN_WORDS - 1 {
                self.row.next = (self.row.val() + BUFFERS).into();
                self.column.next = 0.into();
            }
            if self.full.val() {
                self.sound.next = false;
            }
        }

        self.write.next.valid = self.placed.val();
        self.write.next.start = self.column.val() == 0;
        self.write.next.wanted = self.sound.val();
        self.write.next.row = self.row.val().into();
    }
}
