//! From lines of Y, U and V on the composite raster to rows of a BT.601 picture.

use std::ops::Range;

use widecast_spec::levels::{
    C_SPAN, C_ZERO, CODE_MAX, CODE_MIN, U_PER_CB, V_PER_CR, Y_BLACK, Y_WHITE,
};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::receiver::comb::unblanked;
use widecast_spec::system::System;

use super::filter::{combine, nearest, windowed_sinc};

/// Taps of the conversion from 4fsc to 13.5 MHz.
const TAPS: usize = 16;

/// Columns worked out at once. No run holds more, so each overwrites the last one's excess.
const RUN_COLUMNS: usize = 24;

struct Run {
    first_column: usize,
    first_sample: usize,
    /// Each tap's value at each column.
    taps: [[f32; RUN_COLUMNS]; TAPS],
}

pub(super) struct Output {
    standard: Standard,
    /// Black, and white above it, in composite codes.
    black: f32,
    span: f32,
    /// At 4fsc: runs of columns whose samples advance one for one.
    runs: Vec<Run>,
}

impl Output {
    pub fn new(system: System) -> Self {
        let (standard, levels) = (system.standard(), system.levels);
        let black = levels.blanking + system.setup.codes(levels);
        let ratio = system.raster.sample_rate_hz() / standard.bt601().sample_rate_hz();
        let column = |column: usize| {
            let at =
                (standard.first_picture_sample() + column) as f64 * ratio - system.sample_offset;
            let first = at as usize + 1 - TAPS / 2;
            let taps: [f64; TAPS] = std::array::from_fn(|k| {
                windowed_sinc((first + k) as f64 - at, 0.5 / ratio, TAPS as f64 / 2.0 + 0.5)
            });
            (first, taps.map(|tap| (tap / taps.iter().sum::<f64>()) as f32))
        };
        let columns = if system.raster == standard.bt601() { 0 } else { PICTURE_WIDTH };
        let converted: Vec<_> = (0..columns + RUN_COLUMNS).map(column).collect();
        let starts = (0..columns).filter(|&c| c == 0 || converted[c].0 != converted[c - 1].0 + 1);
        let run = |first_column: usize| Run {
            first_column,
            first_sample: converted[first_column].0,
            taps: std::array::from_fn(|k| {
                std::array::from_fn(|c| converted[first_column + c].1[k])
            }),
        };
        Self {
            standard,
            black: black.into(),
            span: (levels.white - black).into(),
            runs: starts.map(run).collect(),
        }
    }

    /// Writes a row, whose luminance is its line less `chroma`. Blanking stays black.
    pub fn write(
        &self,
        frame: &SignalFrame,
        row: usize,
        chroma: &[f32],
        [u, v]: &[Vec<f32>; 2],
        picture: &mut Picture,
    ) {
        let line = self.standard.line_of_row(row);
        let y = luminance(frame.line(line), chroma, self.black);
        let columns = unblanked(self.standard, row);
        let gain = f32::from(Y_WHITE - Y_BLACK) / self.span;
        place::<1>(self, &y, gain, Y_BLACK, &columns, picture.y.row_mut(row));
        let gain = |per_code: f64| f32::from(C_SPAN) / (self.span * per_code as f32);
        place::<2>(self, u, gain(U_PER_CB), C_ZERO, &columns, picture.cb.row_mut(row));
        place::<2>(self, v, gain(V_PER_CR), C_ZERO, &columns, picture.cr.row_mut(row));
    }
}

vectorised! {
    fn luminance(codes: &[i16], chroma: &[f32], black: f32) -> Vec<f32> {
        let composite = combine([codes], |[code]| f32::from(code) - black);
        combine([&composite, chroma], |[composite, chroma]| composite - chroma)
    }

    /// Scales a line into a row that has a sample at every `STEP`th column.
    fn place<const STEP: usize>(
        output: &Output,
        line: &[f32],
        gain: f32,
        zero: i16,
        columns: &Range<usize>,
        row: &mut [i16],
    ) {
        let converted;
        let line = if output.runs.is_empty() {
            &line[output.standard.first_picture_sample()..]
        } else {
            converted = convert(&output.runs, line);
            &converted
        };
        let row = &mut row[columns.start / STEP..columns.end / STEP];
        for (out, samples) in row.iter_mut().zip(line[columns.start..].as_chunks::<STEP>().0) {
            *out = (nearest(samples[0] * gain) + zero).clamp(CODE_MIN, CODE_MAX);
        }
    }

    /// From a whole line at 4fsc to the columns of a picture.
    fn convert(runs: &[Run], line: &[f32]) -> Vec<f32> {
        let padded = [line, &[0.0; RUN_COLUMNS + TAPS]].concat();
        let mut columns = vec![0.0; PICTURE_WIDTH + RUN_COLUMNS];
        for run in runs {
            let (mut sums, samples) = ([0.0; RUN_COLUMNS], &padded[run.first_sample..][..RUN_COLUMNS + TAPS]);
            for (k, taps) in run.taps.iter().enumerate() {
                for c in 0..RUN_COLUMNS {
                    sums[c] += taps[c] * samples[k + c];
                }
            }
            columns[run.first_column..][..RUN_COLUMNS].copy_from_slice(&sums);
        }
        columns
    }
}
