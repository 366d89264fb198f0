//! From spans of Y, U and V on the composite raster to rows of a BT.601 picture.

use widecast_spec::levels::{
    C_SPAN, C_ZERO, CODE_MAX, CODE_MIN, U_PER_CB, V_PER_CR, Y_BLACK, Y_WHITE,
};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::receiver::comb::unblanked;
use widecast_spec::system::System;

use super::filter::windowed_sinc;
use super::groups::{FINE_BITS, SPAN, span, zip};
use crate::dsp::{Converter, Line, Rounding, every_other};

/// Taps of the conversion from 4fsc to 13.5 MHz: for luma, and for chroma at half the rate.
const TAPS: [usize; 2] = [16, 10];
const TAP_BITS: u32 = 13;

pub(super) struct Output {
    standard: Standard,
    black: i16,
    luma: Converter,
    chroma: [Converter; 2],
    /// The first of the alternate samples that chroma is made from.
    first_chroma: usize,
}

impl Output {
    pub fn new(system: System) -> Self {
        let (standard, levels) = (system.standard(), system.levels);
        let black = levels.blanking + system.setup.codes(levels);
        let ratio = system.raster.sample_rate_hz() / standard.bt601().sample_rate_hz();
        let left_out = (system.raster.line_samples - SPAN) as f64;
        let origin =
            standard.first_picture_sample() as f64 * ratio - system.sample_offset - left_out;
        let converter = |pitch: usize, origin: f64, span: f64, zero: i16| {
            let (taps, cutoff) = (TAPS[pitch - 1], if pitch == 1 { 0.5 / ratio } else { 0.5 });
            let kernel = |column: usize| {
                let at = origin + column as f64 * ratio;
                let first = at as isize + 1 - taps as isize / 2;
                let tap = |k: usize| {
                    windowed_sinc((first + k as isize) as f64 - at, cutoff, taps as f64 / 2.0 + 0.5)
                };
                (first, (0..taps).map(tap).collect())
            };
            let gain = span / f64::from(levels.white - black) * f64::from(1 << TAP_BITS);
            let rounding =
                Rounding::drop(TAP_BITS + FINE_BITS).plus(zero).within([CODE_MIN, CODE_MAX]);
            Converter::new(PICTURE_WIDTH / pitch, kernel, gain, rounding)
        };
        let first_chroma = origin.round() as usize % 2;
        let chroma = |per_code: f64| {
            converter(2, (origin - first_chroma as f64) / 2.0, f64::from(C_SPAN) / per_code, C_ZERO)
        };
        let luma = converter(1, origin, (Y_WHITE - Y_BLACK).into(), Y_BLACK);
        Self { standard, black, luma, chroma: [U_PER_CB, V_PER_CR].map(chroma), first_chroma }
    }

    /// Writes a row, whose luminance is its line less `modulated`. Blanking stays black.
    pub fn write(
        &self,
        frame: &SignalFrame,
        row: usize,
        modulated: &[i16],
        uv: &[Line; 2],
        picture: &mut Picture,
    ) {
        let (codes, shown) =
            (frame.line(self.standard.line_of_row(row)), unblanked(self.standard, row));
        let y = picture.y.row_mut(row);
        self.luma.fill(&luminance(span(codes), modulated, self.black), &mut y[..shown.end]);
        y[..shown.start].fill(Y_BLACK);
        for (n, plane) in [&mut picture.cb, &mut picture.cr].into_iter().enumerate() {
            let (c, halved) = (plane.row_mut(row), every_other(&uv[n], self.first_chroma));
            self.chroma[n].fill(&halved, &mut c[..shown.end / 2]);
            c[..shown.start / 2].fill(C_ZERO);
        }
    }
}

#[vectorised]
fn luminance(codes: &[i16], modulated: &[i16], black: i16) -> Line {
    zip([codes, modulated], |[code, chroma]| {
        (code.wrapping_sub(black) << FINE_BITS).saturating_sub(chroma)
    })
}
