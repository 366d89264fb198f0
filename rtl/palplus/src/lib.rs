//! The whole PALplus encoder: BT.1197 Annex 1.

mod encoder;
mod modulator;
mod placement;
mod references;
mod row_encoder;
mod sequencer;
mod settings;
mod stores;
mod transmitter;

pub use encoder::PalplusEncoder;
pub use references::References;
pub use settings::PalplusSettings;
