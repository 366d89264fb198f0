//! From one composite signal file to another: as it is, or through an imperfect channel.

use std::iter::Peekable;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use widecast_capture::channel::{ChannelWriter, Impairments};
use widecast_capture::tbc::{CvbsWriter, Sampling, TbcWriter};
use widecast_capture::{Description, Frame, Resampling};
use widecast_host::output::refuse_same_file;
use widecast_media::signal::{SignalFormat, SignalWriter};
use widecast_model::codec::{self, Memoryless};
use widecast_spec::picture::SignalFrame;
use widecast_spec::wss625::Aspect;

use crate::format::Format;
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
                (Format::Tbc | Format::Cvbs, Some(_)) => {
                    bail!("a .{} is always at 4fsc, so leave --output-rate out", format.name())
                }
                (Format::Tbc, None) => self.write_tbc(sampling, reporter),
                (Format::Cvbs, None) => self.write_cvbs(reporter),
                (Format::S16, None) => self.write_codes(SignalFormat::S16, reporter),
                (Format::U16, None) => self.write_codes(SignalFormat::U16, reporter),
                _ => self.write_channel(format, None, reporter),
            }
        })
    }

    /// Writes the frames through a channel, to a raw file.
    pub fn impair(&self, impairments: Impairments) -> Result<Outcome<()>> {
        let echoed: f64 = impairments.echoes.iter().map(|(_, gain)| gain.abs()).sum();
        ensure!(echoed <= 1.0, "the gains of the echoes add up to {echoed}; the most is 1");
        self.watch(|format, reporter| self.write_channel(format, Some(impairments), reporter))
    }

    /// `write` gives the number of samples that the format could not hold.
    fn watch(&self, write: impl FnOnce(Format, &Reporter) -> Result<u64>) -> Result<Outcome<()>> {
        let (output, name) = (&self.output, self.output.display());
        self.monitor.watch(|reporter| {
            let format =
                self.output_format.or_else(|| Format::of_path(output)).with_context(|| {
                    format!("the name {name} does not say what to write; give --output-format")
                })?;
            format.written(output).iter().try_for_each(|file| self.input.refuse_as_output(file))?;
            if let clipped @ 1.. = write(format, reporter)? {
                let message =
                    format!("{clipped} samples are beyond the range of {name}, and were clipped");
                reporter.warn(WarningKind::Clipping, message);
            }
            Ok(())
        })
    }

    fn write_tbc(&self, sampling: Sampling, reporter: &Reporter) -> Result<u64> {
        let mut reading = self.open(0, reporter)?;
        let aspect = reading.frames.peek().and_then(|first| first.as_ref().ok()?.aspect());
        let from = &reading.description;
        let widescreen = aspect.map_or(from.widescreen, |aspect| aspect == Aspect::Full16x9);
        let mut writer = TbcWriter::of(&self.output, from.system(), widescreen, sampling)?;
        if let Some(records) = from.records() {
            let pcm = self.output.with_extension("pcm");
            records.sound().iter().try_for_each(|sound| refuse_same_file(sound, &pcm))?;
            writer.keep(records.clone())?;
        }
        reading.copy(reporter, |frame, origin| writer.write_from(frame, origin))?;
        writer.finish()
    }

    fn write_cvbs(&self, reporter: &Reporter) -> Result<u64> {
        let reading = self.open(0, reporter)?;
        let mut writer = CvbsWriter::create(&self.output, reading.description.system())?;
        reading.copy(reporter, |frame, _| writer.write(frame))?;
        writer.finish()
    }

    fn write_codes(&self, format: SignalFormat, reporter: &Reporter) -> Result<u64> {
        let reading = self.open(0, reporter)?;
        let mut writer = SignalWriter::create(&self.output, format)?;
        reading.copy(reporter, |frame, _| writer.write(frame))?;
        writer.finish()
    }

    /// With no impairments, a piece is filtered with its neighbours, as it is in the whole.
    fn write_channel(
        &self,
        format: Format,
        impairments: Option<Impairments>,
        reporter: &Reporter,
    ) -> Result<u64> {
        let joins = impairments.is_none();
        let reading = self.open(joins.into(), reporter)?;
        let impairments =
            Impairments { rate_hz: self.output_rate_hz, ..impairments.unwrap_or_default() };
        let system = reading.description.system();
        let format = format.composite().with_context(|| {
            let (name, format) = (self.output.display(), format.name());
            format!("cannot write {name} as {format}; choose .s16, .u16, .s8 or .u8")
        })?;
        let mut writer = ChannelWriter::create(&self.output, format, &system, impairments)?;
        if joins {
            writer.keep_only(system, reading.wanted.start, &span(self.start, self.frames)?);
        }
        reading.copy(reporter, |frame, _| writer.write(frame))?;
        writer.finish()
    }

    /// Reads `margin` more frames either side of those asked for.
    fn open(
        &self,
        margin: u64,
        reporter: &Reporter,
    ) -> Result<Reading<impl Iterator<Item = Result<Frame>> + use<>>> {
        let (wanted, capture) = (span(self.start, self.frames)?, self.input.capture(reporter)?);
        let wanted = wanted.start.saturating_sub(margin)..wanted.end.saturating_add(margin);
        let description = capture.description().clone();
        Ok(Reading {
            description,
            frames: frames_from(capture, self.start, margin).peekable(),
            wanted,
        })
    }
}

/// Which of the input's stored fields a frame shows.
type Origin = [Option<u64>; 2];

struct Copying;

impl Memoryless for Copying {
    type Input = Frame;
    type Output = (SignalFrame, Origin);

    fn frame(&self, index: u64, frame: &Frame) -> Self::Output {
        (Resampling.frame(index, frame), frame.origin())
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
        mut write: impl FnMut(&SignalFrame, Origin) -> Result<()> + Send,
    ) -> Result<()> {
        codec::run(&Copying, self.wanted.start, self.frames, self.wanted, |_, (frame, origin)| {
            reporter.tell(Event::Frame);
            write(&frame, origin)
        })
    }
}
