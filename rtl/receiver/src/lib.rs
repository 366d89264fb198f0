//! From a free-running ADC to 4:2:2: the front end, and the PAL, NTSC and PALplus decoders.
//!
//! It serves the registry, and is no interface for other programs.
#![doc(hidden)]

mod carriers;
mod codes;
mod comb;
mod demodulator;
mod front_end;
mod meter;
mod palplus;
mod plain;
mod size;

pub use front_end::FrontEnd;
pub use palplus::{MEMORY_ROWS, PalplusDecoder};
pub use plain::PlainDecoder;
