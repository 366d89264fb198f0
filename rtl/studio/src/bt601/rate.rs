//! Between 13.5 and 18 MHz.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::studio::filters::{RateChange, TAP_BITS};
use widecast_spec::studio::link::{Link, Sampling};

use super::ActiveLine;
use crate::place::{ByLink, Unreserved};

const SUM_STAGES: usize = 6;
/// Beats after which the filter's phases repeat, for chroma as well as luma.
const CYCLE: usize = 8;
/// Beats from a sample to the time when all that its chroma filter needs has come.
const LOOK_AHEAD: usize = 4 * CYCLE;

/// One phase of the filter for each window.
#[derive(LogicBlock, SmartDefault)]
struct Polyphase {
    pub window: Vec<Signal<In, U<10>>>,
    pub phase: Signal<In, U<2>>,
    pub result: Reg<U<10>, Out>,
    held: Vec<Reg<U<10>>>,
    sums: Vec<WeightedSum<11, 13>>,
    #[default(Delay::new(latency::REGISTER + SUM_STAGES))]
    phases: Delay<U<2>>,
    limit: Unreserved,
}

impl Polyphase {
    /// In steps, of which a beat has two.
    const LATENCY: usize = latency::REGISTER + SUM_STAGES + latency::REGISTER;
}

// Luma must come out on the strobe's step, as it went in.
const _: () = assert!(Polyphase::LATENCY.is_multiple_of(2));

impl Logic for Polyphase {
    #[hdl_gen]
    fn update(&mut self) {
        self.phases.x.next = self.phase.val();
        for k in 0..self.held.len() {
            self.held[k].next = self.window[k].val();
        }
        self.limit.x.next = 0.into();
        for p in 0..self.sums.len() {
            for k in 0..self.held.len() {
                self.sums[p].x[k].next = self.held[k].val().into();
            }
            if self.phases.y.val() == p {
                self.limit.x.next = self.sums[p].sum.val();
            }
        }
        self.result.next = self.limit.y.val();
    }
}

/// Converts the 4:2:2 stream between 720 and 960 samples a line, keeping column 0 in its place.
///
/// Either way a beat is an 18 MHz sample, and the 13.5 MHz side uses three beats in four: going up,
/// the input must move on after each beat where `ready` is high, and going down, `out_sample_valid`
/// marks the output. A beat takes two clocks, since luma and chroma share one filter.
#[derive(LogicBlock, Default)]
pub struct RateConverter {
    pub valid: Signal<In, Bit>,
    /// Only the standard, in bit 0, is read.
    pub link: Signal<In, U<2>>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub ready: Signal<Out, Bit>,
    pub out_sample_valid: Reg<Bit, Out>,
    pub out_at: Reg<Position, Out>,
    pub out_y: Reg<U<10>, Out>,
    pub out_c: Reg<U<10>, Out>,

    upwards: Param,
    /// For each beat of the cycle: the two phases, and where chroma's first tap lies in its history.
    luma_phases: Vec<Param>,
    chroma_phases: Vec<Param>,
    chroma_shifts: Vec<Param>,

    before_column_0: ByLink,
    sample_then: ByLink,
    last_sample: ByLink,
    active: ActiveLine,

    beat: Reg<U<3>>,
    /// The clock after a strobe, when the filter takes chroma.
    second: Reg<Bit>,
    /// Oldest first, from the first tap.
    luma: Vec<Reg<U<10>>>,
    chroma: Vec<Reg<U<10>>>,
    filter: Strobed<Polyphase>,
    filtered_c: Reg<U<10>>,
    shift: Signal<Local, U<2>>,
    emits: Signal<Local, Bit>,
    sample: Signal<Local, U<11>>,
}

impl RateConverter {
    pub const LATENCY: usize = LOOK_AHEAD + Polyphase::LATENCY / 2 + latency::REGISTER;

    pub fn to(sampling: Sampling) -> Self {
        let change = RateChange::to(sampling);
        let (RateChange { inputs, outputs, .. }, taps) = (change.clone(), change.taps());
        // On each beat, the input column and the output column, in step with 18 MHz.
        let input = |beat: usize| beat * inputs / 4;
        let output = |beat: usize| (beat * outputs).div_ceil(4);
        let chroma_input = |beat: usize| output(beat) / 2 * inputs / outputs * 2 + output(beat) % 2;
        let cycle = |value: &dyn Fn(usize) -> usize| Param::each((0..CYCLE).map(value));

        let other = if sampling == Sampling::Mhz18 { Sampling::Mhz13_5 } else { Sampling::Mhz18 };
        Self {
            upwards: Param::new(sampling == Sampling::Mhz18),
            luma_phases: cycle(&|beat| output(beat) * inputs % outputs),
            chroma_phases: cycle(&|beat| output(beat) / 2 * inputs % outputs),
            chroma_shifts: cycle(&|beat| chroma_input(beat) + 1 - input(beat)),

            before_column_0: ByLink::new(|link| {
                Link { sampling: other, ..link }.first_picture_sample() - 1
            }),
            sample_then: ByLink::new(|link| {
                Link { sampling, ..link }.first_picture_sample() - output(Self::LATENCY)
            }),
            last_sample: ByLink::new(|link| Link { sampling, ..link }.raster().line_samples - 1),
            luma: many(input(LOOK_AHEAD) + taps / 2 - 1),
            chroma: many(input(LOOK_AHEAD) + taps - 1),
            filter: Strobed::new(Polyphase {
                window: many(taps),
                held: many(taps),
                sums: change
                    .phases
                    .iter()
                    .map(|phase| WeightedSum::new(phase, TAP_BITS, SUM_STAGES))
                    .collect(),
                ..Polyphase::default()
            }),
            ..Self::default()
        }
    }
}

impl Logic for RateConverter {
    #[hdl_gen]
    fn update(&mut self) {
        self.ready.next = self.upwards.val() == 0 || self.beat.val().get_bits::<2>(0) != 0;
        self.emits.next = self.upwards.val() == 1 || self.beat.val().get_bits::<2>(0) != 3;
        self.second.next = self.valid.val();

        self.filter.valid.next = self.valid.val() || self.second.val();
        self.filter.phase.next = 0.into();
        self.shift.next = 0.into();
        for i in 0..self.luma_phases.len() {
            if self.beat.val() == i {
                self.shift.next = self.chroma_shifts[i].val().into();
                self.filter.phase.next = self.luma_phases[i].val().into();
                if self.second.val() {
                    self.filter.phase.next = self.chroma_phases[i].val().into();
                }
            }
        }
        for k in 0..self.filter.window.len() {
            self.filter.window[k].next = self.luma[k].val();
            for i in 0..3 {
                if self.second.val() && self.shift.val() == i {
                    self.filter.window[k].next = self.chroma[i + 2 * k].val();
                }
            }
        }
        if self.second.val() {
            self.filtered_c.next = self.filter.result.val();
        }

        self.before_column_0.link.next = self.link.val();
        self.sample_then.link.next = self.link.val();
        self.last_sample.link.next = self.link.val();
        self.sample.next = (self.out_at.val().sample + self.emits.val()).into();
        if self.ready.val() && self.at.val().sample == self.before_column_0.value.val() {
            self.sample.next = self.sample_then.value.val().into();
        } else if self.emits.val() && self.out_at.val().sample == self.last_sample.value.val() {
            self.sample.next = 0.into();
        }
        self.active.link.next = ((self.upwards.val() << 1) | self.link.val().get_bit(0)).into();
        self.active.sample.next = self.sample.val();

        if self.valid.val() {
            self.beat.next = (self.beat.val() + 1).into();
            if self.ready.val() {
                for i in 1..self.luma.len() {
                    self.luma[i - 1].next = self.luma[i].val();
                    self.luma[i].next = self.y.val();
                }
                for i in 1..self.chroma.len() {
                    self.chroma[i - 1].next = self.chroma[i].val();
                    self.chroma[i].next = self.c.val();
                }
                if self.at.val().sample == self.before_column_0.value.val() {
                    self.beat.next = 0.into();
                }
            }
            self.out_sample_valid.next = self.emits.val();
            self.out_at.next.sample = self.sample.val();
            // The input is less than a line ahead, so it is already on the output's new line.
            if self.sample.val() == 0 {
                self.out_at.next.field = self.at.val().field;
                self.out_at.next.line = self.at.val().line;
            }
            self.out_y.next = Y_BLACK.into();
            self.out_c.next = C_ZERO.into();
            if self.active.holds.val() {
                self.out_y.next = self.filter.result.val();
                self.out_c.next = self.filtered_c.val();
            }
        }
    }
}
