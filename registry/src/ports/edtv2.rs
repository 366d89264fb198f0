//! The ports of `edtv2-encoder`.

use widecast_model::edtv2::Pictures;
use widecast_sim::Stimulus;
use widecast_spec::edtv2::Settings;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard::Lines525;

use super::{multiplex, pulled_frame, pulled_sample};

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
