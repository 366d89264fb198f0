//! Rasters, sync, and the PAL, NTSC and SECAM encoders.
//!
//! PAL's and NTSC's each have two halves, which the enhanced encoders use apart: one makes `video`, and a
//! framer adds blanking, sync, burst and signalling. `video` is luminance plus modulated
//! chrominance above blanking, in composite codes with four fractional bits.

mod band;
mod blanking;
mod component;
mod composer;
pub mod ntsc;
pub mod pal;
mod raster;
#[doc(hidden)]
pub mod rgb;
pub mod secam;

pub use blanking::Blanking;
pub use component::Component;
pub use composer::Composer;
pub use raster::RasterGenerator;

/// Beats that a constant gain takes.
const GAIN_LATENCY: usize = 3;
