//! Parts that are worked out for a clock: a filter, a shaped switch and a table of sines.

use widecast_rtl_common::prelude::*;
use widecast_spec::band::{Band, TAP_BITS, ramp_lead};
use widecast_spec::rgb::{PHASE_BITS, sine};

/// A triangle, and then a few taps that lie several clocks apart.
#[derive(LogicBlock, Default)]
pub(crate) struct BandFilter<const N: usize> {
    pub x: Signal<In, S<N>>,
    pub y: Signal<Out, S<N>>,
    smoothing: Fir<N, N>,
    taps: Fir<N, N>,
}

pub(crate) const fn filter_latency(band: Band, clock_hz: f64) -> usize {
    let [smoothing, taps] = band.lengths(clock_hz);
    fir_latency(smoothing) + fir_latency(taps)
}

impl<const N: usize> BandFilter<N> {
    pub fn new(band: Band, clock_hz: f64) -> Self {
        let filter = band.at(clock_hz);
        Self {
            smoothing: Fir::new(&filter.smoothing, filter.smoothing_bits),
            taps: Fir::new(&filter.taps, TAP_BITS),
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for BandFilter<N> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.smoothing: x);
        connect!(self.smoothing => self.taps: y as x);
        connect!(self.taps => self: y);
    }
}

/// Walks up the table of an edge while `on` is high, and back down while it is low.
#[derive(LogicBlock, Default)]
pub(crate) struct Ramp<const N: usize> {
    pub on: Signal<In, Bit>,
    pub level: Signal<Out, U<N>>,
    step: Reg<U<5>>,
    top: Param,
    levels: Rom<5, U<N>>,
}

/// From a change to the half-amplitude point of its edge.
pub(crate) const fn ramp_latency(rise_us: f64, clock_hz: f64) -> usize {
    latency::REGISTER + latency::ROM + ramp_lead(rise_us, clock_hz)
}

impl<const N: usize> Ramp<N> {
    pub fn new(levels: Vec<i16>) -> Self {
        Self { top: Param::new(levels.len() - 1), levels: Rom::new(levels), ..Self::default() }
    }
}

impl<const N: usize> Logic for Ramp<N> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.on.val() && self.step.val() != self.top.val() {
            self.step.next = (self.step.val() + 1).into();
        } else if !self.on.val() && self.step.val() != 0 {
            self.step.next = (self.step.val() - 1).into();
        }
        connect!(self => self.levels: step as address);
        connect!(self.levels => self: data as level);
    }
}

const TURN: u32 = 1 << PHASE_BITS;

/// Sine and cosine, with 1024 for one.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Sines {
    pub phase: Signal<In, U<10>>,
    pub sin: Reg<S<12>, Out>,
    pub cos: Reg<S<12>, Out>,
    #[default(Rom::new((0..TURN).map(sine)))]
    sines: Rom<10, S<12>>,
    #[default(Rom::new((0..TURN).map(|phase| sine((phase + TURN / 4) % TURN))))]
    cosines: Rom<10, S<12>>,
}

impl Sines {
    pub const LATENCY: usize = latency::ROM + latency::REGISTER;
}

impl Logic for Sines {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.sines: phase as address);
        connect!(self => self.cosines: phase as address);
        connect!(self.sines => self: data as sin);
        connect!(self.cosines => self: data as cos);
    }
}
