//! Stimuli, each with what a model makes of it. The blocks' entries name them.
//!
//! A bench is whole columns of a `Bench`, or a `Script` where it reads better a step at a time.

pub mod axis;
pub mod composite;
pub mod dac;
pub mod display;
pub mod edtv2;
pub mod memory;
pub mod palplus;
pub mod patterns;
pub mod primitives;
mod queue;
pub mod receiver;
pub mod rgb;
pub mod signalling;
pub mod slicer;
pub mod studio;
pub mod synchroniser;
pub mod wishbone;
