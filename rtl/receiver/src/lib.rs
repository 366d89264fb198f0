//! From a free-running ADC to 4:2:2: the front end, and the PAL, NTSC, PALplus and EDTV-II decoders.
//!
//! It serves the registry, and is no interface for other programs.
#![doc(hidden)]

mod carriers;
mod codes;
mod comb;
mod demodulator;
mod edtv2;
mod front_end;
mod meter;
mod palplus;
mod plain;
mod size;
mod small_product;
mod stored;

pub use edtv2::Edtv2Decoder;
pub use front_end::FrontEnd;
pub use palplus::PalplusDecoder;
pub use plain::PlainDecoder;
pub use stored::MEMORY_ROWS;
