//! Pictures and signal files in and out.

#![deny(clippy::print_stdout, clippy::print_stderr)]

#[macro_use]
extern crate widecast_vectorised;

mod colour;
pub mod display;
mod ffmpeg;
pub mod fit;
mod format;
mod geometry;
#[doc(hidden)]
pub mod mux;
mod numbered;
#[doc(hidden)]
pub mod png;
mod scale;
pub mod signal;
pub mod sink;
#[doc(hidden)]
pub mod sound;
pub mod source;
mod tone;

/// A path's extension in lower case, or nothing.
fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
