//! A receiver as a whole design, across its clocks.

mod card;
mod console;
mod decoders;
mod instrument;
mod painter;
mod screen;
mod television;

pub use console::Console;
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{SdramBridge, SdramPins};
use widecast_rtl_studio::sdi::Serialiser;
use widecast_spec::dvi::CLOCK_SYMBOL;
use widecast_spec::palplus::Coefficients;
use widecast_spec::sdram::Sdram;
use widecast_spec::system::System;

use self::television::Television;

/// What a [`ReceiverStation`] is built with.
pub struct ReceiverEquipment {
    /// PALplus or EDTV-II.
    pub system: System,
    pub coefficients: Coefficients,
    pub sdram: Sdram,
    /// Bits of the DAC on the header, up to 10.
    pub dac_bits: u32,
    /// Half clocks in a bit of the UART.
    pub uart_half_clocks: u32,
}

pub type PalplusStation = ReceiverStation<2>;
/// Its screen has twice the writers, since a frame of EDTV-II is two pictures.
pub type Edtv2Station = ReceiverStation<4>;

/// The serial clock is five times the pixels', and from the same PLL as the video clock.
#[derive(LogicBlock, Default)]
pub struct ReceiverStation<const WRITERS: usize> {
    pub video_clock: Signal<In, Bit>,
    pub video_reset: Signal<In, Bit>,
    pub buttons: Signal<In, U<6>>,
    pub leds: Signal<Out, U<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub adc: Signal<In, U<12>>,
    pub adc_tick: Signal<Out, Bit>,
    pub dac: Signal<Out, U<10>>,

    pub memory_clock: Signal<In, Bit>,
    pub memory_reset: Signal<In, Bit>,
    pub sdram: Signal<Out, SdramPins>,
    pub sdram_read_data: Signal<In, U<32>>,

    pub serial_clock: Signal<In, Bit>,
    pub serial_reset: Signal<In, Bit>,
    /// Two bits for each of blue, green, red and the clock.
    pub tmds: Signal<Out, U<8>>,

    television: Clocked<Television<WRITERS>>,
    memory: SdramBridge,
    lanes: [Clocked<Serialiser>; 4],
}

impl<const WRITERS: usize> ReceiverStation<WRITERS> {
    pub fn new(equipment: &ReceiverEquipment) -> Self {
        Self {
            television: Clocked::new(Television::new(equipment)),
            memory: SdramBridge::new(equipment.sdram, f64::from(equipment.sdram.clock_mhz) * 1e6),
            ..Self::default()
        }
    }
}

impl<const WRITERS: usize> Logic for ReceiverStation<WRITERS> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.television: video_clock as clock, video_reset as reset);
        connect!(self => self.television: buttons, uart_rx, adc);
        connect!(self.television => self: leds, uart_tx, adc_tick, dac);

        connect!(self => self.memory: video_clock as port_clock, video_reset as port_reset);
        connect!(self => self.memory: memory_clock, memory_reset, sdram_read_data);
        connect!(self.television => self.memory: memory_request as request);
        connect!(self.memory => self.television: reply as memory_reply, overflow);
        connect!(self.memory => self: sdram);

        for lane in 0..4 {
            connect!(self => self.lanes[lane]: serial_clock as clock, serial_reset as reset);
            connect!(self.television => self.lanes[lane]: toggle);
        }
        for lane in 0..3 {
            self.lanes[lane].bits.next = self.television.symbol[lane].val();
        }
        self.lanes[3].bits.next = CLOCK_SYMBOL.into();
        self.tmds.next = (self.lanes[0].pair.val()
            | (self.lanes[1].pair.val() << 2)
            | (self.lanes[2].pair.val() << 4)
            | (self.lanes[3].pair.val() << 6))
            .into();
    }
}
