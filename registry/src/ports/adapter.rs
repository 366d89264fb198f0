//! What the engine must know of a block, to run it in the place of a codec's model.

use anyhow::Result;
use widecast_sim::Stimulus;
use widecast_spec::raster::{Raster, Sequence};

use crate::{Block, Configured};

/// A codec's block, and the way from the model's input to its ports.
pub trait Adapter {
    /// What the model takes for each frame.
    type Input: Clone;
    type Readout: Readout;

    fn block(&self) -> Result<Configured<Block>>;

    fn readout(&self) -> Self::Readout;

    /// The length of [`Self::lead_in`].
    fn lead_in_beats(&self) -> usize {
        0
    }

    /// What the block needs between reset and the first frame, to fill its stores or to lock.
    /// It is given that frame's index, its input, and any that the model has read beyond it.
    fn lead_in(&mut self, _: u64, _: &[Self::Input]) -> impl Iterator<Item = Stimulus> {
        std::iter::empty()
    }

    /// One frame on every input of the block. It need not go beyond `most_beats`.
    fn stimulus(&self, index: u64, input: &Self::Input, most_beats: usize) -> Stimulus;
}

/// The way between frames and a block's outputs. Values come as a column for each of
/// [`Self::ports`], with a row for each beat of the frame.
pub trait Readout: Send {
    /// What the model gives for each frame.
    type Model;
    /// What every engine gives.
    type Frame;

    fn ports(&self) -> &'static [&'static str];

    /// The beats in each line and frame.
    fn raster(&self) -> Raster;

    /// Fewer, if the frame is not interlaced.
    fn frame_beats(&self) -> usize {
        self.raster().frame_samples()
    }

    /// Lets a mismatch name its field, line and sample.
    fn sequence(&self) -> Option<Sequence> {
        None
    }

    /// The model's next frame.
    fn modelled(&mut self, output: Self::Model) -> Self::Frame;

    /// What the ports hold in a frame, with `None` where they have no meaning.
    fn expected(&self, frame: &Self::Frame) -> Vec<Vec<Option<i32>>>;

    /// What one of the block's other outputs holds, for a waveform to show. `beat` counts from reset,
    /// and `output_beat` from the start of the colour sequence.
    fn beside(&self, _port: &str, _beat: usize, _output_beat: usize) -> Option<usize> {
        None
    }

    /// The frame that the ports have carried.
    fn frame(&self, index: u64, values: &[&[i32]]) -> Self::Frame;
}

/// What a port holds, if it has a meaning on every beat.
pub fn column(values: impl IntoIterator<Item: Into<i32>>) -> Vec<Option<i32>> {
    values.into_iter().map(|value| Some(value.into())).collect()
}
