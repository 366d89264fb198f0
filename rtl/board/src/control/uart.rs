//! A UART with eight data bits, no parity and one stop bit.
//!
//! A bit's time is given in half clocks, since 8fsc has 9.55 clocks in a bit at 3 Mbaud. If that
//! number is odd, long and short bits take turns.

use widecast_rtl_common::prelude::*;

/// The bits that a count of one bit's clocks needs. Synthesis removes the others.
fn count_mask(half_clocks: u32) -> Param {
    Param::new(half_clocks.div_ceil(2).next_power_of_two() - 1)
}

/// Gives each byte for one clock. One whose stop bit is low, such as a break, is dropped.
#[derive(LogicBlock, Default)]
pub struct UartReceiver {
    pub rx: Signal<In, Bit>,
    pub received: Reg<Bit, Out>,
    pub data: Reg<U<8>, Out>,
    /// The line inverted, so that it resets to idle.
    low: Synchroniser<Bit>,
    was_low: Reg<Bit>,
    clocks: Reg<U<13>>,
    /// 10 at the start bit, 1 at the stop bit, 0 when idle.
    bits_left: Reg<U<4>>,
    half_clocks: Param,
    count_mask: Param,
}

impl UartReceiver {
    pub fn new(half_clocks: u32) -> Self {
        Self {
            half_clocks: Param::new(half_clocks),
            count_mask: count_mask(half_clocks),
            ..Self::default()
        }
    }
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.low.x.next = !self.rx.val();
        self.was_low.next = self.low.y.val();
        self.received.next = false;
        self.clocks.next = ((self.clocks.val() - 1) & self.count_mask.val()).into();
        if self.bits_left.val() == 0 {
            self.clocks.next = ((self.half_clocks.val() >> 2) - 1).into();
            if self.low.y.val() && !self.was_low.val() {
                self.bits_left.next = 10.into();
            }
        } else if self.clocks.val() == 0 {
            self.clocks.next = ((self.half_clocks.val() >> 1) - 1).into();
            if self.bits_left.val().get_bit(0) {
                self.clocks.next = ((self.half_clocks.val() - 1) >> 1).into();
            }
            self.bits_left.next = (self.bits_left.val() - 1).into();
            if self.bits_left.val() == 1 {
                self.received.next = !self.low.y.val();
            } else if self.bits_left.val() == 10 && !self.low.y.val() {
                self.bits_left.next = 0.into();
            } else if self.low.y.val() {
                self.data.next = (self.data.val() >> 1).into();
            } else {
                self.data.next = ((self.data.val() >> 1) | 0x80).into();
            }
        }
    }
}

/// Sends a byte. `send` is ignored until the last one's stop bit has begun.
#[derive(LogicBlock, SmartDefault)]
pub struct UartTransmitter {
    pub send: Signal<In, Bit>,
    pub data: Signal<In, U<8>>,
    #[default(Reg::new(true))]
    pub tx: Reg<Bit, Out>,
    /// What is still to go, lowest bit first, up to the stop bit.
    bits: Reg<U<10>>,
    clocks: Reg<U<13>>,
    long_bit: Reg<Bit>,
    half_clocks: Param,
    count_mask: Param,
}

impl UartTransmitter {
    pub fn new(half_clocks: u32) -> Self {
        Self {
            half_clocks: Param::new(half_clocks),
            count_mask: count_mask(half_clocks),
            ..Self::default()
        }
    }
}

impl Logic for UartTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.clocks.val() != 0 {
            self.clocks.next = ((self.clocks.val() - 1) & self.count_mask.val()).into();
        } else if self.bits.val() != 0 {
            self.clocks.next = ((self.half_clocks.val() >> 1) - 1).into();
            if self.long_bit.val() {
                self.clocks.next = ((self.half_clocks.val() - 1) >> 1).into();
            }
            self.long_bit.next = !self.long_bit.val();
            self.tx.next = self.bits.val().get_bit(0);
            self.bits.next = (self.bits.val() >> 1).into();
        }
        if self.send.val() && self.bits.val() == 0 {
            self.bits.next = ((self.data.val() << 1) | 0x200).into();
        }
    }
}
