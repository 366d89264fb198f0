//! SECAM.

mod encoder;
mod modulator;

pub use encoder::SecamEncoder;
pub(crate) use modulator::{Control, SecamModulator};
