//! Moves whole lines between the line buffers and one memory port.

use widecast_rtl_common::prelude::*;

use super::plane::Plane;
use crate::{ADDRESS_BITS, Reply, Request};

/// A stream by its number from 1, or 0 for none. The writers have the low numbers.
type Stream = U<STREAM_BITS>;
const STREAM_BITS: usize = 5;

/// At its `turn`, a stream's last line must have been moved, and its next is posted if `wanted`.
///
/// Lines are moved one at a time, that of the highest stream first. The port rests for a clock
/// after each, so that an arbiter can pass it on. One read may start while another is still being
/// answered, which hides the memory's latency.
#[derive(LogicBlock, Default)]
pub(super) struct Mover {
    pub turn: Vec<Signal<In, Bit>>,
    pub wanted: Vec<Signal<In, Bit>>,
    pub address: Vec<Signal<In, U<ADDRESS_BITS>>>,
    /// Each writer gives this word of its line on the next clock.
    pub next_asked: Signal<Out, U<8>>,
    pub data: Vec<Signal<In, U<32>>>,
    pub writing: Vec<Signal<Out, Bit>>,
    /// The reply is this word of that stream's line.
    pub answered: Reg<U<8>, Out>,
    pub deliver: Vec<Signal<Out, Bit>>,
    pub request: Reg<Request, Out>,
    pub reply: Signal<In, Reply>,
    pub overrun: Reg<Bit, Out>,

    waiting: Vec<Reg<Bit>>,
    posted: Vec<Reg<U<ADDRESS_BITS>>>,
    chosen: Signal<Local, Stream>,
    asking: Reg<Stream>,
    asked: Reg<U<8>>,
    first_address: Signal<Local, U<ADDRESS_BITS>>,
    last_asked: Signal<Local, U<8>>,
    /// The port can take another request.
    moving: Signal<Local, Bit>,
    /// The reader whose replies come next, and the one whose replies are coming.
    queued: Reg<Stream>,
    answering: Reg<Stream>,
    last_answered: Signal<Local, U<8>>,
    writers: Param,
    last_word: Vec<Param>,
}

impl Mover {
    pub fn new(written: &[Plane], read: &[Plane]) -> Self {
        let streams = written.len() + read.len();
        assert!(streams < 1 << STREAM_BITS, "{streams} streams are too many for one mover");
        Self {
            turn: many(streams),
            wanted: many(streams),
            address: many(streams),
            data: many(written.len()),
            writing: many(written.len()),
            deliver: many(streams),
            waiting: many(streams),
            posted: many(streams),
            writers: Param::new(written.len()),
            last_word: Param::each(written.iter().chain(read).map(|plane| plane.row_words() - 1)),
            ..Self::default()
        }
    }
}

impl Logic for Mover {
    #[hdl_gen]
    fn update(&mut self) {
        self.chosen.next = 0.into();
        self.first_address.next = self.posted[0].val();
        self.last_asked.next = self.last_word[0].val().into();
        self.last_answered.next = self.last_word[0].val().into();
        for n in 0..self.waiting.len() {
            if self.waiting[n].val() && (self.writers.val() > n || self.queued.val() == 0) {
                self.chosen.next = (n + 1).into();
            }
            if self.asking.val() == n + 1 {
                self.waiting[n].next = false;
                self.first_address.next = self.posted[n].val();
                self.last_asked.next = self.last_word[n].val().into();
            }
            if self.turn[n].val() {
                if self.waiting[n].val()
                    || self.writers.val() > n && self.asking.val() == n + 1
                    || self.writers.val() <= n
                        && (self.queued.val() == n + 1 || self.answering.val() == n + 1)
                {
                    self.overrun.next = true;
                }
                if self.wanted[n].val() {
                    self.waiting[n].next = true;
                    self.posted[n].next = self.address[n].val();
                }
            }
            self.deliver[n].next = false;
        }
        for n in 0..self.writing.len() {
            self.writing[n].next = self.waiting[n].val() || self.asking.val() == n + 1;
        }
        for n in self.data.len()..self.deliver.len() {
            if self.answering.val() == n + 1 {
                self.deliver[n].next = self.reply.val().valid;
                self.last_answered.next = self.last_word[n].val().into();
            }
        }

        if self.answering.val() == 0
            || self.reply.val().valid && self.answered.val() == self.last_answered.val()
        {
            self.answering.next = self.queued.val();
            self.answered.next = 0.into();
            self.queued.next = 0.into();
        } else if self.reply.val().valid {
            self.answered.next = (self.answered.val() + 1).into();
        }

        self.moving.next = self.reply.val().ready || !self.request.val().valid;
        self.next_asked.next = self.asked.val();
        if self.asking.val() == 0 {
            self.next_asked.next = 0.into();
        } else if self.moving.val() {
            self.next_asked.next = (self.asked.val() + 1).into();
        }
        self.asked.next = self.next_asked.val();
        if self.moving.val() {
            if self.asking.val() == 0 {
                self.asking.next = self.chosen.val();
                if self.chosen.val() > self.writers.val() {
                    self.queued.next = self.chosen.val();
                }
            } else if self.asked.val() == self.last_asked.val() {
                self.asking.next = 0.into();
            }
            self.request.next.valid = self.asking.val() != 0;
            self.request.next.write = self.asking.val() <= self.writers.val();
            self.request.next.address = (self.first_address.val() >> 8 << 8
                | (self.first_address.val() + self.asked.val()).get_bits::<8>(0))
            .into();
            for n in 0..self.data.len() {
                if n == 0 || self.asking.val() == n + 1 {
                    self.request.next.data = self.data[n].val();
                }
            }
        }
    }
}
