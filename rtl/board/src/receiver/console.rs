//! The receiver's registers.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Reply, Request};
use widecast_spec::control::{
    CHROMA_GAIN, DESIGN, DESIGN_RECEIVER, FAULTS, GAIN, HELPER, INFO_FRAME, INPUT, JOB, JOB_DONE,
    JOB_PLAY, JOB_RECEIVE, LAST_ROW_HIGH, LAST_ROW_LOW, NOISE, READ, SAMPLES, SELECT, SHOWING,
    SYSTEM, WSS_HIGH, WSS_LOW,
};
use widecast_spec::system::System;

use super::instrument::Instrument;

const FRAME_STORE_FAULT: u8 = 1 << 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Reception {
    pub locked: Bit,
    pub gain: U<7>,
    pub saturation: U<10>,
    pub noise: U<8>,
    pub wss: U<14>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Status {
    pub showing: Bit,
    pub faults: U<4>,
    pub reception: Reception,
}

/// Holds the settings, changes them for buttons and for the UART's bytes, and works the instrument.
#[derive(LogicBlock, SmartDefault)]
pub struct Console {
    pub received: Signal<In, Bit>,
    pub heard: Signal<In, U<8>>,
    pub send: Reg<Bit, Out>,
    pub said: Reg<U<8>, Out>,
    /// A press of the helper's button, and of the InfoFrame's.
    pub pressed: Signal<In, U<2>>,
    pub status: Signal<In, Status>,
    #[default(Reg::new(true))]
    pub use_helper: Reg<Bit, Out>,
    #[default(Reg::new(true))]
    pub info_frame: Reg<Bit, Out>,
    pub faults: Signal<Out, U<4>>,
    /// The instrument has the memory.
    pub busy: Signal<Out, Bit>,
    /// The strobe of the ADC and of the DAC.
    pub valid: Signal<In, Bit>,
    pub adc: Signal<In, U<12>>,
    pub code: Signal<Out, U<10>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,

    #[default(Reg::new(SYSTEM))]
    selected: Reg<U<6>>,
    write: Signal<Local, Bit>,
    answer: Signal<Local, U<7>>,
    job: Reg<U<3>>,
    last_row: [Reg<U<7>>; 2],
    instrument: Instrument,
    system_code: Param,
}

impl Console {
    /// A capture is sent at a byte every `byte_clocks`.
    pub fn new(system: &System, byte_clocks: u32) -> Self {
        Self {
            instrument: Instrument::new(system.levels, byte_clocks),
            system_code: Param::new(system.board_code().expect("a receiver's system has a code")),
            ..Self::default()
        }
    }
}

impl Logic for Console {
    #[hdl_gen]
    fn update(&mut self) {
        if self.received.val() && self.heard.val() >= SELECT {
            self.selected.next = self.heard.val().into();
        }
        self.write.next = self.received.val() && !self.heard.val().get_bit(7);
        self.use_helper.next = self.use_helper.val() != self.pressed.val().get_bit(0);
        self.info_frame.next = self.info_frame.val() != self.pressed.val().get_bit(1);
        self.instrument.restart.next = false;
        if self.write.val() {
            match self.selected.val().index() {
                HELPER if self.heard.val() <= 1 => self.use_helper.next = self.heard.val() == 1,
                INFO_FRAME if self.heard.val() <= 1 => self.info_frame.next = self.heard.val() == 1,
                JOB if self.heard.val() <= JOB_PLAY => {
                    self.job.next = self.heard.val().into();
                    self.instrument.restart.next = true;
                }
                LAST_ROW_LOW => self.last_row[0].next = self.heard.val().into(),
                LAST_ROW_HIGH => self.last_row[1].next = self.heard.val().into(),
                _ => {}
            }
        }
        self.busy.next = self.job.val() != JOB_RECEIVE;
        connect!(self => self.instrument: valid, adc, job, memory_reply);
        connect!(self.instrument => self: code, memory_request);
        self.instrument.last_row.next =
            ((self.last_row[1].val() << 7) | self.last_row[0].val()).into();
        self.instrument.loading.next = self.write.val() && self.selected.val() == SAMPLES;
        self.instrument.loaded.next = self.heard.val().into();

        self.faults.next = self.status.val().faults;
        if self.instrument.overrun.val() {
            self.faults.next = (self.status.val().faults | FRAME_STORE_FAULT).into();
        }
        match self.heard.val().get_bits::<6>(0).index() {
            SYSTEM => self.answer.next = self.system_code.val().into(),
            DESIGN => self.answer.next = DESIGN_RECEIVER.into(),
            INPUT => self.answer.next = self.status.val().reception.locked.into(),
            SHOWING => self.answer.next = self.status.val().showing.into(),
            FAULTS => self.answer.next = self.faults.val().into(),
            HELPER => self.answer.next = self.use_helper.val().into(),
            INFO_FRAME => self.answer.next = self.info_frame.val().into(),
            GAIN => self.answer.next = self.status.val().reception.gain,
            CHROMA_GAIN => {
                self.answer.next = self.status.val().reception.saturation.get_bits::<7>(3)
            }
            NOISE if self.status.val().reception.noise.get_bit(7) => self.answer.next = 127.into(),
            NOISE => self.answer.next = self.status.val().reception.noise.into(),
            WSS_LOW => self.answer.next = self.status.val().reception.wss.into(),
            WSS_HIGH => self.answer.next = self.status.val().reception.wss.get_bits::<7>(7),
            JOB => self.answer.next = self.job.val().into(),
            JOB_DONE => self.answer.next = self.instrument.done.val().into(),
            _ => self.answer.next = 0.into(),
        }
        connect!(self.instrument => self: send, said);
        if self.received.val() && (self.heard.val() & SELECT) == READ {
            self.send.next = true;
            self.said.next = self.answer.val().into();
        }
    }
}
