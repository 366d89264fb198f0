//! 625-line wide-screen signalling: BT.1119 Annex 1, with group 4 from EN 300 294.

use std::f64::consts::FRAC_PI_2;
use std::fmt;

use crate::levels::{FRACTION_BITS, Levels};
use crate::shape::nearest;

pub const LINE: usize = 23;
pub const WORD_BITS: usize = 14;
pub(crate) const ELEMENT_HZ: f64 = 5e6;
/// From 0H to the half-amplitude point of the first edge.
pub const START_US: f64 = 11.0;
pub const AMPLITUDE_MV: f64 = 500.0;
/// Table 1, with the first element in the highest bit.
pub const RUN_IN: u32 = 0x1f1c_71c7;
pub const RUN_IN_ELEMENTS: usize = 29;
pub const START_CODE: u32 = 0x1e_3c1f;
pub const START_CODE_ELEMENTS: usize = 24;
/// A one is three high elements and three low; a zero is the reverse.
pub const BIT_ELEMENTS: usize = 6;
pub const PREAMBLE_ELEMENTS: usize = RUN_IN_ELEMENTS + START_CODE_ELEMENTS;

/// At 13.5 MHz, an element is divided into this many steps.
pub const ELEMENT_STEPS: usize = 27;
/// Steps from one sample to the next.
pub const SAMPLE_STEPS: usize = 10;
/// The first sample that the first element reaches.
pub const FIRST_SAMPLE: usize = 148;
/// How far the first element has risen at [`FIRST_SAMPLE`].
pub const FIRST_STEP: usize = 8;

/// A high element, in codes with [`FRACTION_BITS`] fractional bits.
pub fn amplitude() -> i16 {
    nearest(AMPLITUDE_MV * Levels::PAL.codes_per_mv() * f64::from(1 << FRACTION_BITS))
}

/// The first half of an element's sine-squared pulse, at the middle of each step. The second half
/// is [`amplitude`] less the first.
pub fn rise() -> [i16; ELEMENT_STEPS] {
    let angle = |step: usize| FRAC_PI_2 * (step as f64 + 0.5) / ELEMENT_STEPS as f64;
    std::array::from_fn(|step| nearest(f64::from(amplitude()) * angle(step).sin().powi(2)))
}

/// Table 2, in the order of the codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Aspect {
    #[default]
    Full4x3,
    Letterbox14x9,
    Top14x9,
    Letterbox16x9,
    Top16x9,
    WiderLetterbox,
    Full14x9,
    Full16x9,
}

impl Aspect {
    pub const ALL: [Self; 8] = [
        Self::Full4x3,
        Self::Letterbox14x9,
        Self::Top14x9,
        Self::Letterbox16x9,
        Self::Top16x9,
        Self::WiderLetterbox,
        Self::Full14x9,
        Self::Full16x9,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Full4x3 => "4:3",
            Self::Letterbox14x9 => "14:9-letterbox",
            Self::Top14x9 => "14:9-top",
            Self::Letterbox16x9 => "16:9-letterbox",
            Self::Top16x9 => "16:9-top",
            Self::WiderLetterbox => "wider-letterbox",
            Self::Full14x9 => "14:9-full",
            Self::Full16x9 => "16:9",
        }
    }

    /// The centred letterbox for a picture of this width over its height (table 3).
    #[doc(hidden)]
    pub fn of_shape(shape: f64) -> Self {
        match shape - 1e-9 {
            ..=1.46 => Self::Full4x3,
            ..=1.66 => Self::Letterbox14x9,
            ..=1.90 => Self::Letterbox16x9,
            _ => Self::WiderLetterbox,
        }
    }

    /// b0 to b3: the code and its odd parity.
    pub const fn group1(self) -> u16 {
        let code = self as u16;
        code | (code.count_ones().is_multiple_of(2) as u16) << 3
    }
}

impl fmt::Display for Aspect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// b9 and b10, table 8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OpenSubtitles {
    #[default]
    None,
    InsidePicture,
    OutsidePicture,
    Reserved,
}

/// The fourteen bits by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// b0 to b2.
    pub aspect: Aspect,
    /// b4.
    pub film_mode: bool,
    /// b5: Motion Adaptive Colour Plus.
    pub colour_plus: bool,
    /// b6: the PALplus helper.
    pub helper: bool,
    /// b7.
    pub reserved_b7: bool,
    /// b8.
    pub teletext_subtitles: bool,
    /// b9 and b10.
    pub open_subtitles: OpenSubtitles,
    /// b11.
    pub surround_sound: bool,
    /// b12.
    pub copyright: bool,
    /// b13.
    pub copy_restricted: bool,
}

/// A combination that must not be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Forbidden {
    #[error("b7 is reserved and must be 0 (BT.1119 4.2.2.4)")]
    ReservedBit,
    #[error("subtitle mode 11 is reserved (BT.1119 table 8)")]
    ReservedSubtitles,
    #[error("subtitles outside the picture would overwrite the helper (BT.1119 4.2.3.2)")]
    SubtitlesOverHelper,
    #[error(
        "the helper needs the aspect 16:9-letterbox or wider-letterbox, not {0} (BT.1197 table 4)"
    )]
    HelperAspect(Aspect),
    /// Never given: BT.1197 allows the helper without Colour Plus.
    #[error("the helper is only sent with Colour Plus (BT.1197 3.5.1)")]
    HelperWithoutColourPlus,
}

impl Flags {
    /// The word with b0 as its lowest bit, unless the standards forbid it.
    pub fn word(self) -> Result<u16, Forbidden> {
        self.check()?;
        let flags = [
            (4, self.film_mode),
            (5, self.colour_plus),
            (6, self.helper),
            (8, self.teletext_subtitles),
            (11, self.surround_sound),
            (12, self.copyright),
            (13, self.copy_restricted),
        ];
        let groups = self.aspect.group1() | (self.open_subtitles as u16) << 9;
        Ok(flags.iter().fold(groups, |word, &(bit, set)| word | u16::from(set) << bit))
    }

    /// Names the bits of any word whose parity holds, even a forbidden one.
    pub fn from_word(word: u16) -> Option<Self> {
        use OpenSubtitles::{InsidePicture, OutsidePicture, Reserved};
        let bit = |n: u32| word >> n & 1 == 1;
        let aspect = Aspect::ALL[usize::from(word & 7)];
        (word & 0xf == aspect.group1() && word >> WORD_BITS == 0).then(|| Self {
            aspect,
            film_mode: bit(4),
            colour_plus: bit(5),
            helper: bit(6),
            reserved_b7: bit(7),
            teletext_subtitles: bit(8),
            open_subtitles: [OpenSubtitles::None, InsidePicture, OutsidePicture, Reserved]
                [usize::from(word >> 9 & 3)],
            surround_sound: bit(11),
            copyright: bit(12),
            copy_restricted: bit(13),
        })
    }

    fn check(self) -> Result<(), Forbidden> {
        let centred_16x9 = matches!(self.aspect, Aspect::Letterbox16x9 | Aspect::WiderLetterbox);
        Err(match self.open_subtitles {
            _ if self.reserved_b7 => Forbidden::ReservedBit,
            OpenSubtitles::Reserved => Forbidden::ReservedSubtitles,
            OpenSubtitles::OutsidePicture if self.helper => Forbidden::SubtitlesOverHelper,
            _ if self.helper && !centred_16x9 => Forbidden::HelperAspect(self.aspect),
            _ => return Ok(()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn aspect_codes_are_table_2() {
        assert_eq!(Aspect::ALL.map(Aspect::group1), [8, 1, 2, 11, 4, 13, 14, 7]);
    }

    #[test]
    fn every_permitted_word_survives_naming() {
        let named = (0..1 << WORD_BITS).filter_map(|word| Some((word, Flags::from_word(word)?)));
        let permitted: Vec<_> =
            named.filter_map(|(word, flags)| Some((word, flags.word().ok()?))).collect();
        assert!(permitted.iter().all(|(word, again)| word == again));
        // Five free flags; then aspects x Colour Plus x subtitles, without and with the helper.
        assert_eq!(permitted.len(), 32 * (8 * 2 * 3 + 2 * 2 * 2));
    }

    #[test]
    fn forbidden_combinations_give_their_reason() {
        let refusal = |word| Flags::from_word(word).unwrap().word().unwrap_err();
        assert_eq!(refusal(0x0088), Forbidden::ReservedBit);
        assert_eq!(refusal(0x0608), Forbidden::ReservedSubtitles);
        assert_eq!(refusal(0x046b), Forbidden::SubtitlesOverHelper);
        assert_eq!(refusal(0x0067), Forbidden::HelperAspect(Aspect::Full16x9));
        assert_eq!(Flags::from_word(0x004b).unwrap().word(), Ok(0x004b));
    }
}
