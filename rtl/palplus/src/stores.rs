//! The frame stores, behind one memory port.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Reply, Request};

use crate::row_buffer::{ROW_WORDS, RowReader, RowWriter};

/// The stores: source luma, source chroma, the motion detector's records, and finished lines.
pub(crate) const SOURCE_Y: usize = 0;
pub(crate) const SOURCE_C: usize = 1;
pub(crate) const MOTION: usize = 2;
pub(crate) const FINISHED: usize = 3;
const STORES: usize = 4;
/// Rows set aside for a frame, whose lines are stored under their own numbers.
pub(crate) const FRAME_ROWS: usize = 640;
/// Each store's first row in memory, and the end of the last. A row takes 256 addresses.
const FIRST_ROWS: [usize; STORES + 1] =
    [0, FRAME_ROWS, 2 * FRAME_ROWS, 3 * FRAME_ROWS, 5 * FRAME_ROWS];
pub(crate) const MEMORY_WORDS: usize = FIRST_ROWS[STORES] << 8;

/// Works through the rows that were `wanted` at `load`, from the last, one word a `step`.
#[derive(LogicBlock, SmartDefault)]
struct Queue {
    pub load: Signal<In, Bit>,
    pub wanted: Vec<Signal<In, Bit>>,
    pub step: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub job: Signal<Out, U<3>>,
    pub word: Reg<U<8>, Out>,
    waiting: Vec<Reg<Bit>>,
    #[default(constants![ROW_WORDS])]
    constants: Constants,
}

impl Queue {
    fn new(jobs: usize) -> Self {
        Self { wanted: many(jobs), waiting: many(jobs), ..Self::default() }
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        self.busy.next = false;
        self.job.next = 0.into();
        for k in 0..self.waiting.len() {
            if self.waiting[k].val() {
                self.busy.next = true;
                self.job.next = k.into();
            }
        }
        if self.load.val() || self.step.val() && self.word.val() == ROW_WORDS - 1 {
            self.word.next = 0.into();
        } else if self.step.val() && self.busy.val() {
            self.word.next = (self.word.val() + 1).into();
        }
        for k in 0..self.waiting.len() {
            if self.load.val() {
                self.waiting[k].next = self.wanted[k].val();
            } else if self.step.val() && self.word.val() == ROW_WORDS - 1 && self.job.val() == k {
                self.waiting[k].next = false;
            }
        }
    }
}

/// In each turn, which lasts a line, every store may fetch one row and write the one that it took
/// in the turn before. Reads go first, and each row is one run of addresses.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Stores {
    pub valid: Signal<In, Bit>,
    /// High for one beat a line, when no row is being stored or played.
    pub new_turn: Signal<In, Bit>,
    /// High for the beats of a row that is to be kept: 720 samples of 10 bits.
    #[default(many(STORES))]
    pub store: Vec<Signal<In, Bit>>,
    #[default(many(STORES))]
    pub store_row: Vec<Signal<In, U<11>>>,
    #[default(many(STORES))]
    pub x: Vec<Signal<In, U<10>>>,
    /// Read as a turn starts. The row can be played from the next turn.
    #[default(many(STORES))]
    pub fetch: Vec<Signal<In, Bit>>,
    #[default(many(STORES))]
    pub fetch_row: Vec<Signal<In, U<11>>>,
    /// High for the beats of a row that is played. `y` follows by one beat.
    #[default(many(STORES))]
    pub play: Vec<Signal<In, Bit>>,
    #[default(many(STORES))]
    pub y: Vec<Signal<Out, U<10>>>,
    /// A turn has ended with work undone. It stays high until a reset.
    pub overrun: Reg<Bit, Out>,
    pub request: Reg<Request, Out>,
    pub reply: Signal<In, Reply>,
    #[default(Param::each(FIRST_ROWS.into_iter().take(STORES)))]
    first_row: Vec<Param>,
    #[default(many(STORES))]
    writers: Vec<RowWriter>,
    #[default(many(STORES))]
    readers: Vec<RowReader>,
    #[default(many(STORES))]
    fetched_row: Vec<Reg<U<12>>>,
    turn: Signal<Local, Bit>,
    /// Each store's write, and then each store's fetch.
    #[default(Queue::new(2 * STORES))]
    requests: Queue,
    #[default(Queue::new(STORES))]
    replies: Queue,
    /// Between `requests` and the port, while a writer looks up the word.
    staged: Reg<Bit>,
    staged_job: Reg<U<3>>,
    staged_word: Reg<U<8>>,
    moving: Signal<Local, Bit>,
    #[default(constants![STORES])]
    constants: Constants,
}

impl Logic for Stores {
    #[hdl_gen]
    fn update(&mut self) {
        self.turn.next = self.valid.val() && self.new_turn.val();
        self.moving.next = self.reply.val().ready || !self.request.val().valid;
        connect!(self => self.requests: turn as load, moving as step);
        self.replies.load.next = self.turn.val();
        self.replies.step.next = self.reply.val().valid;
        if self.turn.val()
            && (self.requests.busy.val() || self.staged.val() || self.replies.busy.val())
        {
            self.overrun.next = true;
        }

        if self.moving.val() {
            connect!(self.requests => self: busy as staged, job as staged_job, word as staged_word);
            self.request.next.valid = self.staged.val();
            self.request.next.write = self.staged_job.val() < STORES;
        }

        for k in 0..self.store.len() {
            self.requests.wanted[STORES + k].next = self.fetch[k].val();
            self.replies.wanted[k].next = self.fetch[k].val();
            self.requests.wanted[k].next = self.writers[k].filled.val();

            connect!(self => self.writers[k]: valid, turn);
            self.writers[k].store.next = self.store[k].val();
            self.writers[k].row.next = (self.store_row[k].val() + self.first_row[k].val()).into();
            self.writers[k].x.next = self.x[k].val();
            self.writers[k].word.next = self.staged_word.val();
            if self.moving.val() {
                self.writers[k].word.next = self.requests.word.val();
            }
            if self.moving.val() && self.staged_job.val() == k {
                self.request.next.address =
                    (self.writers[k].offered_row.val() << 8 | self.staged_word.val()).into();
                self.request.next.data = self.writers[k].data.val().into();
            }

            if self.turn.val() {
                self.fetched_row[k].next =
                    (self.fetch_row[k].val() + self.first_row[k].val()).into();
            }
            if self.moving.val() && self.staged_job.val() == STORES + k {
                self.request.next.address =
                    (self.fetched_row[k].val() << 8 | self.staged_word.val()).into();
            }
            connect!(self => self.readers[k]: valid, turn);
            self.readers[k].play.next = self.play[k].val();
            self.readers[k].arrives.next =
                self.reply.val().valid && self.replies.busy.val() && self.replies.job.val() == k;
            self.readers[k].word.next = self.replies.word.val();
            self.readers[k].data.next = self.reply.val().data.into();
            self.y[k].next = self.readers[k].y.val();
        }
    }
}
