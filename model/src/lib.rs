//! Bit-true encoders and decoders, by lines and fields.
//!
//! These are the specification that the RTL is checked against. They have no clocks.

#[macro_use]
extern crate widecast_vectorised;

#[doc(hidden)]
pub mod blanking;
pub mod codec;
#[doc(hidden)]
pub mod component;
#[doc(hidden)]
pub mod dac;
#[doc(hidden)]
pub mod deinterlacer;
#[doc(hidden)]
pub mod dsp;
#[doc(hidden)]
pub mod dvi;
pub mod edtv2;
mod hanover;
pub mod ntsc;
pub mod pal;
pub mod palplus;
pub mod pattern;
pub mod plain;
#[doc(hidden)]
pub mod receiver;
#[doc(hidden)]
pub mod rgb;
#[doc(hidden)]
pub mod secam;
#[doc(hidden)]
pub mod signalling;
pub mod slicer;
pub mod studio;
#[doc(hidden)]
pub mod synchroniser;
