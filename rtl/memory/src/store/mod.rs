//! The frame store: lines of samples into a memory, and out again.
//!
//! ```text
//! x -> line writers -+         +-> line readers -> y
//!                    +- mover -+
//!                         |
//!                    memory port
//! ```

mod lines;
mod mover;
mod plane;

pub use lines::{Access, READ_LEAD};
pub use plane::{PAGE_WORDS, Plane};
use widecast_rtl_common::prelude::*;

use self::lines::{LineReader, LineWriter};
use self::mover::Mover;
use crate::{Reply, Request};

/// Writes some streams to their [`Plane`]s and reads others, through one memory port. Its user
/// gives only a schedule: an [`Access`] for each stream.
///
/// - A writer takes a line from `x`, beginning with the beat of its `start`. Beats may be on every
///   clock. The line is in memory by the end of that writer's next line.
/// - A reader fetches a row from one `start` to the next, and then gives it on `y`, beginning
///   [`READ_LEAD`] beats after each `start`, until it has fetched another. Beats are two clocks
///   apart or more. Between lines, `y` means nothing.
/// - Lines may follow each other with no gap, so a row that is too long for a page can be cut in two.
/// - Each line is one run of addresses. Readers go before writers, and of either the last goes first.
///   The memory keeps up if it can move one line of each stream in a line's time.
///
/// Each stream takes one block RAM. Reset drops the lines that are on their way.
#[derive(LogicBlock, SmartDefault)]
pub struct FrameStore<const WRITERS: usize, const READERS: usize> {
    #[default(many(WRITERS))]
    pub write: Vec<Signal<In, Access>>,
    /// Samples are the low bits of `x` and `y`.
    #[default(many(WRITERS))]
    pub x: Vec<Signal<In, U<32>>>,
    /// This writer's last line is not yet all in memory. It rises two clocks after the line's last beat.
    #[default(many(WRITERS))]
    pub writing: Vec<Signal<Out, Bit>>,
    #[default(many(READERS))]
    pub read: Vec<Signal<In, Access>>,
    #[default(many(READERS))]
    pub y: Vec<Signal<Out, U<32>>>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    /// Since reset, some line has not been moved in time.
    pub overrun: Signal<Out, Bit>,
    writers: Vec<LineWriter>,
    readers: Vec<LineReader>,
    mover: Mover,
}

impl<const WRITERS: usize, const READERS: usize> FrameStore<WRITERS, READERS> {
    pub fn new(written: [Plane; WRITERS], read: [Plane; READERS]) -> Self {
        written.iter().chain(&read).for_each(Plane::check);
        Self {
            writers: written.iter().map(LineWriter::new).collect(),
            readers: read.iter().map(LineReader::new).collect(),
            mover: Mover::new(&written, &read),
            ..Self::default()
        }
    }
}

impl<const WRITERS: usize, const READERS: usize> Logic for FrameStore<WRITERS, READERS> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.mover: reply);
        connect!(self.mover => self: request, overrun);
        for n in 0..self.writers.len() {
            self.writers[n].access.next = self.write[n].val();
            self.writers[n].x.next = self.x[n].val();
            self.mover.turn[n].next = self.writers[n].turn.val();
            self.mover.wanted[n].next = self.writers[n].wanted.val();
            self.mover.address[n].next = self.writers[n].address.val();
            self.mover.data[n].next = self.writers[n].data.val();
            self.writing[n].next = self.mover.writing[n].val();
            connect!(self.mover => self.writers[n]: next_asked as word);
        }
        for n in 0..self.readers.len() {
            self.readers[n].access.next = self.read[n].val();
            self.y[n].next = self.readers[n].y.val();
            self.mover.turn[WRITERS + n].next = self.readers[n].turn.val();
            self.mover.wanted[WRITERS + n].next = self.readers[n].wanted.val();
            self.mover.address[WRITERS + n].next = self.readers[n].address.val();
            self.readers[n].deliver.next = self.mover.deliver[WRITERS + n].val();
            self.readers[n].data.next = self.reply.val().data;
            connect!(self.mover => self.readers[n]: answered as word);
        }
    }
}
