//! Motion Adaptive Colour Plus: BT.1197 3.3.
//!
//! The blocks take one row a line. `column` counts the beats of the line modulo 1024, with the
//! picture in 0 to 719, and chroma is multiplexed with Cb at the even columns.

mod colour_plus;
mod motion;

pub use colour_plus::ColourPlus;
pub use motion::MotionDetector;

use widecast_rtl_common::prelude::*;
use widecast_spec::palplus::{MAX_CHROMA_TAPS, TAP_BITS, laid_out};

/// On the multiplex, the taps of a chroma filter are two beats apart.
const CHROMA_SPAN: usize = 2 * MAX_CHROMA_TAPS - 1;
const CHROMA_FILTER_LATENCY: usize = fir_latency(CHROMA_SPAN);

fn chroma_filter<const I: usize>(taps: &[i16]) -> Fir<I, 10> {
    Fir::new(&laid_out(taps, 2, CHROMA_SPAN), TAP_BITS)
}
