//! Everything on the receiver's video clock.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Arbiter, Reply, Request};
use widecast_spec::dac::UNITY_GAIN;

use super::ReceiverEquipment;
use super::console::Console;
use super::decoders::Decoder;
use super::screen::{ROW_WORDS, Screen};
use crate::NoiseShaper;
use crate::control::{Presses, UartReceiver, UartTransmitter};

/// ```text
/// adc -+-> decoder -> screen -> TMDS symbols
///      +-> console and instrument -> dac, UART
/// ```
///
/// The three share the memory. The screen's raster runs free, so no input can disturb it.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Television<const WRITERS: usize> {
    pub buttons: Signal<In, U<6>>,
    /// From the lowest: heartbeat, fault, input locked, picture showing, film mode, helper signalled,
    /// helper in use, and InfoFrame.
    pub leds: Signal<Out, U<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub adc: Signal<In, U<12>>,
    /// The ADC's clock. Its last code is taken as this rises at the pin.
    pub adc_tick: Reg<Bit, Out>,
    pub dac: Signal<Out, U<10>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    /// Of the memory's crossing, on its own clock.
    pub overflow: Signal<In, Bit>,
    pub symbol: [Signal<Out, U<10>>; 3],
    /// It changes with the symbols.
    pub toggle: Reg<Bit, Out>,

    /// Nothing is decoded until its top bit is set, 600 us after reset, when the SDRAM is ready.
    warm_up: Reg<U<16>>,
    /// The strobes are decided a clock ahead, since each drives thousands of enables.
    strobe: Reg<Bit>,
    decode_strobe: Reg<Bit>,
    decoder: Decoder,
    screen: Screen<WRITERS>,
    console: Console,
    /// Turns as long as the screen's rows give it half of the memory's time, whatever else waits.
    #[default(Arbiter::new(3).with_turn(ROW_WORDS))]
    arbiter: Arbiter,
    receiver: UartReceiver,
    transmitter: UartTransmitter,
    presses: Presses,
    far_overflow: Synchroniser<U<1>>,
    screen_fault: Signal<Local, U<1>>,
    shaper: NoiseShaper,
    lamp: [Signal<Local, U<1>>; 8],
}

impl<const WRITERS: usize> Television<WRITERS> {
    pub fn new(equipment: &ReceiverEquipment) -> Self {
        Self {
            decoder: Decoder::new(equipment.system.standard(), &equipment.coefficients),
            screen: Screen::new(equipment.system.standard()),
            // A byte is ten bits, and one more gives the host's UART some slack.
            console: Console::new(&equipment.system, (11 * equipment.uart_half_clocks).div_ceil(2)),
            receiver: UartReceiver::new(equipment.uart_half_clocks),
            transmitter: UartTransmitter::new(equipment.uart_half_clocks),
            shaper: NoiseShaper::new(equipment.dac_bits, UNITY_GAIN),
            ..Self::default()
        }
    }
}

impl<const WRITERS: usize> Logic for Television<WRITERS> {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.warm_up.val().get_bit(15) {
            self.warm_up.next = (self.warm_up.val() + 1).into();
        }
        self.adc_tick.next = !self.adc_tick.val();
        self.strobe.next = self.adc_tick.val();
        self.decode_strobe.next =
            self.adc_tick.val() && self.warm_up.val().get_bit(15) && !self.console.busy.val();
        if self.strobe.val() {
            self.toggle.next = !self.toggle.val();
        }

        connect!(self => self.decoder: decode_strobe as valid, adc);
        connect!(self.console => self.decoder: use_helper);
        self.screen.taken.next = self.decode_strobe.val() && self.decoder.out_valid.val();
        connect!(self.decoder => self.screen: out_second, out_row, out_column, out_y, out_c, framing);
        connect!(self => self.screen: strobe as valid);
        connect!(self.console => self.screen: busy as halted, info_frame);
        for lane in 0..3 {
            self.symbol[lane].next = self.screen.symbol[lane].val();
        }

        self.arbiter.request[0].next = self.decoder.memory_request.val();
        self.arbiter.request[1].next = self.screen.request.val();
        self.arbiter.request[2].next = self.console.memory_request.val();
        self.decoder.memory_reply.next = self.arbiter.reply[0].val();
        self.screen.reply.next = self.arbiter.reply[1].val();
        self.console.memory_reply.next = self.arbiter.reply[2].val();
        connect!(self => self.arbiter: memory_reply);
        connect!(self.arbiter => self: memory_request);

        self.receiver.rx.next = self.uart_rx.val();
        connect!(self.receiver => self.console: received, data as heard);
        connect!(self.console => self.transmitter: send, said as data);
        self.uart_tx.next = self.transmitter.tx.val();
        connect!(self => self.presses: buttons);
        self.console.pressed.next = self.presses.pressed.val().into();
        connect!(self => self.console: strobe as valid, adc);
        self.far_overflow.x.next = self.overflow.val().into();
        self.console.status.next.reception = self.decoder.reception.val();
        self.console.status.next.showing = self.screen.showing.val();
        self.screen_fault.next = self.screen.overrun.val().into();
        self.console.status.next.faults = ((self.far_overflow.y.val() << 3)
            | (self.screen_fault.val() << 1)
            | self.decoder.overrun.val())
        .into();
        self.shaper.code.next = self.console.code.val();
        self.dac.next = self.shaper.out_code.val();

        self.lamp[0].next = self.presses.heartbeat.val().into();
        self.lamp[1].next = (self.console.faults.val() != 0).into();
        self.lamp[2].next = self.decoder.reception.val().locked.into();
        self.lamp[3].next = self.screen.showing.val().into();
        self.lamp[4].next = (self.screen.showing.val() && self.decoder.framing.val().film).into();
        self.lamp[5].next = (self.screen.showing.val() && self.decoder.has_helper.val()).into();
        self.lamp[6].next = self.console.use_helper.val().into();
        self.lamp[7].next = self.console.info_frame.val().into();
        self.leds.next = 0.into();
        for n in 0..8 {
            if self.lamp[n].val() == 1 {
                self.leds.next = (self.leds.val() | (1 << n)).into();
            }
        }
    }
}
