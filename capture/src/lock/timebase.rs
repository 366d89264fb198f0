//! The exact start and the blanking level of every line of a frame.

use widecast_spec::blanking::{LineShape, Pulse};
use widecast_spec::system::System;

use super::burst::{self, Burst};
use super::smooth::{Noise, drop_outliers, smooth};
use super::{Framed, mean, median};
use crate::source::Scale;

/// Spans after 0H, in microseconds.
const TIP_US: [f64; 2] = [1.0, 3.7];
const PORCH_US: [f64; 2] = [5.3, 9.0];
/// The leading edge of sync is timed over this much either side.
const EDGE_US: f64 = 0.5;
/// Lines that start this near to whole samples are taken as they are: 2.4 degrees of subcarrier.
const SNAP_SAMPLES: f64 = 0.02;

/// What locking to a frame found out about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Lock {
    /// Samples of the file in a line.
    pub period: f64,
    /// The depth of sync, if the format or a sidecar gives a likely scale in volts.
    pub sync_mv: Option<f64>,
    /// Whether the scale was set by the depth of sync, rather than by the format or a sidecar.
    pub levels_from_sync: bool,
    /// The rms noise on the sync tips.
    pub noise_mv: f64,
    /// The rms distance of the lines from an even spacing.
    pub wander_ns: f64,
    pub burst: Option<Burst>,
    /// Whether the samples lie on the native raster already.
    pub native: bool,
}

/// A frame that is ready to be resampled.
pub(crate) struct Located {
    pub framed: Framed,
    /// The level of blanking on each line.
    pub blanking: Vec<f64>,
    /// Codes for each step of a sample.
    pub gain: f64,
    pub colour_frame: usize,
    /// The error in subcarrier phase at each burst, in radians, if timing could not take it up.
    pub rotation: Option<Vec<f64>>,
    pub lock: Lock,
}

pub(crate) struct TimeBase {
    system: System,
    scale: Option<Scale>,
    /// Whether the source has corrected its time base and stated its levels.
    corrected: bool,
    colour_frame: Option<usize>,
}

impl TimeBase {
    /// `scale` is used if the signal agrees with it, or in any case if the source is `corrected`.
    pub fn new(system: System, scale: Option<Scale>, corrected: bool) -> Self {
        Self { system, scale, corrected, colour_frame: None }
    }

    /// Locks to another colour system from now on.
    pub fn set_system(&mut self, system: System) {
        (self.system, self.colour_frame) = (system, None);
    }

    /// Counts a frame, and returns its place in the colour sequence if that runs on.
    pub fn advance(&mut self) -> usize {
        let next = self.colour_frame.map_or(0, |last| (last + 1) % self.system.colour_frames);
        *self.colour_frame.insert(next)
    }

    pub fn locate(&mut self, mut framed: Framed) -> Located {
        let (system, lines) = (self.system, self.system.standard().lines());
        let period = (framed.starts[lines] - framed.starts[0]) / lines as f64;
        let us = period * system.line_hz() / 1e6;
        let (porches, depth, noise) = self.levels(&framed, us);
        let sigma = noise.microsecond * (2.0 * EDGE_US).sqrt() * us / depth + 0.0015 * us;
        // A second look at the edges helps where the first was from the wrong place.
        let passes = if self.corrected { 3 } else { 1 + usize::from(sigma > 0.02 * us) };
        for _ in 0..passes {
            self.time_edges(&mut framed, &porches, depth, us, sigma);
        }

        let levels = system.levels;
        let (scale, levels_from_sync) = self.choose_scale(&porches, depth, noise);
        let expected = self.colour_frame.is_some().then(|| self.advance());
        let locked = burst::lock(&system, &mut framed, scale.gain, noise, expected);
        let colour_frame = locked.as_ref().map(|l| l.colour_frame).or(expected).unwrap_or(0);
        self.colour_frame = Some(colour_frame);

        let native = snap(&system, &mut framed.starts, SNAP_SAMPLES.max(0.15 * sigma));
        let starts = &framed.starts;
        let period = (starts[lines] - starts[0]) / lines as f64;
        let off = |line: usize| starts[line] - starts[0] - line as f64 * period;
        let centre = mean((0..lines).map(off));
        let mv = scale.gain / levels.codes_per_mv();
        let (burst, rotation) = locked.map_or((None, None), |l| (Some(l.burst), l.rotation));
        let sync_mv = self.scale.map(|scale| depth * scale.gain / levels.codes_per_mv());
        let lock = Lock {
            period,
            sync_mv: sync_mv.filter(|mv| (30.0..1000.0).contains(mv)),
            levels_from_sync,
            noise_mv: noise.sample * mv,
            wander_ns: mean((0..lines).map(|l| (off(l) - centre).powi(2))).sqrt() / us * 1e3,
            burst,
            native,
        };
        let blanking = if levels_from_sync { porches } else { vec![scale.blanking; lines + 1] };
        Located { framed, blanking, gain: scale.gain, colour_frame, rotation, lock }
    }

    /// The back porch of every line, the depth of sync and the noise.
    fn levels(&self, framed: &Framed, us: f64) -> (Vec<f64>, f64, Noise) {
        let mut porches = vec![None; framed.starts.len()];
        let (mut depths, mut tips, mut variances) = (Vec::new(), Vec::new(), Vec::new());
        for line in 1..=self.system.standard().lines() {
            if framed.seen[line - 1]
                && LineShape::of_system(&self.system, line).first_pulse == Pulse::Line
            {
                let span = |[from, to]: [f64; 2]| {
                    let first = (framed.starts[line - 1] + from * us + 0.5) as usize;
                    &framed.samples[first..first + ((to - from) * us) as usize]
                };
                let (tip, porch) = (average(span(TIP_US)), average(span(PORCH_US)));
                porches[line - 1] = Some(porch);
                depths.push(porch - tip);
                tips.push(tip);
                if line % 4 == 0 {
                    variances
                        .push(mean(span(TIP_US).iter().map(|&x| (f64::from(x) - tip).powi(2))));
                }
            }
        }
        let typical = median(depths.iter().copied());
        let usual = depths.into_iter().filter(|depth| (depth - typical).abs() <= 0.4 * typical);
        let depth = mean(usual).max(1.0);
        // Half of the differences between two normal variables are within 0.954 sigma.
        let tip_sigma = median(tips.windows(2).map(|pair| (pair[1] - pair[0]).abs())) / 0.954;
        let microsecond = tip_sigma * (TIP_US[1] - TIP_US[0]).sqrt();
        let sigma = microsecond / (PORCH_US[1] - PORCH_US[0]).sqrt() + 0.008 * depth;
        drop_outliers(&mut porches, 8.0 * sigma);
        (smooth(&porches, sigma), depth, Noise { sample: median(variances).sqrt(), microsecond })
    }

    /// Times each edge by the area under it, which is linear in the noise.
    fn time_edges(&self, framed: &mut Framed, porches: &[f64], depth: f64, us: f64, sigma: f64) {
        let (first, lines) = (framed.starts[0], self.system.standard().lines());
        let period = (framed.starts[lines] - first) / lines as f64;
        let even = |line: usize| first + line as f64 * period;
        let width = (2.0 * EDGE_US * us).round();
        let window = |line: usize| (framed.starts[line] - (width - 1.0) / 2.0).round();
        let level = |line: usize, [from, to]: [f64; 2]| {
            let [from, to] = [from, to].map(|offset| (window(line) + offset) as usize);
            average(&framed.samples[from..to]) - porches[line]
        };
        // Echoes and tilt move the levels next to the edge away from the porch and the tip.
        let beside = (0.3 * us).round();
        let [before, after] = [[-beside, 0.0], [width, width + beside]].map(|span| {
            median((1..lines).step_by(3).filter(|&l| framed.seen[l]).map(|l| level(l, span)))
        });
        let (after, fall) =
            if before - after > 0.7 * depth { (after, before - after) } else { (-depth, depth) };
        let edge = |line: usize| {
            let high = ((level(line, [0.0, width]) - after) / fall).clamp(-0.5, 1.5);
            window(line) - 0.5 + width * high - even(line)
        };
        // The first and last edges lie partly in other frames, which may be damaged or missing.
        let timed =
            |line: usize| (framed.seen[line] && !line.is_multiple_of(lines)).then(|| edge(line));
        let mut offsets: Vec<_> = (0..=lines).map(timed).collect();
        let offsets = if self.corrected {
            vec![median(offsets.into_iter().flatten()); lines + 1]
        } else {
            drop_outliers(&mut offsets, 5.0 * sigma + 0.1 * us);
            smooth(&offsets, sigma)
        };
        for (line, start) in framed.starts.iter_mut().enumerate() {
            // Whatever the signal, a line stays within the samples held.
            *start += (even(line) + offsets[line] - *start).clamp(-8.0 * us, 8.0 * us);
        }
    }

    fn choose_scale(&self, porches: &[f64], depth: f64, noise: Noise) -> (Scale, bool) {
        let levels = self.system.levels;
        let sync_codes = f64::from(levels.blanking - levels.sync);
        let agrees = |scale: &Scale| {
            let slack = 0.01 * depth + 0.2 * noise.microsecond;
            (depth - sync_codes / scale.gain).abs() < 2.0 * slack
                && porches.iter().all(|porch| (porch - scale.blanking).abs() < slack)
        };
        match self.scale.filter(|scale| self.corrected || agrees(scale)) {
            Some(scale) => (scale, false),
            None => (Scale { blanking: porches[0], gain: sync_codes / depth }, true),
        }
    }
}

/// Moves the lines on to whole samples of the native raster, if they are all but there.
fn snap(system: &System, starts: &mut [f64], tolerance: f64) -> bool {
    let (length, offset) = (system.raster.line_samples, system.sample_offset);
    let first = (starts[0] + offset).round() - offset;
    let place = |line: usize| first + (line * length) as f64;
    let native = starts.iter().enumerate().all(|(line, at)| (at - place(line)).abs() <= tolerance);
    if native {
        starts.iter_mut().enumerate().for_each(|(line, at)| *at = place(line));
    }
    native
}

fn average(samples: &[i16]) -> f64 {
    f64::from(samples.iter().map(|&x| i32::from(x)).sum::<i32>()) / samples.len() as f64
}
