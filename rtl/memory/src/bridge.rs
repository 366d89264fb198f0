//! A memory port on the video clock, backed by an SDRAM on a clock of its own.

use widecast_rtl_common::prelude::*;
use widecast_spec::sdram::Sdram;

use crate::{AsyncFifo, Reply, Request, SdramController, SdramPins};

/// The controller behind two clock crossings. `port_clock` must be at least half as fast as the
/// memory's, or read data could overflow, which `overflow` would show on the memory's clock.
#[derive(LogicBlock, Default)]
pub struct SdramBridge {
    pub port_clock: Signal<In, Bit>,
    pub port_reset: Signal<In, Bit>,
    pub request: Signal<In, Request>,
    pub reply: Signal<Out, Reply>,
    pub overflow: Signal<Out, Bit>,
    pub memory_clock: Signal<In, Bit>,
    pub memory_reset: Signal<In, Bit>,
    pub sdram: Signal<Out, SdramPins>,
    pub sdram_read_data: Signal<In, U<32>>,

    requests: Clocked<AsyncFifo<4, 5, Request>>,
    controller: Clocked<SdramController>,
    replies: Clocked<AsyncFifo<4, 5, U<32>>>,
}

impl SdramBridge {
    pub fn new(chip: Sdram, memory_clock_hz: f64) -> Self {
        Self {
            controller: Clocked::new(SdramController::new(chip, memory_clock_hz)),
            ..Self::default()
        }
    }
}

impl Logic for SdramBridge {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.requests: port_clock as write_clock, port_reset as write_reset);
        self.reply.next.ready = !self.requests.full.val();
        self.requests.push.next = self.request.val().valid;
        self.requests.data.next = self.request.val();

        connect!(self => self.requests: memory_clock as clock, memory_reset as reset);
        connect!(self => self.controller: memory_clock as clock, memory_reset as reset);
        connect!(self => self.controller: sdram_read_data);
        self.controller.request.next = self.requests.front.val();
        self.controller.request.next.valid = self.requests.available.val();
        self.requests.pop.next = self.controller.reply.val().ready;
        self.sdram.next = self.controller.sdram.val();

        connect!(self => self.replies: memory_clock as write_clock, memory_reset as write_reset);
        self.replies.push.next = self.controller.reply.val().valid;
        self.replies.data.next = self.controller.reply.val().data;
        self.overflow.next = self.replies.overflow.val();

        connect!(self => self.replies: port_clock as clock, port_reset as reset);
        self.replies.pop.next = true;
        self.reply.next.valid = self.replies.available.val();
        self.reply.next.data = self.replies.front.val();
    }
}
