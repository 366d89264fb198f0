//! Moves whole lines between the line buffers and one memory port.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Reply, Request};

/// A line that a buffer wants moved.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Job {
    pub pending: Bit,
    pub address: U<20>,
    /// High for a clock if the last line was not moved in time.
    pub late: Bit,
}

/// What the mover is doing for a buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Service {
    pub start: Bit,
    pub busy: Bit,
    /// For a reader: the memory's reply is for it.
    pub deliver: Bit,
    /// The word of the line that is delivered now, or that a writer must offer on the next clock.
    pub word: U<8>,
}

/// The jobs, each by its number from 1 or as 0 for none, and how far they have come.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Progress {
    asking: U<4>,
    asked: U<8>,
    queued: U<4>,
    answering: U<4>,
    answered: U<8>,
}

/// Serves the jobs one at a time, each as one run of addresses that stays within 256 words, the
/// highest numbered first. The writers have the low numbers. One read may start while another is
/// still being answered, which hides the memory's latency.
#[derive(LogicBlock, Default)]
pub(super) struct Mover {
    pub jobs: Vec<Signal<In, Job>>,
    pub services: Vec<Signal<Out, Service>>,
    pub words: Vec<Signal<In, U<32>>>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    /// A job has been late, since reset.
    pub late: Reg<Bit, Out>,
    writers: Param,
    stations: Vec<Station>,
    progress: Reg<Progress>,
    address: Reg<U<20>>,
    chosen: Signal<Local, U<4>>,
    next_asked: Signal<Local, U<8>>,
    asked_all: Signal<Local, Bit>,
    answered_all: Signal<Local, Bit>,
}

impl Mover {
    /// Takes the length in words of each writer's lines, and of each reader's.
    pub fn new(writers: &[usize], readers: &[usize]) -> Self {
        let lengths = [writers, readers].concat();
        assert!(lengths.len() < 16 && lengths.iter().all(|words| (1..=256).contains(words)));
        let station = |(n, words): (usize, &usize)| Station {
            number: Param::new(n + 1),
            last_word: Param::new(words - 1),
            writers: Param::new(writers.len()),
            ..Station::default()
        };
        Self {
            jobs: many(lengths.len()),
            services: many(lengths.len()),
            words: many(writers.len()),
            writers: Param::new(writers.len()),
            stations: lengths.iter().enumerate().map(station).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Mover {
    #[hdl_gen]
    fn update(&mut self) {
        self.chosen.next = 0.into();
        self.asked_all.next = false;
        self.answered_all.next = false;
        for n in 0..self.stations.len() {
            self.stations[n].job.next = self.jobs[n].val();
            self.stations[n].progress.next = self.progress.val();
            if self.stations[n].may_start.val() {
                self.chosen.next = (n + 1).into();
                self.address.next = self.stations[n].address.val();
            }
            if self.stations[n].asked_all.val() {
                self.asked_all.next = true;
            }
            if self.stations[n].answered_all.val() {
                self.answered_all.next = true;
            }
            if self.stations[n].late.val() {
                self.late.next = true;
            }
        }

        self.request.next.valid = self.progress.val().asking != 0;
        self.request.next.write = self.progress.val().asking <= self.writers.val();
        self.request.next.address = (self.address.val() >> 8 << 8
            | (self.address.val() + self.progress.val().asked).get_bits::<8>(0))
        .into();
        self.request.next.data = self.words[0].val();
        for n in 1..self.words.len() {
            if self.progress.val().asking == n + 1 {
                self.request.next.data = self.words[n].val();
            }
        }
        if self.progress.val().asking == 0 {
            self.next_asked.next = 0.into();
            self.progress.next.asking = self.chosen.val();
        } else if self.reply.val().ready {
            self.next_asked.next = (self.progress.val().asked + 1).into();
            if self.asked_all.val() {
                self.progress.next.asking = 0.into();
            }
        } else {
            self.next_asked.next = self.progress.val().asked;
        }
        self.progress.next.asked = self.next_asked.val();

        if self.reply.val().valid {
            self.progress.next.answered = (self.progress.val().answered + 1).into();
        }
        if self.progress.val().answering == 0 || self.reply.val().valid && self.answered_all.val() {
            self.progress.next.answering = self.progress.val().queued;
            self.progress.next.answered = 0.into();
            self.progress.next.queued = 0.into();
        }
        if self.chosen.val() > self.writers.val() {
            self.progress.next.queued = self.chosen.val();
        }

        for n in 0..self.stations.len() {
            connect!(self => self.stations[n]: chosen, next_asked);
            self.stations[n].answer.next = self.reply.val().valid;
            self.services[n].next = self.stations[n].service.val();
        }
    }
}

/// The mover's view of one job.
#[derive(LogicBlock, Default)]
struct Station {
    pub job: Signal<In, Job>,
    pub progress: Signal<In, Progress>,
    pub chosen: Signal<In, U<4>>,
    pub next_asked: Signal<In, U<8>>,
    pub answer: Signal<In, Bit>,
    pub service: Signal<Out, Service>,
    pub address: Signal<Out, U<20>>,
    pub late: Signal<Out, Bit>,
    pub may_start: Signal<Out, Bit>,
    pub asked_all: Signal<Out, Bit>,
    pub answered_all: Signal<Out, Bit>,
    asking: Signal<Local, Bit>,
    answering: Signal<Local, Bit>,
    number: Param,
    last_word: Param,
    writers: Param,
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        self.address.next = self.job.val().address;
        self.late.next = self.job.val().late;
        self.asking.next = self.progress.val().asking == self.number.val();
        self.asked_all.next =
            self.asking.val() && self.progress.val().asked == self.last_word.val();
        self.may_start.next = self.job.val().pending && self.progress.val().asking == 0;
        self.answering.next = false;
        self.service.next.word = self.next_asked.val();
        if self.number.val() > self.writers.val() {
            self.may_start.next = self.job.val().pending
                && self.progress.val().asking == 0
                && self.progress.val().queued == 0;
            self.answering.next = self.progress.val().answering == self.number.val();
            self.service.next.word = self.progress.val().answered;
        }
        self.answered_all.next =
            self.answering.val() && self.progress.val().answered == self.last_word.val();
        self.service.next.start = self.chosen.val() == self.number.val();
        self.service.next.busy = self.asking.val()
            || self.answering.val()
            || self.progress.val().queued == self.number.val();
        self.service.next.deliver = self.answer.val() && self.answering.val();
    }
}
