//! From a free-running ADC to composite codes on the line-locked BT.601 raster.

mod burst;
mod counter;
mod levels;
mod timing;

use widecast_spec::raster::Position;
use widecast_spec::receiver::ADC_BITS;
use widecast_spec::receiver::front_end::{
    COARSE_SAMPLE, EDGE_REACH, HALF_BAND_BITS, HALF_BAND_LAG, HALF_BAND_TAPS, INSTANT_BITS,
    INTERPOLATOR_BITS, INTERPOLATOR_TAPS, LEVEL_FRACTION_BITS, PORCH, SETTINGS_LINE, SLICE_MARGINS,
    TIME_BITS, TIP, half_band, interpolator,
};
use widecast_spec::system::System;

use self::burst::BurstLock;
use self::counter::Counter;
use self::levels::Levels;
use self::timing::LineLock;
use crate::dsp::{fir, round};
use crate::slicer::{Separated, SyncSeparator};

/// ADC samples before the newest that the filter and the interpolator reach.
const HISTORY: usize = HALF_BAND_LAG + HALF_BAND_TAPS - 1 + INTERPOLATOR_TAPS - 1;

/// One sample of the line-locked raster.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// In the system's 10-bit codes.
    pub code: i16,
    pub at: Position,
    /// The U carrier's phase, and how much further on the next sample's will be.
    pub phase: i32,
    pub step: i32,
    pub v_inverted: bool,
    pub locked: bool,
    pub progressive: bool,
    /// The gain that chroma needs. It is zero where there is no colour.
    pub saturation: i16,
    /// The mean size of the noise, in eighths of a code.
    pub noise: i16,
    /// The gain that the ADC's codes have needed, in sixteenths.
    pub gain: i16,
}

/// A value some samples late. In a loop, that is part of the design.
struct Lag<const N: usize>([i32; N]);

impl<const N: usize> Lag<N> {
    fn pass(&mut self, value: i32) -> i32 {
        let oldest = self.0[0];
        self.0 = std::array::from_fn(|n| self.0.get(n + 1).copied().unwrap_or(value));
        oldest
    }
}

/// The levels of a line, added up over its sync's leading edge, its tip and its back porch.
#[derive(Default)]
struct Sums {
    edge: i32,
    tip: i32,
    porch: i32,
}

pub struct FrontEnd {
    blanking: i32,
    line_samples: usize,
    half_band: Vec<i16>,
    interpolator: Vec<[i16; INTERPOLATOR_TAPS]>,
    history: Vec<i16>,
    /// The separator takes every other ADC sample.
    separator: SyncSeparator,
    odd: bool,
    seen: Separated,
    /// The time to the next sample.
    ahead: i32,
    resampled: Lag<3>,
    sums: Sums,
    noise: i16,
    counter: Counter,
    timing: LineLock,
    levels: Levels,
    burst: BurstLock,
}

impl FrontEnd {
    pub fn new(system: &System) -> Self {
        let raster = system.standard().bt601();
        Self {
            blanking: system.levels.blanking.into(),
            line_samples: raster.line_samples,
            half_band: half_band(),
            interpolator: (0..1 << INSTANT_BITS).map(interpolator).collect(),
            history: vec![0; HISTORY],
            separator: SyncSeparator::on(raster, SLICE_MARGINS),
            odd: false,
            seen: Separated { line: 0, sample: 0, locked: false },
            ahead: 0,
            resampled: Lag([0; _]),
            sums: Sums::default(),
            noise: 0,
            counter: Counter::new(system),
            timing: LineLock::new(system),
            levels: Levels::new(system),
            burst: BurstLock::new(system),
        }
    }

    /// Takes 12-bit codes, and hands `each` the place of every one, with any sample that comes out.
    pub fn push(&mut self, codes: &[u16], mut each: impl FnMut(usize, Option<Sample>)) {
        self.history.extend(codes.iter().map(|&code| code as i16 - (1 << (ADC_BITS - 1))));
        let filtered = fir(&self.history, &self.half_band, HALF_BAND_BITS);
        self.history.drain(..codes.len());
        let windows = filtered[HALF_BAND_TAPS / 2..].windows(INTERPOLATOR_TAPS);
        for (n, (&code, window)) in codes.iter().zip(windows).enumerate() {
            let due = self.ahead < 1 << TIME_BITS;
            each(n, due.then(|| self.sample(window)));
            self.ahead -= 1 << TIME_BITS;
            if self.odd {
                self.seen = self.separator.push(code >> (ADC_BITS - 10));
            }
            self.odd = !self.odd;
        }
    }

    fn sample(&mut self, window: &[i16]) -> Sample {
        let taps = self.interpolator[(self.ahead >> (TIME_BITS - INSTANT_BITS)) as usize];
        let sum = window.iter().zip(taps).map(|(&x, tap)| i32::from(x) * i32::from(tap)).sum();
        let level = self.levels.scale(self.resampled.pass(round(sum, INTERPOLATOR_BITS)));
        let code = (round(level, LEVEL_FRACTION_BITS) + self.blanking).clamp(0, 1023);
        let (at, stretch) = (self.counter.at(self.burst.colour_frame), self.timing.stretch);
        let sample = Sample {
            code: code as i16,
            at,
            phase: self.burst.phase,
            step: self.burst.step,
            v_inverted: self.burst.v_inverted,
            locked: self.counter.locked(),
            progressive: self.counter.progressive,
            saturation: self.burst.saturation,
            noise: self.noise,
            gain: self.levels.gain_sixteenths(),
        };
        self.ahead += (2 << TIME_BITS) + stretch;

        let ordinary = self.counter.is_ordinary();
        let measured = ordinary && self.timing.steady;
        if at.line == SETTINGS_LINE && at.sample == COARSE_SAMPLE {
            self.noise = self.levels.noise();
        }
        self.burst.push(at, code - self.blanking, stretch, measured);
        self.levels.push(at.sample, level, &self.sums, measured, sample.locked);
        self.timing.push(at.sample, &self.sums, self.seen.sample, ordinary);
        self.counter.push(self.seen);
        self.add(at.sample, level);
        sample
    }

    fn add(&mut self, sample: usize, level: i32) {
        let Sums { edge, tip, porch } = &mut self.sums;
        let since_edge = (sample + EDGE_REACH) % self.line_samples;
        for (sum, place, span) in
            [(edge, since_edge, 0..2 * EDGE_REACH + 1), (tip, sample, TIP), (porch, sample, PORCH)]
        {
            if span.contains(&place) {
                *sum = level + if place == span.start { 0 } else { *sum };
            }
        }
    }
}
