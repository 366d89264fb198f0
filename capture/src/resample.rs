//! Interpolation between the samples of a signal, for any change of rate.

use std::f64::consts::PI;

use widecast_model::dsp::{RUN, dot_products};

const TAP_BITS: u32 = 14;
/// Positions are rounded to this fraction of the longer sample period: 0.06 degrees of subcarrier.
const PHASES: f64 = 1024.0;

/// A Kaiser-windowed sinc at least 24 periods of the lower rate long. At 13.5 MHz it is flat to
/// 5.5 MHz and 60 dB down from 8.0 MHz.
pub(crate) struct Resampler {
    step: f64,
    phases: usize,
    length: usize,
    /// Row after row, from a position on a sample to one on the next. Each adds up to one.
    taps: Vec<i16>,
}

impl Resampler {
    /// For output samples about `step` input samples apart.
    pub fn new(step: f64) -> Self {
        let stretch = if step < 1.01 { 1.0 } else { step };
        let length = ((24.0 * stretch) as usize).next_multiple_of(RUN);
        let (phases, half) = ((PHASES / stretch) as usize, length as f64 / 2.0);
        let kernel = |x: f64| {
            let sinc = if x == 0.0 { 1.0 } else { (PI * x / stretch).sin() / (PI * x / stretch) };
            sinc * bessel_i0(6.0 * (1.0 - (x / half).powi(2)).max(0.0).sqrt())
        };
        let row = |phase: usize| {
            let centre = half - 1.0 + phase as f64 / phases as f64;
            let ideal: Vec<f64> = (0..length).map(|k| kernel(k as f64 - centre)).collect();
            let scale = f64::from(1 << TAP_BITS) / ideal.iter().sum::<f64>();
            let mut row: Vec<i16> = ideal.iter().map(|tap| (tap * scale).round() as i16).collect();
            row[centre.round() as usize] += (1 << TAP_BITS) - row.iter().sum::<i16>();
            row
        };
        Self { step, phases, length, taps: (0..=phases).flat_map(row).collect() }
    }

    /// That for which it was made.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// Samples needed either side of a position.
    pub fn reach(&self) -> usize {
        self.length / 2 + 1
    }

    /// The signal at `start`, `start + step` and so on.
    pub fn run(&self, samples: &[i16], start: f64, step: f64, out: &mut [f32]) {
        // The usual lengths get a loop each, unrolled.
        match self.length / RUN {
            2 => self.run_with::<2>(samples, start, step, out),
            3 => self.run_with::<3>(samples, start, step, out),
            4 => self.run_with::<4>(samples, start, step, out),
            5 => self.run_with::<5>(samples, start, step, out),
            _ => self.run_with::<0>(samples, start, step, out),
        }
    }

    /// With so many `RUNS` of taps, or with 0 for any number.
    fn run_with<const RUNS: usize>(&self, samples: &[i16], start: f64, step: f64, out: &mut [f32]) {
        let fixed = |position: f64| (position * (1_u64 << 32) as f64) as u64;
        let (any, phases, step) = (self.length / RUN, self.phases as u64, fixed(step));
        let (taps, mut position) =
            (self.taps.as_chunks().0, fixed(start + 1.0 - (self.length / 2) as f64));
        let operands = move || {
            let phase = (((position & 0xffff_ffff) * phases + (1 << 31)) >> 32) as usize;
            let (first, runs) = ((position >> 32) as usize, if RUNS > 0 { RUNS } else { any });
            position += step;
            [
                &taps[phase * runs..(phase + 1) * runs],
                samples[first..first + runs * RUN].as_chunks().0,
            ]
        };
        dot_products(operands, 1.0 / (1 << TAP_BITS) as f32, out);
    }
}

fn bessel_i0(x: f64) -> f64 {
    (1..16).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error, as a share of the amplitude, in resampling a tone to 13.5 MHz.
    fn error(rate_mhz: f64, tone_mhz: f64, gain: f64) -> f64 {
        let tone = |at: f64| (2.0 * PI * at * tone_mhz / rate_mhz).sin();
        let samples: Vec<i16> = (0..2000).map(|n| (30_000.0 * tone(n.into())) as i16).collect();
        let (step, mut out) = (rate_mhz / 13.5, [0.0; 400]);
        Resampler::new(step).run(&samples, 100.37, step, &mut out);
        let miss = |n: usize| f64::from(out[n]) / 30_000.0 - gain * tone(100.37 + n as f64 * step);
        (0..400).map(|n| miss(n).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn video_passes_and_what_would_alias_on_to_it_does_not() {
        for rate in [13.5, 17.73, 20.0, 28.64, 40.0, 54.0] {
            assert!([0.1, 4.43, 5.5].iter().all(|&tone| error(rate, tone, 1.0) < 0.003), "{rate}");
            assert!(rate < 16.0 || error(rate, 8.0, 0.0) < 0.001, "{rate}");
        }
    }
}
