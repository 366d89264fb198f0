//! PAL, PAL-M and PAL-N at 13.5 MHz.

mod encoder;
mod framer;
mod modulator;
mod subcarrier;

pub use encoder::PalEncoder;
pub use framer::PalFramer;
pub use modulator::{PalModulator, Quadrature};
pub use subcarrier::PalSubcarrier;
