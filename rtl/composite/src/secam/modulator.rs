//! SECAM's chrominance at any clock (BT.470 table 2).

use widecast_rtl_common::prelude::*;
use widecast_spec::band::{self, CHROMA};
use widecast_spec::blanking::GATE_BITS;
use widecast_spec::secam::{
    CARRIER_RISE_US, EMPHASIS_BITS, EMPHASIS_LAG, Modulation, PHASE_BITS, SLOPE_BITS,
};

use crate::band::{BandFilter, Ramp, Sines, filter_latency, ramp_latency};
use crate::pal::Quadrature;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Control {
    pub red: Bit,
    /// It waits, to start at 0 degrees, or at 180 if `inverted`.
    pub resting: Bit,
    pub inverted: Bit,
    pub carrier: Bit,
    /// The identification's ramp takes the picture's place.
    pub identifying: Bit,
}

// Beats from the low-pass's output.
const EMPHASISED: usize = EMPHASIS_LAG + latency::REGISTER;
const LIMITED: usize = EMPHASISED + 2 * latency::REGISTER;
const MODULATED: usize = LIMITED + latency::REGISTER + Sines::LATENCY + Quadrature::LATENCY;

// The loop is `error`, `change` and `low`.
const _: () = assert!(EMPHASIS_LAG == 2 * latency::REGISTER + latency::MUL);

/// ```text
/// deviation -> identification -> low-pass -> pre-emphasis -> limits -> phase -> sines -> x -> gate
///                                                               +------> bell ----------^
/// ```
///
/// Frequencies are in steps of `phase` a clock. The bell is a table: on a carrier of constant size,
/// it acts on the frequency of the moment.
#[derive(LogicBlock, Default)]
pub(crate) struct SecamModulator {
    pub deviation: Signal<In, S<15>>,
    pub control: Signal<In, Control>,
    /// In codes with four fractional bits.
    pub chroma: Reg<S<16>, Out>,

    identification: Identification,
    low_pass: BandFilter<15>,
    /// `control` as the signal reaches `low`, the sum with `rest`, and `phase`.
    at_low: Delay<Control>,
    at_rest: Delay<Control>,
    at_phase: Delay<Control>,

    error: Reg<S<16>>,
    change: Mul<16, 10, 26>,
    /// A pole at three times 85 kHz.
    low: Reg<S<28>>,
    direct: Delay<S<15>>,
    tripled: Reg<S<17>>,
    emphasised: Reg<S<18>>,
    /// These three are above `lowest`.
    wanted: Reg<S<18>>,
    frequency: Reg<U<15>>,
    last_frequency: Reg<U<15>>,
    phase: Reg<U<18>>,

    sines: Sines,
    bell_of_sin: Rom<10, S<13>>,
    bell_of_cos: Rom<10, S<13>>,
    of_sin: Reg<S<16>>,
    of_cos: Reg<S<16>>,
    quadrature: Quadrature,
    carrier: Delay<Bit>,
    envelope: Ramp<9>,
    gating: Mul<16, 10, 26>,
    gated: Round<26, 16>,

    emphasis: Param,
    rest: Vec<Param>,
    lowest: Param,
    span: Param,
    bell_shift: Param,
}

impl SecamModulator {
    const fn filtered(clock_hz: f64) -> usize {
        Identification::LATENCY + filter_latency(CHROMA, clock_hz)
    }

    pub const fn latency(clock_hz: f64) -> usize {
        Self::filtered(clock_hz) + MODULATED + latency::MUL + latency::REGISTER
    }

    pub fn new(clock_hz: f64) -> Self {
        let (numbers, filtered) = (Modulation::at(clock_hz), Self::filtered(clock_hz));
        let bell = |part: usize| Rom::new(numbers.bell.iter().map(|parts| parts[part]));
        Self {
            identification: Identification {
                slopes: Param::each(numbers.slopes),
                top: Param::new(numbers.identification),
                ..Identification::default()
            },
            low_pass: BandFilter::new(CHROMA, clock_hz),
            at_low: Delay::new(filtered + EMPHASIS_LAG - 1),
            at_rest: Delay::new(EMPHASISED - (EMPHASIS_LAG - 1)),
            at_phase: Delay::new(LIMITED - EMPHASISED),
            direct: Delay::new(EMPHASIS_LAG - latency::REGISTER),
            bell_of_sin: bell(0),
            bell_of_cos: bell(1),
            carrier: Delay::new(filtered + MODULATED - ramp_latency(CARRIER_RISE_US, clock_hz)),
            envelope: Ramp::new(band::ramp(CARRIER_RISE_US, clock_hz, 1 << GATE_BITS)),
            gated: Round::new(GATE_BITS),
            emphasis: Param::new(numbers.emphasis),
            rest: Param::each(numbers.rest),
            lowest: Param::new(numbers.lowest),
            span: Param::new(numbers.span),
            bell_shift: Param::new(numbers.bell_shift),
            ..Self::default()
        }
    }
}

impl Logic for SecamModulator {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.identification: deviation, control);
        connect!(self.identification => self.low_pass: y as x);
        connect!(self => self.at_low: control as x);
        connect!(self.at_low => self.at_rest: y as x);
        connect!(self.at_rest => self.at_phase: y as x);

        // The pre-emphasis is three times the signal, less twice its low-pass.
        self.error.next = (self.low_pass.y.val() - (self.low.val() >> EMPHASIS_BITS)).into();
        self.change.a.next = self.error.val();
        self.change.b.next = self.emphasis.val().into();
        self.low.next = (self.low.val() + self.change.p.val()).into();
        if self.at_low.y.val().resting {
            self.low.next = 0.into();
        }
        connect!(self.low_pass => self.direct: y as x);
        self.tripled.next = (self.direct.y.val() * 3).into();
        self.emphasised.next = (self.tripled.val() - (self.low.val() >> EMPHASIS_BITS) * 2).into();

        self.wanted.next = (self.emphasised.val() + self.rest[0].val()).into();
        if self.at_rest.y.val().red {
            self.wanted.next = (self.emphasised.val() + self.rest[1].val()).into();
        }
        self.frequency.next = self.wanted.val().into();
        if self.wanted.val() < 0 {
            self.frequency.next = 0.into();
        } else if self.wanted.val() > self.span.val() {
            self.frequency.next = self.span.val().into();
        }
        self.phase.next = (self.phase.val() + self.frequency.val() + self.lowest.val()).into();
        if self.at_phase.y.val().resting {
            self.phase.next = 0.into();
            if self.at_phase.y.val().inverted {
                self.phase.next = (1 << (PHASE_BITS - 1)).into();
            }
        }

        // The frequency at a sample is that of the steps either side of it.
        self.last_frequency.next = self.frequency.val();
        self.bell_of_sin.address.next = ((self.frequency.val() + self.last_frequency.val())
            >> (self.bell_shift.val() + 1))
            .into();
        self.bell_of_cos.address.next = self.bell_of_sin.address.val();
        self.of_sin.next = self.bell_of_sin.data.val().into();
        self.of_cos.next = self.bell_of_cos.data.val().into();
        self.sines.phase.next = self.phase.val().get_bits::<10>(PHASE_BITS - 10);
        connect!(self => self.quadrature: of_sin as u, of_cos as v);
        connect!(self.sines => self.quadrature: sin, cos);

        self.carrier.x.next = self.control.val().carrier;
        connect!(self.carrier => self.envelope: y as on);
        self.gating.a.next = self.quadrature.chroma.val();
        self.gating.b.next = self.envelope.level.val().into();
        connect!(self.gating => self.gated: p as x);
        self.chroma.next = self.gated.y.val();
    }
}

/// Field identification: a ramp up on red lines and down on blue ones, which stops at `top`.
#[derive(LogicBlock, Default)]
struct Identification {
    pub deviation: Signal<In, S<15>>,
    pub control: Signal<In, Control>,
    pub y: Reg<S<15>, Out>,
    ramp: Reg<U<21>>,
    last_deviation: Reg<S<15>>,
    identifying: Reg<Bit>,
    red: Reg<Bit>,
    slopes: Vec<Param>,
    top: Param,
}

impl Identification {
    const LATENCY: usize = 2 * latency::REGISTER;
}

impl Logic for Identification {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.control.val().identifying {
            self.ramp.next = 0.into();
        } else if (self.ramp.val() >> SLOPE_BITS) < self.top.val() {
            self.ramp.next = (self.ramp.val() + self.slopes[0].val()).into();
            if self.control.val().red {
                self.ramp.next = (self.ramp.val() + self.slopes[1].val()).into();
            }
        }
        self.last_deviation.next = self.deviation.val();
        self.identifying.next = self.control.val().identifying;
        self.red.next = self.control.val().red;

        if !self.identifying.val() {
            self.y.next = self.last_deviation.val();
        } else if self.red.val() {
            self.y.next = (self.ramp.val() >> SLOPE_BITS).into();
        } else {
            self.y.next = (-(self.ramp.val() >> SLOPE_BITS)).into();
        }
    }
}
