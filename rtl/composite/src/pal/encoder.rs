//! The PAL encoder.

use widecast_rtl_common::prelude::*;
use widecast_spec::system::System;

use super::{PalFramer, PalModulator};
use crate::Component;

/// From BT.601 4:2:2 to PAL at 13.5 MHz, with the levels of BT.1197 2.1.2 and line-23 signalling.
/// [`PalEncoder::of`] makes PAL-M and PAL-N.
#[derive(LogicBlock, SmartDefault)]
pub struct PalEncoder {
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub send_wss: Signal<In, Bit>,
    pub wss: Signal<In, U<14>>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,

    #[default(Component::new(System::PAL.standard()))]
    component: Component,
    #[default(PositionDelay::new(Component::LATENCY))]
    after_component: PositionDelay,
    modulator: PalModulator,
    #[default(PositionDelay::new(Component::LATENCY + PalModulator::LATENCY))]
    after_modulator: PositionDelay,
    framer: PalFramer,
}

impl PalEncoder {
    pub const LATENCY: usize = Component::LATENCY + PalModulator::LATENCY + PalFramer::LATENCY;

    /// A system that has no signalling on line 23 ignores `send_wss` and `wss`.
    pub fn of(system: &System) -> Self {
        Self {
            component: Component::new(system.standard()),
            modulator: PalModulator::of(system),
            framer: PalFramer::of(system),
            ..Self::default()
        }
    }
}

impl Logic for PalEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.component: at, y, c);
        self.after_component.at.next = self.at.val();
        self.after_modulator.at.next = self.at.val();

        self.modulator.at.next = self.after_component.out_at.val();
        connect!(self.component => self.modulator: out_y, out_cb, out_cr);

        self.framer.at.next = self.after_modulator.out_at.val();
        self.framer.video.next = self.modulator.video.val();
        connect!(self => self.framer: send_wss, wss);
        connect!(self.framer => self: out_at, code);
    }
}
