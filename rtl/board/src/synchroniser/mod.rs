//! The frame synchroniser: pictures come in at their own pace, and leave on our raster.

mod frames;
mod packer;
mod reader;
mod writer;

pub(crate) use frames::FrameSynchroniser;
pub(crate) use packer::Packer;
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

/// Two pixels. A frame's words come in the order of the raster.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct PixelWord {
    pub valid: Bit,
    /// It starts a frame.
    pub first: Bit,
    /// Cb, Y, Cr and Y, from the lowest byte.
    pub pixels: U<32>,
}
