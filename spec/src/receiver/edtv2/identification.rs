//! Reading lines 22 and 285 as they pass (BT.1119 Annex 2).
//!
//! B1's edge gives T1 roughly, and the subcarrier's nearest zero gives it exactly. A count of the
//! confirmation signal's cycles then runs from T1: each bit is four of them.

use std::ops::Range;

use super::{ORIGIN_SAMPLE, ORIGIN_STEPS, PIXELS};
use crate::slicer::RESPONSE_FRAMES;

/// Half of an NRZ one, in codes.
pub const SLICE: i32 = 112;
/// These samples start within B1 and end within B2, at any legal place. Each counts for up to
/// [`EDGE_CODES`] from the slice, so their sum is the time of the edge.
pub const EDGE: Range<usize> = ORIGIN_SAMPLE - 12..ORIGIN_SAMPLE + 14;
pub const EDGE_CODES: i32 = 64;
/// From that sum to an origin.
pub const EDGE_GAIN: i32 = 17;
pub const EDGE_BITS: u32 = 5;
/// Bits of an origin in half a cycle of subcarrier.
pub const HALF_CYCLE_BITS: u32 = 7;
/// 3.1.5 allows 710 ns from nominal, which this holds with a little to spare.
pub const MOST_ORIGIN: i32 = 780;

/// The count starts at this sample, and has these fractional bits.
pub const FIRST_COUNTED: usize = EDGE.end + 3;
pub const COUNT_BITS: u32 = 16;
pub const COUNT_STEP: i32 = ((1 << COUNT_BITS) as f64 * PIXELS / 7.0 + 0.5) as i32;
pub const COUNT_PER_ORIGIN: i32 = ((1 << COUNT_BITS) as f64 * 4.0 / 7.0 / ORIGIN_STEPS) as i32;
/// The sixteenths of a bit that are added up, and the least size of their sum: 0.4 of the tone's.
pub const INSIDE: Range<usize> = 2..14;
pub const LEAST_SUM: i32 = 400;
/// The sample at which a line's word is known.
pub const READ_SAMPLE: usize = 856;
/// A word is taken once two lines running carry it, and given up after this many without it. That is
/// a stronger check than the CRC, and holds whichever circuit made that.
pub const PATIENCE_LINES: usize = 2 * RESPONSE_FRAMES;
