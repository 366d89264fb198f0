//! Real captures: locking to them, measuring them, and making imperfect ones for tests.
//!
//! A [`Capture`] finds and times each [`Frame`] of a file in order, which is cheap.
//! [`Frame::signal`] then resamples it to the native raster, on any thread.

#![deny(clippy::print_stdout, clippy::print_stderr)]

#[macro_use]
extern crate widecast_vectorised;

#[doc(hidden)]
pub mod adc;
#[doc(hidden)]
pub mod blanking;
mod carried;
#[doc(hidden)]
pub mod channel;
#[doc(hidden)]
pub mod chapters;
pub mod decode;
mod echo;
mod frame;
mod front_end;
mod identification;
#[doc(hidden)]
pub mod inspect;
#[doc(hidden)]
pub mod links;
mod lock;
#[doc(hidden)]
pub mod names;
mod open;
mod resample;
mod setup;
mod source;
pub mod tbc;
mod watcher;

pub use frame::{ChromaGain, Frame, Resampling, Signalled};
pub use front_end::{Capture, Description, Hints, Options};
pub use lock::{Burst, Lock};
pub use source::Format;
