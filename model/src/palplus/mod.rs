//! PALplus and Colour Plus (BT.1197 Annex 1): the encoder, its parts, and a decoder.
//!
//! Between the stages, a row is 720 luma or 360 chroma samples with zero for black, and every
//! horizontal filter sees zeros beyond its ends.

#[doc(hidden)]
pub mod colour_plus;
mod decoder;
mod encoder;
#[doc(hidden)]
pub mod helper;
#[doc(hidden)]
pub mod motion;
#[doc(hidden)]
pub mod qmf;

#[doc(hidden)]
pub use decoder::Bands;
pub use decoder::PalplusDecoder;
pub use encoder::{PalplusEncoder, Schedule};

use widecast_spec::levels::FRACTION_BITS;
use widecast_spec::palplus::TAP_BITS;
use widecast_spec::picture::Plane;
use widecast_spec::raster::Standard;

use crate::dsp::{Rounding, apply};

const STANDARD: Standard = Standard::Lines625;
const LINE_SAMPLES: usize = STANDARD.composite().line_samples;
const FIRST_SAMPLE: usize = STANDARD.first_picture_sample();

/// Cb, then Cr.
pub type Chroma = [Plane; 2];

/// For a filter with the tables' taps.
const TAPS: Rounding = Rounding::drop(TAP_BITS);

/// The range of a signed number.
const fn signed(bits: u32) -> [i16; 2] {
    [-1 << (bits - 1), (1 << (bits - 1)) - 1]
}

/// Rounds video to the whole codes that the frame store holds, and limits it.
fn to_whole_codes(video: &mut [i16], [low, high]: [i16; 2]) {
    apply(video, move |level| {
        let code = (level + (1 << FRACTION_BITS >> 1)) >> FRACTION_BITS;
        code.max(low).min(high) << FRACTION_BITS
    });
}
