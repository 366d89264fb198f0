//! What surrounds an encoder or a decoder on a board: controls, frame stores, DAC and screen.
//!
//! These are whole designs but for their PLLs and pad cells, which `widecast-flow` adds.

#[doc(hidden)]
pub mod control;
mod dac;
mod encoders;
mod i2c;
mod links;
#[doc(hidden)]
pub mod receiver;
mod station;
#[doc(hidden)]
pub mod synchroniser;
mod transmitter;

pub use dac::{Interpolator, NoiseShaper};
#[doc(hidden)]
pub use links::{InserterStation, SdiStation};
#[doc(hidden)]
pub use station::Station;
#[doc(hidden)]
pub use transmitter::Equipment;
