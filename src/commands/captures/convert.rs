//! `widecast convert`.

use std::iter::Peekable;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use widecast_capture::channel::{ChannelWriter, Impairments};
use widecast_capture::tbc::{Sampling, TbcWriter};
use widecast_capture::{Description, Format, Frame, Resampling};
use widecast_host::output::refuse_same_file;
use widecast_media::signal::{SignalFormat, SignalWriter};
use widecast_model::codec;
use widecast_spec::picture::SignalFrame;
use widecast_spec::wss625::Aspect;

use super::{Input, Progress, RATES_HZ, Span, number, warn_of_clipping};
use crate::choices::one_of;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    transfer: Transfer,
    /// Sample a PAL .tbc on the subcarrier, and not on the lines as ld-decode does
    #[arg(long)]
    subcarrier_locked: bool,
}

/// From one signal file to another.
#[derive(clap::Args)]
pub(super) struct Transfer {
    #[command(flatten)]
    input: Input,
    /// A composite signal: .s16, .u16, .s8, .u8 or, from convert, .tbc; or - for standard output
    #[arg(short, long)]
    output: PathBuf,
    /// What to write, if the output's name does not say
    #[arg(long, value_name = "FORMAT", value_parser = one_of([Format::S16, Format::U16, Format::S8, Format::U8, Format::Tbc], Format::name))]
    output_format: Option<Format>,
    /// The sample rate of a raw output [default: 13.5 MHz at 625 lines, 4fsc at 525]
    #[arg(long, value_name = "HZ", value_parser = number(RATES_HZ))]
    output_rate: Option<f64>,
    #[command(flatten)]
    span: Span,
}

pub fn run(args: Args) -> Result<()> {
    let transfer = &args.transfer;
    let (output, format) = (&transfer.output, transfer.format()?);
    ensure!(
        format == Format::Tbc || !args.subcarrier_locked,
        "--subcarrier-locked is for a .tbc output"
    );
    let clipped = match (format, transfer.output_rate) {
        (Format::Tbc, Some(_)) => bail!("a .tbc is always at 4fsc, so leave --output-rate out"),
        (Format::Tbc, None) => {
            let mut reading = transfer.open()?;
            let aspect = reading.frames.peek().and_then(|first| first.as_ref().ok()?.aspect());
            let from = &reading.description;
            let widescreen = aspect.map_or(from.widescreen, |aspect| aspect == Aspect::Full16x9);
            let sampling = if args.subcarrier_locked {
                Sampling::SubcarrierLocked
            } else {
                Sampling::LineLocked
            };
            let mut writer =
                TbcWriter::create(output, from.standard, from.setup, widescreen, sampling)?;
            reading.copy(|frame| writer.write(frame))?;
            writer.finish()?
        }
        (Format::S16 | Format::U16, None) => {
            let reading = transfer.open()?;
            let format = if format == Format::S16 { SignalFormat::S16 } else { SignalFormat::U16 };
            let mut writer = SignalWriter::create(output, format)?;
            reading.copy(|frame| writer.write(frame))?;
            writer.finish()?
        }
        _ => return transfer.impair(Impairments::default()),
    };
    warn_of_clipping(output, clipped);
    Ok(())
}

impl Transfer {
    fn format(&self) -> Result<Format> {
        let output: &Path = &self.output;
        refuse_same_file(&self.input.path, output)?;
        self.output_format.or_else(|| Format::of_path(output)).with_context(|| {
            format!(
                "the name {} does not say what to write; give --output-format",
                output.display()
            )
        })
    }

    /// Writes the frames through a channel, to a raw file.
    pub fn impair(&self, impairments: Impairments) -> Result<()> {
        let (format, reading) = (self.format()?, self.open()?);
        let impairments = Impairments { rate_hz: self.output_rate, ..impairments };
        let standard = reading.description.standard;
        let mut writer = ChannelWriter::create(&self.output, format, standard, impairments)?;
        reading.copy(|frame| writer.write(frame))?;
        warn_of_clipping(&self.output, writer.finish()?);
        Ok(())
    }

    fn open(&self) -> Result<Reading<impl Iterator<Item = Result<Frame>>>> {
        let (capture, progress) = self.input.open()?;
        let description = capture.description().clone();
        let frames = self.span.frames(capture, 0).peekable();
        Ok(Reading { description, frames, wanted: self.span.range(), progress })
    }
}

/// The wanted frames of an input.
struct Reading<I: Iterator> {
    description: Description,
    frames: Peekable<I>,
    wanted: Range<u64>,
    progress: Progress,
}

impl<I: Iterator<Item = Result<Frame>> + Send> Reading<I> {
    fn copy(self, mut write: impl FnMut(&SignalFrame) -> Result<()> + Send) -> Result<()> {
        codec::run(&Resampling, self.wanted.start, self.frames, self.wanted, |_, frame| {
            self.progress.count_frame();
            write(&frame)
        })
    }
}
