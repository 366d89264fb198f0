//! The ports of `palplus-encoder`.

use anyhow::Result;
use widecast_model::palplus::Schedule;
use widecast_sim::Stimulus;
use widecast_spec::palplus::{Format, Mode, Settings};
use widecast_spec::picture::Picture;
use widecast_spec::system::System;

use super::adapter::Adapter;
use super::codes::Codes;
use super::stream::bt601_frame;
use crate::{Block, Configured, Parameters};

pub struct Palplus {
    pub system: System,
    pub schedule: Schedule,
    pub parameters: Parameters,
}

impl Adapter for Palplus {
    /// With its word, in place of the schedule's.
    type Input = (Picture, Option<u16>);
    type Readout = Codes;

    fn block(&self) -> Result<Configured<Block>> {
        Ok(crate::block("palplus-encoder")?.with(self.parameters.clone()))
    }

    fn readout(&self) -> Codes {
        Codes(self.system)
    }

    fn stimulus(&self, index: u64, (picture, wss): &Self::Input, _: usize) -> Stimulus {
        frame_stimulus(index, picture, Settings { wss: *wss, ..self.schedule.at(index) })
    }
}

/// Frame `index` of a clip on all of the encoder's inputs.
pub fn frame_stimulus(index: u64, picture: &Picture, settings: Settings) -> Stimulus {
    let video = bt601_frame(System::PALPLUS, index, picture);
    setting_ports(settings).into_iter().fold(video, |all, (port, value)| all.constant(port, value))
}

/// The value of each of the encoder's setting ports.
pub(crate) fn setting_ports(settings: Settings) -> [(&'static str, u16); 5] {
    [
        ("settings_letterbox", (settings.format == Format::Letterbox).into()),
        ("settings_film", (settings.mode == Mode::Film).into()),
        ("settings_ghost_reference", settings.ghost_reference.into()),
        ("settings_send_wss", settings.wss.is_some().into()),
        ("settings_wss", settings.wss.unwrap_or(0)),
    ]
}
