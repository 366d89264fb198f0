//! Measuring a signal's noise, and taking it from the parts of a picture that hold little else.

use std::ops::Range;

use widecast_spec::levels::{C_SPAN, CODE_MAX, CODE_MIN, U_PER_CB, V_PER_CR, Y_BLACK, Y_WHITE};
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::system::System;

use super::filter::{Filter, combine, nearest};
use super::strip::{GROUP, blur, difference, local_power, subtract_shares};

/// Lines whose halves hold only an equalising pulse, and the part of each half that is blank.
const QUIET_LINES_625: [usize; 8] = [4, 5, 311, 312, 316, 317, 624, 625];
const QUIET_LINES_525: [usize; 8] = [1, 2, 7, 8, 264, 265, 270, 271];
const QUIET_SAMPLES: Range<usize> = 130..380;
/// Less than this, in codes squared, is left alone. It is 54 dB.
const LEAST_POWER: f32 = 1.0;

/// Where luma is parted into three bands, and chroma into two.
const LUMA_MHZ: [f64; 2] = [1.2, 2.8];
const CHROMA_MHZ: f64 = 0.7;
const REACH: usize = 6;
/// How much of the signal's noise is taken to reach each band: the part that changes slowly down a
/// field, and the rest. They were tuned for PSNR, and the coarsest part is never touched.
const LUMA_SHARES: [[f32; 2]; 3] = [[0.0, 0.6], [0.21, 0.3], [0.21, 0.21]];
const CHROMA_SHARES: [[f32; 2]; 2] = [[0.0, 0.18], [0.045, 0.09]];
/// The share of the chroma's noise that stays, however well the luma's averages out.
const CHROMA_UNAVERAGED: f32 = 0.4;
/// No more of a part than this is taken, so that some grain always stays.
const MOST_TAKEN: f32 = 0.8;
/// Rows of a field that are worked on together, and the more that are read above and below.
const ROWS: usize = 16;
const MARGIN: usize = 2;

/// For each band of luma, the power of the white noise that would be as strong there, in codes squared.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise(pub [f32; 3]);

impl Noise {
    /// That of the whole signal, by the widths of the three bands.
    pub fn power(self) -> f32 {
        0.2 * self.0[0] + 0.25 * self.0[1] + 0.55 * self.0[2]
    }

    pub fn matters(self) -> bool {
        self.0.iter().any(|&power| power >= LEAST_POWER)
    }
}

/// The share of the noise's power that is still in a picture's luma, at a row and a column.
pub(super) type Left<'a> = dyn Fn(usize, usize) -> f32 + 'a;

/// Filters that part a line into bands, which add up to it again.
struct Bank {
    filters: Vec<Filter>,
    /// The share of white noise's power that each band gets.
    shares: Vec<f32>,
}

impl Bank {
    fn new(mhz: &[f64], rate_hz: f64) -> Self {
        let filters = mhz.iter().map(|mhz| Filter::low_pass(mhz * 1e6 / rate_hz, REACH)).collect();
        let bank = Self { filters, shares: Vec::new() };
        let bands = bank.split(&Vec::from_iter((0..128).map(|n| f32::from(n == 64))));
        Self { shares: bands.iter().map(|band| band.iter().map(|x| x * x).sum()).collect(), ..bank }
    }

    fn split(&self, samples: &[f32]) -> Vec<Vec<f32>> {
        let mut bands: Vec<_> = self.filters.iter().map(|filter| filter.apply(samples)).collect();
        bands.push(difference(samples, &bands[bands.len() - 1]));
        for n in (1..self.filters.len()).rev() {
            bands[n] = difference(&bands[n], &bands[n - 1]);
        }
        bands
    }
}

pub(crate) struct Meter(Bank);

impl Meter {
    pub fn new(system: &System) -> Self {
        Self(Bank::new(&LUMA_MHZ, system.raster.sample_rate_hz()))
    }

    /// The median over the quiet half lines, so that a dropout does not count.
    pub fn measure(&self, frame: &SignalFrame) -> Noise {
        let is_625 = frame.standard == Standard::Lines625;
        let lines = if is_625 { QUIET_LINES_625 } else { QUIET_LINES_525 }.map(|n| frame.line(n));
        let mut powers = [const { Vec::new() }; 3];
        for half in lines.iter().flat_map(|line| line.chunks_exact(line.len() / 2)) {
            let bands = self.0.split(&to_levels(&half[QUIET_SAMPLES]));
            for (powers, band) in powers.iter_mut().zip(bands) {
                let (band, count) = (&band[REACH..band.len() - REACH], band.len() - 2 * REACH);
                let mean = band.iter().sum::<f32>() / count as f32;
                powers.push(band.iter().map(|x| (x - mean).powi(2)).sum::<f32>() / count as f32);
            }
        }
        Noise(std::array::from_fn(|n| {
            powers[n].sort_by(f32::total_cmp);
            powers[n][(powers[n].len() - 1) / 2] / self.0.shares[n]
        }))
    }
}

pub(super) struct Reducer {
    system: System,
    luma: Bank,
    chroma: Bank,
}

impl Reducer {
    pub fn new(system: System) -> Self {
        let picture_hz = system.standard().bt601().sample_rate_hz();
        let chroma = Bank::new(&[CHROMA_MHZ], picture_hz / 2.0);
        Self { system, luma: Bank::new(&LUMA_MHZ, picture_hz), chroma }
    }

    pub fn reduce(&self, picture: &mut Picture, noise: Noise, left: Option<&Left<'_>>) {
        if !noise.matters() {
            return;
        }
        let levels = self.system.levels;
        let span = f32::from(levels.white - levels.blanking - self.system.setup.codes(levels));
        let gain = (f32::from(Y_WHITE - Y_BLACK) / span).powi(2);
        let powers = [0, 1, 2].map(|n| LUMA_SHARES[n].map(|share| share * noise.0[n] * gain));
        reduce(&mut picture.y, &self.luma, &powers, left);
        let left = left.map(|left| {
            move |row, column| CHROMA_UNAVERAGED + (1.0 - CHROMA_UNAVERAGED) * left(row, column)
        });
        for (plane, per_code) in [(&mut picture.cb, U_PER_CB), (&mut picture.cr, V_PER_CR)] {
            let power = noise.0[2] * (f32::from(C_SPAN) / (span * per_code as f32)).powi(2);
            let powers = CHROMA_SHARES.map(|shares| shares.map(|share| share * power));
            reduce(plane, &self.chroma, &powers, left.as_ref().map(|left| left as _));
        }
    }
}

/// `powers` has the white noise in the two parts of each band.
fn reduce(plane: &mut Plane, bank: &Bank, powers: &[[f32; 2]], left: Option<&Left<'_>>) {
    let (noisy, width, rows) = (plane.clone(), plane.width(), plane.height() / 2);
    let groups = width / GROUP;
    for (field, top) in (0..2).flat_map(|field| (0..rows).step_by(ROWS).map(move |n| (field, n))) {
        let row = |n: usize| field + 2 * (top + n).saturating_sub(MARGIN).min(rows - 1);
        let codes = Vec::from_iter((0..ROWS + 2 * MARGIN).map(|n| noisy.row(row(n)))).concat();
        let (mut samples, mut shares) = (to_levels(&codes), vec![1.0; codes.len() / GROUP]);
        if let Some(left) = left {
            for (n, share) in shares.iter_mut().enumerate() {
                *share = left(row(n / groups), n % groups * PICTURE_WIDTH / groups);
            }
        }
        for ((band, powers), share) in bank.split(&samples).iter().zip(powers).zip(&bank.shares) {
            let slow = blur(band, width);
            for (part, power) in [&slow, &difference(band, &slow)].into_iter().zip(powers) {
                if *power > 0.0 {
                    let taken = likely_noise(&local_power(part, groups, 2), power * share, &shares);
                    subtract_shares(&mut samples, part, &taken);
                }
            }
        }
        for (n, levels) in samples.chunks(width).enumerate().skip(MARGIN).take(ROWS.min(rows - top))
        {
            // Nearer to the ends, the filters read another row.
            to_codes(&levels[REACH..width - REACH], &mut plane.row_mut(row(n))[REACH..]);
        }
    }
}

/// The share of each group's power that is noise: Wiener's rule.
#[vectorised]
fn likely_noise(powers: &[f32], noise: f32, left: &[f32]) -> Vec<f32> {
    combine([powers, left], |[power, left]| noise * left / power.max(noise * left / MOST_TAKEN))
}

#[vectorised]
fn to_levels(codes: &[i16]) -> Vec<f32> {
    combine([codes], |[code]| code.into())
}

#[vectorised]
fn to_codes(levels: &[f32], codes: &mut [i16]) {
    for (code, &level) in codes.iter_mut().zip(levels) {
        *code = nearest(level).clamp(CODE_MIN, CODE_MAX);
    }
}
