//! The ports of `rgb-to-composite`.

use anyhow::Result;
use widecast_model::rgb::frames::{Player, Programme};
use widecast_model::rgb::{Beat, Outputs};
use widecast_sim::Stimulus;
use widecast_spec::raster::Raster;

use super::adapter::{Adapter, Readout, column};
use crate::{Block, Configured};

/// The block at the rate of a signal file.
#[derive(Clone)]
pub struct Rgb(pub Player);

impl Adapter for Rgb {
    type Input = Programme;
    type Readout = Self;

    fn block(&self) -> Result<Configured<Block>> {
        Ok(crate::block("rgb-to-composite")?.for_files(self.0.system()))
    }

    fn readout(&self) -> Self {
        self.clone()
    }

    fn stimulus(&self, _: u64, programme: &Programme, _: usize) -> Stimulus {
        stimulus(&self.0.beats(programme), [0; 3])
    }
}

/// `unseen` is on the colour inputs while data enable is low.
pub fn stimulus(beats: &[Beat], unseen: [u8; 3]) -> Stimulus {
    Stimulus::default()
        .rows(["r", "g", "b"], beats.iter().map(|beat| beat.rgb.unwrap_or(unseen)))
        .rows(
            ["de", "hsync", "vsync", "send_wss"],
            beats
                .iter()
                .map(|beat| [beat.rgb.is_some(), beat.hsync, beat.vsync, beat.wss.is_some()]),
        )
        .input("wss", beats.iter().map(|beat| beat.wss.unwrap_or(0)))
}

impl Readout for Rgb {
    type Model = Outputs;
    type Frame = Outputs;

    fn ports(&self) -> &'static [&'static str] {
        &["code", "luma", "chroma"]
    }

    fn raster(&self) -> Raster {
        self.0.system().raster
    }

    fn frame_beats(&self) -> usize {
        self.0.frame_clocks()
    }

    fn modelled(&mut self, outputs: Outputs) -> Outputs {
        outputs
    }

    fn expected(&self, Outputs { code, luma, chroma }: &Outputs) -> Vec<Vec<Option<i32>>> {
        [code, luma, chroma].map(|codes| column(codes.iter().copied())).into()
    }

    fn frame(&self, _: u64, values: &[&[i32]]) -> Outputs {
        let [code, luma, chroma] = [0, 1, 2].map(|n| values[n].iter().map(|&x| x as i16).collect());
        Outputs { code, luma, chroma }
    }
}
