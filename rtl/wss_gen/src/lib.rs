//! Wide-screen signalling generators for 625 and 525 lines, and ID-1.
//!
//! Each follows a position and gives a level above blanking, in composite codes with four
//! fractional bits, which is zero off its lines. Each takes its word at the start of a frame.

mod crc;
mod id1;
mod keyer;
mod wss525;
mod wss625;

pub use crc::Crc6;
pub use id1::Id1Generator;
pub use wss525::Wss525Generator;
pub use wss625::Wss625Generator;

/// Beats from a position to its level, in every generator.
pub const LATENCY: usize = keyer::Keyer::LATENCY;
const _: () = assert!(Wss625Generator::LATENCY == LATENCY);
