//! From a free-running ADC to composite codes on the line-locked BT.601 raster.

mod burst;
mod counter;
mod levels;
mod resampler;
mod timing;

use widecast_rtl_common::prelude::*;
use widecast_rtl_slicer::SyncSeparator;
use widecast_spec::receiver::front_end::SLICE_MARGINS;
use widecast_spec::system::System;

use self::burst::BurstLock;
use self::counter::Counter;
use self::levels::Levels;
use self::resampler::Resampler;
use self::timing::LineLock;

/// ```text
/// adc -+-> resampler -> gain and clamp -+-> code
///      |       ^-- line lock <- sums <--+-> burst lock -> subcarrier
///      +-> sync separator --^--> counter -> position
/// ```
///
/// A beat is an ADC sample. Each sample of the raster comes out on the first beat that can make it,
/// and none is ever left out: the line lock only moves them closer or further apart.
#[derive(LogicBlock, Default)]
pub struct FrontEnd {
    pub adc: Signal<In, U<12>>,
    /// This beat has a sample, as about every other one does.
    pub out_valid: Signal<Out, Bit>,
    pub out_code: Signal<Out, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_phase: Signal<Out, U<24>>,
    pub out_step: Signal<Out, U<24>>,
    pub out_v_inverted: Signal<Out, Bit>,
    pub out_locked: Signal<Out, Bit>,
    pub out_progressive: Signal<Out, Bit>,
    pub out_saturation: Signal<Out, U<10>>,
    pub out_noise: Signal<Out, U<8>>,
    pub out_gain: Signal<Out, U<7>>,
    /// The separator takes every other ADC sample.
    odd: Reg<Bit>,
    separator: Strobed<SyncSeparator>,
    resampler: Resampler,
    counter: Strobed<Counter>,
    levels: Strobed<Levels>,
    timing: Strobed<LineLock>,
    burst: Strobed<BurstLock>,
    /// The line has a line sync and a burst, and they are near their places.
    measured: Signal<Local, Bit>,
}

impl FrontEnd {
    pub fn new(system: &System) -> Self {
        Self {
            separator: Strobed::new(SyncSeparator::on(system.standard().bt601(), SLICE_MARGINS)),
            counter: Strobed::new(Counter::new(system)),
            levels: Strobed::new(Levels::new(system)),
            timing: Strobed::new(LineLock::new(system)),
            burst: Strobed::new(BurstLock::new(system)),
            ..Self::default()
        }
    }
}

impl Logic for FrontEnd {
    #[hdl_gen]
    fn update(&mut self) {
        self.odd.next = !self.odd.val();
        connect!(self => self.separator: odd as valid);
        self.separator.code.next = self.adc.val().get_bits::<10>(2);

        connect!(self => self.resampler: adc);
        connect!(self.timing => self.resampler: stretch);
        connect!(self.resampler => self: out_valid);

        connect!(self.resampler => self.counter: out_valid);
        connect!(self.separator => self.counter: out_locked as separated_locked);
        self.counter.separated_line.next = self.separator.out_at.val().line;
        connect!(self.burst => self.counter: colour_frame);
        connect!(self.counter => self: out_at, out_locked, out_progressive);
        self.measured.next = self.counter.ordinary.val() && self.timing.steady.val();

        connect!(self.resampler => self.levels: out_valid, out_sample);
        connect!(self.counter => self.levels: out_at, out_locked);
        connect!(self => self.levels: measured);
        connect!(self.levels => self: out_code, out_noise, out_gain);

        connect!(self.resampler => self.timing: out_valid);
        connect!(self.counter => self.timing: out_at, ordinary);
        connect!(self.levels => self.timing: edge_sum, tip_sum);
        self.timing.separated_sample.next = self.separator.out_at.val().sample;

        connect!(self.resampler => self.burst: out_valid);
        connect!(self.counter => self.burst: out_at);
        connect!(self.levels => self.burst: out_code);
        connect!(self.timing => self.burst: stretch);
        connect!(self => self.burst: measured);
        connect!(self.burst => self: out_phase, out_step, out_v_inverted, out_saturation);
    }
}
