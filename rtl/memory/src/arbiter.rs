//! Shares one memory port.

use widecast_rtl_common::prelude::*;

use crate::{Reply, Request};

/// The most words that one client may move before the next has a turn.
const TURN_WORDS: usize = 256;

/// Gives up to four clients the port in turn. A client keeps it for as long as it asks on every
/// clock, up to 256 words, so that runs stay within an open row. Read data goes back to whoever
/// asked for it; it must come two clocks or more after its request, and with fewer than 64 pending.
#[derive(LogicBlock, SmartDefault)]
pub struct Arbiter {
    pub request: Vec<Signal<In, Request>>,
    pub reply: Vec<Signal<Out, Reply>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,

    owner: Reg<U<2>>,
    words: Reg<U<8>>,
    taken: Signal<Local, Bit>,
    readers: Fifo<6, U<2>>,
    route: Vec<Route>,
    last_client: Param,
    #[default(Param::new(TURN_WORDS - 1))]
    last_word: Param,
}

impl Arbiter {
    pub fn new(clients: usize) -> Self {
        assert!((1..=4).contains(&clients));
        Self {
            request: many(clients),
            reply: many(clients),
            route: many(clients),
            last_client: Param::new(clients - 1),
            ..Self::default()
        }
    }

    /// With turns of up to `words`, which is from 1 to 256.
    pub fn with_turn(self, words: usize) -> Self {
        assert!((1..=TURN_WORDS).contains(&words));
        Self { last_word: Param::new(words - 1), ..self }
    }
}

impl Logic for Arbiter {
    #[hdl_gen]
    fn update(&mut self) {
        self.memory_request.next = self.request[0].val();
        for n in 0..self.request.len() {
            if self.owner.val() == n {
                self.memory_request.next = self.request[n].val();
            }
            self.route[n].memory_reply.next = self.memory_reply.val();
            self.route[n].owner.next = self.owner.val() == n;
            self.route[n].reader.next = self.readers.front.val() == n;
            self.reply[n].next = self.route[n].reply.val();
        }
        self.taken.next = self.memory_request.val().valid && self.memory_reply.val().ready;

        if !self.memory_request.val().valid
            || (self.taken.val() && self.words.val() == self.last_word.val())
        {
            self.words.next = 0.into();
            self.owner.next = (self.owner.val() + 1).into();
            if self.owner.val() == self.last_client.val() {
                self.owner.next = 0.into();
            }
        } else if self.taken.val() {
            self.words.next = (self.words.val() + 1).into();
        }

        self.readers.push.next = self.taken.val() && !self.memory_request.val().write;
        self.readers.data.next = self.owner.val();
        self.readers.pop.next = self.memory_reply.val().valid;
    }
}

/// One client's view of the reply.
#[derive(LogicBlock, Default)]
struct Route {
    pub memory_reply: Signal<In, Reply>,
    pub owner: Signal<In, Bit>,
    pub reader: Signal<In, Bit>,
    pub reply: Signal<Out, Reply>,
}

impl Logic for Route {
    #[hdl_gen]
    fn update(&mut self) {
        self.reply.next.ready = self.memory_reply.val().ready && self.owner.val();
        self.reply.next.valid = self.memory_reply.val().valid && self.reader.val();
        self.reply.next.data = self.memory_reply.val().data;
    }
}
