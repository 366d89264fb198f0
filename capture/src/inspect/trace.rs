//! Averaged lines, read as on an oscilloscope.

use std::ops::Range;

use widecast_spec::system::System;

use crate::lock::mean;
use crate::resample::Resampler;

/// A sum of lines in millivolts above blanking. It wraps round, so time may be negative.
#[derive(Default)]
pub(super) struct Trace {
    sums: Vec<f64>,
    pub count: usize,
}

impl Trace {
    pub fn add(&mut self, line: impl IntoIterator<Item = f64>) {
        let line: Vec<f64> = line.into_iter().collect();
        self.sums.resize(line.len(), 0.0);
        self.sums.iter_mut().zip(line).for_each(|(sum, mv)| *sum += mv);
        self.count += 1;
    }

    /// Their mean, which can be read between samples.
    pub fn waveform(&self, system: &System) -> Option<Waveform> {
        let stored = |sum: &f64| (sum / self.count as f64 * Waveform::UNITS_PER_MV) as i16;
        (self.count > 0).then(|| Waveform {
            system: *system,
            samples: self.sums.iter().map(stored).collect::<Vec<_>>().repeat(3),
            resampler: Resampler::new(1.0),
        })
    }
}

pub(super) struct Waveform {
    system: System,
    samples: Vec<i16>,
    resampler: Resampler,
}

impl Waveform {
    const UNITS_PER_MV: f64 = 24.0;
    pub const STEP_US: f64 = 0.005;

    /// Levels at every [`Self::STEP_US`].
    pub fn span(&self, us: Range<f64>) -> Vec<f64> {
        let raster = self.system.raster;
        let per_us = raster.sample_rate_hz() / 1e6;
        let lap = if us.start < 4.0 { raster.line_samples as f64 } else { 0.0 };
        let start = lap + us.start * per_us - self.system.sample_offset;
        let mut out = vec![0.0; ((us.end - us.start) / Self::STEP_US) as usize];
        self.resampler.run(&self.samples, start, Self::STEP_US * per_us, &mut out);
        out.iter().map(|&x| f64::from(x) / Self::UNITS_PER_MV).collect()
    }

    pub fn level(&self, us: Range<f64>) -> f64 {
        mean(self.span(us))
    }

    /// When it first passes through a level, within `reach` of `near`. A negative reach searches
    /// backwards. NaN if it does not.
    pub fn crossing(&self, level: f64, near: f64, reach: f64) -> f64 {
        let mut span = self.span(near - reach.abs()..near + reach.abs());
        if reach < 0.0 {
            span.reverse();
        }
        let steps = span.iter().position(|&mv| (mv > level) != (span[0] > level));
        steps.map_or(f64::NAN, |steps| {
            near - reach + (steps as f64 - 0.5) * Self::STEP_US.copysign(reach)
        })
    }
}
