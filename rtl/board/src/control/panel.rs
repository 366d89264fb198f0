//! The register file.

use widecast_rtl_common::prelude::*;
use widecast_spec::control::{
    ASPECT, CHECKSUM_0, CHECKSUM_1, CHECKSUM_2, CHECKSUM_3, DESIGN, DESIGN_LIVE, DESIGN_TESTCARD,
    DROPPED, FAULTS, FRAME, GCR, HELPERS, I2C, INPUT, MODE, PATTERN, PRECOMBING, READ, REGISTERS,
    REPEATED, SELECT, SETTINGS, SHOWING, SOURCE, SYSTEM,
};
use widecast_spec::system::{Enhancement, System};

use super::buttons::BUTTONS;
use super::checksum::Checksum;
use super::choices;
use super::upload::Upload;
use super::{Button, Presses, UartReceiver, UartTransmitter};
use crate::synchroniser::PixelWord;

const READ_FRAME: u8 = READ | FRAME as u8;

/// The settings, by the names of their registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Controls {
    pub source: U<2>,
    pub pattern: U<3>,
    pub aspect: U<3>,
    pub film: Bit,
    pub helpers: U<3>,
    pub precombing: Bit,
    pub gcr: Bit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Status {
    pub locked: Bit,
    pub showing: Bit,
    pub faults: U<4>,
    pub dropped: U<7>,
    pub repeated: U<7>,
    pub i2c: U<2>,
}

/// Holds the settings, changes them for buttons and for the UART, and lights the LEDs.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Panel {
    pub buttons: Signal<In, U<BUTTONS>>,
    /// From the lowest: heartbeat, fault, input locked, frame store showing, film mode, and the
    /// aspect code or the helpers.
    pub leds: Signal<Out, U<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub status: Signal<In, Status>,
    pub controls: Signal<Out, Controls>,
    pub uploaded: Signal<Out, PixelWord>,
    /// What is being sent, for its checksum.
    pub code: Signal<In, U<10>>,
    pub frame_starts: Signal<In, Bit>,

    presses: Presses,
    setting: Vec<Reg<U<3>>>,
    receiver: UartReceiver,
    transmitter: UartTransmitter,
    upload: Upload,
    checksum: Checksum,
    #[default(Reg::new(SYSTEM))]
    selected: Reg<U<6>>,
    write: Signal<Local, Bit>,
    value: Signal<Local, U<7>>,
    asked: Reg<Bit>,
    address: Signal<Local, U<6>>,
    answer: Reg<U<7>>,
    lamp: [Signal<Local, Bit>; 5],

    has_uart: Param,
    system_code: Param,
    design_code: Param,
    on_leds: Param,
    writable: Vec<Param>,
    #[default(Param::each(REGISTERS[..SETTINGS].iter().map(|register| register.highest())))]
    highest: Vec<Param>,
    button_register: Vec<Param>,
    button_table: Vec<Param>,
}

impl Panel {
    /// Without `half_clocks` the UART is deaf and mute, and synthesis removes it. Unless the design
    /// is `live`, it can change only the settings that have a button.
    pub fn new(system: System, live: bool, half_clocks: Option<u32>) -> Self {
        let buttons = choices::buttons(&system);
        let writable = |n| live || buttons.iter().any(|button| button.register == n);
        Self {
            setting: (0..SETTINGS)
                .map(|register| Reg::new(choices::initial(&system, live, register)))
                .collect(),
            receiver: UartReceiver::new(half_clocks.unwrap_or(4)),
            transmitter: UartTransmitter::new(half_clocks.unwrap_or(4)),
            has_uart: Param::new(half_clocks.is_some()),
            design_code: Param::new(if live { DESIGN_LIVE } else { DESIGN_TESTCARD }),
            writable: Param::each((0..SETTINGS).map(writable)),
            system_code: Param::new(system.board_code().expect("the system has a code")),
            on_leds: Param::new(if system.enhancement == Enhancement::Edtv2 {
                HELPERS
            } else {
                ASPECT
            }),
            button_register: Param::each(buttons.iter().map(|button| button.register)),
            button_table: Param::each(buttons.iter().copied().map(Button::table)),
            ..Self::default()
        }
    }
}

impl Logic for Panel {
    #[hdl_gen]
    fn update(&mut self) {
        self.receiver.rx.next = self.uart_rx.val();
        self.value.next = self.receiver.data.val().into();
        self.address.next = self.receiver.data.val().into();
        self.write.next = false;
        self.asked.next = false;
        if self.has_uart.val() == 1 && self.receiver.received.val() {
            if self.receiver.data.val() >= SELECT {
                self.selected.next = self.address.val();
            }
            self.asked.next = (self.receiver.data.val() & SELECT) == READ;
            self.write.next = !self.receiver.data.val().get_bit(7);
        }

        connect!(self => self.checksum: code, frame_starts);
        self.checksum.hold.next =
            self.receiver.received.val() && self.receiver.data.val() == READ_FRAME;

        self.presses.buttons.next = self.buttons.val();
        match self.address.val().index() {
            SYSTEM => self.answer.next = self.system_code.val().into(),
            INPUT => self.answer.next = self.status.val().locked.into(),
            SHOWING => self.answer.next = self.status.val().showing.into(),
            FAULTS => self.answer.next = self.status.val().faults.into(),
            DROPPED => self.answer.next = self.status.val().dropped,
            REPEATED => self.answer.next = self.status.val().repeated,
            DESIGN => self.answer.next = self.design_code.val().into(),
            I2C => self.answer.next = self.status.val().i2c.into(),
            FRAME => self.answer.next = self.checksum.frame.val(),
            CHECKSUM_0 => self.answer.next = self.checksum.held.val().get_bits::<7>(0),
            CHECKSUM_1 => self.answer.next = self.checksum.held.val().get_bits::<7>(7),
            CHECKSUM_2 => self.answer.next = self.checksum.held.val().get_bits::<7>(14),
            CHECKSUM_3 => self.answer.next = self.checksum.held.val().get_bits::<7>(21),
            _ => self.answer.next = 0.into(),
        }
        for n in 0..self.setting.len() {
            for button in 0..self.button_register.len() {
                if self.button_register[button].val() == n
                    && self.presses.pressed.val().get_bit(button)
                {
                    self.setting[n].next =
                        (self.button_table[button].val() >> (self.setting[n].val() << 2)).into();
                }
            }
            if self.writable[n].val() == 1
                && self.write.val()
                && self.selected.val() == n
                && self.value.val() <= self.highest[n].val()
            {
                self.setting[n].next = self.value.val().into();
            }
            if self.address.val() == n {
                self.answer.next = self.setting[n].val().into();
            }
        }
        self.transmitter.send.next = self.asked.val();
        self.transmitter.data.next = self.answer.val().into();
        self.uart_tx.next = self.transmitter.tx.val();

        connect!(self => self.upload: write, selected as register, value);
        self.uploaded.next = self.upload.word.val();

        self.controls.next.source = self.setting[SOURCE].val().into();
        self.controls.next.pattern = self.setting[PATTERN].val();
        self.controls.next.aspect = self.setting[ASPECT].val();
        self.controls.next.film = self.setting[MODE].val().get_bit(0);
        self.controls.next.helpers = self.setting[HELPERS].val();
        self.controls.next.precombing = self.setting[PRECOMBING].val().get_bit(0);
        self.controls.next.gcr = self.setting[GCR].val().get_bit(0);

        self.lamp[0].next = self.presses.heartbeat.val();
        self.lamp[1].next = self.status.val().faults != 0;
        self.lamp[2].next = self.status.val().locked;
        self.lamp[3].next = self.status.val().showing;
        self.lamp[4].next = self.controls.val().film;
        self.leds.next = (self.controls.val().aspect << 5).into();
        if self.on_leds.val() == HELPERS {
            self.leds.next = (self.controls.val().helpers << 5).into();
        }
        for n in 0..self.lamp.len() {
            if self.lamp[n].val() {
                self.leds.next = (self.leds.val() | (1 << n)).into();
            }
        }
    }
}
