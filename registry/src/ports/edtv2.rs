//! The ports of `edtv2-encoder`.

use anyhow::Result;
use widecast_model::edtv2::Pictures;
use widecast_sim::Stimulus;
use widecast_spec::edtv2::{HISTORY_FRAMES, Settings};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::system::System;

use super::adapter::Adapter;
use super::codes::Codes;
use super::stream::{multiplex, pulled_frame, pulled_sample};
use crate::{Block, Configured, Parameters};

pub struct Edtv2 {
    settings: Settings,
    parameters: Parameters,
    /// The frame that came first after reset.
    after_reset: u64,
}

impl Edtv2 {
    pub fn new(settings: Settings, parameters: Parameters) -> Self {
        Self { settings, parameters, after_reset: 0 }
    }
}

impl Adapter for Edtv2 {
    type Input = Pictures;
    type Readout = Codes;

    fn block(&self) -> Result<Configured<Block>> {
        Ok(crate::block("edtv2-encoder")?.with(self.parameters.clone()))
    }

    fn readout(&self) -> Codes {
        Codes(System::EDTV2)
    }

    fn lead_in_beats(&self) -> usize {
        HISTORY_FRAMES * System::EDTV2.raster.frame_samples()
    }

    /// Fills the field stores as the model's are filled: with the first two frames, or the only one.
    fn lead_in(&mut self, first: u64, inputs: &[Pictures]) -> impl Iterator<Item = Stimulus> {
        // Only the place in the eight-field sequence matters, so wrapping does no harm.
        self.after_reset = first.wrapping_sub(HISTORY_FRAMES as u64);
        (0..HISTORY_FRAMES).map(|n| {
            let index = self.after_reset.wrapping_add(n as u64);
            self.stimulus(index, inputs.get(n).unwrap_or(&inputs[0]), usize::MAX)
        })
    }

    fn stimulus(&self, index: u64, pictures: &Pictures, _: usize) -> Stimulus {
        frame_stimulus(index, pictures, &self.settings, self.after_reset)
    }
}

/// Frame `index` of a clip on all of the encoder's inputs, when frame `after_reset` came first.
pub fn frame_stimulus(
    index: u64,
    pictures: &Pictures,
    settings: &Settings,
    after_reset: u64,
) -> Stimulus {
    let ports = setting_ports(settings, pictures, true).into_iter();
    ports
        .fold(stream(index, pictures), |stimulus, (port, value)| stimulus.constant(port, value))
        .constant("settings_ghost_swapped", matches!(after_reset % 4, 1 | 2))
}

/// The video ports alone.
pub(crate) fn stream(index: u64, pictures: &Pictures) -> Stimulus {
    let [own, other] = match pictures {
        Pictures::Interlaced(picture) => {
            return pulled_frame(index, picture).constant("other_y", 0).constant("other_c", 0);
        }
        Pictures::Progressive(pair) => [0, 1].map(|flip| {
            let mut woven = pair[0].clone();
            for row in 0..Lines525.picture_rows() {
                let Picture { y, cb, cr } = &pair[row % 2];
                for (to, from) in [(&mut woven.y, y), (&mut woven.cb, cb), (&mut woven.cr, cr)] {
                    to.row_mut(row).copy_from_slice(from.row(row ^ flip));
                }
            }
            woven
        }),
    };
    let [y, c] = multiplex(Lines525, &other);
    let offered = (0..Lines525.composite().frame_samples()).map(pulled_sample);
    pulled_frame(index, &own)
        .input("other_y", offered.clone().map(|n| y[n]))
        .input("other_c", offered.map(|n| c[n]))
}

/// The value of each of the encoder's setting ports.
pub(crate) fn setting_ports(
    settings: &Settings,
    pictures: &Pictures,
    raw_wss: bool,
) -> [(&'static str, u16); 11] {
    [
        ("settings_progressive", matches!(pictures, Pictures::Progressive(_)).into()),
        ("settings_vt", settings.vt.into()),
        ("settings_vh", settings.vh.into()),
        ("settings_hh", settings.hh.into()),
        ("settings_precombing", settings.precombing.into()),
        ("settings_ghost_reference", settings.ghost_reference.into()),
        ("settings_send_wss", settings.wss.is_some().into()),
        ("settings_raw_wss", raw_wss.into()),
        ("settings_wss", settings.wss.unwrap_or(0)),
        ("settings_send_id1", settings.id1.is_some().into()),
        ("settings_id1", settings.id1.unwrap_or(0)),
    ]
}
