//! The commands that read a composite signal: `decode`, `index`, `inspect`, `convert` and `channel`.

mod arguments;
mod channel;
mod convert;
mod decode;
mod index;
mod inspect;

use anyhow::Result;
pub use arguments::Input;

#[derive(clap::Subcommand)]
pub enum CaptureCommand {
    /// Decodes a signal to pictures, following its signalling from frame to frame
    Decode(decode::Args),
    /// Reads a capture once and prints its number of frames, so that --start then goes straight to any
    Index(index::Args),
    /// Says what a signal is, what it signals, and how it measures up to the standards
    Inspect(inspect::Args),
    /// Locks to a signal and writes its whole frames in another format, at nominal levels
    Convert(convert::Args),
    /// Spoils a signal in a repeatable way, to test a receiver with
    Channel(channel::Args),
}

impl CaptureCommand {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Decode(args) => decode::run(args),
            Self::Index(args) => index::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Channel(args) => channel::run(args),
        }
    }
}
