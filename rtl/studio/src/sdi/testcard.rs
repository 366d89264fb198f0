//! The SDI test signal generator.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::RasterGenerator;
use widecast_rtl_pattern::Patterns;
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard;
use widecast_spec::studio::afd::FULL_FRAME;
use widecast_spec::studio::audio::{TONE_SAMPLES, WORDS_PER_TWO_SAMPLES, line_up_tone};
use widecast_spec::studio::link::Link;

use super::SdiTransmitter;

const SAMPLE_WORDS: usize = 2;
const PATTERNS: usize = Pattern::ALL.len();
const CARD: usize = Pattern::Card as usize;

/// A test pattern or the check field at 27 MHz, with a 1 kHz tone on four channels, AFD and EDH.
///
/// `out_bits` and `toggle` go to a [`super::Serialiser`] at 135 MHz.
#[derive(LogicBlock, SmartDefault)]
pub struct SdiTestcard {
    /// As for [`Patterns`]; any higher number is the check field. It is taken at the start of each frame.
    pub pattern: Signal<In, U<3>>,
    pub out_word: Signal<Out, U<10>>,
    pub out_bits: Signal<Out, U<10>>,
    pub toggle: Signal<Out, Bit>,

    link: Param,
    second_word: Reg<Bit>,
    raster: Strobed<RasterGenerator>,
    patterns: Strobed<Patterns>,
    /// It passes [`WORDS_PER_TWO_SAMPLES`] at 48 kHz.
    audio_phase: Reg<U<11>>,
    tone_step: Reg<U<6>>,
    #[default(Rom::new(line_up_tone()))]
    tone: Rom<6, S<24>>,
    transmitter: SdiTransmitter,
}

impl SdiTestcard {
    /// From reset to the word at 0H of line 1.
    pub const LATENCY: usize = SAMPLE_WORDS * Patterns::LATENCY + SdiTransmitter::LATENCY;

    pub fn new(standard: Standard) -> Self {
        Self {
            link: Param::new(Link::bt656(standard).code()),
            raster: Strobed::new(RasterGenerator::new(standard.bt601())),
            patterns: Strobed::new(Patterns::new(standard)),
            ..Self::default()
        }
    }
}

impl Logic for SdiTestcard {
    #[hdl_gen]
    fn update(&mut self) {
        self.second_word.next = !self.second_word.val();
        self.raster.valid.next = !self.second_word.val();
        self.patterns.valid.next = !self.second_word.val();
        self.patterns.at.next = self.raster.out_at.val();
        self.patterns.pattern.next = self.pattern.val();
        self.transmitter.sample_valid.next =
            !self.second_word.val() && self.patterns.out_at.val().line != 0;
        connect!(self.patterns => self.transmitter: out_at, y, c);

        self.transmitter.audio.next.valid = self.audio_phase.val() + 2 >= WORDS_PER_TWO_SAMPLES;
        self.audio_phase.next = (self.audio_phase.val() + 2).into();
        if self.transmitter.audio.val().valid {
            self.audio_phase.next = (self.audio_phase.val() + 2 - WORDS_PER_TWO_SAMPLES).into();
            self.tone_step.next = (self.tone_step.val() + 1).into();
            if self.tone_step.val() + 1 == TONE_SAMPLES {
                self.tone_step.next = 0.into();
            }
        }
        self.tone.address.next = self.tone_step.val();
        self.transmitter.audio.next.channel1 = self.tone.data.val().into();
        self.transmitter.audio.next.channel2 = self.tone.data.val().into();
        self.transmitter.audio.next.channel3 = self.tone.data.val().into();
        self.transmitter.audio.next.channel4 = self.tone.data.val().into();
        self.transmitter.format.next.on = true;
        self.transmitter.format.next.group = 0.into();
        self.transmitter.format.next.four_channels = true;
        self.transmitter.format.next.extended = false;

        self.transmitter.settings.next.link = self.link.val().into();
        self.transmitter.settings.next.eight_bits = false;
        self.transmitter.settings.next.check_field = self.pattern.val() >= PATTERNS;
        self.transmitter.settings.next.edh = true;
        self.transmitter.afd.next.present = true;
        self.transmitter.afd.next.code = FULL_FRAME.into();
        self.transmitter.afd.next.wide = self.pattern.val() == CARD;

        connect!(self.transmitter => self: out_word, out_bits, toggle);
    }
}
