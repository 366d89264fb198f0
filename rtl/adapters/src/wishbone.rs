//! Wishbone B4, with 32 bits of data and addresses that count words.

use widecast_rtl_common::chosen::{Chosen, W0};
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{ADDRESS_BITS, Reply, Request};

/// What register 3 reads as: "WCST".
pub const IDENTITY: u32 = u32::from_be_bytes(*b"WCST");
/// Requests that may wait for their acknowledgement.
pub const MOST_IN_FLIGHT: usize = 63;

/// An encoder's settings as the registers of a classic slave. All reset to zero.
///
/// | Word | Bits |
/// |---|---|
/// | 0 | 14:0 `wss`, 16 `send_wss`, 31:24 `mode` |
/// | 1 | 13:0 `id1`, 16 `send_id1` |
/// | 2 | 7:0 `status`, read only |
/// | 3 | [`IDENTITY`], read only |
///
/// The mode shares a word with the signalling, so that no frame gets one without the other.
#[derive(LogicBlock, Default)]
pub struct WishboneSettings {
    pub wb_cyc: Signal<In, Bit>,
    pub wb_stb: Signal<In, Bit>,
    pub wb_we: Signal<In, Bit>,
    pub wb_adr: Signal<In, U<2>>,
    pub wb_sel: Signal<In, U<4>>,
    pub wb_dat_w: Signal<In, U<32>>,
    pub wb_dat_r: Reg<U<32>, Out>,
    pub wb_ack: Signal<Out, Bit>,
    pub wss: Reg<U<15>, Out>,
    pub send_wss: Reg<U<1>, Out>,
    pub mode: Reg<U<8>, Out>,
    pub id1: Reg<U<14>, Out>,
    pub send_id1: Reg<U<1>, Out>,
    pub status: Signal<In, U<8>>,
    answering: Reg<Bit>,
    /// The word that was read, with the selected bytes replaced.
    merged: Signal<Local, U<32>>,
    selected: Signal<Local, U<32>>,
}

impl Logic for WishboneSettings {
    #[hdl_gen]
    fn update(&mut self) {
        self.answering.next = self.wb_cyc.val() && self.wb_stb.val() && !self.answering.val();
        self.wb_ack.next = self.wb_cyc.val() && self.wb_stb.val() && self.answering.val();

        if self.wb_adr.val() == 0 {
            self.wb_dat_r.next =
                (self.mode.val() << 24 | self.send_wss.val() << 16 | self.wss.val()).into();
        } else if self.wb_adr.val() == 1 {
            self.wb_dat_r.next = (self.send_id1.val() << 16 | self.id1.val()).into();
        } else if self.wb_adr.val() == 2 {
            self.wb_dat_r.next = self.status.val().into();
        } else {
            self.wb_dat_r.next = IDENTITY.into();
        }

        self.selected.next = ((self.wb_sel.val().get_bits::<1>(0) * 0xFF)
            | (self.wb_sel.val().get_bits::<1>(1) * 0xFF) << 8
            | (self.wb_sel.val().get_bits::<1>(2) * 0xFF) << 16
            | (self.wb_sel.val().get_bits::<1>(3) * 0xFF) << 24)
            .into();
        self.merged.next = (self.wb_dat_w.val() & self.selected.val()
            | self.wb_dat_r.val() & !self.selected.val())
        .into();
        if self.wb_ack.val() && self.wb_we.val() && self.wb_adr.val() == 0 {
            self.wss.next = self.merged.val().into();
            self.send_wss.next = (self.merged.val() >> 16).into();
            self.mode.next = (self.merged.val() >> 24).into();
        }
        if self.wb_ack.val() && self.wb_we.val() && self.wb_adr.val() == 1 {
            self.id1.next = self.merged.val().into();
            self.send_id1.next = (self.merged.val() >> 16).into();
        }
    }
}

/// The memory port as a pipelined master, at up to a word a clock.
///
/// A cycle lasts while any request is unanswered. `wb_err` counts as an acknowledgement, so that
/// the client never hangs, and sets `bus_error` until reset.
#[derive(LogicBlock, SmartDefault)]
pub struct WishboneMemory {
    pub memory_request: Signal<In, Request>,
    pub memory_reply: Signal<Out, Reply>,
    pub wb_cyc: Signal<Out, Bit>,
    pub wb_stb: Reg<Bit, Out>,
    pub wb_we: Reg<Bit, Out>,
    pub wb_adr: Reg<U<ADDRESS_BITS>, Out>,
    pub wb_sel: Signal<Out, U<4>>,
    pub wb_dat_w: Reg<U<32>, Out>,
    pub wb_dat_r: Signal<In, U<32>>,
    pub wb_stall: Signal<In, Bit>,
    pub wb_ack: Signal<In, Bit>,
    pub wb_err: Signal<In, Bit>,
    pub bus_error: Reg<Bit, Out>,
    /// Whether each request in flight is a read.
    #[default(crate::queue(MOST_IN_FLIGHT))]
    reads: Chosen<Fifo<W0, Bit>>,
    answered: Reg<Bit>,
    answer: Reg<U<32>>,
}

impl WishboneMemory {
    /// With up to this many requests in flight, which is one less than a power of two.
    pub fn with_in_flight(self, requests: usize) -> Self {
        Self { reads: crate::queue(requests), ..self }
    }
}

// Whether a request was a read must show by the time of its quickest answer: `wb_stb`, `answered`.
const _: () = assert!(latency::FIFO <= 2 * latency::REGISTER);

impl Logic for WishboneMemory {
    #[hdl_gen]
    fn update(&mut self) {
        self.memory_reply.next.ready =
            !self.reads.full.val() && (!self.wb_stb.val() || !self.wb_stall.val());
        self.reads.push.next = self.memory_request.val().valid && self.memory_reply.val().ready;
        self.reads.data.next = !self.memory_request.val().write;
        if !self.wb_stb.val() || !self.wb_stall.val() {
            self.wb_stb.next = self.reads.push.val();
            self.wb_we.next = self.memory_request.val().write;
            self.wb_adr.next = self.memory_request.val().address;
            self.wb_dat_w.next = self.memory_request.val().data;
        }
        self.wb_cyc.next = self.reads.level.val() != 0;
        self.wb_sel.next = 15.into();

        self.answered.next = self.wb_cyc.val() && (self.wb_ack.val() || self.wb_err.val());
        self.answer.next = self.wb_dat_r.val();
        if self.wb_cyc.val() && self.wb_err.val() {
            self.bus_error.next = true;
        }
        self.reads.pop.next = self.answered.val();
        self.memory_reply.next.valid = self.answered.val() && self.reads.front.val();
        self.memory_reply.next.data = self.answer.val();
    }
}
