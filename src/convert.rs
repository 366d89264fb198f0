//! From one composite signal file to another: as it is, or through an imperfect channel.

use std::iter::Peekable;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use widecast_capture::channel::{ChannelWriter, Impairments};
use widecast_capture::tbc::{Sampling, TbcWriter};
use widecast_capture::{Description, Format, Frame, Resampling};
use widecast_host::output::refuse_same_file;
use widecast_media::signal::{SignalFormat, SignalWriter};
use widecast_model::codec;
use widecast_spec::picture::SignalFrame;
use widecast_spec::wss625::Aspect;

use crate::monitor::{Event, Monitor, Outcome, Reporter, WarningKind};
use crate::recording::{Recording, frames_from, span};

pub struct Transfer {
    pub input: Recording,
    pub output: PathBuf,
    /// Otherwise the extension says.
    pub output_format: Option<Format>,
    /// Otherwise the native rate.
    pub output_rate_hz: Option<f64>,
    pub start: u64,
    pub frames: Option<u64>,
    pub monitor: Monitor,
}

impl Transfer {
    /// Locks to the input, and writes its whole frames at nominal levels.
    pub fn convert(&self, sampling: Sampling) -> Result<Outcome<()>> {
        self.watch(|format, reporter| {
            ensure!(
                format == Format::Tbc || sampling == Sampling::LineLocked,
                "--subcarrier-locked is for a .tbc output"
            );
            match (format, self.output_rate_hz) {
                (Format::Tbc, Some(_)) => {
                    bail!("a .tbc is always at 4fsc, so leave --output-rate out")
                }
                (Format::Tbc, None) => self.write_tbc(sampling, reporter),
                (Format::S16, None) => self.write_codes(SignalFormat::S16, reporter),
                (Format::U16, None) => self.write_codes(SignalFormat::U16, reporter),
                _ => self.write_channel(format, Impairments::default(), reporter),
            }
        })
    }

    /// Writes the frames through a channel, to a raw file.
    pub fn impair(&self, impairments: Impairments) -> Result<Outcome<()>> {
        let echoed: f64 = impairments.echoes.iter().map(|(_, gain)| gain.abs()).sum();
        ensure!(echoed <= 1.0, "the gains of the echoes add up to {echoed}; the most is 1");
        self.watch(|format, reporter| self.write_channel(format, impairments, reporter))
    }

    /// `write` gives the number of samples that the format could not hold.
    fn watch(&self, write: impl FnOnce(Format, &Reporter) -> Result<u64>) -> Result<Outcome<()>> {
        let (output, name) = (&self.output, self.output.display());
        self.monitor.watch(|reporter| {
            refuse_same_file(&self.input.path, output)?;
            let format =
                self.output_format.or_else(|| Format::of_path(output)).with_context(|| {
                    format!("the name {name} does not say what to write; give --output-format")
                })?;
            if let clipped @ 1.. = write(format, reporter)? {
                let message =
                    format!("{clipped} samples are beyond the range of {name}, and were clipped");
                reporter.warn(WarningKind::Clipping, message);
            }
            Ok(())
        })
    }

    fn write_tbc(&self, sampling: Sampling, reporter: &Reporter) -> Result<u64> {
        let mut reading = self.open(reporter)?;
        let aspect = reading.frames.peek().and_then(|first| first.as_ref().ok()?.aspect());
        let from = &reading.description;
        let widescreen = aspect.map_or(from.widescreen, |aspect| aspect == Aspect::Full16x9);
        let mut writer = TbcWriter::of(&self.output, from.system(), widescreen, sampling)?;
        reading.copy(reporter, |frame| writer.write(frame))?;
        writer.finish()
    }

    fn write_codes(&self, format: SignalFormat, reporter: &Reporter) -> Result<u64> {
        let reading = self.open(reporter)?;
        let mut writer = SignalWriter::create(&self.output, format)?;
        reading.copy(reporter, |frame| writer.write(frame))?;
        writer.finish()
    }

    fn write_channel(
        &self,
        format: Format,
        impairments: Impairments,
        reporter: &Reporter,
    ) -> Result<u64> {
        let reading = self.open(reporter)?;
        let impairments = Impairments { rate_hz: self.output_rate_hz, ..impairments };
        let system = reading.description.system();
        let mut writer = ChannelWriter::create(&self.output, format, &system, impairments)?;
        reading.copy(reporter, |frame| writer.write(frame))?;
        writer.finish()
    }

    fn open(
        &self,
        reporter: &Reporter,
    ) -> Result<Reading<impl Iterator<Item = Result<Frame>> + use<>>> {
        let (wanted, capture) = (span(self.start, self.frames)?, self.input.capture(reporter)?);
        let description = capture.description().clone();
        Ok(Reading { description, frames: frames_from(capture, self.start, 0).peekable(), wanted })
    }
}

/// The wanted frames of an input.
struct Reading<I: Iterator> {
    description: Description,
    frames: Peekable<I>,
    wanted: Range<u64>,
}

impl<I: Iterator<Item = Result<Frame>> + Send> Reading<I> {
    fn copy(
        self,
        reporter: &Reporter,
        mut write: impl FnMut(&SignalFrame) -> Result<()> + Send,
    ) -> Result<()> {
        codec::run(&Resampling, self.wanted.start, self.frames, self.wanted, |_, frame| {
            reporter.tell(Event::Frame);
            write(&frame)
        })
    }
}
