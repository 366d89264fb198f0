//! What a disc, a transmitter or a worn tape does to the waveform of a frame.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use widecast_spec::blanking::{LineShape, Pulse, Timing};
use widecast_spec::levels::FRACTION_BITS;
use widecast_spec::system::System;

/// A PAL LaserDisc's pilot tone makes this many cycles in a line.
const PILOT_CYCLES: f64 = 240.0;
/// What rides on a sync tip keeps this far from its ends, in microseconds.
const TIP_MARGINS_US: [f64; 2] = [0.5, 0.6];
const SOUND_BIT_US: f64 = 0.182;
/// Porch pulses are on the lines this near to a field sync's equalising pulses.
const PULSED_LINES: usize = 12;

/// The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    /// A tone on every sync tip, peak to peak.
    pub pilot_mv: f64,
    /// Random data on the tips of line syncs, as sound in sync is sent.
    pub sync_pulses_mv: f64,
    /// Pulses that fill the back porches on either side of each field sync, as copy protection does.
    pub porch_pulses_mv: f64,
    /// The share of its depth that sync loses.
    pub crush: f64,
    /// Nothing goes further below blanking than this.
    pub clip_mv: Option<f64>,
    /// Each field lies higher or lower by up to this much.
    pub level_step_mv: f64,
    /// In each frame.
    pub dropouts: u32,
}

impl Faults {
    /// `frame` is above blanking, with [`FRACTION_BITS`] fractional bits.
    pub(super) fn apply(&self, system: &System, frame: &mut [i16], random: &mut Rng) {
        let per_mv = system.levels.codes_per_mv() * f64::from(1 << FRACTION_BITS);
        let us = system.raster.sample_rate_hz() / 1e6;
        if [self.pilot_mv, self.sync_pulses_mv, self.porch_pulses_mv, self.crush] != [0.0; 4] {
            for (line, samples) in (1..).zip(frame.chunks_mut(system.raster.line_samples)) {
                self.on_line(system, line, samples, per_mv, random);
            }
        }
        if let Some(clip_mv) = self.clip_mv {
            frame.iter_mut().for_each(|x| *x = (*x).max((-clip_mv * per_mv) as i16));
        }
        for _ in 0..self.dropouts {
            let (at, length) = (random.usize(..frame.len()), (random.f64() * 30.0 + 1.0) * us);
            let level = if random.bool() { 700.0 * per_mv } else { 0.0 };
            frame[at..].iter_mut().take(length as usize).for_each(|x| *x = level as i16);
        }
        if self.level_step_mv > 0.0 {
            for field in frame.chunks_mut(frame.len().div_ceil(2)) {
                let step = ((2.0 * random.f64() - 1.0) * self.level_step_mv * per_mv) as i16;
                field.iter_mut().for_each(|x| *x = x.saturating_add(step));
            }
        }
    }

    fn on_line(
        &self,
        system: &System,
        line: usize,
        out: &mut [i16],
        per_mv: f64,
        random: &mut Rng,
    ) {
        let (timing, lines) = (Timing::of_system(system), system.standard().lines());
        let shape = |line: usize| LineShape::of_system(system, (line + lines - 1) % lines + 1);
        let line_us = 1e6 / system.line_hz();
        let mut change = |[from, to]: [f64; 2], level: &dyn Fn(f64, f64) -> f64| {
            let us = out.len() as f64 / line_us;
            let sample = |at_us: f64| (at_us * us - timing.sample_offset).ceil() as usize;
            for (n, x) in out.iter_mut().enumerate().take(sample(to)).skip(sample(from)) {
                *x = (level((n as f64 + timing.sample_offset) / us, f64::from(*x) / per_mv)
                    * per_mv) as i16;
            }
        };
        let pulses =
            [(Some(shape(line).first_pulse), 0.0), (shape(line).second_pulse, line_us / 2.0)];
        let crushed = |_, mv: f64| mv.max(mv * (1.0 - self.crush));
        change([line_us - 0.3, line_us], &crushed);
        for (pulse, start) in pulses {
            let end = start
                + match pulse {
                    Some(Pulse::Line) => timing.sync_us,
                    Some(Pulse::Equalising) => timing.equalising_us,
                    Some(Pulse::Broad) => line_us / 2.0 - timing.serration_us,
                    None => continue,
                };
            change([start - 0.3, end + 0.3], &crushed);
            let tip = [start + TIP_MARGINS_US[0], end - TIP_MARGINS_US[1]];
            change(tip, &|us, mv| {
                mv + self.pilot_mv / 2.0 * (TAU * PILOT_CYCLES * us / line_us).sin()
            });
            if pulse == Some(Pulse::Line) {
                let bits = random.u32(..);
                let bit = |us: f64| f64::from((bits >> (us / SOUND_BIT_US) as u32) & 1);
                change(tip, &|us, mv| mv + self.sync_pulses_mv * bit(us));
            }
        }
        let ordinary = |line| shape(line).first_pulse == Pulse::Line;
        let near =
            (line + lines - PULSED_LINES..=line + lines + PULSED_LINES).any(|it| !ordinary(it));
        if ordinary(line) && near {
            let rise = |us: f64| (PI * (us / 0.3).clamp(0.0, 0.5)).sin().powi(2);
            change([4.9, 9.2], &|us, mv| {
                mv + self.porch_pulses_mv * rise(us - 4.9) * rise(9.2 - us)
            });
        }
    }
}
