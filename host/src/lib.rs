//! Child processes that stop with us, threads that work ahead, and files that appear whole or not at all.
//!
//! It serves widecast's other crates, and is no interface for other programs.
#![doc(hidden)]

pub mod ahead;
pub mod interrupt;
pub mod output;
