//! From 4:2:2 to a screen: the deinterlacer and the DVI transmitter.
//!
//! It serves the registry, and is no interface for other programs.
#![doc(hidden)]

mod deinterlacer;
mod dvi;
mod tmds;

pub use deinterlacer::Deinterlacer;
pub use dvi::DviTransmitter;
