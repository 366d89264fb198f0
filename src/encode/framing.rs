//! Which aspect code a picture is sent under.

use widecast_media::source::Shape;
use widecast_spec::system::Signalling;
use widecast_spec::wss625::Aspect;
use widecast_spec::{wss525, wss625};

use super::options::{EncodeOptions, Word};
use crate::systems::AnySystem;

#[derive(Clone, Copy)]
pub(super) struct Framer {
    /// What `--aspect` gives, or else what a raw `--wss` word declares.
    asked: Option<Aspect>,
    /// Whether the encoder makes its own letterbox.
    has_helpers: bool,
    /// Whether there are only the three codes of 525 lines.
    has_three_codes: bool,
}

impl Framer {
    pub fn new(options: &EncodeOptions, system: AnySystem) -> Self {
        let composite = if let AnySystem::Composite(system) = system { Some(system) } else { None };
        let has_three_codes = composite.is_some_and(|it| it.signalling == Signalling::Wss525);
        let declared = match options.wss {
            Word::Raw(word) if has_three_codes => wss525::Flags::from_word(word)
                .and_then(|flags| flags.letterbox.then_some(Aspect::Letterbox16x9)),
            Word::Raw(word) => wss625::Flags::from_word(word).map(|flags| flags.aspect),
            _ => None,
        };
        let has_helpers = composite.is_some_and(|it| it.has_helpers());
        Self { asked: options.aspect.or(declared), has_helpers, has_three_codes }
    }

    /// A raw word is for testing receivers, so it is sent over a native picture as that is.
    pub fn keeps_native(self, options: &EncodeOptions) -> bool {
        !self.has_helpers
            && self.asked.is_some()
            && options.aspect.or(options.source_aspect).is_none()
    }

    pub fn code(self, shape: &Shape) -> Aspect {
        let is_wider = Aspect::of_shape(shape.ratio) == Aspect::WiderLetterbox
            || shape.code == Some(Aspect::WiderLetterbox);
        self.asked.unwrap_or_else(|| match shape.default_aspect() {
            _ if self.has_helpers && is_wider && !self.has_three_codes => Aspect::WiderLetterbox,
            _ if self.has_helpers => Aspect::Letterbox16x9,
            Aspect::Top16x9 | Aspect::WiderLetterbox if self.has_three_codes => {
                Aspect::Letterbox16x9
            }
            Aspect::Letterbox14x9 | Aspect::Top14x9 | Aspect::Full14x9 if self.has_three_codes => {
                Aspect::Full4x3
            }
            own => own,
        })
    }

    /// How the encoder's input is laid out.
    pub fn framing(self, shape: &Shape) -> Aspect {
        if self.has_helpers { Aspect::Full16x9 } else { self.code(shape) }
    }
}
