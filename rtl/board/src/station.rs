//! A whole composite design, across its clocks.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{AsyncFifo, SdramBridge, SdramPins};

use crate::i2c::I2cWriter;
use crate::synchroniser::{Packer, PixelWord};
use crate::transmitter::{Equipment, Transmitter};

/// The ports of what it is not built with are idle.
#[derive(LogicBlock, Default)]
pub struct Station {
    pub video_clock: Signal<In, Bit>,
    pub video_reset: Signal<In, Bit>,
    pub buttons: Signal<In, U<6>>,
    pub leds: Signal<Out, U<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub dac: Signal<Out, U<10>>,
    pub preview: Signal<Out, U<4>>,
    /// On no pin. A frame's first code is on `dac` [`crate::NoiseShaper::LATENCY`] clocks later.
    pub frame_starts: Signal<Out, Bit>,

    pub memory_clock: Signal<In, Bit>,
    pub memory_reset: Signal<In, Bit>,
    pub sdram: Signal<Out, SdramPins>,
    pub sdram_read_data: Signal<In, U<32>>,

    pub bt656_clock: Signal<In, Bit>,
    pub bt656_reset: Signal<In, Bit>,
    pub bt656_data: Signal<In, U<10>>,
    pub i2c_scl: Signal<In, Bit>,
    pub i2c_sda: Signal<In, Bit>,
    pub i2c_scl_low: Signal<Out, Bit>,
    pub i2c_sda_low: Signal<Out, Bit>,

    transmitter: Clocked<Transmitter>,
    memory: Vec<SdramBridge>,
    input: Vec<LiveInput>,
    i2c: Vec<Clocked<I2cWriter>>,
    input_overflow: Signal<Local, U<1>>,
    memory_overflow: Signal<Local, U<1>>,
}

impl Station {
    pub fn new(equipment: &Equipment) -> Self {
        let input = |_| LiveInput {
            packer: Clocked::new(Packer::new(equipment.system.standard())),
            ..LiveInput::default()
        };
        Self {
            transmitter: Clocked::new(Transmitter::new(equipment)),
            memory: equipment
                .sdram
                .into_iter()
                .map(|chip| SdramBridge::new(chip, f64::from(chip.clock_mhz) * 1e6))
                .collect(),
            input: (0..usize::from(equipment.live)).map(input).collect(),
            i2c: I2cWriter::if_needed(&equipment.i2c, equipment.system.video_clock_hz()),
            ..Self::default()
        }
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.transmitter: video_clock as clock, video_reset as reset);
        connect!(self => self.transmitter: buttons, uart_rx);
        connect!(self.transmitter => self: leds, uart_tx, dac, preview, frame_starts);

        self.i2c_scl_low.next = false;
        self.i2c_sda_low.next = false;
        self.transmitter.i2c_state.next = 0.into();
        for n in 0..self.i2c.len() {
            connect!(self => self.i2c[n]: video_clock as clock, video_reset as reset);
            connect!(self => self.i2c[n]: i2c_scl as scl, i2c_sda as sda);
            connect!(self.i2c[n] => self: scl_low as i2c_scl_low, sda_low as i2c_sda_low);
            connect!(self.i2c[n] => self.transmitter: state as i2c_state);
        }

        self.sdram.next.command = 0.into();
        self.sdram.next.bank = 0.into();
        self.sdram.next.address = 0.into();
        self.sdram.next.data = 0.into();
        self.sdram.next.drive = false;
        self.transmitter.memory_reply.next.ready = false;
        self.transmitter.memory_reply.next.valid = false;
        self.transmitter.memory_reply.next.data = 0.into();
        self.memory_overflow.next = 0.into();
        for n in 0..self.memory.len() {
            connect!(self => self.memory[n]: video_clock as port_clock, video_reset as port_reset);
            connect!(self => self.memory[n]: memory_clock, memory_reset, sdram_read_data);
            connect!(self.transmitter => self.memory[n]: memory_request as request);
            connect!(self.memory[n] => self.transmitter: reply as memory_reply);
            connect!(self.memory[n] => self: sdram);
            self.memory_overflow.next = self.memory[n].overflow.val().into();
        }

        self.transmitter.live.next.valid = false;
        self.transmitter.live.next.first = false;
        self.transmitter.live.next.pixels = 0.into();
        self.input_overflow.next = 0.into();
        for n in 0..self.input.len() {
            connect!(self => self.input[n]: bt656_clock, bt656_reset, bt656_data);
            connect!(self => self.input[n]: video_clock, video_reset);
            self.transmitter.live.next = self.input[n].word.val();
            self.input_overflow.next = self.input[n].overflow.val().into();
        }
        self.transmitter.overflows.next =
            ((self.memory_overflow.val() << 1) | self.input_overflow.val()).into();
    }
}

/// Pixel words from the BT.656 pins, on the video clock.
#[derive(LogicBlock, Default)]
struct LiveInput {
    pub bt656_clock: Signal<In, Bit>,
    pub bt656_reset: Signal<In, Bit>,
    pub bt656_data: Signal<In, U<10>>,
    pub overflow: Signal<Out, Bit>,
    pub video_clock: Signal<In, Bit>,
    pub video_reset: Signal<In, Bit>,
    pub word: Signal<Out, PixelWord>,
    packer: Clocked<Packer>,
    crossing: Clocked<AsyncFifo<4, 5, PixelWord>>,
}

impl Logic for LiveInput {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.packer: bt656_clock as clock, bt656_reset as reset);
        connect!(self => self.packer: bt656_data as word);
        connect!(self => self.crossing: bt656_clock as write_clock, bt656_reset as write_reset);
        self.crossing.push.next = self.packer.packed.val().valid;
        self.crossing.data.next = self.packer.packed.val();
        self.overflow.next = self.crossing.overflow.val();

        connect!(self => self.crossing: video_clock as clock, video_reset as reset);
        self.crossing.pop.next = true;
        self.word.next = self.crossing.front.val();
        self.word.next.valid = self.crossing.available.val();
    }
}
