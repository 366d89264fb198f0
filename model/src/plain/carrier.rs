//! The subcarrier along each line.

use std::f64::consts::TAU;

use widecast_spec::system::{Colour, System};
use widecast_spec::{ntsc, pal};

use super::filter::nearest;
use super::groups::{SPAN, span};
use crate::dsp::{Line, map};
use crate::pal::Subcarrier;

/// Fractional bits of a carrier.
pub(super) const AXIS_BITS: u32 = 14;
const AXIS_ONE: f32 = (1 << AXIS_BITS) as f32;

/// Where the carriers come from.
pub(super) enum Carrier {
    Pal(&'static Subcarrier),
    /// Four samples to a cycle: U's and V's, on an upright line.
    Ntsc([Vec<i16>; 2]),
    /// Each frame brings its own.
    Swept,
}

impl Carrier {
    pub fn of(system: &System) -> Self {
        match system.colour {
            _ if !system.subcarrier_is_tied() => Self::Swept,
            Colour::Pal if system.sample_offset == 0.0 => Self::Pal(Subcarrier::of(system)),
            Colour::Ntsc if system.raster == System::NTSC.raster => {
                // Sample 0 lies on +Q, which is 33 degrees from U.
                let [sin, cos] =
                    <[f32; 2]>::from(33_f32.to_radians().sin_cos()).map(|x| nearest(x * AXIS_ONE));
                let along = |cycle: [i16; 4]| {
                    (ntsc::LINE_PIXELS - SPAN..ntsc::LINE_PIXELS).map(|n| cycle[n % 4]).collect()
                };
                Self::Ntsc([[cos, sin, -cos, -sin], [sin, -cos, -sin, cos]].map(along))
            }
            _ => Self::Swept,
        }
    }

    /// The carriers of U and V along the span of a line.
    pub fn axes(
        &self,
        system: &System,
        sweeps: &[Sweep],
        colour_frame: usize,
        line: usize,
    ) -> [Line; 2] {
        let scaled = |axis: &[i16], by: i16| map(span(axis), move |level| level * by);
        match self {
            Self::Pal(subcarrier) => {
                let (carrier, one) =
                    (subcarrier.line(colour_frame, line), 1 << (AXIS_BITS - pal::CARRIER_BITS));
                [scaled(carrier.sin, one), scaled(carrier.cos, one * carrier.v_sign)]
            }
            Self::Ntsc(axes) => {
                let sign = if ntsc::carrier_inverted(colour_frame, line) { -1 } else { 1 };
                axes.each_ref().map(|axis| scaled(axis, sign))
            }
            Self::Swept => sweeps[line - 1].axes(system.raster.line_samples).map(|axis| {
                Line::made(SPAN, |out| {
                    out.iter_mut()
                        .zip(span(&axis))
                        .for_each(|(out, level)| *out = nearest(level * AXIS_ONE))
                })
            }),
        }
    }
}

/// The phase of the U carrier at 0H, in radians.
pub fn line_phase(system: &System, colour_frame: usize, line: usize) -> f64 {
    let lines =
        (colour_frame * system.standard().lines() + line) as f64 - system.sequence_line as f64;
    TAU * (lines * system.subcarrier_hz() / system.line_hz()).fract()
}

/// The U carrier on one line, in radians.
#[derive(Clone, Copy)]
pub(super) struct Sweep {
    /// At sample 0.
    start: f64,
    /// From one sample to the next.
    pub step: f64,
    v_inverted: bool,
}

impl Sweep {
    /// Those of a frame. `error` gives how far the burst of a line leads [`line_phase`], up to the
    /// line after the last. That is taken to change evenly from one burst to the next.
    pub fn all(system: &System, colour_frame: usize, error: impl Fn(usize) -> f64) -> Vec<Self> {
        let rate_hz = system.raster.sample_rate_hz();
        let nominal = TAU * system.subcarrier_hz() / rate_hz;
        let burst_at = (system.burst.start_us + system.burst.length_us / 2.0) * 1e-6 * rate_hz;
        let sweep = |line: usize| {
            let drift = (error(line + 1) - error(line)) / system.raster.line_samples as f64;
            let at_zero_h = line_phase(system, colour_frame, line) + error(line) - drift * burst_at;
            let (step, v_inverted) = (nominal + drift, system.v_inverted(colour_frame, line));
            Self { start: at_zero_h + step * system.sample_offset, step, v_inverted }
        };
        (1..=system.standard().lines()).map(sweep).collect()
    }

    /// The carriers of U and V.
    fn axes(self, length: usize) -> [Vec<f32>; 2] {
        const RUN: usize = 32;
        let turn = |radians: f64| <[f64; 2]>::from(radians.sin_cos()).map(|x| x as f32);
        let [step, leap] = [self.step, self.step * RUN as f64].map(turn);
        let advance =
            |[s, c]: [f32; 2], [sin, cos]: [f32; 2]| [s * cos + c * sin, c * cos - s * sin];
        let mut axes = [vec![0.0; length], vec![0.0; length]];
        let [sines, cosines] = &mut axes;
        [sines[0], cosines[0]] = turn(self.start);
        for n in 1..length {
            let (from, by) = if n < RUN { (n - 1, step) } else { (n - RUN, leap) };
            [sines[n], cosines[n]] = advance([sines[from], cosines[from]], by);
        }
        if self.v_inverted {
            cosines.iter_mut().for_each(|cos| *cos = -*cos);
        }
        axes
    }

    /// How far another line is from having the inverse of this carrier, as the tangent of half the
    /// angle. `None` if it is too far for a comb, or does not keep in step along the line.
    pub fn skew(self, other: Self, length: usize) -> Option<f64> {
        let slip = (other.step - self.step) * length as f64;
        let skew = 1.0 / ((other.start - self.start + slip / 2.0) / 2.0).tan();
        (self.v_inverted == other.v_inverted && slip.abs() < 0.3 && skew.abs() < 0.8)
            .then_some(skew)
    }
}
