//! The crate's behaviour through its public interface. Some tests need ffmpeg.

mod containers;
mod fitting;
mod outputs;
mod photographs;
mod reading;
mod stamps;
mod support;
mod timing;
