//! `encode`.

mod headings;
mod signalling;
mod systems;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args};
use widecast::scope::Scope;
use widecast::{AnySystem, Aspect, EncodeOptions, Format, Input};

use self::headings::heading;
use super::choices::EngineName;
use super::choices::{named, one_of};
use super::progress;
use super::waveform::{Waveform, line_range};

const MAX_FRAMES: u64 = EncodeOptions::MAX_FRAMES;

#[derive(Args)]
pub struct Encode {
    /// A video, a picture, `pattern:NAME`, or `-` for standard input
    input: PathBuf,
    /// The signal file, or `-` for standard output
    #[arg(short, long)]
    output: PathBuf,
    #[arg(long, value_parser = one_of(AnySystem::all(), AnySystem::name))]
    system: AnySystem,
    /// The output's format, where its extension does not say
    #[arg(long, value_parser = one_of(Format::ENCODED.iter().copied(), Format::name))]
    format: Option<Format>,
    /// What does the encoding. All three give the same bytes
    #[arg(long, value_enum, default_value_t = EngineName::Model)]
    engine: EngineName,
    /// The first output frame to write, from 0
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u64).range(..MAX_FRAMES))]
    start: u64,
    /// How many output frames to write [default: to the input's end]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..MAX_FRAMES))]
    frames: Option<u64>,
    /// The picture's shape, and the code that signals it [default: as the input's]
    #[arg(long, value_parser = one_of(Aspect::ALL, Aspect::name))]
    aspect: Option<Aspect>,
    /// How the input's frames are laid out, whatever their own tags say
    #[arg(long, value_name = "ASPECT", value_parser = one_of(Aspect::ALL, Aspect::name))]
    source_aspect: Option<Aspect>,
    /// `progressive` sends fields of 312 or 262 whole lines, as a console does. Not for the enhanced systems or links
    #[arg(long, default_value = "interlaced", value_parser = named([("interlaced", false), ("progressive", true)]), action = clap::ArgAction::Set)]
    scan: bool,
    #[command(flatten)]
    waveform: Waveform,
    /// The lines of the first output frame to trace; later frames count on from its last line
    #[arg(long, value_name = "FIRST-LAST", default_value = "19-26", requires = "vcd", value_parser = line_range)]
    vcd_lines: RangeInclusive<usize>,

    #[command(flatten)]
    signalling: signalling::Signalling,
    /// Writes S-Video: chrominance to this file, and luminance alone to the output
    #[arg(long, value_name = "FILE", help_heading = heading(Scope::Plain))]
    chroma_output: Option<PathBuf>,
    /// Sends the helper with ordinary PAL colour
    #[arg(long, alias = "no-color-plus", help_heading = heading(Scope::Palplus))]
    no_colour_plus: bool,
    /// Sends the ghost-cancellation reference
    #[arg(long, help_heading = heading(Scope::Enhanced))]
    gcr: bool,
    #[command(flatten, next_help_heading = heading(Scope::ColourPlus))]
    palplus: systems::Palplus,
    #[command(flatten, next_help_heading = heading(Scope::Edtv2))]
    edtv2: systems::Edtv2,
    #[command(flatten, next_help_heading = heading(Scope::Links))]
    links: systems::Links,
}

impl Encode {
    pub fn run(self, given: &ArgMatches) -> Result<()> {
        // The library cannot tell a default that was typed from one that was not.
        for option in Self::augment_args(clap::Command::new("encode")).get_arguments() {
            let source = given.value_source(option.get_id().as_str());
            if let Some(scope) = option.get_help_heading().and_then(headings::scope)
                && source == Some(ValueSource::CommandLine)
            {
                scope.allow(option.get_long().unwrap_or_default(), self.system)?;
            }
        }
        let mut options = EncodeOptions::default();
        options.format = self.format;
        options.engine = self.engine.into();
        options.start = self.start;
        options.frames = self.frames;
        options.aspect = self.aspect;
        options.source_aspect = self.source_aspect;
        options.progressive = self.scan;
        options.chroma_output = self.chroma_output;
        options.no_colour_plus = self.no_colour_plus;
        options.vcd = self.waveform.vcd;
        options.vcd_signals = self.waveform.vcd_signals;
        options.vcd_lines = self.vcd_lines;
        options.gcr = self.gcr;
        options.monitor = progress::monitor(progress::NAMED_WARNING);
        self.signalling.fill(&mut options);
        self.palplus.fill(&mut options, &self.output)?;
        self.edtv2.fill(&mut options);
        self.links.fill(&mut options);
        widecast::encode_file(Input::file(self.input), self.system, self.output, &options).map(drop)
    }
}
