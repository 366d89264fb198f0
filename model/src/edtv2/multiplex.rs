//! The multiplex of VH and VT into the bands (BT.1298 5.1.3 and 5.3).

use widecast_spec::edtv2::filters::{self, Filter, HELPER_RESAMPLE_LENGTH};
use widecast_spec::edtv2::guesses::{Guesses, NL_ENTRIES, gains};
use widecast_spec::edtv2::{
    BAND_RANGE, FINE_BITS, GAIN_BITS, GAIN_ENTRIES, HELPER_LIMIT, HELPER_SAMPLES,
    LEVEL_FRACTION_BITS, REFERENCE_BLANKING, SEGMENT_SAMPLES,
};
use widecast_spec::ntsc::LINE_PIXELS;
use widecast_spec::picture::Plane;
use widecast_spec::raster::Standard;

use super::lines::{LEVELS, compressor, filter};
use crate::component::on_line;
use crate::dsp::{Fir, Line, Resampler, Rounding, apply, look_up, merge, product};
use crate::ntsc::modulate;

/// Adds half of VH to VT (steps 2 and 3). Since the filter of step 1 is linear, it can follow.
pub fn add_vh(vt: &mut [i16], vh: &[i16], inverted: bool) {
    merge(vt, vh, move |vt, vh| vt + ((if inverted { -vh } else { vh } + 1) >> 1));
}

/// Limits a line of helper to 1 MHz, and compresses it to a third (steps 1 and 2).
pub fn segment(line: &Line) -> Line {
    const LOW: Filter<33> = filters::HELPER_LOW;
    const { &compressor(&LOW.taps, Rounding::drop(LOW.bits).within(LEVELS)) }
        .take(line, SEGMENT_SAMPLES)
}

/// The luminance that the gain control reads, from a line of levels at 4fsc.
pub fn reference(line: &Line) -> Line {
    const LOW: Filter<23> = filters::CONTROL_LOW;
    const CODES: Rounding =
        Rounding::drop(LOW.bits + LEVEL_FRACTION_BITS).plus(REFERENCE_BLANKING).within([0, 1023]);
    const { &compressor(&LOW.taps, CODES) }.take(line, SEGMENT_SAMPLES)
}

/// The tables of the multiplex.
pub struct Multiplex {
    resampler: Resampler,
    gains: [i16; GAIN_ENTRIES],
    nyquist: Fir,
    nl: [i16; NL_ENTRIES],
}

impl Multiplex {
    pub fn new(guesses: &Guesses) -> Self {
        Self {
            resampler: Resampler::new(HELPER_RESAMPLE_LENGTH),
            gains: gains(guesses.e_in_unit_ire),
            nyquist: filter(&guesses.nyquist, 1 + FINE_BITS as i32),
            nl: guesses.nl_table(),
        }
    }

    /// Converts a row of helper to a line at 4fsc.
    pub fn resample(&self, row: &[i16]) -> Line {
        self.resampler.apply(&on_line(Standard::Lines525, |out| out.copy_from_slice(row)))
    }

    /// E_out for line `index` of a field, from its references and those of the field before.
    pub fn gain(&self, field: usize, index: usize, own: &Plane, before: &Plane) -> Line {
        let mut gain = changes(field, index, own, before);
        look_up(&self.gains, &mut gain);
        gain
    }

    /// A line of a band from its three segments, with [`FINE_BITS`] more than a level: steps 4 and 5,
    /// and the adaptive set-up. The carrier, 147 degrees behind the burst, is that of Q.
    pub fn band_line(&self, segments: &[i16], inverted: bool) -> Line {
        const FLOOR: i16 = BAND_RANGE[0];
        const PEAK: i16 = BAND_RANGE[1];
        let baseband =
            Line::around(LINE_PIXELS, HELPER_SAMPLES, |line| line.copy_from_slice(segments));
        let mut line = self.nyquist.apply(&on_q(inverted, &baseband));
        // With one sideband gone, the peaks in quadrature outgrow the helper.
        apply(&mut line, |level| level.clamp(-PEAK, PEAK));
        let mut depth = rectified(&line);
        apply(&mut depth, |size| size >> 1);
        look_up(&self.nl, &mut depth);
        let depth = const { &filter(&filters::CONTROL_LOW, 0) }.apply(&depth);
        merge(&mut line, &depth, |helper, depth| (helper - depth).clamp(FLOOR, PEAK));
        line
    }
}

/// What looks E_out up, for the arguments of [`Multiplex::gain`].
pub(super) fn changes(field: usize, index: usize, own: &Plane, before: &Plane) -> Line {
    let a = own.row(index.saturating_sub(field));
    let c = own.row((index + 1 - field).min(own.height() - 1));
    Line::made(SEGMENT_SAMPLES, |sums| sum_changes(a, before.row(index), c, sums))
}

/// |A - B'| + |B' - C|, as far as the table of gains goes.
#[vectorised]
fn sum_changes(a: &[i16], b: &[i16], c: &[i16], sums: &mut [i16]) {
    for (((sum, a), b), c) in sums.iter_mut().zip(a).zip(b).zip(c) {
        *sum = ((a - b).abs() + (b - c).abs()).min(GAIN_ENTRIES as i16 - 1);
    }
}

/// Applies the gain control to a segment, and limits it to 15 IRE (5.3.1).
pub fn control(segment: &mut [i16], gain: &[i16]) {
    merge(segment, gain, |level, gain| {
        product(level, gain, GAIN_BITS).clamp(-HELPER_LIMIT, HELPER_LIMIT)
    });
}

/// A line times the Q carrier.
pub(super) fn on_q(inverted: bool, line: &[i16]) -> Line {
    let mut product = Line::filled(LINE_PIXELS, 0);
    modulate(inverted, &[0; LINE_PIXELS], line, &mut product);
    product
}

/// What NL is given (figure 12): the size of a modulated helper, without any set-up.
pub(super) fn rectified(line: &Line) -> Line {
    let mut band = const { &filter(&filters::SETUP_BAND, 0) }.apply(line);
    apply(&mut band, i16::abs);
    band
}
