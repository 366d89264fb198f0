//! The vertical stages of an EDTV-II encoder, on the 13.5 MHz raster (BT.1298 5.1).
//!
//! They run as the source comes in. Each passes on a position whose `field` is the source field's
//! and whose `line` counts what that stage puts out.

mod converter;
mod deinterlacer;
mod polyphase;
mod precomb;
mod vt_bank;

pub use converter::Converter;
pub use deinterlacer::{Deinterlacer, FieldLines};
pub use polyphase::Polyphase;
pub use vt_bank::VtBank;
use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::LEVEL_BITS;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

type Level = S<LEVEL_BITS>;

const LINE_SAMPLES: usize = Standard::Lines525.bt601().line_samples;
const FIRST_COLUMN: usize = Standard::Lines525.first_picture_sample();
const END_COLUMN: usize = FIRST_COLUMN + PICTURE_WIDTH;
