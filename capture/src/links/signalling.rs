//! The shape of a link's picture: from AFD, or from WSS or ID-1 in its active line.

use widecast_model::slicer::Slicer;
use widecast_model::studio::multiplex::Multiplex;
use widecast_spec::id1::{self, Shape};
use widecast_spec::levels::{Levels, Y_BLACK, Y_WHITE};
use widecast_spec::raster::Standard;
use widecast_spec::slicer::Service;
use widecast_spec::studio::afd::Afd;
use widecast_spec::wss625::{self, Aspect};

/// The WSS word at 625 lines, or the first field's ID-1 payload at 525.
pub(super) fn slice(frame: &Multiplex) -> Option<u16> {
    let (link, standard) = (frame.link, frame.link.standard);
    let slicer =
        Slicer::new(if standard == Standard::Lines625 { Service::Wss625 } else { Service::Id1 });
    let active = &frame.line(slicer.lines()[0])[link.active()];
    let luma = |sample: usize| {
        let word = sample
            .checked_sub(link.first_picture_sample())
            .and_then(|column| active.get(2 * column + 1));
        word.map_or(0.0, |&word| {
            (f64::from(word) - f64::from(Y_BLACK)) / f64::from(Y_WHITE - Y_BLACK)
        })
    };
    // The slicer reads composite lines, so draw the one that this luma would give.
    let (samples, levels) = (standard.composite().line_samples, Levels::of(standard));
    let code = |n: usize| {
        let at = (n * link.raster().line_samples) as f64 / samples as f64;
        let level = luma(at as usize) * (1.0 - at.fract()) + luma(at as usize + 1) * at.fract();
        levels.blanking + (level * f64::from(levels.white - levels.blanking)).round() as i16
    };
    slicer.slice(&(0..samples).map(code).collect::<Vec<_>>()).map(|sliced| sliced.word)
}

/// What a frame signals, with AFD first.
pub(super) fn aspect(frame: &Multiplex, afd: Option<Afd>) -> Option<Aspect> {
    afd.map(Afd::aspect).or_else(|| match frame.link.standard {
        Standard::Lines625 => Some(wss625::Flags::from_word(slice(frame)?)?.aspect),
        Standard::Lines525 => match id1::Flags::from_payload(slice(frame)?).shape {
            Shape::Full4x3 => Some(Aspect::Full4x3),
            Shape::Squeezed16x9 => Some(Aspect::Full16x9),
            Shape::Letterbox => Some(Aspect::Letterbox16x9),
            Shape::Undefined => None,
        },
    })
}
