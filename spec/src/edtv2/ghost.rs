//! The ghost-cancellation references: signals A and C of BT.1124, at 525 lines.
//!
//! We have only the opening of that text. The lines, constants, times and polarities here are
//! recalled, and have not been checked against it or against a real signal.

use std::f64::consts::{PI, TAU};

use super::IRE;
use crate::blanking::Timing;
use crate::ntsc::LINE_PIXELS;
use crate::raster::Standard;
use crate::shape::{nearest, sine_squared};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// A bar whose rising edge is that of an ideal low-pass, or else nothing.
    A,
    /// A chirp on a pedestal.
    C,
}

impl Signal {
    pub const ALL: [Self; 2] = [Self::A, Self::C];

    pub const fn name(self) -> &'static str {
        match self {
            Self::A => "a",
            Self::C => "c",
        }
    }

    pub const fn lines(self) -> [usize; 2] {
        match self {
            Self::A => [18, 281],
            Self::C => LINES,
        }
    }

    /// Over a whole line, in levels: the part that stays, and that which is [`INVERTED`] by turns.
    pub fn parts(self) -> [Vec<i16>; 2] {
        match self {
            Self::A => [half_bar(), half_bar()],
            Self::C => [pedestal(), chirp()],
        }
    }
}

/// Those of signal C.
pub const LINES: [usize; 2] = [19, 282];
/// Whether the chirp is inverted, in each field of two colour sequences.
pub const INVERTED: [bool; 8] = [false, true, false, true, true, false, true, false];

const PEDESTAL_IRE: f64 = 30.0;
const PEDESTAL_US: [f64; 2] = [9.5, 58.5];
const PEDESTAL_RISE_US: f64 = 0.25;
const CHIRP_PEAK_IRE: f64 = 40.0;
const FIRST_PEAK_US: f64 = 16.7;
/// The chirp's phase is this many square microseconds times the square of angular frequency.
const DISPERSION_US2: f64 = 0.5366;
/// The spectrum is that of an ideal low-pass whose impulse response has a raised-cosine window.
const CUT_OFF_MHZ: f64 = 4.15;
const WINDOW_HALF_US: f64 = PI / 0.918;
const TOP_MHZ: f64 = 4.3;
pub const BAR_IRE: f64 = 70.0;
pub const BAR_US: [f64; 2] = [16.8, 61.5];

fn sample_times_us() -> impl Iterator<Item = f64> {
    let per_us = Standard::Lines525.composite().sample_rate_hz() / 1e6;
    let offset = Timing::of(Standard::Lines525).sample_offset;
    (0..LINE_PIXELS).map(move |sample| (sample as f64 + offset) / per_us)
}

/// The pedestal over a whole line, in levels.
pub fn pedestal() -> Vec<i16> {
    let edge = |from_us: f64| sine_squared(from_us, PEDESTAL_RISE_US);
    let level =
        |us: f64| PEDESTAL_IRE * IRE * edge(us - PEDESTAL_US[0]) * edge(PEDESTAL_US[1] - us);
    sample_times_us().map(|us| nearest(level(us))).collect()
}

/// The midpoint rule, from 0 to `top`.
fn points(count: u32, top: f64) -> impl Iterator<Item = f64> {
    (0..count).map(move |n| (f64::from(n) + 0.5) * top / f64::from(count))
}

fn impulse(us: f64) -> f64 {
    (1.0 + (PI * us / WINDOW_HALF_US).cos()) * (TAU * CUT_OFF_MHZ * us).sin() / us
}

fn half_bar() -> Vec<i16> {
    let area = |us: f64| us * points(400, us).map(impulse).sum::<f64>();
    let rise = |us: f64| area(us.clamp(-WINDOW_HALF_US, WINDOW_HALF_US)) / area(WINDOW_HALF_US);
    let level = |us: f64| {
        let share = (1.0 + rise(us - BAR_US[0])) * sine_squared(BAR_US[1] - us, PEDESTAL_RISE_US);
        nearest(share * BAR_IRE * IRE / 4.0)
    };
    sample_times_us().map(level).collect()
}

/// The upright chirp over a whole line, in levels.
pub fn chirp() -> Vec<i16> {
    let spectrum: Vec<(f64, f64)> = points(500, TAU * TOP_MHZ)
        .map(|w| (w, points(100, WINDOW_HALF_US).map(|us| impulse(us) * (w * us).cos()).sum()))
        .collect();
    let wave = |us: f64| -> f64 {
        spectrum.iter().map(|(w, gain)| gain * (w * us - DISPERSION_US2 * w * w).cos()).sum()
    };
    let peak_us = points(200, 2.0).max_by(|a, b| wave(*a).total_cmp(&wave(*b))).unwrap_or(0.0);
    let on_pedestal = |us: f64| (PEDESTAL_US[0]..PEDESTAL_US[1]).contains(&us);
    let at = |us: f64| if on_pedestal(us) { wave(us - FIRST_PEAK_US + peak_us) } else { 0.0 };
    let samples: Vec<f64> = sample_times_us().map(at).collect();
    let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    samples.iter().map(|sample| nearest(sample / peak * CHIRP_PEAK_IRE * IRE)).collect()
}
