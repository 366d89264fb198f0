//! The tables that undo the encoder's filters, worked out from its coefficients. Our own design.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use super::{Band, Coefficients, Format, Mode, PAIR_TAPS, Step, TAP_BITS, VERTICAL_TAPS};
use crate::raster::Standard;

const ROWS: usize = Standard::Lines625.picture_rows();
/// Fractional bits of [`Weights`], and of the [`equaliser`]'s taps.
pub const WEIGHT_BITS: u32 = 11;
pub const EQUALISER_BITS: u32 = 12;
pub const EQUALISER_TAPS: usize = 41;

/// Each row of the picture as a weighted sum of received rows. Away from the top and the bottom,
/// the weights repeat every four lines.
pub type Weights = Vec<Vec<(i16, Band)>>;

/// Where the chroma of the first pair of rows lies, and how far apart the pairs are, in sixths of a
/// picture row.
pub const fn chroma_sites(format: Format) -> (i32, i32) {
    match format {
        Format::Letterbox => (12, 16),
        Format::FullHeight => (9, 12),
    }
}

/// For [`Format::FullHeight`].
pub fn direct() -> Weights {
    let mut rows = vec![Vec::new(); ROWS];
    for step in Step::all(Format::FullHeight, Mode::Camera) {
        rows[step.newest_row].push((1 << WEIGHT_BITS, step.band));
    }
    rows
}

/// What a received row is of the picture's rows.
type Equation = Vec<(usize, f64)>;

fn gain(tap: i16) -> f64 {
    f64::from(tap) / f64::from(1 << TAP_BITS)
}

fn equations(tables: &Coefficients, format: Format, mode: Mode) -> Vec<(Band, Equation)> {
    let equation = |step: Step| {
        let taps = tables.vertical[0][step.phase].into_iter().enumerate();
        let terms = taps.filter_map(|(tap, weight)| Some((step.source_row(tap)?, gain(weight))));
        (step.band, terms.collect())
    };
    Step::all(format, mode).map(equation).collect()
}

/// The least-squares inverse of the encoder's filters, edges included.
pub fn inverting(tables: &Coefficients, mode: Mode) -> Weights {
    solved::<{ 2 * VERTICAL_TAPS - 1 }>(&equations(tables, Format::Letterbox, mode), &[])
}

/// For the luma that shares the band of the chroma, of which a pair of rows carries one row. Each
/// [`Band::Picture`] is a pair. That leaves the picture open, so a smooth one is preferred.
pub fn inverting_pairs(tables: &Coefficients, format: Format, mode: Mode) -> Weights {
    /// How alike a picture's rows are taken to be, and what that weighs beside an equation.
    const LIKENESS: f64 = 0.9;
    const WEIGHT: f64 = 0.23;
    let rows = equations(tables, format, mode).into_iter();
    let rows = Vec::from_iter(rows.filter(|(band, _)| matches!(band, Band::Picture(_))));
    let pair = |n: usize| {
        let mut sums = BTreeMap::new();
        for (tap, &weight) in tables.pair_filter.iter().enumerate() {
            let row = (2 * n + tap).checked_sub(PAIR_TAPS / 2 - 1).and_then(|row| rows.get(row));
            for &(row, share) in row.iter().flat_map(|(_, terms)| terms) {
                *sums.entry(row).or_default() += gain(weight) * share;
            }
        }
        (Band::Picture(n), sums.into_iter().collect())
    };
    let smooth = (1..ROWS).map(|row| vec![(row - 1, -LIKENESS * WEIGHT), (row, WEIGHT)]);
    let pairs = Vec::from_iter((0..rows.len() / 2).map(pair));
    solved::<{ 2 * (VERTICAL_TAPS + PAIR_TAPS) }>(&pairs, &Vec::from_iter(smooth))
}

/// `priors` are equations whose value is zero. None spans more than `WIDTH` rows.
fn solved<const WIDTH: usize>(equations: &[(Band, Equation)], priors: &[Equation]) -> Weights {
    /// Smaller weights are not worth their multiplications.
    const SMALLEST: f64 = 0.002;
    let normal = Cholesky::<WIDTH>::of(equations.iter().map(|(_, terms)| terms).chain(priors));
    let one = f64::from(1 << WEIGHT_BITS);
    let (mut rows, mut flat_gain) = (vec![Vec::new(); ROWS], [0.0; ROWS]);
    for (band, terms) in equations {
        let mut response = [0.0; ROWS];
        terms.iter().for_each(|&(row, gain)| response[row] = gain);
        normal.solve(&mut response);
        for (row, weight) in response.into_iter().enumerate() {
            flat_gain[row] += if matches!(band, Band::Picture(_)) { weight } else { 0.0 };
            if weight.abs() >= SMALLEST {
                rows[row].push(((weight * one).round() as i16, *band));
            }
        }
    }
    // The largest weight makes up for those left out, so that a flat area stays flat.
    for (terms, gain) in rows.iter_mut().zip(flat_gain) {
        let mut picture: Vec<_> =
            terms.iter_mut().filter(|t| matches!(t.1, Band::Picture(_))).collect();
        let sum: f64 = picture.iter().map(|term| f64::from(term.0)).sum();
        if let Some(largest) = picture.iter_mut().max_by_key(|term| term.0) {
            largest.0 = largest.0.saturating_add((gain * one - sum).round() as i16);
        }
    }
    rows
}

/// The lower factor of the normal equations. Entry `[i][k]` is at row i and column i - k.
struct Cholesky<const WIDTH: usize>(Vec<[f64; WIDTH]>);

impl<const WIDTH: usize> Cholesky<WIDTH> {
    /// How far apart two rows of one equation can be.
    const BAND: usize = WIDTH - 1;

    fn of<'a>(equations: impl Iterator<Item = &'a Equation>) -> Self {
        /// Bounds the gain wherever the filters lose something, as they may at the edges.
        const DAMPING: f64 = 2e-4;
        let mut lower = vec![[0.0; WIDTH]; ROWS];
        lower.iter_mut().for_each(|row| row[0] = DAMPING);
        for equation in equations {
            for &(i, a) in equation {
                equation
                    .iter()
                    .filter(|(j, _)| *j <= i)
                    .for_each(|(j, b)| lower[i][i - j] += a * b);
            }
        }
        for i in 0..ROWS {
            for j in i.saturating_sub(Self::BAND)..=i {
                let known =
                    (i.saturating_sub(Self::BAND)..j).map(|k| lower[i][i - k] * lower[j][j - k]);
                let rest = lower[i][i - j] - known.sum::<f64>();
                lower[i][i - j] = if i == j { rest.sqrt() } else { rest / lower[j][0] };
            }
        }
        Self(lower)
    }

    fn solve(&self, x: &mut [f64; ROWS]) {
        // The solution dies away from the right-hand side's few rows, so only their surroundings are worked.
        const REACH: usize = 64;
        let centre = x.iter().position(|&value| value != 0.0).unwrap_or(0);
        let (rows, lower) = (centre.saturating_sub(REACH)..ROWS.min(centre + REACH), &self.0);
        for i in rows.clone() {
            x[i] = (x[i] - (1..=Self::BAND.min(i)).map(|k| lower[i][k] * x[i - k]).sum::<f64>())
                / lower[i][0];
        }
        for i in rows.rev() {
            let later = (1..=Self::BAND.min(ROWS - 1 - i)).map(|k| lower[i + k][k] * x[i + k]);
            x[i] = (x[i] - later.sum::<f64>()) / lower[i][0];
        }
    }
}

/// Undoes the spectrum shaping, which must precede expansion, and stops the demodulator's images.
pub fn equaliser(shaping: &[i16]) -> Vec<i16> {
    const REACH: i32 = EQUALISER_TAPS as i32 / 2;
    /// The images fold down to here.
    const STOP_MHZ: f64 = 3.8;
    /// Below this gain, the shaping is not fully undone, to spare noise.
    const FLOOR: f64 = 0.25;
    const POINTS: i32 = 256;
    let wanted = |radians: f64| {
        let terms = (-(shaping.len() as i32) / 2..).zip(shaping);
        let sum: f64 = terms.map(|(k, &tap)| f64::from(tap) * (radians * f64::from(k)).cos()).sum();
        let gain = sum / f64::from(1 << TAP_BITS);
        gain / (gain * gain).max(FLOOR * FLOOR)
    };
    let step = TAU * STOP_MHZ / 13.5 / f64::from(POINTS);
    let tap = |k: i32| {
        let points = (0..POINTS).map(|i| (f64::from(i) + 0.5) * step);
        let ideal = points.map(|w| wanted(w) * (w * f64::from(k)).cos()).sum::<f64>() * step / PI;
        // A Tukey window: level over the middle half.
        let taper = (2.0 * f64::from(k.abs()) / f64::from(REACH + 1) - 1.0).max(0.0);
        (ideal * (0.5 + 0.5 * (PI * taper).cos()) * f64::from(1 << EQUALISER_BITS)).round() as i16
    };
    (-REACH..=REACH).map(tap).collect()
}
