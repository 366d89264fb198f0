//! An I2C controller that sends a fixed list of writes after reset.

use widecast_rtl_common::prelude::*;
use widecast_spec::control::{I2C_DONE, I2C_REFUSED, I2C_SENDING};
use widecast_spec::i2c::{BIT_HZ, I2cWrite, MOST_BYTES, PAUSE_MS};

/// What a step of the list is, above its byte. Zero ends the list.
const BYTE: u16 = 1;
const LAST_BYTE: u16 = 2;
const WAIT_MS: u16 = 3;
const STEP_BITS: usize = 9;
const _: () = assert!(MOST_BYTES < 1 << STEP_BITS);

const SLOTS_IN_MS: u32 = (BIT_HZ / 1000.0) as u32;
const PAUSE_SLOTS: u32 = PAUSE_MS * SLOTS_IN_MS;

/// What the bus does for the time of one bit.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Slot {
    /// Both lines are let go. After `Stop`, that is the stop condition.
    Free,
    /// A clock for a target that holds SDA low, as it may if we were reset in mid-write.
    Clear,
    Start,
    Data,
    Acknowledge,
    Stop,
}

/// A slot has four quarters. SCL is low in the first two, SDA changes as the second starts, and it
/// is read as the last ends. Time stands still while a target stretches the clock. A write with a
/// byte that is not acknowledged is sent again after a pause, for as long as it takes.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct I2cWriter {
    pub scl: Signal<In, Bit>,
    pub sda: Signal<In, Bit>,
    /// The lines are open-drain: these pull them low.
    pub scl_low: Reg<Bit, Out>,
    pub sda_low: Reg<Bit, Out>,
    /// As the `i2c` register gives it.
    #[default(Reg::new(I2C_SENDING))]
    pub state: Reg<U<2>, Out>,

    scl_level: Synchroniser<Bit>,
    sda_level: Synchroniser<Bit>,
    clocks: Reg<U<10>>,
    quarter: Reg<U<2>>,
    slot_ends: Reg<Bit>,
    #[default(Reg::new(Slot::Free))]
    slot: Reg<Slot>,
    #[default(Reg::new(PAUSE_SLOTS))]
    waiting_slots: Reg<U<15>>,

    steps: Rom<STEP_BITS, U<10>>,
    step: Reg<U<STEP_BITS>>,
    /// The step that has this write's address.
    first_step: Reg<U<STEP_BITS>>,
    kind: Reg<U<2>>,
    byte: Reg<U<8>>,
    bit_index: Reg<U<3>>,
    quarter_clocks: Param,
}

impl I2cWriter {
    /// One writer, or none for an empty list. The clock may be from 10 to 400 MHz.
    pub fn if_needed(writes: &[I2cWrite], clock_hz: f64) -> Vec<Clocked<Self>> {
        (!writes.is_empty())
            .then(|| Clocked::new(Self::new(writes, clock_hz)))
            .into_iter()
            .collect()
    }

    fn new(writes: &[I2cWrite], clock_hz: f64) -> Self {
        let mut steps = Vec::new();
        for I2cWrite { address, data, wait_ms } in writes {
            let bytes = [&[address << 1], &data[..]].concat();
            let kind = |n| if n == data.len() { LAST_BYTE } else { BYTE };
            steps.extend(bytes.iter().enumerate().map(|(n, &byte)| kind(n) << 8 | u16::from(byte)));
            steps.extend((*wait_ms > 0).then_some(WAIT_MS << 8 | u16::from(*wait_ms)));
        }
        Self {
            steps: Rom::new(steps),
            quarter_clocks: Param::new((clock_hz / BIT_HZ / 4.0).ceil()),
            ..Self::default()
        }
    }
}

impl Logic for I2cWriter {
    #[hdl_gen]
    fn update(&mut self) {
        self.scl_level.x.next = self.scl.val();
        self.sda_level.x.next = self.sda.val();
        self.steps.address.next = self.step.val();
        self.kind.next = self.steps.data.val().get_bits::<2>(8);
        self.byte.next = self.steps.data.val().get_bits::<8>(0);

        self.slot_ends.next = false;
        self.clocks.next = (self.clocks.val() + 1).into();
        if self.quarter.val().get_bit(1) && !self.scl_level.y.val() {
            self.clocks.next = 0.into();
        } else if self.clocks.val() == self.quarter_clocks.val() - 1 {
            self.clocks.next = 0.into();
            self.quarter.next = (self.quarter.val() + 1).into();
            self.slot_ends.next = self.quarter.val() == 3;
        }

        if !self.slot_ends.val() {
            self.scl_low.next = !self.quarter.val().get_bit(1)
                && self.slot.val() != Slot::Free
                && self.slot.val() != Slot::Start;
        }
        if self.quarter.val() == 1 {
            self.sda_low.next = self.slot.val() == Slot::Start
                || self.slot.val() == Slot::Stop
                || (self.slot.val() == Slot::Data
                    && !self.byte.val().get_bit(self.bit_index.val()));
        }

        if self.slot_ends.val() {
            match self.slot.val() {
                Slot::Free => {
                    self.first_step.next = self.step.val();
                    if self.waiting_slots.val() != 0 {
                        self.waiting_slots.next = (self.waiting_slots.val() - 1).into();
                    } else if self.kind.val() == 0 {
                        self.state.next = I2C_DONE.into();
                    } else if self.kind.val() == WAIT_MS {
                        self.waiting_slots.next = (self.byte.val() * SLOTS_IN_MS).into();
                        self.step.next = (self.step.val() + 1).into();
                    } else if self.sda_level.y.val() {
                        self.slot.next = Slot::Start;
                    } else {
                        self.slot.next = Slot::Clear;
                    }
                }
                Slot::Start => {
                    self.bit_index.next = 7.into();
                    self.slot.next = Slot::Data;
                }
                Slot::Data => {
                    self.bit_index.next = (self.bit_index.val() - 1).into();
                    if self.bit_index.val() == 0 {
                        self.slot.next = Slot::Acknowledge;
                    }
                }
                Slot::Acknowledge => {
                    self.step.next = (self.step.val() + 1).into();
                    self.slot.next = Slot::Stop;
                    if self.sda_level.y.val() {
                        self.step.next = self.first_step.val();
                        self.waiting_slots.next = PAUSE_SLOTS.into();
                        self.state.next = I2C_REFUSED.into();
                    } else if self.kind.val() == BYTE {
                        self.slot.next = Slot::Data;
                    }
                }
                _ => self.slot.next = Slot::Free,
            }
        }
    }
}
