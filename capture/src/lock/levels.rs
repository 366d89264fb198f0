//! Blanking, the depth of sync and the noise, whatever else rides on the tips and the porches.

use widecast_spec::blanking::{LineShape, Pulse};
use widecast_spec::system::System;

use super::smooth::{Noise, drop_outliers, smooth};
use super::{Framed, mean, median};

/// Spans after 0H, in microseconds. Most hold whole cycles of a disc's pilot tone.
const TIP_US: [f64; 2] = [1.0, 3.7];
/// The end of the tip, which a pilot tone and sound in sync leave free.
const SHOULDER_US: [f64; 2] = [4.15, 4.42];
const BACK_PORCH_US: [f64; 2] = [5.3, 9.0];
pub(super) const FRONT_PORCH_US: [f64; 2] = [-1.15, -0.35];
const BREEZEWAY_US: [f64; 2] = [5.0, 5.27];
const AFTER_BURST_US: [f64; 2] = [8.25, 9.05];
/// Within a broad pulse, or the blanking that follows an equalising pulse.
const HALF_LINE_US: [f64; 2] = [8.0, 24.0];
const SERRATION_US: [f64; 2] = [28.2, 30.9];

/// The lines of a frame, as an oscilloscope shows them. They count from 0.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    pub system: &'a System,
    pub framed: &'a Framed,
    /// Samples in a microsecond.
    pub us: f64,
}

impl<'a> Lines<'a> {
    /// Those whose sync was seen, and opens with this pulse.
    pub fn opening_with(self, pulse: Pulse) -> impl Iterator<Item = usize> + 'a {
        (0..self.system.standard().lines()).filter(move |&line| {
            self.framed.seen[line]
                && LineShape::of_system(self.system, line + 1).first_pulse == pulse
        })
    }

    pub fn span(self, line: usize, [from, to]: [f64; 2]) -> &'a [i16] {
        let first = (self.framed.starts[line] + from * self.us + 0.5) as usize;
        &self.framed.samples[first..][..((to - from) * self.us + 0.5) as usize]
    }

    pub fn level(self, line: usize, span: [f64; 2]) -> f64 {
        average(self.span(line, span))
    }

    pub fn rms(self, line: usize, span: [f64; 2]) -> f64 {
        let level = self.level(line, span);
        mean(self.span(line, span).iter().map(|&x| (f64::from(x) - level).powi(2))).sqrt()
    }
}

pub(super) fn average(samples: &[i16]) -> f64 {
    f64::from(samples.iter().map(|&x| i32::from(x)).sum::<i32>()) / samples.len() as f64
}

/// A frame's levels, in the file's own steps.
pub(super) struct Measured {
    /// Blanking on each line.
    pub porches: Vec<f64>,
    /// From blanking to the tip of sync.
    pub depth: f64,
    pub noise: Noise,
    /// Whether the tips carry a tone or pulses.
    pub busy: bool,
    /// Whether there were enough line syncs to go by.
    pub sound: bool,
}

/// The levels around one line sync.
struct Row {
    line: usize,
    tip: f64,
    front: f64,
    back: f64,
    /// The middle one of three short stretches of blanking. One pulse cannot move it.
    quiet: f64,
}

pub(super) fn measure(lines: Lines) -> Measured {
    let row = |line| {
        let [tip, back, front, before, after] =
            [TIP_US, BACK_PORCH_US, FRONT_PORCH_US, BREEZEWAY_US, AFTER_BURST_US]
                .map(|span| lines.level(line, span));
        Row { line, tip, front, back, quiet: front.clamp(before.min(after), before.max(after)) }
    };
    let rows: Vec<Row> = lines.opening_with(Pulse::Line).map(row).collect();
    let some = || rows.iter().step_by(4);
    let of_tips = median(some().map(|row| row.quiet - row.tip));
    let of_shoulders = median(some().map(|row| row.quiet - lines.level(row.line, SHOULDER_US)));
    let broad = |line| lines.level(line, SERRATION_US) - lines.level(line, HALF_LINE_US);
    let of_broad = median(lines.opening_with(Pulse::Broad).map(broad));
    // Whatever rides on a tip raises its mean or leaves it be, so one that is clearly deeper is
    // truer. Otherwise the longest is.
    let long = if of_tips > 1.12 * of_broad { of_tips } else { of_broad };
    let rough = if of_shoulders > 1.12 * long { of_shoulders } else { long }.max(1.0);

    let on_tips = Noise {
        sample: median(some().map(|row| lines.rms(row.line, TIP_US))),
        microsecond: scatter(rows.windows(2).map(|pair| pair[1].tip - pair[0].tip)),
    };
    let apart = field_noise(lines).filter(|noise| {
        on_tips.sample > 2.0 * noise.sample + 0.05 * rough || of_broad > 1.15 * of_tips
    });
    let noise = apart.unwrap_or(on_tips);

    let blanking = blanking(&rows, rough, noise);
    let depths: Vec<f64> =
        rows.iter().zip(&blanking).filter_map(|(row, level)| Some((*level)? - row.tip)).collect();
    let typical = median(depths.iter().copied());
    let slack = 0.05 * typical + 4.0 * noise.microsecond;
    let usual = depths.into_iter().filter(|depth| (depth - typical).abs() <= slack);
    let depth = if apart.is_some() { rough } else { mean(usual).max(1.0) };

    let mut porches = vec![None; lines.framed.starts.len()];
    rows.iter().zip(blanking).for_each(|(row, level)| porches[row.line] = level);
    let sigma = noise.microsecond / (BACK_PORCH_US[1] - BACK_PORCH_US[0]).sqrt() + 0.008 * depth;
    drop_outliers(&mut porches, 8.0 * sigma);
    let porches = follow(&porches, lines.system.standard().second_field_line() - 1, sigma);
    Measured { porches, depth, noise, busy: apart.is_some(), sound: rows.len() >= 16 }
}

/// The noise of a mean over a microsecond, from differences between means as long as a tip.
fn scatter(differences: impl Iterator<Item = f64>) -> f64 {
    // Half of the differences between two normal variables are within 0.954 sigma.
    median(differences.map(f64::abs)) / 0.954 * (TIP_US[1] - TIP_US[0]).sqrt()
}

/// The noise between the equalising pulses, where nothing is sent.
fn field_noise(lines: Lines) -> Option<Noise> {
    let blank = || lines.opening_with(Pulse::Equalising);
    let length = TIP_US[1] - TIP_US[0];
    let level = move |line, n: u8| {
        let from = HALF_LINE_US[0] + f64::from(n) * length;
        lines.level(line, [from, from + length])
    };
    let steps = blank().flat_map(|line| (0..7).map(move |n| level(line, n + 1) - level(line, n)));
    blank().next().map(|_| Noise {
        sample: median(blank().map(|line| lines.rms(line, HALF_LINE_US))),
        microsecond: scatter(steps),
    })
}

/// Blanking on each row, if it can be told. The back porch is the longest stretch of it, so that
/// counts unless the others speak against it.
fn blanking(rows: &[Row], depth: f64, noise: Noise) -> Vec<Option<f64>> {
    let limit = 0.08 * depth + 6.0 * noise.microsecond;
    let pulsed = |row: &Row| (row.back - row.quiet).abs() > limit;
    // An echo of sync or a lopsided burst moves every back porch alike. It is allowed for by
    // degrees, so that black does not jump.
    let bias = median(rows.iter().filter(|row| !pulsed(row)).map(|row| row.quiet - row.back));
    let bias = bias * ((bias.abs() - 0.2 * noise.microsecond) / depth / 0.02 - 0.5).clamp(0.0, 1.0);
    let level = |row: &Row| if pulsed(row) { row.quiet } else { row.back + bias };
    // A pulse may fill the whole porch on a run of lines. Hum moves the tip and the front too.
    let heights = |row: &Row| [level(row) - row.tip, level(row) - row.front];
    let usual = [0, 1].map(|n| median(rows.iter().step_by(3).map(|row| heights(row)[n])));
    let alone = |row: &Row| (0..2).all(|n| (heights(row)[n] - usual[n]).abs() > limit);
    rows.iter().map(|row| (!alone(row)).then(|| level(row))).collect()
}

/// A curve for each field, since black may step between them.
fn follow(porches: &[Option<f64>], second_field: usize, sigma: f64) -> Vec<f64> {
    let curve = |field: &[Option<f64>]| {
        let known = |level: &Option<f64>| level.is_some();
        let (Some(first), Some(last)) =
            (field.iter().position(known), field.iter().rposition(known))
        else {
            return vec![median(porches.iter().flatten().copied()); field.len()];
        };
        let curve = smooth(&field[first..=last], sigma);
        (0..field.len()).map(|line| curve[line.clamp(first, last) - first]).collect()
    };
    [curve(&porches[..second_field]), curve(&porches[second_field..])].concat()
}
