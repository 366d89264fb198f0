//! The two studio-link designs.

use widecast_rtl_common::prelude::*;
use widecast_rtl_studio::FlagKeeper;
use widecast_rtl_studio::sdi::{SdiTestcard, Serialiser};
use widecast_spec::i2c::I2cWrite;
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard;

use crate::control::Presses;
use crate::i2c::I2cWriter;

/// ID-1 bits 3 to 6 all set: nothing is said about copying.
const NO_COPY_DATA: u16 = 0xf;

/// BT.656 in and out on the source's clock. Switches 1 to 3 are the aspect code, and switch 4 lets
/// incoming AFD override them. The stream keeps its other flags.
#[derive(LogicBlock, Default)]
pub struct InserterStation {
    pub bt656_clock: Signal<In, Bit>,
    pub bt656_reset: Signal<In, Bit>,
    pub bt656_data: Signal<In, U<10>>,
    pub switches: Signal<In, U<4>>,
    pub bt656_out: Signal<Out, U<10>>,
    /// From the lowest: locked, AFD present, EDH error.
    pub leds: Signal<Out, U<3>>,
    /// The oscillator times the I2C writes, as a decoder may give no clock until it has had them.
    pub board_clock: Signal<In, Bit>,
    pub board_reset: Signal<In, Bit>,
    pub i2c_scl: Signal<In, Bit>,
    pub i2c_sda: Signal<In, Bit>,
    pub i2c_scl_low: Signal<Out, Bit>,
    pub i2c_sda_low: Signal<Out, Bit>,
    i2c: Vec<Clocked<I2cWriter>>,
    settings: Clocked<Synchroniser<U<4>>>,
    inserter: Clocked<FlagKeeper>,
    lamp: [Signal<Local, U<1>>; 2],
}

impl InserterStation {
    pub fn new(i2c: &[I2cWrite], board_clock_hz: f64) -> Self {
        Self { i2c: I2cWriter::if_needed(i2c, board_clock_hz), ..Self::default() }
    }
}

impl Logic for InserterStation {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.settings: bt656_clock as clock, bt656_reset as reset, switches as x);
        connect!(self => self.inserter: bt656_clock as clock, bt656_reset as reset);
        connect!(self => self.inserter: bt656_data as word);
        self.inserter.pins.next.aspect = self.settings.y.val().get_bits::<3>(0);
        self.inserter.pins.next.follow_afd = self.settings.y.val().get_bit(3);
        self.inserter.pins.next.wss_flags = 0.into();
        self.inserter.pins.next.id1_flags = NO_COPY_DATA.into();
        // Then the stream is right whether eight or ten of its bits are wired.
        self.inserter.pins.next.eight_bits = true;
        self.bt656_out.next = self.inserter.out_word.val();

        self.i2c_scl_low.next = false;
        self.i2c_sda_low.next = false;
        for n in 0..self.i2c.len() {
            connect!(self => self.i2c[n]: board_clock as clock, board_reset as reset);
            connect!(self => self.i2c[n]: i2c_scl as scl, i2c_sda as sda);
            connect!(self.i2c[n] => self: scl_low as i2c_scl_low, sda_low as i2c_sda_low);
        }

        self.lamp[0].next = self.inserter.afd_present.val().into();
        self.lamp[1].next = self.inserter.edh_error.val().into();
        self.leds.next =
            ((self.lamp[1].val() << 2) | (self.lamp[0].val() << 1) | self.inserter.locked.val())
                .into();
    }
}

/// The choice after the last pattern.
const CHECK_FIELD: usize = Pattern::ALL.len();

#[derive(LogicBlock, SmartDefault)]
struct SdiSource {
    pub buttons: Signal<In, U<6>>,
    pub leds: Signal<Out, U<4>>,
    pub bits: Signal<Out, U<10>>,
    pub toggle: Signal<Out, Bit>,
    presses: Presses,
    pattern: Reg<U<3>>,
    #[default(SdiTestcard::new(Standard::Lines625))]
    card: SdiTestcard,
}

impl Logic for SdiSource {
    #[hdl_gen]
    fn update(&mut self) {
        self.presses.buttons.next = self.buttons.val();
        if self.presses.pressed.val().get_bit(0) {
            self.pattern.next = (self.pattern.val() + 1).into();
            if self.pattern.val() == CHECK_FIELD {
                self.pattern.next = 0.into();
            }
        }
        self.leds.next = ((self.pattern.val() << 1) | self.presses.heartbeat.val()).into();
        self.card.pattern.next = self.pattern.val();
        connect!(self.card => self: out_bits as bits, toggle);
    }
}

/// 625-line SDI at 270 Mbit/s, two bits a clock. The first button steps through the patterns and
/// the check field.
#[derive(LogicBlock, Default)]
pub struct SdiStation {
    pub video_clock: Signal<In, Bit>,
    pub video_reset: Signal<In, Bit>,
    pub serial_clock: Signal<In, Bit>,
    pub serial_reset: Signal<In, Bit>,
    pub buttons: Signal<In, U<6>>,
    /// From the lowest: heartbeat, and the pattern's number.
    pub leds: Signal<Out, U<4>>,
    pub sdi: Signal<Out, U<2>>,
    source: Clocked<SdiSource>,
    serialiser: Clocked<Serialiser>,
}

impl Logic for SdiStation {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.source: video_clock as clock, video_reset as reset, buttons);
        self.leds.next = self.source.leds.val();
        connect!(self => self.serialiser: serial_clock as clock, serial_reset as reset);
        connect!(self.source => self.serialiser: bits, toggle);
        self.sdi.next = self.serialiser.pair.val();
    }
}
