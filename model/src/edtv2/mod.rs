//! The EDTV-II encoder and decoder (BT.1298).
//!
//! Each of the encoder's stages is the model of one RTL block. They work in the levels of
//! [`widecast_spec::edtv2`].

mod decoder;
#[doc(hidden)]
pub mod deinterlace;
mod encoder;
#[doc(hidden)]
pub mod ghost;
#[doc(hidden)]
pub mod horizontal;
mod lines;
#[doc(hidden)]
pub mod multiplex;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod vertical;

pub use decoder::Edtv2Decoder;
#[doc(hidden)]
pub use decoder::{Evidence, Received};
pub use encoder::Edtv2Encoder;
use widecast_spec::picture::Picture;

/// The 16:9 pictures of one frame period.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pictures {
    Interlaced(Picture),
    /// One for each field, in order of time.
    Progressive([Picture; 2]),
}

impl Pictures {
    /// In order of time.
    pub fn as_slice(&self) -> &[Picture] {
        match self {
            Self::Interlaced(picture) => std::slice::from_ref(picture),
            Self::Progressive(pictures) => pictures,
        }
    }
}
