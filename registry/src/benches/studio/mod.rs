//! The studio links.

pub mod ancillary;
pub mod conversion;
mod packets;
pub mod parallel;
pub mod serial;
mod streams;
