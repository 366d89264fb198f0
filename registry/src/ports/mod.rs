//! Between frames and ports: an [`Adapter`] for each codec, by which its hardware runs on a clip.

mod adapter;
mod codes;
pub mod edtv2;
pub mod palplus;
pub mod plain;
pub mod receiver;
pub mod rgb;
mod stream;
pub mod studio;
mod taps;

pub use adapter::{Adapter, Readout, column};
pub use codes::Codes;
pub use stream::{bt601_frame, pulled_frame};
pub(crate) use stream::{multiplex, pulled_sample};
pub use taps::Taps;
