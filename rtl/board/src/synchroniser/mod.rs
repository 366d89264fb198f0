//! The frame synchroniser: pictures come in at their own pace, and leave on our raster.

mod frames;
mod packer;
mod reader;
mod stream;
mod writer;

pub(crate) use frames::FrameSynchroniser;
pub(crate) use packer::Packer;
pub use stream::StreamSynchroniser;
use widecast_rtl_common::prelude::*;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

/// The buffers take the rows of the store in turn.
const BUFFERS: usize = 3;
/// A row of the store is half a line.
const RUN_PIXELS: usize = PICTURE_WIDTH / 2;
const RUN_WORDS: usize = RUN_PIXELS / 2;

const fn buffer_rows(standard: Standard) -> usize {
    2 * standard.picture_rows()
}

/// How long the synchroniser bears with a source that has stopped.
#[derive(Clone, Copy)]
pub struct Patience {
    /// A live frame is shown this many times at most, and then the local picture takes over.
    pub most_showings: usize,
    /// A gap this long between words spoils a live frame.
    pub timeout_clocks: usize,
}

impl Patience {
    /// At 57 MHz the gap is 2.3 ms, which is longer than vertical blanking.
    pub const DEFAULT: Self = Self { most_showings: 3, timeout_clocks: (1 << 17) - 1 };
    /// What the counters hold.
    pub const MOST: Self = Self { most_showings: 15, timeout_clocks: (1 << 20) - 1 };
}

/// Two pixels. A frame's words come in the order of the raster.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct PixelWord {
    pub valid: Bit,
    /// It starts a frame.
    pub first: Bit,
    /// Cb, Y, Cr and Y, from the lowest byte.
    pub pixels: U<32>,
}
