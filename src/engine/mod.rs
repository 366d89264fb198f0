//! The one engine. It runs any codec, encoder or decoder, as its model or as its hardware.
//!
//! Hardware runs in Verilator with the model watching, and must equal it on every sample.

mod receiver;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;
use std::ops::{Range, RangeInclusive};

use anyhow::{Context, Result, ensure};
pub use receiver::Receiving;
use widecast_flow::verilog::Direction;
use widecast_model::codec::{self, Codec};
use widecast_registry::ports::{Adapter, Readout, Taps};
use widecast_sim::{Reference, Run, Sample, Stimulus, View};

/// Fixes the power-up state, on which no output may depend.
const SEED: u64 = 1;

/// What does the work. All give the same bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The Rust model.
    #[default]
    Model,
    /// The Verilog, in Verilator.
    Rtl,
    /// Yosys's netlist of the Verilog, in Verilator.
    Netlist,
}

impl Engine {
    /// `None` for the model.
    pub(crate) fn hardware(self) -> Option<widecast_sim::Engine> {
        match self {
            Self::Model => None,
            Self::Rtl => Some(widecast_sim::Engine::Rtl),
            Self::Netlist => Some(widecast_sim::Engine::Netlist),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["model", "rtl", "netlist"][*self as usize])
    }
}

/// A part of the hardware's output to write as a VCD.
pub struct Trace {
    pub view: View,
    pub frame: u64,
    /// From line 1 of `frame`. They count on through later frames.
    pub lines: RangeInclusive<usize>,
}

/// How a run went, beyond its frames.
#[derive(Default)]
pub struct Ran {
    /// It ended before the lines of its [`Trace`].
    pub empty_trace: bool,
}

type Column = Vec<Option<i32>>;
type Model<A> = <<A as Adapter>::Readout as Readout>::Model;
pub type Frame<A> = <<A as Adapter>::Readout as Readout>::Frame;

/// An engine that is ready for a clip.
pub struct Runner<A: Adapter> {
    adapter: A,
    /// The index of the first input.
    first: u64,
    hardware: Option<Hardware<A::Readout>>,
}

impl<A: Adapter> Runner<A> {
    /// Builds the simulation, if the engine has one.
    pub fn new(adapter: A, engine: Engine, first: u64, trace: Option<Trace>) -> Result<Self> {
        let build = |engine| Hardware::new(&adapter, engine, first, trace);
        Ok(Self { hardware: engine.hardware().map(build).transpose()?, adapter, first })
    }

    /// Hands `sink` the frames with `wanted` indices, in order.
    pub fn run<C: Codec<Input = A::Input, Output = Model<A>>>(
        self,
        model: &C,
        inputs: impl Iterator<Item = Result<A::Input>> + Send,
        wanted: Range<u64>,
        mut sink: impl FnMut(u64, Frame<A>) -> Result<()> + Send,
    ) -> Result<Ran> {
        let Self { mut adapter, first, hardware } = self;
        let Some(mut hardware) = hardware else {
            let mut readout = adapter.readout();
            let sink = |index, output| sink(index, readout.modelled(output));
            return codec::run(model, first, inputs, wanted, sink).map(|()| Ran::default());
        };
        let mut sink =
            |index, frame| if wanted.contains(&index) { sink(index, frame) } else { Ok(()) };

        // The model goes first, so that each sample can be compared as it comes.
        let (waiting, mut last) = (RefCell::new(VecDeque::new()), None);
        let inputs =
            inputs.inspect(|input| waiting.borrow_mut().extend(input.as_ref().ok().cloned()));
        codec::run_on_this_thread(model, first, inputs, first..wanted.end, |index, output| {
            let mut waiting = waiting.borrow_mut();
            hardware.expect(output);
            if index == first {
                let beats = adapter.lead_in_beats();
                for stimulus in adapter.lead_in(first, waiting.make_contiguous()) {
                    hardware.play(&stimulus, usize::MAX, &mut sink)?;
                }
                ensure!(hardware.played == beats, "the lead-in is not as long as its adapter says");
            }
            let input = waiting.pop_front().context("the model ran ahead of its input")?;
            hardware.play(&adapter.stimulus(index, &input, usize::MAX), usize::MAX, &mut sink)?;
            last = Some((index, input));
            Ok(())
        })?;

        // What is still inside is pushed out by the frames that follow, or by the last one again.
        while let Some((index, input)) = last.take().filter(|_| hardware.owed() > 0) {
            let (input, beats) =
                (waiting.borrow_mut().pop_front().unwrap_or(input), hardware.owed());
            hardware.play(&adapter.stimulus(index + 1, &input, beats), beats, &mut sink)?;
            last = Some((index + 1, input));
        }
        hardware.finish()
    }
}

/// A block in Verilator, and the frames that are on their way through it.
struct Hardware<R> {
    run: Run,
    readout: R,
    traced: Option<Traced>,
    /// Beats since reset.
    played: usize,
    /// The frame that `taps` is filling, and the beat at which it starts to show.
    next: u64,
    next_beat: usize,
    /// What the model makes of the frames from `next` on, by port.
    expected: VecDeque<Vec<Column>>,
    /// What the block has made of them so far.
    taps: Taps,
}

/// The part of a run that is traced.
struct Traced {
    beats: Range<usize>,
    /// Of the first of them, from the start of the colour sequence.
    output_beat: usize,
    /// The outputs that make no part of a frame.
    other_ports: Vec<String>,
}

impl<R: Readout> Hardware<R> {
    fn new(
        adapter: &impl Adapter<Readout = R>,
        engine: widecast_sim::Engine,
        first: u64,
        trace: Option<Trace>,
    ) -> Result<Self> {
        let (block, readout) = (adapter.block()?, adapter.readout());
        let (mut timing, raster) = (block.timing, readout.raster());
        // To the simulation, a lead-in is just a longer latency.
        timing.latency += adapter.lead_in_beats();
        let (core, sequence) = (block.simulated_core()?, readout.sequence());
        let colour_frame = sequence.map_or(0, |sequence| (first % sequence.frames as u64) as usize);
        let first_beat = colour_frame * raster.frame_samples();
        let traced = trace.as_ref().map(|Trace { frame, lines, .. }| {
            let skipped = (frame - first) as usize * readout.frame_beats();
            let [start, end] = [lines.start() - 1, *lines.end()]
                .map(|lines| skipped + lines * raster.line_samples);
            let outputs = core.ports.iter().filter(|port| port.direction == Direction::Output);
            let others = outputs.filter(|port| !readout.ports().contains(&&*port.name));
            Traced {
                beats: timing.latency + start..timing.latency + end,
                output_beat: first_beat + start,
                other_ports: others.map(|port| port.name.clone()).collect(),
            }
        });
        let window =
            trace.as_ref().zip(traced.as_ref()).map(|(t, part)| (&t.view, part.beats.clone()));
        let mut run = Run::traced(&core, engine, timing, SEED, window)?;
        if let Some(sequence) = sequence {
            run = run.on(sequence, first_beat);
        }
        Ok(Self {
            traced,
            taps: Taps::new(&run, readout.ports())?,
            run,
            played: 0,
            next: first,
            next_beat: timing.latency,
            expected: VecDeque::new(),
            readout,
        })
    }

    fn expect(&mut self, output: R::Model) {
        let frame = self.readout.modelled(output);
        self.expected.push_back(self.readout.expected(&frame));
    }

    /// Beats to play until every expected frame is out.
    fn owed(&self) -> usize {
        let beats = self.expected.len() * self.readout.frame_beats();
        (self.next_beat + beats).saturating_sub(self.played)
    }

    fn play(
        &mut self,
        stimulus: &Stimulus,
        most_beats: usize,
        sink: &mut impl FnMut(u64, R::Frame) -> Result<()>,
    ) -> Result<()> {
        let (ports, length) = (self.readout.ports(), self.readout.frame_beats());
        let mut references = Vec::new();
        for (from, frame) in (self.next_beat..).step_by(length).zip(&self.expected) {
            let each_port = ports.iter().zip(frame);
            references.extend(each_port.map(|(port, values)| Reference { port, from, values }));
        }
        let beats = stimulus.beats().min(most_beats);
        ensure!(beats > 0, "the adapter gave a stimulus with no beats");
        let (from, others) = self.beside(self.played..self.played + beats);
        references.extend(others.iter().map(|(port, values)| Reference { port, from, values }));
        self.run.play(stimulus, 0..beats, &references, |outputs| self.taps.push(outputs))?;
        self.played += beats;

        while let Some(frame) = self.taps.pop(length, |ports| self.readout.frame(self.next, ports))
        {
            self.expected.pop_front().context("the hardware ran ahead of its model")?;
            sink(self.next, frame)?;
            (self.next, self.next_beat) = (self.next + 1, self.next_beat + length);
        }
        Ok(())
    }

    /// The first of some beats that is traced, and what the other outputs hold from there.
    fn beside(&self, beats: Range<usize>) -> (usize, Vec<(String, Column)>) {
        let Some(traced) = &self.traced else { return (0, Vec::new()) };
        let beats = beats.start.max(traced.beats.start)..beats.end.min(traced.beats.end);
        let column = |port: &String| {
            let output_beat = |beat| traced.output_beat + beat - traced.beats.start;
            let value = |beat| self.readout.beside(port, beat, output_beat(beat)).map(Sample::bits);
            (port.clone(), beats.clone().map(value).collect())
        };
        (beats.start, traced.other_ports.iter().map(column).collect())
    }

    fn finish(self) -> Result<Ran> {
        if self.played == 0 {
            return Ok(Ran::default());
        }
        let empty_trace = self.traced.is_some_and(|traced| traced.beats.start >= self.played);
        self.run.finish().map(|()| Ran { empty_trace })
    }
}
