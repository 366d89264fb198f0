//! The whole PALplus encoder: BT.1197 Annex 1.

mod encoder;
mod modulator;
mod placement;
mod references;
mod row_encoder;
mod sequencer;
mod stores;
mod transmitter;

pub use encoder::{PalplusEncoder, PalplusSettings};
pub use references::References;
