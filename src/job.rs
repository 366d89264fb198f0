//! What every system's `encode` shares: its options, its input and its output.

use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use widecast_capture::decode::System::{Edtv2, Ntsc, Palplus};
use widecast_host::output::is_standard_stream;
use widecast_media::fit::{Fitted, Target};
use widecast_media::source::Source;
use widecast_model::codec::{self, Codec};
use widecast_registry::{Block, Configured};
use widecast_sim::{Engine, Stimulus};
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::SignalFrame;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use crate::choices::one_of;
use crate::engine::Hardware;
use crate::signal_file::SignalFile;
use crate::systems::System;
use crate::{input, progress};

/// Over a year of video, and few enough that sample numbers cannot overflow.
const MAX_FRAMES: u64 = 1_000_000_000;

#[derive(Args)]
pub struct Job {
    /// A video, a picture, `pattern:NAME`, or `-` for standard input
    pub input: PathBuf,
    /// The signal file, or `-` for standard output
    #[arg(short, long)]
    pub output: PathBuf,
    #[arg(long, value_parser = System::parser())]
    pub system: System,
    /// The output's format, where its extension does not say
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// What does the encoding. All three give the same bytes
    #[arg(long, value_enum, default_value_t = EngineName::Model)]
    engine: EngineName,
    /// The first output frame to write, from 0
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u64).range(..MAX_FRAMES))]
    pub start: u64,
    /// How many output frames to write [default: to the input's end]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..MAX_FRAMES))]
    pub frames: Option<u64>,
    /// The picture's shape, and the code that signals it [default: as the input's]
    #[arg(long, value_parser = one_of(Aspect::ALL, Aspect::name))]
    pub aspect: Option<Aspect>,
    /// Traces the RTL or netlist into a VCD, with a GTKWave save file beside it
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// The lines of the first output frame to trace; later frames count on from its last line
    #[arg(long, value_name = "FIRST-LAST", default_value = "19-26", requires = "vcd", value_parser = line_range)]
    pub vcd_lines: RangeInclusive<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    S16,
    U16,
    Tbc,
    #[value(name = "656")]
    Bt656,
    Sdi,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum EngineName {
    /// The Rust model
    Model,
    /// The Verilog, in Verilator
    Rtl,
    /// Yosys's netlist of the Verilog, in Verilator
    Netlist,
}

fn line_range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) =
        text.split_once("..").or_else(|| text.split_once(['-', ':'])).unwrap_or((text, text));
    match [first, last].map(|line| line.trim().parse::<u32>()) {
        [Ok(first), Ok(last)] if (1..=last).contains(&first) => Ok(first as usize..=last as usize),
        _ => Err("give a line, or two in order such as 22-24; lines count from 1".into()),
    }
}

impl Job {
    /// `None` for the model.
    pub fn engine(&self) -> Option<Engine> {
        [None, Some(Engine::Rtl), Some(Engine::Netlist)][self.engine as usize]
    }

    pub fn format(&self) -> Result<Format> {
        let by_extension = || Format::from_str(self.output.extension()?.to_str()?, true).ok();
        self.format.or_else(by_extension).with_context(|| match is_standard_stream(&self.output) {
            true => "standard output needs --format".into(),
            false => format!("{}: the name does not say the format; end it in .s16, .u16, .tbc, .656 or .sdi, or give --format", self.output.display()),
        })
    }

    /// The output frames to write.
    pub fn wanted(&self) -> Range<u64> {
        self.start..self.frames.map_or(u64::MAX, |frames| self.start + frames)
    }

    pub fn open(&self, standard: Standard) -> Result<Source> {
        input::open(&self.input, standard, self.frames.is_some())
    }

    /// A source's pictures from frame `first` on. With `--frames`, a still lasts as long as needed.
    pub fn pictures(&self, source: Source, target: Target, first: u64) -> Fitted {
        let looping = self.frames.is_some() && input::pattern_name(&self.input).is_some();
        let pictures = source.fit(target).skip_frames(if looping {
            first % input::LOOP_FRAMES
        } else {
            first
        });
        if self.frames.is_some() { pictures.repeat_still() } else { pictures }
    }

    /// The output beats that `--vcd` traces, counted from the first wanted frame.
    pub fn traced_beats(&self, line_beats: usize) -> Range<usize> {
        (self.vcd_lines.start() - 1) * line_beats..self.vcd_lines.end() * line_beats
    }

    /// Fails if nothing was written, and warns if less was than asked for.
    pub fn check_length(&self, written: u64) -> Result<()> {
        let input = self.input.display();
        ensure!(written > 0, "{input}: it ends before frame {}, where --start begins", self.start);
        if let Some(frames) = self.frames.filter(|&frames| written < frames) {
            eprintln!(
                "widecast: warning: {input} ended after {written} of the {frames} frames asked for"
            );
        }
        Ok(())
    }

    /// Encodes to a composite signal file.
    ///
    /// `group` turns the fitted pictures into the model's inputs. With a hardware engine, `block`
    /// gets what `stimulus` makes of each, and its `code` must equal the model's on every sample.
    pub fn encode<C, I>(
        &self,
        encoder: Encoder<'_, C>,
        source: Source,
        target: Target,
        group: impl FnOnce(Fitted) -> I,
    ) -> Result<()>
    where
        C: Codec<Input: Clone, Output = SignalFrame>,
        I: Iterator<Item = Result<C::Input>> + Send,
    {
        let Encoder { model, block, stimulus } = encoder;
        let setup =
            if self.system == System::Composite(Ntsc) { Setup::Ire7_5 } else { Setup::None };
        let letterboxes = matches!(self.system, System::Composite(Palplus | Edtv2));
        let anamorphic = target.framing == Aspect::Full16x9 && !letterboxes;
        let mut writer =
            SignalFile::create(&self.output, self.format()?, target.standard, setup, anamorphic)?;
        let (wanted, first) = (self.wanted(), self.start.saturating_sub(model.reach().past as u64));
        let pictures = self.pictures(source, target, first);
        let remaining =
            pictures.frames_hint().map(|frames| frames.saturating_sub(self.start - first));
        let hardware = self
            .engine()
            .map(|engine| Hardware::new(self, block, engine, target.standard, first))
            .transpose()?;

        let (bar, mut written) =
            (progress::frames("encoding", self.frames.into_iter().chain(remaining).min()), 0);
        let mut write = |frame: &SignalFrame| {
            bar.inc(1);
            written += 1;
            writer.write(frame)
        };
        match hardware {
            None => codec::run(model, first, group(pictures), wanted, |_, frame| write(&frame))?,
            Some(hardware) => hardware.encode(model, group(pictures), stimulus, wanted, write)?,
        }
        drop(bar);
        self.check_length(written)?;
        let clipped = writer.finish()?;
        if clipped > 0 {
            eprintln!(
                "widecast: warning: {clipped} samples were clipped, since {} lacks the headroom; .u16 holds them",
                self.output.display()
            );
        }
        Ok(())
    }
}

/// A composite encoder's model and its hardware.
pub struct Encoder<'a, C: Codec> {
    pub model: &'a C,
    pub block: &'a Configured<Block>,
    /// One frame's values for every input of the block, from its index and the model's input.
    pub stimulus: &'a dyn Fn(u64, &C::Input) -> Stimulus,
}
