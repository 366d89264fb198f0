//! The ports of the encoders that have no enhancement.

use anyhow::Result;
use widecast_model::ntsc::Signalling as Words;
use widecast_sim::Stimulus;
use widecast_spec::picture::Picture;
use widecast_spec::system::{Signalling, System};

use super::adapter::Adapter;
use super::codes::Codes;
use super::stream::{bt601_frame, pulled_frame};
use crate::{Block, Configured};

/// The block that is named after a system.
pub struct Plain(pub System);

impl Adapter for Plain {
    type Input = (Picture, Words);
    type Readout = Codes;

    fn block(&self) -> Result<Configured<Block>> {
        crate::block(&format!("{}-encoder", self.0.name))
    }

    fn readout(&self) -> Codes {
        Codes(self.0)
    }

    fn stimulus(&self, index: u64, (picture, words): &Self::Input, _: usize) -> Stimulus {
        let Self(system) = *self;
        let video = match system.raster == system.bt601().raster {
            true => bt601_frame(system, index, picture),
            false => pulled_frame(index, picture),
        };
        let stimulus = video.optional("send_wss", "wss", words.wss);
        match system.signalling {
            Signalling::Wss525 => stimulus.optional("send_id1", "id1", words.id1),
            _ => stimulus,
        }
    }
}
