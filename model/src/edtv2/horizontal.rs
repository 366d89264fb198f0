//! A picture line at 4fsc: luminance to 4.2 MHz, HH and chrominance (BT.1298 5.2).

use widecast_spec::edtv2::filters::{self, LUMA_RESAMPLE_LENGTH};
use widecast_spec::edtv2::guesses::HhCarrier;
use widecast_spec::edtv2::{FINE_BITS, HH_CARRIER_BITS, PICTURE_SAMPLES};
use widecast_spec::levels::{C_ZERO, CODE_MAX, CODE_MIN, FRACTION_BITS, Levels};
use widecast_spec::ntsc::{LINE_PIXELS, Setup};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use super::lines::{LEVELS, LONG_LINE, filter, saturate};
use crate::component::{CHROMA_WIDTH, interpolate};
use crate::dsp::{Fir, Line, Resampler, combine, merge, product, update};
use crate::ntsc::ChromaModulator;

const STANDARD: Standard = Standard::Lines525;
const BT601_SAMPLES: usize = STANDARD.bt601().line_samples;
const FIRST_COLUMN: usize = STANDARD.first_picture_sample();

pub(super) const LUMA_LOW: Fir = filter(&filters::LUMA_LOW, 0);
pub(super) const LOWER_SIDEBAND: Fir = filter(&filters::LOWER_SIDEBAND, 0);

/// From this sample on, the conversion to 4fsc sees only the last column.
const SETTLED_SAMPLE: usize = 900;

/// The tables of the horizontal stages.
pub struct Horizontal {
    luma: Resampler,
    chroma: ChromaModulator,
    /// Upright and inverted.
    carriers: [Vec<i16>; 2],
}

impl Horizontal {
    pub fn new(hh: HhCarrier) -> Self {
        Self {
            luma: Resampler::new(LUMA_RESAMPLE_LENGTH),
            chroma: ChromaModulator::new(Setup::None),
            carriers: [hh, hh.inverted()].map(carrier),
        }
    }

    /// Converts a row of levels to a line at 4fsc. Its first and last columns are repeated
    /// outwards, so that the edges of the picture neither ring nor make HH.
    pub fn resample(&self, row: &[i16]) -> Line {
        let held = Line::made(BT601_SAMPLES, |held| {
            held[..FIRST_COLUMN].fill(row[0]);
            held[FIRST_COLUMN..][..PICTURE_WIDTH].copy_from_slice(row);
            held[FIRST_COLUMN + PICTURE_WIDTH..].fill(row[PICTURE_WIDTH - 1]);
        });
        Line::made(LONG_LINE, |line| {
            self.luma.fill(&held, LEVELS, &mut line[..SETTLED_SAMPLE]);
            line[SETTLED_SAMPLE..].fill(saturate(row[PICTURE_WIDTH - 1]));
        })
    }

    /// Limits a line to 4.2 MHz. Given whether HH is inverted, it adds the rest back as HH.
    pub fn fold(&self, line: &Line, hh_inverted: Option<bool>) -> Line {
        let mut low = LUMA_LOW.apply(line);
        if let Some(inverted) = hh_inverted {
            let mut high = combine(line, &low, |all, low| saturate(all - low));
            mix(&mut high, &self.carriers[usize::from(inverted)]);
            merge(&mut low, &LOWER_SIDEBAND.apply(&high), |low, hh| saturate(low + hh));
        }
        low
    }

    /// Modulates a row of multiplexed chroma as plain NTSC does.
    pub fn chrominance(&self, c: &[i16], inverted: bool) -> Line {
        let part = |part| {
            interpolate(STANDARD, &Line::made(CHROMA_WIDTH, |out| demultiplex(c, part, out)))
        };
        let mut line = Line::filled(LINE_PIXELS, 0);
        self.chroma.add([&part(0), &part(1)], inverted, &mut line);
        line
    }
}

/// The HH carrier over a line.
pub(super) fn carrier(hh: HhCarrier) -> Vec<i16> {
    hh.table().into_iter().cycle().take(LONG_LINE).collect()
}

pub(super) fn mix(line: &mut [i16], carrier: &[i16]) {
    merge(line, carrier, |level, carrier| product(level, carrier, HH_CARRIER_BITS));
}

/// Cb (0) or Cr (1) from multiplexed chroma, centred on zero.
#[vectorised]
fn demultiplex(c: &[i16], part: usize, out: &mut [i16]) {
    let (pairs, out) = (&c.as_chunks::<2>().0[..CHROMA_WIDTH], &mut out[..CHROMA_WIDTH]);
    match part {
        0 => update!(out, |x, _| pairs[x][0] - C_ZERO),
        _ => update!(out, |x, _| pairs[x][1] - C_ZERO),
    }
}

/// Adds levels to chrominance, and rounds the sum to the whole codes that the frame store holds.
pub fn add_luma(video: &mut [i16], luma: &[i16]) {
    const BLANKING: i16 = Levels::NTSC.blanking;
    merge(&mut video[PICTURE_SAMPLES], &luma[PICTURE_SAMPLES], |chroma, luma| {
        let code =
            chroma.saturating_add((luma << FINE_BITS) + (1 << FRACTION_BITS >> 1)) >> FRACTION_BITS;
        code.clamp(CODE_MIN - BLANKING, CODE_MAX - BLANKING) << FRACTION_BITS
    });
}
