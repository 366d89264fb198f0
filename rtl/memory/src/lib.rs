//! The memory port, its arbiter and clock crossings, the SDRAM controller, and the stores of rows
//! and frames that the codecs share.

mod arbiter;
mod async_fifo;
mod bridge;
mod chip;
mod controller;
mod ideal;
mod last_row;
mod port;
mod row_window;
mod store;

pub use arbiter::Arbiter;
pub use async_fifo::AsyncFifo;
pub use bridge::SdramBridge;
pub use chip::{SdramChip, SdramOnBoard, VIOLATIONS};
pub use controller::{SdramController, SdramPins};
pub use ideal::IdealMemory;
#[doc(hidden)]
pub use last_row::LastRow;
pub use port::{ADDRESS_BITS, Reply, Request};
#[doc(hidden)]
pub use row_window::RowWindow;
#[doc(hidden)]
pub use store::{Access, FrameStore, PAGE_WORDS, Plane, READ_LEAD};
