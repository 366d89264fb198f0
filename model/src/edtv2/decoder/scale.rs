//! Back to BT.601: 35:33 across, 3:4 down, and the demodulation of chrominance.

use widecast_spec::blanking::Timing;
use widecast_spec::edtv2::filters::Filter;
use widecast_spec::edtv2::{FINE_BITS, LETTERBOX_ROWS, LEVEL_FRACTION_BITS, SOURCE_ROWS};
use widecast_spec::levels::{C_ZERO, CODE_MAX, CODE_MIN, Y_BLACK};
use widecast_spec::ntsc::{RESAMPLE_IN, RESAMPLE_OUT, Setup, carrier_inverted};
use widecast_spec::pal::{CHROMA_FRACTION_BITS, GAIN_BITS};
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use super::line_of_row;
use crate::component::CHROMA_WIDTH;
use crate::dsp::{
    Converter, Fir, Line, Rounding, combine, plane_of_rows, weighted_sum, whole_taps,
};
use crate::edtv2::lines::{LEVELS, LONG_LINE};
use crate::ntsc::{I_CARRIER, Q_CARRIER};
use crate::plain::windowed_sinc;

const STANDARD: Standard = Standard::Lines525;
const TAP_BITS: u32 = 12;
/// Taps across: for luma, and for what has under half of the band.
const ACROSS: [usize; 2] = [32, 8];
const DOWN: usize = 12;

/// Interpolates I or Q between their own samples, passes 1.3 MHz, and halves the rate.
const CHROMA_LOW: Filter<11> = Filter::mirror(&[-2, -6, -2, 22, 68, 96], 7);
const CHROMA_FILTER: Fir =
    Fir::decimating(&CHROMA_LOW.taps, 2, Rounding::drop(CHROMA_LOW.bits).within(LEVELS));

/// A windowed sinc for one output: its first input, and its taps.
fn kernel(position: f64, taps: usize) -> (isize, Vec<f64>) {
    let first = position.floor() + 1.0 - (taps / 2) as f64;
    let tap = |k: usize| windowed_sinc(first + k as f64 - position, 0.5, taps as f64 / 2.0 + 1.0);
    (first as isize, (0..taps).map(tap).collect())
}

/// Luma and chroma leave the conversion across with [`LEVEL_FRACTION_BITS`] fractional bits.
pub(super) struct Scaler {
    luma: Converter,
    vh: Converter,
    chroma: Converter,
    rows: Vec<(isize, Vec<i16>)>,
    /// From I and Q to Cb and to Cr, with [`TAP_BITS`] fractional bits.
    to_chroma: [[i16; 2]; 2],
}

impl Scaler {
    pub(super) fn new() -> Self {
        let sample = |column: usize| {
            let from_0h = (STANDARD.first_picture_sample() + column) * RESAMPLE_OUT;
            from_0h as f64 / RESAMPLE_IN as f64 - Timing::of(STANDARD).sample_offset
        };
        let (gains, unit) = (Setup::None.gains(), f64::from(1 << TAP_BITS));
        let one = f64::from(1 << (TAP_BITS + GAIN_BITS + FINE_BITS));
        let [[a, b], [c, d]] = [gains.i, gains.q].map(|row| row.map(f64::from));
        const { assert!(CHROMA_FRACTION_BITS == LEVEL_FRACTION_BITS) };
        let inverse = |entry: f64| (entry * one / (a * d - b * c)).round() as i16;
        let across = |pitch: usize, taps: usize, gain: f64| {
            let kernel = |column: usize| kernel(sample(pitch * column) / pitch as f64, taps);
            Converter::new(PICTURE_WIDTH / pitch, kernel, gain, Rounding::drop(TAP_BITS))
        };
        let to_y = one / f64::from(gains.y) * f64::from(1 << LEVEL_FRACTION_BITS);
        let down = |row: usize| {
            let (first, taps) = kernel((6.0 * row as f64 - 1.0) / 8.0, DOWN);
            (first, whole_taps(&taps, unit))
        };
        Self {
            luma: across(1, ACROSS[0], to_y),
            vh: across(1, ACROSS[1], to_y),
            chroma: across(2, ACROSS[1], unit),
            rows: (0..SOURCE_ROWS).map(down).collect(),
            to_chroma: [[d, -b], [-c, a]].map(|row| row.map(inverse)),
        }
    }

    /// Cb and Cr at 4:2:2 from woven rows of chrominance, about zero and with fractional bits.
    pub(super) fn chroma(&self, chrominance: &Plane, colour_frame: usize) -> [Plane; 2] {
        let mut planes = [(); 2].map(|()| Plane::filled(CHROMA_WIDTH, LETTERBOX_ROWS, 0));
        for row in 0..LETTERBOX_ROWS {
            let sign = if carrier_inverted(colour_frame, line_of_row(row)) { -1 } else { 1 };
            let [i, q] = [I_CARRIER, Q_CARRIER].map(|carrier| {
                let product =
                    combine(chrominance.row(row), carrier, move |level, by| level * by * sign);
                let halved = CHROMA_FILTER.take(&product, LONG_LINE / 2);
                Line::made(CHROMA_WIDTH, |out| self.chroma.fill(&halved, out))
            });
            for (plane, [from_i, from_q]) in planes.iter_mut().zip(self.to_chroma) {
                weighted_sum(
                    &[(from_i, &i), (from_q, &q)],
                    Rounding::drop(TAP_BITS),
                    plane.row_mut(row),
                );
            }
        }
        planes
    }

    /// The rows of the letterbox that make a row of the picture, with their weights.
    fn down<'a>(&self, letterbox: &'a Plane, row: usize) -> [(i16, &'a [i16]); DOWN] {
        let (first, taps) = &self.rows[row];
        let source = |k: usize| (first + k as isize).clamp(0, LETTERBOX_ROWS as isize - 1) as usize;
        std::array::from_fn(|k| (taps[k], letterbox.row(source(k))))
    }

    /// What letterbox rows of VH at 4fsc add to each row of both pictures.
    pub(super) fn vh(&self, vh: &Plane) -> Plane {
        let columns = columns(&self.vh, vh);
        plane_of_rows(PICTURE_WIDTH, SOURCE_ROWS, |row, out| {
            weighted_sum(&self.down(&columns, row), Rounding::drop(TAP_BITS), out);
        })
    }

    /// A picture from letterbox rows of luminance at 4fsc, what [`Self::vh`] gave, and Cb and Cr.
    pub(super) fn picture(&self, luma: &Plane, vh: Option<&Plane>, chroma: [&Plane; 2]) -> Picture {
        let codes = |zero: i16| {
            Rounding::drop(TAP_BITS + LEVEL_FRACTION_BITS).plus(zero).within([CODE_MIN, CODE_MAX])
        };
        let (columns, mut terms) = (columns(&self.luma, luma), Vec::new());
        let y = plane_of_rows(PICTURE_WIDTH, SOURCE_ROWS, |row, out| {
            terms.clear();
            terms.extend(self.down(&columns, row));
            terms.extend(vh.map(|vh| ([1, -1][row % 2] << TAP_BITS, vh.row(row))));
            weighted_sum(&terms, codes(Y_BLACK), out);
        });
        let [cb, cr] = chroma.map(|plane| {
            plane_of_rows(CHROMA_WIDTH, SOURCE_ROWS, |row, out| {
                weighted_sum(&self.down(plane, row), codes(C_ZERO), out);
            })
        });
        Picture { y, cb, cr }
    }
}

fn columns(across: &Converter, lines: &Plane) -> Plane {
    plane_of_rows(PICTURE_WIDTH, lines.height(), |row, out| {
        across.fill(&Line::of(lines.row(row)), out)
    })
}
