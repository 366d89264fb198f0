//! The studio links.

pub mod ancillary;
pub mod conversion;
pub mod parallel;
pub mod serial;
mod streams;
