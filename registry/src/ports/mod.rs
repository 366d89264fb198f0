//! Between frames and ports: how each codec's pictures and settings reach its hardware.

pub mod edtv2;
pub mod palplus;
mod stream;
pub mod studio;

pub use stream::{bt601_frame, pulled_frame};
pub(crate) use stream::{multiplex, pulled_sample};
