//! BT.601, BT.656, BT.1302, ancillary data and SDI.
//!
//! Between a receiver and a transmitter, blocks pass a word stream: one 10-bit `word` a beat with
//! its [`Place`]. The place names the link, so each block serves all four at run time.

pub mod anc;
pub mod bt601;
pub mod bt656;
mod data_line;
mod flag_keeper;
mod flag_reader;
mod place;
pub mod sdi;
mod wss_inserter;

#[doc(hidden)]
pub use flag_keeper::FlagKeeper;
pub use place::Place;
pub use wss_inserter::{InserterPins, WssInserter};
