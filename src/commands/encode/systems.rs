//! The options that only some systems have.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use widecast::scope::Scope;
use widecast::{Depth, EncodeOptions, Helper, Mode, Word};
use widecast_host::output::refuse_same_file;

use super::headings::heading;
use super::signalling::MODES;
use crate::commands::choices::{depth, named};
use crate::commands::tables;

#[derive(Args)]
pub struct Palplus {
    /// Replaces tables of the model and the RTL. `widecast coefficients` prints the built-in ones
    #[arg(long, value_name = "FILE", help_heading = heading(Scope::Enhanced))]
    coefficients: Option<PathBuf>,
    /// Changes mode from an output frame on, as in 250=film. The helper is black for 8 frames
    #[arg(long, value_name = "FRAME=MODE", value_delimiter = ',', value_parser = mode_change)]
    mode_at: Vec<(u64, Mode)>,
}

fn mode_change(text: &str) -> Result<(u64, Mode), &'static str> {
    let parsed = text.split_once(['=', ':']).and_then(|(frame, given)| {
        let (_, mode) =
            MODES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(given.trim()))?;
        Some((frame.trim().parse().ok()?, mode))
    });
    parsed.ok_or("give a frame and a mode, such as 250=film or 900=camera")
}

impl Palplus {
    pub fn fill(self, options: &mut EncodeOptions, output: &Path) -> Result<()> {
        self.coefficients.iter().try_for_each(|path| refuse_same_file(path, output))?;
        options.coefficients = tables::read(self.coefficients.as_deref())?;
        options.mode_at = self.mode_at;
        Ok(())
    }
}

#[derive(Args)]
pub struct Edtv2 {
    /// The helpers to send: at least one [default: vt,vh,hh, or those that a raw --wss word names]
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    helpers: Vec<HelperName>,
    /// Pre-combs Y, HH, I and Q, which trades diagonal detail for less crosstalk (B11)
    #[arg(long, alias = "precombing", alias = "pre-comb")]
    precomb: bool,
    /// The vertical prefilter for 525p and for sources that are scaled [default: on, but off for 525p or a still]
    #[arg(long, value_parser = named([("on", true), ("off", false)]))]
    prefilter: Option<bool>,
}

#[derive(Clone, Copy, ValueEnum)]
enum HelperName {
    /// Vertical-temporal: restores progressive scan
    Vt,
    /// Vertical: up to 480 lines, where the picture is still
    Vh,
    /// Horizontal: 4.2 to 6 MHz
    Hh,
}

impl Edtv2 {
    pub fn fill(self, options: &mut EncodeOptions) {
        let helper = |name| [Helper::Vt, Helper::Vh, Helper::Hh][name as usize];
        options.helpers = self.helpers.into_iter().map(helper).collect();
        options.precomb = self.precomb;
        options.prefilter = self.prefilter;
    }
}

#[derive(Args)]
pub struct Links {
    /// Sound to embed, of one to four channels: 48 kHz WAV as it is, and anything else through ffmpeg
    #[arg(long, value_name = "FILE.wav")]
    audio: Option<PathBuf>,
    /// The audio group that carries it
    #[arg(long, value_name = "1-4", default_value_t = 1, requires = "audio", value_parser = clap::value_parser!(u8).range(1..=4))]
    audio_group: u8,
    /// The AFD code, from 0 to 15, `auto` for the one that stands for the aspect, or `off` [default: auto, but off at 8 bits]
    #[arg(long, value_name = "CODE", value_parser = afd)]
    afd: Option<Word>,
    /// Leaves the EDH packets out
    #[arg(long)]
    no_edh: bool,
    /// Bits in each picture sample. Audio and AFD always need all ten bits of a word
    #[arg(long, default_value = "10", value_parser = depth())]
    depth: Depth,
}

fn afd(text: &str) -> Result<Word, &'static str> {
    match (text, text.parse()) {
        ("auto", _) => Ok(Word::Auto),
        ("off", _) => Ok(Word::Off),
        (_, Ok(code @ 0..16)) => Ok(Word::Raw(code)),
        _ => Err("give a code from 0 to 15, `auto` or `off`"),
    }
}

impl Links {
    pub fn fill(self, options: &mut EncodeOptions) {
        options.audio = self.audio;
        options.audio_group = self.audio_group;
        options.afd = self.afd;
        options.no_edh = self.no_edh;
        options.depth = self.depth;
    }
}
