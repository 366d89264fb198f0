//! New sync pulses, for a signal whose own would mislead whatever reads it next.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use widecast_spec::blanking::{LineShape, Pulse, Timing};
use widecast_spec::picture::SignalFrame;

use super::Frame;

/// A pulse is drawn from this long before its edge to this long after, in microseconds.
const SKIRT_US: f64 = 0.35;

/// Draws nominal pulses on some lines of a frame's signal, where its own were.
pub(super) fn redraw(frame: &Frame, signal: &mut SignalFrame, lines: RangeInclusive<usize>) {
    let system = &frame.system;
    let (timing, levels) = (Timing::of_system(system), system.levels);
    let (length, us) = (signal.codes.width(), system.raster.sample_rate_hz() / 1e6);
    let half_us = length as f64 / us / 2.0;
    let sc_h = frame.lock().and_then(|lock| lock.burst?.sc_h_degrees).unwrap_or(0.0);
    let zero_h_us = sc_h / 360.0 * 1e6 / system.subcarrier_hz() - timing.sample_offset / us;
    // A raised cosine takes 0.59 of its length to go from 10% to 90%.
    let edge =
        |us: f64| 0.5 + 0.5 * (PI * (us * 0.59 / timing.sync_rise_us).clamp(-0.5, 0.5)).sin();
    let shapes = lines.map(|line| (line, LineShape::of_system(system, line)));
    for (line, shape) in shapes.clone() {
        match (shape.first_pulse, shape.second_pulse) {
            (Pulse::Line, None) => {}
            (Pulse::Line, _) => {
                let from = ((half_us - timing.front_porch_us) * us) as usize;
                signal.line_mut(line)[from..].fill(levels.blanking);
            }
            _ => signal.line_mut(line).fill(levels.blanking),
        }
    }
    let codes = signal.codes.samples_mut();
    for (line, shape) in shapes {
        for (pulse, start_us) in [(Some(shape.first_pulse), 0.0), (shape.second_pulse, half_us)] {
            let width_us = match pulse {
                Some(Pulse::Line) => timing.sync_us,
                Some(Pulse::Equalising) => timing.equalising_us,
                Some(Pulse::Broad) => half_us - timing.serration_us,
                None => continue,
            };
            let start = ((line - 1) * length) as f64 + (zero_h_us + start_us) * us;
            let [from, to] = [-SKIRT_US, width_us + SKIRT_US].map(|at| (start + at * us) as isize);
            for at in from..=to {
                let time_us = (at as f64 - start) / us;
                let depth = edge(time_us) - edge(time_us - width_us);
                // The end of a frame leads into the start of the next, which is the same.
                codes[at.rem_euclid(codes.len() as isize) as usize] = levels.blanking
                    - (depth * f64::from(levels.blanking - levels.sync)).round() as i16;
            }
        }
    }
}
