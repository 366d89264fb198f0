//! A separable polyphase scaler with a three-lobe Lanczos kernel.
//!
//! Its arithmetic is plain `f32` in a fixed order, so the instruction set does not change a result.

use std::f64::consts::PI;
use std::ops::Range;

use widecast_spec::levels::{CODE_MAX, CODE_MIN};
use widecast_spec::machine::prefetch;
use widecast_spec::picture::Plane;

const LOBES: f64 = 3.0;
/// Rows filtered side by side in the horizontal pass.
const LANES: usize = 8;
/// Columns filtered side by side in the vertical pass.
const TILE: usize = 64;

/// An output's first input, and the weights from there on.
type Phase = (usize, Vec<f32>);

/// The weights that make each output sample along one axis.
pub(crate) struct Axis {
    phases: Vec<Phase>,
    /// Inputs from one weight to the next. Only a vertical axis has more than 1.
    stride: usize,
}

impl Axis {
    /// Output `i` lies at input `origin + i * step`. The edges of the input repeat.
    pub(crate) fn new(inputs: usize, outputs: usize, origin: f64, step: f64) -> Self {
        Self::softened(inputs, outputs, origin, step, 1.0)
    }

    /// As [`new`](Self::new), with the cut-off at `bandwidth` times the output's Nyquist limit.
    pub(crate) fn softened(
        inputs: usize,
        outputs: usize,
        origin: f64,
        step: f64,
        bandwidth: f64,
    ) -> Self {
        let stretch = (step / bandwidth).max(1.0);
        let reach = LOBES * stretch;
        let inside = |input: i64| input.clamp(0, inputs as i64 - 1) as usize;
        let phase = |output: usize| {
            let centre = origin + output as f64 * step;
            let taps: Vec<_> = ((centre - reach).ceil() as i64..=(centre + reach).floor() as i64)
                .map(|input| (inside(input), lanczos((input as f64 - centre) / stretch)))
                .filter(|(_, weight)| weight.abs() > 1e-9)
                .collect();
            let gain: f64 = taps.iter().map(|(_, weight)| weight).sum();
            let first = taps[0].0;
            let mut weights = vec![0.0; taps[taps.len() - 1].0 - first + 1];
            for (input, weight) in taps {
                weights[input - first] += (weight / gain) as f32;
            }
            (first, weights)
        };
        Self { phases: (0..outputs).map(phase).collect(), stride: 1 }
    }

    /// Makes an axis over the rows of one field read them from a whole frame.
    pub(crate) fn in_field(mut self, parity: usize) -> Self {
        self.phases.iter_mut().for_each(|(first, _)| *first = 2 * *first + parity);
        Self { stride: 2, ..self }
    }

    /// Spreads the stretch of input between two edges over all the outputs. Input `i` covers `i`
    /// to `i + 1`.
    pub(crate) fn spanning(inputs: usize, edges: Range<f64>, outputs: usize) -> Self {
        let step = (edges.end - edges.start) / outputs as f64;
        Self::new(inputs, outputs, edges.start + step / 2.0 - 0.5, step)
    }
}

fn lanczos(x: f64) -> f64 {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    if x.abs() < LOBES { sinc(x) * sinc(x / LOBES) } else { 0.0 }
}

/// Scales a plane of 10-bit codes.
pub(crate) fn scale(input: &Plane, across: &Axis, down: &Axis) -> Plane {
    let mut output = Plane::filled(across.phases.len(), down.phases.len(), 0);
    scale_onto(input, [across, down], &mut output, [0, 0]);
    output
}

/// The same, into a plane from a column and a row on.
pub(crate) fn scale_onto(
    input: &Plane,
    [across, down]: [&Axis; 2],
    onto: &mut Plane,
    [left, top]: [usize; 2],
) {
    let (width, outputs) = (input.width(), across.phases.len());
    let (mut rows, mut columns) = (vec![0.0; LANES * width], vec![[0.0; LANES]; width]);
    let (mut codes, mut band) = (vec![[0; LANES]; outputs], vec![0; LANES * outputs]);
    for (first, phases) in (top..).step_by(LANES).zip(down.phases.chunks(LANES)) {
        for (phase, row) in phases.iter().zip(rows.chunks_mut(width)) {
            filter_down(input, phase, down.stride, row);
        }
        to_columns(&rows, &mut columns);
        filter_across(&columns, &across.phases, &mut codes);
        to_rows(&codes, &mut band);
        for (n, row) in band.chunks(outputs.max(1)).take(phases.len()).enumerate() {
            onto.row_mut(first + n)[left..][..outputs].copy_from_slice(row);
        }
    }
}

#[vectorised]
fn filter_down(input: &Plane, (first, weights): &Phase, stride: usize, out: &mut [f32]) {
    let (width, samples) = (input.width(), &input.samples()[first * input.width()..]);
    let (tiles, rest) = out.as_chunks_mut::<TILE>();
    for (start, out) in (0..).step_by(TILE).zip(tiles) {
        prefetch_below(samples, start + weights.len() * stride * width, stride * width);
        let mut sums = [0.0; TILE];
        for (tap, &weight) in weights.iter().enumerate() {
            let codes = &samples[start + tap * stride * width..][..TILE];
            (0..TILE).for_each(|x| sums[x] += weight * f32::from(codes[x]));
        }
        *out = sums;
    }
    rest.fill(0.0);
    for (tap, &weight) in weights.iter().enumerate() {
        let codes = &samples[width - rest.len() + tap * stride * width..];
        rest.iter_mut().zip(codes).for_each(|(sum, &code)| *sum += weight * f32::from(code));
    }
}

/// Starts to fetch a tile of the next rows, which the next outputs will read.
#[inline(always)]
fn prefetch_below(samples: &[i16], first: usize, pitch: usize) {
    for start in (first..).step_by(pitch).take(3) {
        prefetch(samples.get(start..start + TILE).unwrap_or_default());
    }
}

#[vectorised]
fn to_columns(rows: &[f32], columns: &mut [[f32; LANES]]) {
    let width = columns.len();
    let rows: [&[f32]; LANES] = std::array::from_fn(|lane| &rows[lane * width..][..width]);
    for x in 0..width {
        for lane in 0..LANES {
            columns[x][lane] = rows[lane][x];
        }
    }
}

#[vectorised]
fn filter_across(columns: &[[f32; LANES]], phases: &[Phase], codes: &mut [[i16; LANES]]) {
    for (codes, (first, weights)) in codes.iter_mut().zip(phases) {
        let mut sums = [0.0; LANES];
        for (&weight, column) in weights.iter().zip(&columns[*first..]) {
            (0..LANES).for_each(|lane| sums[lane] += weight * column[lane]);
        }
        (0..LANES).for_each(|lane| codes[lane] = nearest_code(sums[lane]));
    }
}

#[vectorised]
fn to_rows(columns: &[[i16; LANES]], rows: &mut [i16]) {
    let (width, mut rest) = (columns.len(), rows);
    let rows: [&mut [i16]; LANES] = std::array::from_fn(|_| {
        &mut rest.split_off_mut(..width).expect("there are so many rows")[..width]
    });
    for x in 0..width {
        for lane in 0..LANES {
            rows[lane][x] = columns[x][lane];
        }
    }
}

/// Rounds to a legal code. Adding 2^23 leaves the integer in the low bits of the mantissa, which
/// vectorises where a cast does not.
#[inline(always)]
pub(crate) fn nearest_code(value: f32) -> i16 {
    (value.clamp(CODE_MIN.into(), CODE_MAX.into()) + 8_388_608.0).to_bits() as i16
}
