//! What the standards say: rasters, levels, signalling words and integer tables.
//!
//! The models and the RTL both read this crate and never each other. They share numbers, not
//! arithmetic, so a slip in one shows against the other.

#[doc(hidden)]
pub mod band;
pub mod blanking;
#[doc(hidden)]
pub mod control;
#[doc(hidden)]
pub mod dac;
#[doc(hidden)]
pub mod digits;
#[doc(hidden)]
pub mod dvi;
pub mod edtv2;
mod entries;
#[doc(hidden)]
pub mod i2c;
pub mod id1;
pub mod levels;
#[doc(hidden)]
pub mod machine;
pub mod ntsc;
pub mod pal;
pub mod palplus;
pub mod pattern;
pub mod picture;
pub mod raster;
#[doc(hidden)]
pub mod receiver;
#[doc(hidden)]
pub mod rgb;
pub mod sdram;
#[doc(hidden)]
pub mod secam;
#[doc(hidden)]
pub mod shape;
#[doc(hidden)]
pub mod slicer;
pub mod studio;
pub mod system;
#[doc(hidden)]
pub mod text;
mod usual;
pub mod wss525;
pub mod wss625;
