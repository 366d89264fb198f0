//! Reads `.656` and `.sdi` files: for `decode`, for `inspect`, and as the input of an encoder.

mod frames;
mod reader;
mod report;
mod signalling;
mod survey;
pub mod tmds;
mod wav;

pub use frames::{Frame, Frames};
pub use report::Report;
pub use wav::Recorder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// `.656`: words.
    Parallel,
    /// `.sdi`: the line's bits.
    Serial,
}
