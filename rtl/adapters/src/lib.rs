//! AXI4-Stream video and Wishbone adapters.
//!
//! Each is on one clock, and its bus works on every clock whatever the video's strobe does.

mod axis;
mod wishbone;

pub use axis::{AxisVideoIn, AxisVideoOut, FIFO_PIXELS};
use widecast_rtl_common::Fifo;
use widecast_rtl_common::chosen::{Chosen, W0};
use widecast_rtl_common::prelude::Synth;
pub use wishbone::{IDENTITY, MOST_IN_FLIGHT, WishboneMemory, WishboneSettings};

fn queue<T: Synth>(places: usize) -> Chosen<Fifo<W0, T>> {
    assert!(places > 1 && (places + 1).is_power_of_two(), "no FIFO has {places} places");
    Chosen::new(&[places.count_ones() as usize], Fifo::default)
}
