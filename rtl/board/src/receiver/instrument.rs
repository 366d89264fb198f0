//! The board as an instrument: the ADC into memory and on to the host, or the host's samples round
//! and round to the DAC.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{FrameStore, PAGE_WORDS, Plane, READ_LEAD, Reply, Request};
use widecast_spec::control::{
    JOB_CAPTURE, JOB_LOAD, JOB_PLAY, JOB_RECEIVE, JOB_SEND, MOST_ROWS, ROW_SAMPLES, UPPER_HALF,
};
use widecast_spec::levels::Levels;

const PLANE: Plane =
    Plane { base: 0, pitch: PAGE_WORDS, rows: MOST_ROWS, samples: ROW_SAMPLES, bits: 10, step: 1 };

/// Every job goes through the rows from 0 to `last_row`, a sample on each beat. What makes a beat is
/// the ADC's strobe, or the second of a sample's two bytes.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Instrument {
    pub job: Signal<In, U<3>>,
    /// `job` is about to become `loaded`.
    pub restart: Signal<In, Bit>,
    pub last_row: Signal<In, U<13>>,
    pub done: Signal<Out, Bit>,
    pub valid: Signal<In, Bit>,
    pub adc: Signal<In, U<12>>,
    pub code: Reg<U<10>, Out>,
    /// Half of a sample from the host, and to it.
    pub loading: Signal<In, Bit>,
    pub loaded: Signal<In, U<7>>,
    pub send: Signal<Out, Bit>,
    pub said: Signal<Out, U<8>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,

    #[default(FrameStore::new([PLANE], [PLANE]))]
    store: FrameStore<1, 1>,
    writes: Signal<Local, Bit>,
    beat: Signal<Local, Bit>,
    sample: Reg<U<10>>,
    row: Reg<U<13>>,
    /// This row is to be moved; the last one was; and its samples are coming out of the store.
    moving: Reg<Bit>,
    moved: Reg<Bit>,
    live: [Reg<Bit>; READ_LEAD],
    lower_half: Reg<U<5>>,
    second_byte: Reg<Bit>,
    clocks: Reg<U<16>>,
    byte_clocks: Param,
    blanking: Param,
}

impl Instrument {
    pub fn new(levels: Levels, byte_clocks: u32) -> Self {
        let (code, blanking) = (Reg::new(levels.blanking), Param::new(levels.blanking));
        Self { code, blanking, byte_clocks: Param::new(byte_clocks), ..Self::default() }
    }
}

impl Logic for Instrument {
    #[hdl_gen]
    fn update(&mut self) {
        self.clocks.next = (self.clocks.val() + 1).into();
        if self.clocks.val() == self.byte_clocks.val() - 1 {
            self.clocks.next = 0.into();
        }
        self.send.next =
            self.job.val() == JOB_SEND && self.live[READ_LEAD - 1].val() && self.clocks.val() == 0;
        self.said.next = self.store.y[0].val().get_bits::<5>(0).into();
        if self.second_byte.val() {
            self.said.next = (self.store.y[0].val().get_bits::<5>(5) | UPPER_HALF).into();
        }
        if self.send.val() {
            self.second_byte.next = !self.second_byte.val();
        }
        if self.loading.val() {
            self.lower_half.next = self.loaded.val().into();
        }

        self.writes.next = self.job.val() == JOB_CAPTURE || self.job.val() == JOB_LOAD;
        self.store.x[0].next = self.adc.val().get_bits::<10>(2).into();
        self.beat.next = self.valid.val() && !self.done.val();
        if self.job.val() == JOB_LOAD {
            self.beat.next = self.loading.val() && (self.loaded.val() & UPPER_HALF) != 0;
            self.store.x[0].next = ((self.loaded.val() << 5) | self.lower_half.val()).into();
        } else if self.job.val() == JOB_SEND && self.live[READ_LEAD - 1].val() {
            self.beat.next = self.send.val() && self.second_byte.val();
        }
        self.store.write[0].next.valid = self.beat.val() && self.writes.val();
        self.store.write[0].next.start = self.sample.val() == 0;
        self.store.write[0].next.wanted = self.moving.val();
        self.store.write[0].next.row = self.row.val().into();
        self.store.read[0].next = self.store.write[0].val();
        self.store.read[0].next.valid = self.beat.val() && !self.writes.val();
        connect!(self => self.store: memory_reply as reply);
        connect!(self.store => self: request as memory_request, overrun);

        if self.beat.val() {
            self.live[0].next = self.moved.val();
            for n in 1..READ_LEAD {
                self.live[n].next = self.live[n - 1].val();
            }
            self.sample.next = (self.sample.val() + 1).into();
            if self.sample.val() == ROW_SAMPLES - 1 {
                self.sample.next = 0.into();
                self.moved.next = self.moving.val() && !self.writes.val();
                self.row.next = (self.row.val() + 1).into();
                if self.row.val() == self.last_row.val() {
                    self.row.next = 0.into();
                    self.moving.next = self.job.val() == JOB_PLAY;
                }
            }
        }
        self.done.next = !self.moving.val() && !self.moved.val() && !self.live[READ_LEAD - 1].val();
        if self.job.val() != JOB_PLAY {
            self.code.next = self.blanking.val().into();
        } else if self.beat.val() && self.live[READ_LEAD - 1].val() {
            self.code.next = self.store.y[0].val().into();
        }

        if self.restart.val() {
            self.sample.next = 0.into();
            self.row.next = 0.into();
            self.moving.next = self.loaded.val() != JOB_RECEIVE;
            self.moved.next = false;
            self.second_byte.next = false;
            for n in 0..READ_LEAD {
                self.live[n].next = false;
            }
        }
    }
}
