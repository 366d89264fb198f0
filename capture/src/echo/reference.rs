//! Finding BT.1124's signal C, and the channel's frequency response from it.
//!
//! The chirp is sent upright and inverted by turns. Half the difference of the two is the chirp
//! and its echoes, without sync, the pedestal or anything else that stays the same.

use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use widecast_spec::edtv2::ghost;
use widecast_spec::palplus::reference::{GHOST_LINE, ghost_chirp};
use widecast_spec::raster::Standard;
use widecast_spec::system::System;

use super::fit::{Bin, Response};
use crate::lock::{Framed, mean, median};
use crate::resample::Resampler;

/// The window runs from the end of the line's burst to the start of the next line's.
const WINDOW_START_US: f64 = 8.4;
const WINDOW_PAST_LINE_US: f64 = 5.2;
const WINDOW_TAPER_US: f64 = 2.0;
/// Native samples that hold it.
const LENGTH: usize = 1024;
/// How far the chirp may be from its place.
const SEARCH_US: f64 = 3.0;
/// Below this, the pedestal drowns the chirp in a single line.
const LOWEST_MHZ: f64 = 0.3;
/// A line holds the chirp if its correlation with it is at least this.
const LEAST_LIKENESS: f64 = 0.4;
/// One that is this much less like it than the best of its polarity has been damaged.
const LIKENESS_SLACK: f64 = 0.02;

/// A line's window, timed by the chirp itself, and its correlation with the upright chirp.
struct Reading {
    levels: Vec<f64>,
    likeness: f64,
}

#[derive(Default)]
pub(super) struct Readings(Vec<Reading>);

impl Readings {
    /// The mean of the undamaged lines of one polarity.
    fn mean(&self, sign: f64) -> Option<Vec<f64>> {
        let best = self.0.iter().map(|line| sign * line.likeness).fold(LEAST_LIKENESS, f64::max);
        let kept: Vec<_> =
            self.0.iter().filter(|line| sign * line.likeness > best - LIKENESS_SLACK).collect();
        let level = |n: usize| mean(kept.iter().map(|line| line.levels[n]));
        (!kept.is_empty()).then(|| (0..LENGTH).map(level).collect())
    }
}

pub(super) struct Reference {
    system: System,
    /// Made when the line is first seen to hold something.
    chirp: OnceCell<Chirp>,
}

impl Reference {
    pub fn new(standard: Standard) -> Self {
        Self { system: System::usual(standard), chirp: OnceCell::new() }
    }

    pub fn rate_hz(&self, framed: &Framed) -> f64 {
        let lines = self.system.standard().lines();
        (framed.starts[lines] - framed.starts[0]) / lines as f64 * self.system.line_hz()
    }

    /// Adds the frame's reference lines to the readings. False if it has none.
    pub fn add(&self, framed: &Framed, readings: &mut Readings) -> bool {
        let lines: &[usize] = match self.system.standard() {
            Standard::Lines625 => &[GHOST_LINE],
            Standard::Lines525 => &ghost::LINES,
        };
        let before = readings.0.len();
        readings.0.extend(lines.iter().filter_map(|&line| self.read(framed, line)));
        readings.0.len() > before
    }

    fn read(&self, framed: &Framed, line: usize) -> Option<Reading> {
        // A tape's lines wander from the frame's period, but echoes mistime the nearby syncs.
        let local = (framed.starts[line + 2] - framed.starts[line - 8]) / 10.0;
        let overall = self.rate_hz(framed) / self.system.line_hz();
        let local =
            Some(local).filter(|local| (1e-4..0.01).contains(&(local / overall - 1.0).abs()));
        let periods = [overall].into_iter().chain(local);
        let readings = periods.filter_map(|period| self.read_at(framed, line, period));
        readings.max_by(|a, b| a.likeness.abs().total_cmp(&b.likeness.abs()))
    }

    fn read_at(&self, framed: &Framed, line: usize, period: f64) -> Option<Reading> {
        let start = framed.starts[line - 1];
        let span = |us: Range<f64>| {
            let at = |us: f64| (start + us * 1e-6 * self.system.line_hz() * period) as usize;
            Some(framed.samples.get(at(us.start)..at(us.end))?.iter().map(|&x| f64::from(x)))
        };
        let [tip, porch, pedestal] =
            [span(0.6..1.9)?, span(5.5..9.0)?, span(18.0..56.0)?].map(mean);
        // The chirp swings twice as far as sync is deep, and the line is mostly blank without it.
        let swing = span(17.0..25.0)?.map(|level| (level - pedestal).abs());
        if mean(swing) <= 0.15 * (porch - tip).abs() {
            return None;
        }
        let step = period / self.system.raster.line_samples as f64;
        let chirp = self.chirp.get_or_init(|| Chirp::new(&self.system, step));
        let window = |late: f64| {
            let (mut levels, first) = ([0.0; LENGTH], chirp.first as f64 + late);
            let first = start + step * (first + self.system.sample_offset);
            chirp.resampler.run(&framed.samples, first, step, &mut levels);
            levels.iter().map(|&level| f64::from(level) - pedestal).collect::<Vec<_>>()
        };
        let (late, likeness) = chirp.find(&window(0.0))?;
        Some(Reading { levels: window(late), likeness })
    }

    /// `None` until both polarities have been read.
    pub fn response(&self, readings: &Readings) -> Option<Response> {
        let (chirp, upright, inverted) =
            (self.chirp.get()?, readings.mean(1.0)?, readings.mean(-1.0)?);
        let difference = upright.iter().zip(inverted).map(|(up, down)| up - down);
        let received = chirp.gate.spectrum(difference);
        let (sent, per_us) = (&chirp.spectrum, chirp.gate.per_us);
        let bin = |k: usize| Bin {
            mhz: k as f64 * per_us / LENGTH as f64,
            gain: received[k] / sent[k],
            sent_us: (sent[k - 1] * sent[k + 1].conj()).arg().rem_euclid(TAU) / TAU / 2.0
                * LENGTH as f64
                / per_us,
        };
        let bins = chirp.band.clone().map(bin).collect();
        Some(Response { bins, window_us: chirp.gate.length_us, taper_us: WINDOW_TAPER_US })
    }
}

/// The window, and the transform of what lies in it.
struct Gate {
    per_us: f64,
    length_us: f64,
    weights: Vec<f64>,
    fft: Arc<dyn Fft<f64>>,
}

impl Gate {
    fn spectrum(&self, levels: impl Iterator<Item = f64>) -> Vec<Complex64> {
        let mut bins: Vec<_> = levels.zip(&self.weights).map(|(x, w)| (x * w).into()).collect();
        bins.resize(LENGTH, Complex64::ZERO);
        self.fft.process(&mut bins);
        bins
    }
}

/// The upright chirp as it is sent.
struct Chirp {
    /// The sample of the line at which the window starts.
    first: usize,
    gate: Gate,
    spectrum: Vec<Complex64>,
    /// The bins in which it is flat.
    band: Range<usize>,
    resampler: Resampler,
}

impl Chirp {
    fn new(system: &System, step: f64) -> Self {
        let per_us = system.raster.sample_rate_hz() / 1e6;
        let length_us = 1e6 / system.line_hz() + WINDOW_PAST_LINE_US - WINDOW_START_US;
        let weight = |n: usize| super::fit::gate(n as f64 / per_us, length_us, WINDOW_TAPER_US);
        let fft = FftPlanner::new().plan_fft_forward(LENGTH);
        let gate = Gate { per_us, length_us, weights: (0..LENGTH).map(weight).collect(), fft };
        let line = match system.standard() {
            Standard::Lines625 => ghost_chirp(),
            Standard::Lines525 => ghost::chirp(),
        };
        let first = (WINDOW_START_US * per_us) as usize;
        let spectrum = gate.spectrum(line[first..].iter().map(|&level| level.into()));
        let lowest = (LOWEST_MHZ / per_us * LENGTH as f64) as usize;
        let flat = median(spectrum[lowest..LENGTH / 4].iter().map(|bin| bin.norm()));
        let band = (lowest..LENGTH / 2).take_while(|&k| spectrum[k].norm() > 0.8 * flat);
        let band = lowest..lowest + band.count();
        Self { first, gate, spectrum, band, resampler: Resampler::new(step) }
    }

    /// How many samples late the strongest copy of it is in a window, and the correlation there.
    fn find(&self, window: &[f64]) -> Option<(f64, f64)> {
        let received = self.gate.spectrum(window.iter().copied());
        let mut products = vec![Complex64::ZERO; LENGTH];
        self.band.clone().for_each(|k| products[k] = received[k].conj() * self.spectrum[k]);
        let mut correlation = products.clone();
        self.gate.fft.process(&mut correlation);
        let at = |late: isize| correlation[late.rem_euclid(LENGTH as isize) as usize].re;
        let reach = (SEARCH_US * self.gate.per_us) as isize;
        let peak = (-reach..=reach).max_by(|&a, &b| at(a).abs().total_cmp(&at(b).abs()))?;
        let [a, b] = [&received, &self.spectrum]
            .map(|bins| bins[self.band.clone()].iter().map(Complex64::norm_sqr).sum::<f64>());
        if at(peak).abs() <= LEAST_LIKENESS * (a * b).sqrt() {
            return None;
        }
        // Newton's method, to the top of the peak.
        let (mut late, mut top) = (peak as f64, 0.0);
        for _ in 0..3 {
            let (mut slope, mut curvature) = (0.0, 0.0);
            top = 0.0;
            let turn = Complex64::cis(-TAU * late / LENGTH as f64);
            let mut phasor = turn.powu(self.band.start as u32);
            for k in self.band.clone() {
                let (radians, term) = (TAU * k as f64 / LENGTH as f64, products[k] * phasor);
                top += term.re;
                slope += radians * term.im;
                curvature -= radians * radians * term.re;
                phasor *= turn;
            }
            late -= (slope / curvature).clamp(-0.5, 0.5);
        }
        late.is_finite().then_some((late, top / (a * b).sqrt()))
    }
}
