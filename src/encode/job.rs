//! The pipeline that every encoder shares: reader, fitter, engine, writer.

use std::path::Path;

use anyhow::{Result, ensure};
use widecast_media::fit::{Fitted, Target};
use widecast_media::source::Source;
use widecast_model::codec::Codec;
use widecast_registry::ports::{Adapter, Codes, Readout};
use widecast_sim::View;
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

use super::options::EncodeOptions;
use super::signal_file::SignalFile;
use crate::engine::{Engine, Frame, Runner, Trace};
use crate::format::Format;
use crate::input::{Input, LOOP_FRAMES};
use crate::monitor::{Event, Outcome, Reporter, WarningKind};
use crate::systems::AnySystem;

/// Where frames go.
pub(super) enum Destination<'a, F> {
    File(&'a Path, Format),
    Caller(&'a mut (dyn FnMut(F) -> Result<()> + Send)),
}

/// A codec, as its model and as its hardware.
pub(super) struct Encoder<C, A> {
    pub model: C,
    pub adapter: A,
}

/// The frames that an encoder is given.
pub(super) struct Clip<I> {
    pub frames: I,
    /// The index of the first.
    pub first: u64,
    /// About how many there are.
    pub hint: Option<u64>,
    /// The first whose output must be made, which may be before the first to be given.
    pub made_from: u64,
}

pub(super) struct Job<'a> {
    pub options: &'a EncodeOptions,
    pub reporter: &'a Reporter,
    input_name: String,
    /// Whether the input is a pattern that goes round for ever.
    looping: bool,
}

impl Job<'_> {
    /// Checks the options, and does some work with them.
    pub fn start(
        input: Input,
        system: AnySystem,
        options: &EncodeOptions,
        work: impl FnOnce(&Job<'_>, Input) -> Result<u64>,
    ) -> Result<Outcome<u64>> {
        options.monitor.watch(|reporter| {
            options.check(system)?;
            options.vcd.iter().try_for_each(|vcd| input.refuse_as_output(vcd))?;
            let looping = options.frames.is_some() && input.pattern_name().is_some();
            work(&Job { options, reporter, input_name: input.name(), looping }, input)
        })
    }

    /// A still pattern lasts for one colour sequence of `system`.
    pub fn open(&self, input: Input, system: System) -> Result<Source> {
        input.open(system.standard(), system.colour_frames, self.looping, self.reporter)
    }

    /// The frame at which a model must start, for the first that is given to be as in a whole run.
    pub fn first_for(&self, model: &impl Codec) -> u64 {
        self.options.start.saturating_sub(model.reach().past as u64)
    }

    /// A source's pictures from frame `first` on. With `--frames`, a still lasts as long as needed.
    pub fn pictures(&self, source: Source, target: Target, first: u64) -> Fitted {
        let skipped = if self.looping { first % LOOP_FRAMES } else { first };
        let pictures = source.fit(target).skip_frames(skipped);
        if self.options.frames.is_some() { pictures.repeat_still() } else { pictures }
    }

    /// Hands `write` the wanted frames, and counts them. It fails if there are none, and warns if
    /// there are fewer than were asked for.
    pub fn run<C, A>(
        &self,
        Encoder { model, adapter }: Encoder<C, A>,
        clip: Clip<impl Iterator<Item = Result<A::Input>> + Send>,
        mut write: impl FnMut(Frame<A>) -> Result<()> + Send,
    ) -> Result<u64>
    where
        A: Adapter,
        C: Codec<Input = A::Input, Output = <A::Readout as Readout>::Model>,
    {
        let (&EncodeOptions { engine, start, frames, .. }, reporter) =
            (self.options, self.reporter);
        if engine != Engine::Model {
            reporter.tell(Event::Working("building the simulation"));
        }
        let EncodeOptions { vcd, vcd_lines, vcd_signals, .. } = self.options;
        let view = vcd.clone().map(|path| View { path, signals: vcd_signals.clone() });
        let trace = view.map(|view| Trace { view, frame: start, lines: vcd_lines.clone() });
        let runner = Runner::new(adapter, engine, clip.first, trace)?;

        let (end, mut written) = (frames.map(|frames| start + frames), 0);
        let ends = end.into_iter().chain(clip.hint.map(|hint| clip.first.saturating_add(hint)));
        let total = ends.min().map(|end| end.saturating_sub(clip.made_from));
        reporter.tell(Event::Counting("encoding", total));
        let made = clip.made_from..end.unwrap_or(u64::MAX);
        let ran = runner.run(&model, clip.frames, made, |index, frame| {
            reporter.tell(Event::Frame);
            if index < start {
                return Ok(());
            }
            written += 1;
            write(frame)
        })?;
        if ran.empty_trace {
            let message = "the run ended before the lines to trace, so the VCD is empty";
            reporter.warn(WarningKind::Length, message.into());
        }

        let input = &self.input_name;
        ensure!(written > 0, "{input}: it ends before frame {start}, where --start begins");
        if let Some(frames) = frames.filter(|&frames| written < frames) {
            let message = format!("{input} ended after {written} of the {frames} frames asked for");
            reporter.warn(WarningKind::Length, message);
        }
        Ok(written)
    }

    /// Encodes a composite signal. `group` turns the fitted pictures into the model's inputs.
    pub fn composite<C, A, I>(
        &self,
        encoder: Encoder<C, A>,
        (source, target): (Source, Target),
        group: impl FnOnce(Fitted) -> I,
        to: Destination<'_, SignalFrame>,
    ) -> Result<u64>
    where
        A: Adapter<Readout = Codes>,
        C: Codec<Input = A::Input, Output = SignalFrame>,
        I: Iterator<Item = Result<A::Input>> + Send,
    {
        let (Codes(system), first) = (encoder.adapter.readout(), self.first_for(&encoder.model));
        let pictures = self.pictures(source, target, first);
        let (hint, made_from) = (pictures.frames_hint(), self.options.start);
        let clip = Clip { frames: group(pictures), first, hint, made_from };
        let (path, format) = match to {
            Destination::Caller(each) => return self.run(encoder, clip, each),
            Destination::File(path, format) => (path, format),
        };
        let anamorphic = target.framing == Aspect::Full16x9 && !system.has_helpers();
        let mut file = SignalFile::create(path, format, system, anamorphic)?;
        let written = self.run(encoder, clip, |frame| file.write(&frame))?;
        file.finish(path, self.reporter)?;
        Ok(written)
    }
}
