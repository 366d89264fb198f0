//! Reading wide-screen signalling from a plain ADC: sync separator, slicers and receiver.

mod correlator;
mod receiver;
mod separator;
mod slicer;

#[doc(hidden)]
pub use receiver::Debounced;
pub use receiver::{Receiver525, Receiver625};
pub use separator::SyncSeparator;
pub use slicer::Slicer;
