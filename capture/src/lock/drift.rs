//! A subcarrier that turns too far from line to line for its phase to be followed directly.
//!
//! A video recorder's lines wander while its subcarrier comes from a crystal, and a console's lines
//! need not hold the standard's number of cycles.

use std::f64::consts::{PI, TAU};

use rustfft::num_complex::Complex64;
use widecast_spec::system::{Colour, System};

use super::clock::USUAL_RATES_HZ;
use super::mean;

/// The rate of turning is averaged over this many lines either side.
const REACH: usize = 8;

/// How each burst differs from the one before, beyond what the standard says. Zero where either is
/// missing. In PAL they are all inverted if the switch has the other sense.
pub(super) struct Turns<'a> {
    pub system: &'a System,
    pub of_lines: Vec<Complex64>,
}

impl Turns<'_> {
    fn fields(&self) -> [&[Complex64]; 2] {
        self.of_lines.split_at(self.system.standard().second_field_line() - 1).into()
    }

    /// How well each field agrees on one turn.
    fn agreement(&self) -> f64 {
        self.fields().iter().map(|field| field.iter().sum::<Complex64>().norm()).sum()
    }

    fn less(&self, radians: &[f64]) -> Self {
        let turned = self.of_lines.iter().zip(radians).map(|(turn, by)| turn * Complex64::cis(-by));
        Self { system: self.system, of_lines: turned.collect() }
    }

    /// A subcarrier that keeps to the clock gains on every line that is longer than the rest.
    /// `None` if this one keeps to the lines.
    fn steady_rates(&self, starts: &[f64], step: f64) -> Option<Vec<f64>> {
        let period = (starts[starts.len() - 1] - starts[0]) / (starts.len() - 1) as f64;
        let gains = starts.windows(2).map(|pair| (pair[1] - pair[0] - period) * step);
        let rates: Vec<f64> = [0.0].into_iter().chain(gains).collect();
        (self.less(&rates).agreement() > 1.03 * self.agreement()).then_some(rates)
    }

    /// The bursts of a field cannot tell half a turn a line from the other sense of the PAL switch.
    /// But a console's subcarrier has the right frequency, so the sample rate can, if it is a usual
    /// one and the bursts bear it out.
    fn console_rate(&self, starts: &[f64], size: f64) -> Option<f64> {
        let (system, [first, second]) = (self.system, self.fields());
        let period = (starts[starts.len() - 1] - starts[0]) / (starts.len() - 1) as f64;
        let near = |rate_hz: &f64| (period * system.line_hz() / rate_hz - 1.0).abs() < 0.008;
        let rate_hz = USUAL_RATES_HZ.into_iter().find(near)?;
        let rate = TAU * system.subcarrier_hz() * (period / rate_hz - system.line_hz().recip());
        let along = (first.iter().sum::<Complex64>() * Complex64::cis(-rate)).re.abs();
        let alone = second.iter().all(|turn| turn.norm_sqr() == 0.0);
        (system.colour == Colour::Pal && alone && along > 0.95 * size).then_some(rate)
    }

    /// Whether the PAL switch has one sense in the first field and the other in the second.
    pub fn switch_breaks(&self, starts: &[f64], step: f64) -> bool {
        let rates = self.steady_rates(starts, step).unwrap_or_else(|| vec![0.0; starts.len()]);
        let [first, second] = self.less(&rates).fields().map(|field| {
            field.iter().sum::<Complex64>().re / field.iter().map(|turn| turn.norm()).sum::<f64>()
        });
        first * second < -0.4
    }

    /// The phase that the subcarrier has gained by each line, if it gains fast. `step` is its phase
    /// from one sample to the next.
    pub fn drift(&self, starts: &[f64], step: f64) -> Option<Vec<f64>> {
        let size: f64 = self.of_lines.iter().map(|turn| turn.norm_sqr().sqrt()).sum();
        let along = self.of_lines.iter().sum::<Complex64>().re;
        let along = if self.system.colour == Colour::Pal { along.abs() } else { along };
        if along >= 0.95 * size {
            return None;
        }
        if let Some(rate) = self.console_rate(starts, size) {
            return Some((0..starts.len()).map(|line| rate * line as f64).collect());
        }
        let rates = self.steady_rates(starts, step);
        let (steady, mut rates) =
            (rates.is_some(), rates.unwrap_or_else(|| vec![0.0; starts.len()]));
        let rest = self.less(&rates);
        let followed = rest.fields().map(|field| rest.follow(field)).concat();
        let fast = mean(followed.iter().map(|rate| rate.abs())) > 0.3
            && rest.less(&followed).agreement() > 0.7 * size;
        if fast {
            rates.iter_mut().zip(followed).for_each(|(rate, more)| *rate += more);
        }
        let mut phase = 0.0;
        for rate in &mut rates {
            phase += *rate;
            *rate = phase;
        }
        (steady || fast).then_some(rates)
    }

    /// The rate at which a field's bursts turn, which changes slowly.
    fn follow(&self, field: &[Complex64]) -> Vec<f64> {
        let near = |line: usize| {
            field[line.saturating_sub(REACH)..field.len().min(line + REACH + 1)].iter().sum()
        };
        let sums: Vec<Complex64> = (0..field.len()).map(near).collect();
        let mut rate = sums.iter().find(|sum| sum.norm_sqr() > 0.0).map_or(0.0, |sum| sum.arg());
        let next = |sum: &Complex64| {
            if sum.norm_sqr() > 0.0 {
                rate += (sum * Complex64::cis(-rate)).arg();
            }
            rate
        };
        let rates: Vec<f64> = sums.iter().map(next).collect();
        // Half a turn is the other sense of the PAL switch. In NTSC it is a line of 228 cycles,
        // which many consoles have, rather than one of 227.
        let average = mean(rates.iter().copied());
        let whole = match self.system.colour {
            Colour::Pal => PI * (average / PI).round(),
            _ => TAU * ((average - PI / 3.0) / TAU).round(),
        };
        rates.iter().map(|rate| rate - whole).collect()
    }
}
