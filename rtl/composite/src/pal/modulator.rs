//! The PAL modulator (BT.470 table 2).

use widecast_rtl_common::prelude::*;
use widecast_spec::pal::{CARRIER_BITS, GAIN_BITS, Gains};
use widecast_spec::system::System;

use super::PalSubcarrier;
use crate::GAIN_LATENCY;

/// `chroma = u sin + v cos`, in the unit of `u` and `v`. It takes two multipliers.
#[derive(LogicBlock, SmartDefault)]
pub struct Quadrature {
    pub u: Signal<In, S<16>>,
    pub v: Signal<In, S<16>>,
    pub sin: Signal<In, S<12>>,
    pub cos: Signal<In, S<12>>,
    pub chroma: Reg<S<16>, Out>,
    on_u: Mul<16, 12, 28>,
    on_v: Mul<16, 12, 28>,
    #[default(Round::new(CARRIER_BITS))]
    round: Round<28, 16>,
}

impl Quadrature {
    pub const LATENCY: usize = latency::MUL + latency::REGISTER;
}

impl Logic for Quadrature {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.on_u: u as a, sin as b);
        connect!(self => self.on_v: v as a, cos as b);
        self.round.x.next = (self.on_u.p.val() + self.on_v.p.val()).into();
        self.chroma.next = self.round.y.val();
    }
}

/// From the outputs of a [`crate::Component`] to `video`.
#[derive(LogicBlock)]
pub struct PalModulator {
    pub at: Signal<In, Position>,
    pub y: Signal<In, S<11>>,
    pub cb: Signal<In, S<13>>,
    pub cr: Signal<In, S<13>>,
    pub video: Reg<S<16>, Out>,

    luma: WeightedSum<11, 16>,
    u: WeightedSum<13, 16>,
    v: WeightedSum<13, 16>,
    subcarrier: PalSubcarrier,
    quadrature: Quadrature,
    pedestal: Param,
}

const _: () = assert!(GAIN_LATENCY == PalSubcarrier::LATENCY);

impl PalModulator {
    pub const LATENCY: usize = GAIN_LATENCY + Quadrature::LATENCY + latency::REGISTER;

    pub fn of(system: &System) -> Self {
        let gains = Gains::of(system);
        Self {
            at: Signal::default(),
            y: Signal::default(),
            cb: Signal::default(),
            cr: Signal::default(),
            video: Reg::default(),
            luma: WeightedSum::new(&[gains.y], GAIN_BITS, GAIN_LATENCY + Quadrature::LATENCY),
            u: WeightedSum::new(&[gains.u], GAIN_BITS, GAIN_LATENCY),
            v: WeightedSum::new(&[gains.v], GAIN_BITS, GAIN_LATENCY),
            subcarrier: PalSubcarrier::of(system),
            quadrature: Quadrature::default(),
            pedestal: Param::new(gains.pedestal),
        }
    }
}

impl Default for PalModulator {
    fn default() -> Self {
        Self::of(&System::PAL)
    }
}

impl Logic for PalModulator {
    #[hdl_gen]
    fn update(&mut self) {
        self.luma.x[0].next = self.y.val();
        self.u.x[0].next = self.cb.val();
        self.v.x[0].next = self.cr.val();
        self.subcarrier.at.next = self.at.val();

        self.quadrature.u.next = self.u.sum.val();
        self.quadrature.v.next = self.v.sum.val();
        connect!(self.subcarrier => self.quadrature: sin, v_cos as cos);

        self.video.next =
            (self.luma.sum.val() + self.quadrature.chroma.val() + self.pedestal.val()).into();
    }
}
