//! Measuring a burst, and locking the subcarrier to it.

use std::f64::consts::TAU;
use std::ops::Range;

use super::front_end::TIME_BITS;
use super::{ADC_HZ, PHASE_BITS};
use crate::shape::nearest;
use crate::system::System;

/// The peak of the carriers that a burst is multiplied by. Each product then loses some bits.
pub const METER_PEAK: f64 = 1024.0;
pub const PRODUCT_BITS: u32 = 4;
/// Bits of a turn in a measured angle.
pub const ANGLE_BITS: u32 = 12;
/// The steps of CORDIC: the arctangents of 1, 1/2, 1/4 and so on.
pub const ARCTANGENTS: [i16; 10] = [512, 302, 160, 81, 41, 20, 10, 5, 3, 1];
const CORDIC_GAIN: f64 = 1.646_76;

/// The samples over which a burst is measured, and the bits that are dropped from its sums.
#[derive(Clone, Debug)]
pub struct Gate {
    pub samples: Range<usize>,
    pub bits: u32,
}

impl Gate {
    /// The middle of `steady`, cut by up to four samples to hold whole cycles of twice the subcarrier.
    pub fn within(system: &System, steady: Range<usize>, bits: u32) -> Self {
        let leak = |&length: &usize| (TAU * length as f64 * cycles_a_sample(system)).sin().abs();
        let lengths = steady.len() - 4..=steady.len();
        let length = lengths.min_by(|a, b| leak(a).total_cmp(&leak(b))).expect("there are five");
        let start = steady.start + (steady.len() - length) / 2;
        Self { samples: start..start + length, bits }
    }

    /// That of the colour burst.
    pub fn of(system: &System) -> Self {
        let sample = |us: f64| (us * ADC_HZ / 2e6).round() as usize;
        let (start_us, length_us) = (system.burst.start_us, system.burst.length_us);
        Self::within(system, sample(start_us + 0.15)..sample(start_us + length_us - 0.1), 4)
    }

    /// What a burst measures, for its peak in codes.
    pub fn size(&self, peak: f64) -> f64 {
        let sum = peak * METER_PEAK * self.samples.len() as f64 / 2.0;
        sum * CORDIC_GAIN / f64::from(1 << (PRODUCT_BITS + self.bits))
    }
}

fn cycles_a_sample(system: &System) -> f64 {
    system.subcarrier_hz() / (ADC_HZ / 2.0)
}

/// The sample at which the subcarrier jumps to the burst's phase.
pub const TURN_SAMPLE: usize = 123;
/// The most that its step may be off: 0.45 cycles in a line. Half a cycle is a false lock in PAL.
pub const MOST_DETUNING: i32 = 8700;
/// A line whose burst is where it should be earns one credit, and any other loses four. The most
/// outlasts a tape's head switch, and the lines after it whose bursts a recorder has blanked.
pub const MOST_CREDIT: i32 = 255;
pub const PENALTY: i32 = 4;
pub const COLOUR_CREDIT: i32 = 64;
/// The burst's size is the mean of so many bits' worth of those lines that earn.
pub const SIZE_BITS: u32 = 5;
/// That mean looks the saturation up, without this many bits.
pub const SIZE_STEP_BITS: u32 = 6;
/// Fractional bits of the saturation, which is the gain that brings the burst to its nominal size.
pub const SATURATION_BITS: u32 = 8;
/// Fractional bits of [`Loop::step_per_time`].
pub const STEP_BITS: u32 = 7;

/// One system's subcarrier, on the BT.601 raster.
pub struct Loop {
    pub gate: Gate,
    /// The phase from one sample to the next, and what it gains as they move further apart.
    pub step: i32,
    pub step_per_time: i32,
    /// A smaller burst is none: an eighth of nominal.
    pub least_size: i32,
    pub saturations: Vec<i16>,
}

impl Loop {
    pub fn of(system: &System) -> Self {
        let gate = Gate::of(system);
        let size = gate.size(system.burst.peak_to_peak_mv / 2.0 * system.levels.codes_per_mv());
        let saturation = |entry: i32| {
            let gain = size / ((f64::from(entry) + 0.5) * f64::from(1 << SIZE_STEP_BITS));
            nearest(gain.min(3.0) * f64::from(1 << SATURATION_BITS))
        };
        let step = cycles_a_sample(system) * f64::from(1 << PHASE_BITS);
        Self {
            gate,
            step: step.round() as i32,
            step_per_time: (step / f64::from(2 << (TIME_BITS - STEP_BITS))).round() as i32,
            least_size: (size / 8.0) as i32,
            saturations: (0..256).map(saturation).collect(),
        }
    }
}

/// Where the frame's place in the colour sequence is read off the subcarrier.
pub const SEQUENCE_LINE: usize = 17;
pub const SEQUENCE_SAMPLE: usize = 130;

/// The subcarrier's phase there in the first two frames, in 256ths of a turn. It is inverted half a
/// sequence later.
pub fn sequence_phases(system: &System) -> [i32; 2] {
    let raster = system.standard().bt601();
    [0, 1].map(|frame| {
        let lines = frame * raster.standard.lines() + SEQUENCE_LINE - system.sequence_line;
        let samples = lines * raster.line_samples + SEQUENCE_SAMPLE;
        ((samples as f64 * cycles_a_sample(system)).fract() * 256.0) as i32
    })
}
