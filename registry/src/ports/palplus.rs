//! The ports of `palplus-encoder`.

use widecast_sim::Stimulus;
use widecast_spec::palplus::{Format, Mode, Settings};
use widecast_spec::picture::Picture;
use widecast_spec::system::System;

use super::bt601_frame;

/// Frame `index` of a clip on all of the encoder's inputs.
pub fn frame_stimulus(index: u64, picture: &Picture, settings: Settings) -> Stimulus {
    bt601_frame(System::PALPLUS, index, picture)
        .constant("settings_letterbox", settings.format == Format::Letterbox)
        .constant("settings_film", settings.mode == Mode::Film)
        .constant("settings_ghost_reference", settings.ghost_reference)
        .constant("settings_send_wss", settings.wss.is_some())
        .constant("settings_wss", settings.wss.unwrap_or(0))
}
