//! What each system's settings are at power-up, and what the buttons do to them.

use widecast_spec::control::{
    ASPECT, GCR, HELPERS, MODE, PATTERN, PRECOMBING, SOURCE, SOURCE_PATTERN,
};
use widecast_spec::pattern::Pattern;
use widecast_spec::system::{Enhancement, Signalling, System};
use widecast_spec::wss625::Aspect;

use super::buttons::Button;

/// A setting after power-up.
pub(super) fn initial(system: &System, live: bool, register: usize) -> u8 {
    match register {
        SOURCE if !live => SOURCE_PATTERN,
        ASPECT if system.has_helpers() => Aspect::Letterbox16x9 as u8,
        ASPECT => Aspect::Full16x9 as u8,
        HELPERS => 0b111,
        _ => 0,
    }
}

/// What fire 1, fire 2, up, down, left and right do.
pub(super) fn buttons(system: &System) -> Vec<Button> {
    let button = |register, successor| Button { register, successor };
    let pattern = button(PATTERN, |n| (n + 1) % Pattern::ALL.len() as u8);
    let (mode, gcr) = (button(MODE, |n| n ^ 1), button(GCR, |n| n ^ 1));
    let (next_aspect, last_aspect) = (button(ASPECT, |n| n + 1), button(ASPECT, |n| n + 7));
    // 525-line signalling has three of the codes: 0, 3 and 7.
    let (next_525, last_525) = (
        button(ASPECT, |n| [3, 7, 0][usize::from(n / 3)]),
        button(ASPECT, |n| [7, 0, 3][usize::from(n / 3)]),
    );
    match (system.enhancement, system.signalling) {
        (Enhancement::Edtv2, _) => vec![
            pattern,
            button(PRECOMBING, |n| n ^ 1),
            button(HELPERS, toggle_helper::<1>),
            button(HELPERS, toggle_helper::<2>),
            button(HELPERS, toggle_helper::<4>),
            gcr,
        ],
        (Enhancement::Palplus, _) => vec![pattern, mode, next_aspect, last_aspect, gcr],
        (_, Signalling::Wss625) => vec![pattern, mode, next_aspect, last_aspect],
        (_, Signalling::Wss525) => vec![pattern, next_525, next_525, last_525],
        _ => vec![pattern],
    }
}

/// EDTV-II needs at least one helper, so the last stays on.
fn toggle_helper<const BIT: u8>(helpers: u8) -> u8 {
    if helpers == BIT { helpers } else { helpers ^ BIT }
}
