//! PAL's and NTSC's chrominance at any clock.

use widecast_rtl_common::prelude::*;
use widecast_spec::band::CHROMA;
use widecast_spec::rgb::{Design, PHASE_BITS};

use crate::band::{BandFilter, Sines, filter_latency};
use crate::pal::Quadrature;

/// Filters U and V, and puts them on a subcarrier whose ratio to the clock is exact.
#[derive(LogicBlock, Default)]
pub(super) struct QuadratureModulator {
    pub u: Signal<In, S<14>>,
    pub v: Signal<In, S<14>>,
    pub chroma: Signal<Out, S<16>>,
    u_filter: BandFilter<14>,
    v_filter: BandFilter<14>,
    phase: Reg<U<10>>,
    /// The parts of a step that the phase will have over after the next clock, less a whole step.
    parts: Reg<S<36>>,
    pace: Signal<Local, S<36>>,
    sines: Sines,
    quadrature: Quadrature,
    /// The advance on each clock, in whole steps and in parts of one.
    steps_a_clock: Param,
    parts_a_clock: Param,
    parts_in_step: Param,
}

impl QuadratureModulator {
    pub const fn latency(clock_hz: f64) -> usize {
        filter_latency(CHROMA, clock_hz) + Quadrature::LATENCY
    }

    /// The phase is zero for the sample that comes in `beats` after reset.
    pub fn new(design: &Design, beats: usize) -> Self {
        let [cycles, clocks] = design.subcarrier.map(|n| n as i64);
        let advance = cycles << PHASE_BITS;
        let early = beats + filter_latency(CHROMA, design.clock_hz) - Sines::LATENCY;
        let start = (-advance * early as i64).rem_euclid(clocks << PHASE_BITS);
        Self {
            u_filter: BandFilter::new(CHROMA, design.clock_hz),
            v_filter: BandFilter::new(CHROMA, design.clock_hz),
            phase: Reg::new((start / clocks) as u64),
            parts: Reg::new((start % clocks + advance % clocks - clocks).cast_unsigned()),
            steps_a_clock: Param::new(advance / clocks),
            parts_a_clock: Param::new(advance % clocks),
            parts_in_step: Param::new(clocks),
            ..Self::default()
        }
    }
}

impl Logic for QuadratureModulator {
    #[hdl_gen]
    fn update(&mut self) {
        self.pace.next = self.parts_a_clock.val().into();
        if self.parts.val() >= 0 {
            self.pace.next = (self.parts_a_clock.val() - self.parts_in_step.val()).into();
        }
        self.parts.next = (self.parts.val() + self.pace.val()).into();
        self.phase.next =
            (self.phase.val() + self.steps_a_clock.val() + (self.parts.val() >= 0)).into();
        connect!(self => self.sines: phase);

        connect!(self => self.u_filter: u as x);
        connect!(self => self.v_filter: v as x);
        self.quadrature.u.next = self.u_filter.y.val().into();
        self.quadrature.v.next = self.v_filter.y.val().into();
        connect!(self.sines => self.quadrature: sin, cos);
        connect!(self.quadrature => self: chroma);
    }
}
