//! The pipeline that every encoder shares: reader, fitter, engine, writer.

use std::path::Path;

use anyhow::{Result, ensure};
use widecast_media::fit::{Fitted, Target};
use widecast_media::source::Source;
use widecast_model::codec::Codec;
use widecast_registry::ports::{Adapter, Readout};
use widecast_sim::View;
use widecast_spec::palplus::Mode;
use widecast_spec::pattern::Pattern;
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

use super::framing::Framer;
use super::options::{EncodeOptions, Word};
use super::signal_file::{Signal, SignalFiles};
use crate::engine::{Engine, Frame, Runner, Trace};
use crate::format::Format;
use crate::input::{Input, LOOP_FRAMES};
use crate::monitor::{Event, Outcome, Reporter, WarningKind};
use crate::scope::Scope;
use crate::systems::AnySystem;

/// b4 of the word on line 23.
pub(super) const FILM_BIT: u16 = 1 << 4;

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
    pub framer: Framer,
    pub input_name: String,
    pub is_pattern: bool,
    /// Whether the input is a pattern that has no shape of its own.
    pub is_shapeless: bool,
    has_film_bit: bool,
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
            let pattern = input.pattern_name();
            let job = Job {
                options,
                reporter,
                framer: Framer::new(options, system),
                input_name: input.name(),
                is_pattern: pattern.is_some(),
                is_shapeless: pattern.is_some_and(|name| name != Pattern::Card.name()),
                has_film_bit: Scope::Wss625.holds(system),
                looping: options.frames.is_some() && pattern.is_some(),
            };
            work(&job, input)
        })
    }

    /// A still pattern lasts for one colour sequence of `system`.
    pub fn open(&self, input: Input, system: System) -> Result<Source> {
        let source =
            input.open(system.standard(), system.colour_frames, self.looping, self.reporter)?;
        Ok(source
            .declared(self.options.source_aspect)
            .keeping_native(self.framer.keeps_native(self.options)))
    }

    /// The frame at which a model must start, for the first that is given to be as in a whole run.
    pub fn first_for(&self, model: &impl Codec) -> u64 {
        self.options.start.saturating_sub(model.reach().past as u64)
    }

    /// Whether the first frame is to be signalled as film.
    pub fn is_film(&self) -> bool {
        match self.options.wss {
            Word::Raw(word) => self.has_film_bit && word & FILM_BIT != 0,
            _ => self.options.mode == Mode::Film,
        }
    }

    /// Whether to make sure of that. A pattern is for testing receivers, and may say anything.
    pub fn checks_film(&self) -> bool {
        self.is_film() && !self.is_pattern && !self.options.progressive
    }

    /// A source's pictures from frame `first` on, which `group` turns into an encoder's inputs.
    /// With `--frames`, a still lasts as long as needed.
    pub fn clip<I>(
        &self,
        source: Source,
        target: Target,
        first: u64,
        group: impl FnOnce(Fitted) -> I,
    ) -> Clip<I> {
        let skipped = if self.looping { first % LOOP_FRAMES } else { first };
        let pictures = source.fit(target).skip_frames(skipped).in_parallel();
        let pictures =
            if self.options.frames.is_some() { pictures.repeat_still() } else { pictures };
        let (hint, made_from) = (pictures.frames_hint(), self.options.start);
        Clip { frames: group(pictures), first, hint, made_from }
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

    /// Gives `run` the way to a composite signal's destination. `framing` is the first picture's.
    pub fn deliver(
        &self,
        system: System,
        framing: Aspect,
        to: Destination<'_, SignalFrame>,
        run: impl FnOnce(&mut (dyn FnMut(Signal) -> Result<()> + Send)) -> Result<u64>,
    ) -> Result<u64> {
        let (path, format) = match to {
            Destination::Caller(each) => {
                ensure!(self.options.chroma_output.is_none(), "S-Video is written only to files");
                return run(&mut |signal| each(signal.composite));
            }
            Destination::File(path, format) => (path, format),
        };
        ensure!(
            !self.options.progressive || matches!(format, Format::S16 | Format::U16),
            "{}: that format has interlaced fields; write a progressive scan as .s16 or .u16",
            path.display()
        );
        let anamorphic = framing == Aspect::Full16x9 && !system.has_helpers();
        let chroma = self.options.chroma_output.as_deref();
        let mut files = SignalFiles::create(path, chroma, format, system, anamorphic)?;
        let written = run(&mut |signal| files.write(signal))?;
        files.finish(path, self.reporter)?;
        Ok(written)
    }
}
