//! The 33:35 conversion from 13.5 MHz to 4fsc.
//!
//! Everything runs on the 4fsc strobe, and the BT.601 side is pulled: it advances on the 33 beats
//! in every 35 where [`Cadence`] is `ready`. So there is one clock and no FIFO.

use widecast_rtl_common::prelude::*;
use widecast_spec::ntsc::{
    RESAMPLE_FIRST_PHASE, RESAMPLE_IN, RESAMPLE_OUT, RESAMPLE_TAP_BITS, ResampleTaps,
};
use widecast_spec::raster::Standard::Lines525;

const SKIP: usize = RESAMPLE_OUT - RESAMPLE_IN;
const LAST_SAMPLE: usize = Lines525.bt601().line_samples - 1;

/// Says when to take a BT.601 sample, and counts 4fsc samples along the same line.
#[derive(LogicBlock, Default)]
pub struct Cadence {
    /// The BT.601 sample on offer.
    pub at: Signal<In, Position>,
    /// It is taken on this beat.
    pub ready: Signal<Out, Bit>,
    /// 33 times the 4fsc sample, modulo 35.
    pub phase: Reg<U<6>, Out>,
    /// The 4fsc position of this same beat.
    pub out_at: Signal<Out, Position>,
    sample: Reg<U<11>>,
    taking: Reg<Bit>,
    next_phase: Signal<Local, U<6>>,
}

impl Logic for Cadence {
    #[hdl_gen]
    fn update(&mut self) {
        // A line is 26 whole periods. Setting the phase at its end locks to a source that starts anywhere.
        if self.at.val().sample == LAST_SAMPLE - 1 {
            self.next_phase.next = SKIP.into();
        } else if self.taking.val() {
            self.next_phase.next = (self.phase.val() - SKIP).into();
        } else {
            self.next_phase.next = (self.phase.val() + RESAMPLE_IN).into();
        }
        self.phase.next = self.next_phase.val();
        self.taking.next = self.next_phase.val() >= SKIP;
        self.ready.next = self.taking.val();

        self.sample.next = (self.sample.val() + 1).into();
        if self.at.val().sample == LAST_SAMPLE {
            self.sample.next = 0.into();
        }
        self.out_at.next = self.at.val();
        self.out_at.next.sample = self.sample.val();
    }
}

/// The lag, in beats, at which the cadence's phase is also the row of taps that is needed.
const LAG_BEATS: usize = 42;
const LAG_SAMPLES: usize = (LAG_BEATS * RESAMPLE_IN - RESAMPLE_FIRST_PHASE) / RESAMPLE_OUT;
const _: () =
    assert!((LAG_BEATS * RESAMPLE_IN - RESAMPLE_FIRST_PHASE).is_multiple_of(RESAMPLE_OUT));
/// The differences and their taps, then the products.
const WEIGHED: usize = latency::ROM + latency::MUL;
const _: () = assert!(latency::ROM == latency::REGISTER);
const SUM_STAGES: usize = 4;

/// The polyphase filter. Each row of taps adds up to one, so it weighs differences from the last
/// sample in its window, and takes one multiplier fewer than it has taps.
#[derive(LogicBlock, SmartDefault)]
pub struct Resampler {
    pub x: Signal<In, S<16>>,
    /// From the [`Cadence`].
    pub ready: Signal<In, Bit>,
    pub phase: Signal<In, U<6>>,
    pub y: Signal<Out, S<16>>,

    lag: Strobed<Delay<S<16>>>,
    /// The samples before the one that leaves `lag`, oldest first.
    window: Vec<Reg<S<16>>>,
    difference: Vec<Reg<S<17>>>,
    taps: Vec<Rom<6, S<12>>>,
    weighted: Vec<Mul<17, 12, 29>>,
    #[default(Delay::new(WEIGHED))]
    newest: Delay<S<16>>,
    total: WeightedSum<29, 16>,
}

impl Resampler {
    /// Beats from the [`Cadence`]'s position to the output that belongs to it.
    pub const LATENCY: usize = LAG_BEATS + WEIGHED + SUM_STAGES;

    /// `x` lags the sample on offer by `input_latency` BT.601 samples.
    pub fn new(table: &ResampleTaps, input_latency: usize) -> Self {
        let older = table[0].len() - 1;
        // A long filter's tables would take 300 LUTs.
        let place = if older > 1 { Rom::in_block_ram } else { std::convert::identity };
        let column = |k: usize| place(Rom::new(table.iter().map(|row| row[k])));
        let weights = [vec![1 << RESAMPLE_TAP_BITS], vec![1; older]].concat();
        Self {
            lag: Strobed::new(Delay::new(LAG_SAMPLES - table[0].len() / 2 - input_latency)),
            window: many(older),
            difference: many(older),
            taps: (0..older).map(column).collect(),
            weighted: many(older),
            total: WeightedSum::new(&weights, RESAMPLE_TAP_BITS, SUM_STAGES),
            ..Self::default()
        }
    }
}

impl Logic for Resampler {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.lag: ready as valid, x);
        if self.ready.val() {
            for k in 1..self.window.len() {
                self.window[k - 1].next = self.window[k].val();
            }
            for k in (self.window.len() - 1)..self.window.len() {
                self.window[k].next = self.lag.y.val();
            }
        }

        self.newest.x.next = self.lag.y.val();
        self.total.x[0].next = self.newest.y.val().into();
        for k in 0..self.window.len() {
            self.difference[k].next = (self.window[k].val() - self.lag.y.val()).into();
            self.taps[k].address.next = self.phase.val();
            self.weighted[k].a.next = self.difference[k].val();
            self.weighted[k].b.next = self.taps[k].data.val();
            self.total.x[k + 1].next = self.weighted[k].p.val();
        }
        self.y.next = self.total.sum.val();
    }
}
