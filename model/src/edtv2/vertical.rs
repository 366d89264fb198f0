//! From 480 progressive rows to the 180 lines of a field, with VH and VT (BT.1298 5.1.1, 5.1.2).

use widecast_spec::edtv2::choices::vt_is_below;
use widecast_spec::edtv2::filters::{self, Converter, STILL_PAIRS, converter_tap, last_pair};
use widecast_spec::edtv2::{LETTERBOX_ROWS, Settings};
use widecast_spec::raster::PICTURE_WIDTH;

use super::deinterlace::{Field, Progressive, Source};
use super::lines::{filter, filter_down, saturate};
use crate::dsp::{Line, Rounding, merge, update, weighted_sum};

/// The most source rows that a letterbox row takes.
const SPAN: usize = 7;

/// Letterbox rows on each side that the filters of a line take.
const REACH: usize = 2;
const KEPT_ROWS: usize = 8;

/// The rows of a field that are at hand for one of its lines.
pub(super) struct Rows<'a> {
    pub picture: Progressive<'a>,
    letterbox: [Line; KEPT_ROWS],
    made: usize,
}

impl<'a> Rows<'a> {
    /// For field `newest` of three sources, counting from the first field of the oldest.
    pub fn new(sources: [&'a Source; 3], newest: usize) -> Self {
        let field = |n: usize| Field { source: sources[n / 2], parity: n % 2 };
        let picture = Progressive::new(std::array::from_fn(|age| field(newest - age)));
        Self {
            picture,
            letterbox: std::array::from_fn(|_| Line::filled(PICTURE_WIDTH, 0)),
            made: 0,
        }
    }

    /// Makes all that is needed for the line that sends a letterbox row.
    pub fn advance_to(&mut self, row: usize) {
        for row in self.made..LETTERBOX_ROWS.min(row + REACH + 1) {
            self.picture.advance_to(last_pair(row));
            letterbox(&self.picture, row, &mut self.letterbox[row % KEPT_ROWS]);
            self.made += 1;
        }
    }

    #[inline]
    pub fn letterbox(&self, row: usize) -> &[i16] {
        &self.letterbox[row % KEPT_ROWS]
    }
}

/// One letterbox row, from source rows that each come with a sign.
fn convert<'a>(
    converter: &Converter,
    row: usize,
    source: impl Fn(isize) -> (i16, &'a [i16]),
    rounding: Rounding,
    out: &mut [i16],
) {
    let first = (4 * row).div_ceil(3) as isize - 3;
    let terms: [_; SPAN] = std::array::from_fn(|k| {
        let (sign, line) = source(first + k as isize);
        (sign * converter_tap(converter, row as isize, first + k as isize), line)
    });
    weighted_sum(&terms, rounding, out);
}

/// The luminance of a row of the progressive letterbox picture, in levels. Like the functions
/// below, it needs the picture advanced to [`last_pair`] of the row.
pub fn letterbox(picture: &Progressive, row: usize, out: &mut [i16]) {
    const LOW: &Converter = &filters::VERTICAL_LOW;
    const ABOVE_BLACK: Rounding = Rounding::drop(LOW.bits).plus(-filters::letterbox_black());
    convert(LOW, row, |source| (1, picture.y(source)), ABOVE_BLACK, out);
}

/// VH at a letterbox row, in levels. It is zero wherever the rows that it takes have moved.
#[inline]
pub fn vh(picture: &Progressive, row: usize) -> Line {
    const HIGH: &Converter = &filters::VERTICAL_HIGH;
    let inverted = |source: isize| (if source % 2 == 0 { 1 } else { -1 }, picture.y(source));
    let mut vh =
        Line::made(PICTURE_WIDTH, |vh| convert(HIGH, row, inverted, Rounding::drop(HIGH.bits), vh));
    keep_where_still(
        std::array::from_fn(|age| picture.motion(last_pair(row).saturating_sub(age))),
        &mut vh,
    );
    vh
}

#[vectorised]
fn keep_where_still(motion: [&[i16]; STILL_PAIRS], row: &mut [i16]) {
    let ([a, b, c, d], n) = (motion, PICTURE_WIDTH);
    let (a, b, c, d) = (&a[..n], &b[..n], &c[..n], &d[..n]);
    update!(&mut row[..n], |x, level| level * i16::from(a[x] | b[x] | c[x] | d[x] == 0));
}

/// Multiplexed chroma at a letterbox row, in BT.601 codes.
#[inline]
pub fn chroma(picture: &Progressive, row: usize, precombing: bool) -> Line {
    let converter =
        if precombing { &filters::VERTICAL_CHROMA_COMBED } else { &filters::VERTICAL_CHROMA };
    let codes = Rounding::drop(converter.bits).within([0, 1023]);
    Line::made(PICTURE_WIDTH, |c| {
        convert(converter, row, |source| (1, picture.c(source)), codes, c)
    })
}

/// The luminance that is sent for a letterbox row, in levels.
#[inline]
pub fn luma<'a>(letterbox: impl Fn(usize) -> &'a [i16], row: usize, settings: &Settings) -> Line {
    let mut luma = match settings.vt {
        true => filter_down(&letterbox, row, &filters::H0),
        false => Line::of(letterbox(row)),
    };
    if settings.precombing {
        let mut change = filter_down(&letterbox, row, &filters::COMB);
        merge(&mut change, &luma, |combed, luma| combed - luma);
        let change = const { &filter(&filters::COMBED_BAND, 0) }.apply(&change);
        merge(&mut luma, &change, |luma, by| saturate(luma + by));
    }
    luma
}

/// The VT that goes with the luminance of a letterbox row, in levels.
#[inline]
pub fn vt<'a>(letterbox: impl Fn(usize) -> &'a [i16], row: usize) -> Line {
    filter_down(&letterbox, if vt_is_below(row % 2) { row + 1 } else { row - 1 }, &filters::H1)
}
