//! From a frequency response to the echoes in it.
//!
//! The response is taken to be a smooth curve, which is the channel's bandwidth and is left alone,
//! times the sum of the main path and its echoes. Echoes are added one at a time, the strongest
//! first, and everything is fitted again by least squares. A few paths take far less noise from
//! the reference than a free filter would, and they hold above the chirp's band too.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use serde::Serialize;

use crate::lock::mean;

const DELAYS_US: RangeInclusive<f64> = -4.0..=45.0;
/// Anything nearer to the main path than this is part of the frequency response.
const NEAREST_US: f64 = 0.3;
const MOST_ECHOES: usize = 12;
/// A signal is clean unless an echo is this strong. Then they are followed down to the second gain.
const LEAST_GAINS: [f64; 2] = [0.015, 0.005];
/// An echo must also be this many times what noise gives.
const LEAST_SIGMAS: f64 = 4.0;
/// Steps of the fit after each new echo. One that is near the main path needs them all.
const STEPS: usize = 8;
/// Terms in the smooth curve, which is a polynomial.
const TERMS: usize = 4;
/// A transmitter sends both sidebands up to about here, so an echo's quadrature grows up to it.
const VESTIGE_MHZ: f64 = 1.0;

/// A copy of the signal, early or late.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Echo {
    pub delay_us: f64,
    /// As a share of the main path. It is negative if the echo is inverted.
    pub gain: f64,
    /// The share that is in quadrature, as it is where the echo arose on air.
    pub quadrature: f64,
}

impl Echo {
    /// The responses of its two parts at unit gain.
    fn parts(&self, mhz: f64) -> [Complex64; 2] {
        let delay = Complex64::cis(-TAU * mhz * self.delay_us);
        [delay, delay * Complex64::i() * (mhz / VESTIGE_MHZ).min(1.0)]
    }

    pub(super) fn response(&self, mhz: f64) -> Complex64 {
        let [in_phase, quadrature] = self.parts(mhz);
        in_phase * self.gain + quadrature * self.quadrature
    }

    /// To a nanosecond and a thousandth, for showing.
    pub(crate) fn rounded(&self) -> Self {
        let [delay_us, gain, quadrature] =
            [self.delay_us, self.gain, self.quadrature].map(|x| (x * 1e3).round() / 1e3 + 0.0);
        Self { delay_us, gain, quadrature }
    }

    fn strength(&self) -> f64 {
        self.gain.hypot(self.quadrature)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bin {
    pub mhz: f64,
    pub gain: Complex64,
    /// When the chirp passes through this frequency, from the start of the window.
    pub sent_us: f64,
}

/// Evenly spaced bins, and the window that they were seen through.
pub(super) struct Response {
    pub bins: Vec<Bin>,
    pub window_us: f64,
    pub taper_us: f64,
}

/// The weight of a window with tapered ends.
pub(super) fn gate(us: f64, length_us: f64, taper_us: f64) -> f64 {
    let inside = (us.min(length_us - us) / taper_us).clamp(0.0, 1.0);
    inside * inside * (3.0 - 2.0 * inside)
}

/// In order of delay.
pub(super) fn echoes(response: &Response) -> Vec<Echo> {
    let Some(mut fit) = Fit::new(response) else { return Vec::new() };
    fit.improve();
    while fit.echoes.len() < MOST_ECHOES
        && let Some(echo) = fit.strongest_left()
    {
        fit.echoes.push(echo);
        (0..STEPS).for_each(|_| fit.improve());
    }
    let mut echoes = fit.echoes;
    // The main path is the strongest, so anything else is a fit that went astray.
    let sound = echoes.iter().all(|echo| echo.strength() < 1.2 && echo.delay_us.is_finite());
    echoes.retain(|echo| sound && echo.strength() >= LEAST_GAINS[1]);
    echoes.sort_by(|a, b| a.delay_us.total_cmp(&b.delay_us));
    echoes
}

struct Fit<'a> {
    response: &'a Response,
    /// Those that the channel passes, scaled to a gain of about one.
    bins: Vec<Bin>,
    curve: [Complex64; TERMS],
    echoes: Vec<Echo>,
}

impl<'a> Fit<'a> {
    fn new(response: &'a Response) -> Option<Self> {
        const RUN: usize = 32;
        let all = &response.bins;
        let power = |bins: &[Bin]| mean(bins.iter().map(|bin| bin.gain.norm_sqr()));
        let low = power(&all[..all.len() / 3]);
        // A sharp cut-off rings, and that must not pass for echoes.
        let last = all.windows(RUN).rposition(|run| power(run) > 0.5 * low)?;
        let end = if last + RUN == all.len() { all.len() } else { last.max(all.len() / 3) };
        let bins =
            all[..end].iter().map(|&bin| Bin { gain: bin.gain / low.sqrt(), ..bin }).collect();
        Some(Self { response, bins, curve: [Complex64::ZERO; TERMS], echoes: Vec::new() })
    }

    /// The powers of a bin's place in the band, from -1 to 1, and the curve there.
    fn curve_at(&self, n: usize) -> ([f64; TERMS], Complex64) {
        let place = 2.0 * n as f64 / self.bins.len() as f64 - 1.0;
        let powers: [f64; TERMS] = std::array::from_fn(|k| place.powi(k as i32));
        (powers, self.curve.iter().zip(powers).map(|(term, power)| term * power).sum())
    }

    /// An echo's parts, as far as the window holds them. A late one's high frequencies fall outside.
    fn seen(&self, echo: &Echo, bin: &Bin) -> [Complex64; 2] {
        let Response { window_us, taper_us, .. } = *self.response;
        let weight = gate(bin.sent_us + echo.delay_us, window_us, taper_us);
        echo.parts(bin.mhz).map(|part| part * weight)
    }

    /// What the fit leaves unexplained in a bin. `slopes` gets its derivative by each unknown.
    fn miss(&self, n: usize, slopes: &mut Vec<Complex64>) -> Complex64 {
        let (bin, (powers, curve), mut paths) = (&self.bins[n], self.curve_at(n), Complex64::ONE);
        slopes.clear();
        for echo in &self.echoes {
            let [in_phase, quadrature] = self.seen(echo, bin);
            let whole = in_phase * echo.gain + quadrature * echo.quadrature;
            let later = whole * Complex64::new(0.0, -TAU * bin.mhz);
            slopes.extend([in_phase, quadrature, later].map(|slope| slope * curve));
            paths += whole;
        }
        slopes.extend(
            powers.iter().flat_map(|power| [paths * power, paths * power * Complex64::i()]),
        );
        bin.gain - curve * paths
    }

    /// One step of Gauss and Newton's method.
    fn improve(&mut self) {
        /// Keeps two echoes that nearly coincide from growing against each other.
        const RESTRAINT: f64 = 0.02;
        let count = 3 * self.echoes.len() + 2 * TERMS;
        // The normal equations, each with its right-hand side last.
        let (mut rows, mut slopes) = (vec![vec![0.0; count + 1]; count], Vec::new());
        for n in 0..self.bins.len() {
            let miss = self.miss(n, &mut slopes);
            slopes.push(miss);
            for (i, (row, a)) in rows.iter_mut().zip(&slopes).enumerate() {
                let pairs = row[i..].iter_mut().zip(&slopes[i..]);
                pairs.for_each(|(sum, b)| *sum += a.re * b.re + a.im * b.im);
            }
        }
        let gains = self.echoes.iter().flat_map(|echo| [echo.gain, echo.quadrature, 0.0]);
        for (i, gain) in gains.enumerate() {
            rows[i][i] += RESTRAINT;
            rows[i][count] -= RESTRAINT * gain;
        }
        let steps = solve(rows);
        let (for_echoes, for_curve) = steps.split_at(3 * self.echoes.len());
        for (echo, [gain, quadrature, delay]) in
            self.echoes.iter_mut().zip(for_echoes.as_chunks().0)
        {
            echo.gain += gain;
            echo.quadrature += quadrature;
            let delay_us = echo.delay_us + delay.clamp(-0.05, 0.05);
            echo.delay_us = delay_us.abs().max(0.8 * NEAREST_US).copysign(delay_us);
        }
        for (term, &[re, im]) in self.curve.iter_mut().zip(for_curve.as_chunks().0) {
            *term += Complex64::new(re, im);
        }
    }

    /// The strongest echo in what the fit leaves, if it stands clear of the noise.
    fn strongest_left(&self) -> Option<Echo> {
        const DELAYS: usize = 2048;
        let (mut slopes, count) = (Vec::new(), self.bins.len());
        let power: f64 = (0..count).map(|n| self.curve_at(n).1.norm_sqr()).sum();
        let left = |n| self.miss(n, &mut slopes) * self.curve_at(n).1.conj() / power;
        let mut profile: Vec<Complex64> = (0..count).map(left).collect();
        let sigma = profile.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let least = LEAST_GAINS[usize::from(!self.echoes.is_empty())].max(LEAST_SIGMAS * sigma);
        if sigma * (count as f64).sqrt() < least {
            return None;
        }
        profile.resize(DELAYS, Complex64::ZERO);
        FftPlanner::new().plan_fft_inverse(DELAYS).process(&mut profile);
        let step_us = 1.0 / (self.bins[1].mhz - self.bins[0].mhz) / DELAYS as f64;
        let [first, last] = [DELAYS_US.start(), DELAYS_US.end()].map(|us| (us / step_us) as isize);
        let paths = (first..=last)
            .map(|n| (n as f64 * step_us, profile[n.rem_euclid(DELAYS as isize) as usize]))
            .filter(|(delay_us, _)| delay_us.abs() >= NEAREST_US);
        let (delay_us, peak) = paths.max_by(|a, b| a.1.norm_sqr().total_cmp(&b.1.norm_sqr()))?;
        let gain = peak * Complex64::cis(TAU * self.bins[0].mhz * delay_us);
        (gain.norm() >= least).then_some(Echo { delay_us, gain: gain.re, quadrature: gain.im })
    }
}

/// Solves symmetric equations, of which only the upper triangle and the right-hand side are given.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let count = rows.len();
    for i in 0..count {
        let (done, rest) = rows.split_at_mut(i + 1);
        let pivot = &done[i];
        for (j, row) in (i + 1..).zip(rest) {
            let share = pivot[j] / pivot[i];
            row[j..].iter_mut().zip(&pivot[j..]).for_each(|(x, above)| *x -= share * above);
        }
    }
    let mut unknowns = vec![0.0; count];
    for (i, row) in rows.iter().enumerate().rev() {
        let known: f64 = row[i + 1..].iter().zip(&unknowns[i + 1..]).map(|(a, x)| a * x).sum();
        unknowns[i] = (row[count] - known) / row[i];
    }
    unknowns
}
