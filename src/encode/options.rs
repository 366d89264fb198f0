//! What a user may ask of an encoder.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use smart_default::SmartDefault;
use widecast_spec::id1::Copying;
use widecast_spec::palplus::{Coefficients, Mode};
use widecast_spec::studio::link::Depth;
use widecast_spec::wss625::{Aspect, OpenSubtitles};

use crate::engine::Engine;
use crate::format::Format;
use crate::monitor::Monitor;
use crate::scope::Scope;
use crate::systems::AnySystem;

/// The options of the `encode` command. One that does not apply to the system must keep its default.
#[derive(Clone, Debug, SmartDefault)]
#[non_exhaustive]
pub struct EncodeOptions {
    /// Otherwise the output's extension says. [`crate::encode_link`] then gives [`Format::Bt656`].
    pub format: Option<Format>,
    pub engine: Engine,
    /// The first output frame to give, from 0.
    pub start: u64,
    /// How many to give. Otherwise they go on to the input's end.
    pub frames: Option<u64>,
    /// The picture's shape, and the code that signals it. Otherwise as the input's.
    pub aspect: Option<Aspect>,
    /// How the input's frames are laid out, whatever their own tags say.
    pub source_aspect: Option<Aspect>,
    /// Traces a hardware engine into this VCD or `.fst`, with save files for GTKWave and Surfer beside it.
    pub vcd: Option<PathBuf>,
    /// The lines of the first output frame to trace. Later frames count on from its last line.
    #[default(19..=26)]
    pub vcd_lines: RangeInclusive<usize>,
    /// Globs that choose the signals to trace, or whole scopes. With none, all are traced.
    pub vcd_signals: Vec<String>,
    pub monitor: Monitor,

    /// Composite systems and 625-line links: the wide-screen signalling. A raw word overrides the named flags.
    pub wss: Word,

    /// 625-line signalling: whether both fields of a frame show one instant (b4).
    pub mode: Mode,
    /// 625-line signalling: b8.
    pub teletext_subtitles: bool,
    /// 625-line signalling: b9 and b10.
    pub open_subtitles: OpenSubtitles,
    /// 625-line signalling: b11.
    pub surround: bool,
    /// 625-line signalling: b12.
    pub copyright: bool,
    /// 625-line signalling: b13.
    pub copy_restricted: bool,

    /// 525-line signalling: 1 sets B12, 2 sets B13, 3 both.
    pub station_bits: u8,
    /// 525-line signalling: the ID-1 payload. `Auto` sends the aspect, unless `wss` is off.
    pub id1: Word,
    /// 525-line signalling: what an `Auto` ID-1 says about copying.
    pub cgms: Option<Copying>,

    /// Plain systems: fields of 312 or 262 whole lines, as a console sends. A frame is two of them.
    pub progressive: bool,
    /// Plain systems: S-Video's chrominance goes to this file, and the output has luminance alone.
    pub chroma_output: Option<PathBuf>,

    /// Enhanced systems: sends the ghost-cancellation reference.
    pub gcr: bool,

    /// PALplus, Colour Plus and EDTV-II: tables in the place of the built-in ones.
    pub coefficients: Option<Coefficients>,
    /// PALplus and Colour Plus: changes of mode, each from an output frame on.
    pub mode_at: Vec<(u64, Mode)>,
    /// PALplus: sends the helper with ordinary PAL colour.
    pub no_colour_plus: bool,

    /// EDTV-II: the helpers to send. None stands for all, or for those that a raw `wss` names.
    pub helpers: Vec<Helper>,
    /// EDTV-II: pre-combs Y, HH, I and Q (B11).
    pub precomb: bool,
    /// EDTV-II: the vertical prefilter for 525p and scaled sources. Otherwise on, but for 525p or a still.
    pub prefilter: Option<bool>,

    /// Links: a file of sound to embed, with one to four channels.
    pub audio: Option<PathBuf>,
    /// Links: the audio group, from 1 to 4.
    #[default(1)]
    pub audio_group: u8,
    /// Links: the AFD code, from 0 to 15. Otherwise `Auto`, but `Off` at 8 bits.
    pub afd: Option<Word>,
    /// Links: leaves the EDH packets out.
    pub no_edh: bool,
    /// Links: the bits in each picture sample.
    pub depth: Depth,
}

/// What a signalling service carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Word {
    /// What the picture and the other options call for.
    #[default]
    Auto,
    Off,
    /// Sent as given, even if receivers will ignore it.
    Raw(u16),
}

/// A helper signal of EDTV-II.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Helper {
    /// Vertical-temporal: restores progressive scan.
    Vt,
    /// Vertical: up to 480 lines, where the picture is still.
    Vh,
    /// Horizontal: 4.2 to 6 MHz.
    Hh,
}

impl EncodeOptions {
    /// `start` and `frames` are below this. It is over a year of video, and small enough that
    /// sample numbers cannot overflow.
    pub const MAX_FRAMES: u64 = 1_000_000_000;

    /// Refuses what is out of range, and what does not apply to the system.
    pub(super) fn check(&self, system: AnySystem) -> Result<()> {
        let usual = Self::default();
        let changed = [
            (Scope::Wss, "wss", self.wss != usual.wss),
            (Scope::Wss625, "mode", self.mode != usual.mode),
            (Scope::Wss625, "teletext-subtitles", self.teletext_subtitles),
            (Scope::Wss625, "open-subtitles", self.open_subtitles != usual.open_subtitles),
            (Scope::Wss625, "surround", self.surround),
            (Scope::Wss625, "copyright", self.copyright),
            (Scope::Wss625, "copy-restricted", self.copy_restricted),
            (Scope::Wss525, "station-bits", self.station_bits != usual.station_bits),
            (Scope::Id1, "id1", self.id1 != usual.id1),
            (Scope::Id1, "cgms", self.cgms.is_some()),
            (Scope::Plain, "scan", self.progressive),
            (Scope::Plain, "chroma-output", self.chroma_output.is_some()),
            (Scope::Palplus, "no-colour-plus", self.no_colour_plus),
            (Scope::Enhanced, "gcr", self.gcr),
            (Scope::Enhanced, "coefficients", self.coefficients.is_some()),
            (Scope::ColourPlus, "mode-at", !self.mode_at.is_empty()),
            (Scope::Edtv2, "helpers", !self.helpers.is_empty()),
            (Scope::Edtv2, "precomb", self.precomb),
            (Scope::Edtv2, "prefilter", self.prefilter.is_some()),
            (Scope::Links, "audio", self.audio.is_some()),
            (Scope::Links, "audio-group", self.audio_group != usual.audio_group),
            (Scope::Links, "afd", self.afd.is_some()),
            (Scope::Links, "no-edh", self.no_edh),
            (Scope::Links, "depth", self.depth != usual.depth),
        ];
        for (scope, flag, _) in changed.into_iter().filter(|&(.., changed)| changed) {
            scope.allow(flag, system)?;
        }

        let [first_line, last_line] =
            [self.vcd_lines.start(), self.vcd_lines.end()].map(|&line| line as u64);
        let afd = if let Some(Word::Raw(code)) = self.afd { code } else { 0 };
        for (flag, value, least, most) in [
            ("start", self.start, 0, Self::MAX_FRAMES - 1),
            ("frames", self.frames.unwrap_or(1), 1, Self::MAX_FRAMES - 1),
            ("vcd-lines", last_line, 1, u32::MAX.into()),
            ("vcd-lines", first_line, 1, last_line),
            ("station-bits", self.station_bits.into(), 0, 3),
            ("audio-group", self.audio_group.into(), 1, 4),
            ("afd", afd.into(), 0, 15),
        ] {
            ensure!(
                (least..=most).contains(&value),
                "--{flag} {value} is not in {least} to {most}"
            );
        }
        ensure!(
            self.vcd.is_none() || self.engine != Engine::Model,
            "--vcd traces hardware, so it needs --engine rtl or --engine netlist"
        );
        Ok(())
    }
}
