//! The `rtl` and `netlist` engines: an encoder in Verilator, with its model watching.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;

use anyhow::{Context, Result};
use widecast_model::codec::{self, Codec};
use widecast_registry::{Block, Configured};
use widecast_sim::{Engine, Reference, Run, Stimulus};
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::raster::{Raster, Standard};

use crate::job::Job;
use crate::progress;

/// Fixes the power-up state, on which no output may depend.
const SEED: u64 = 1;

pub struct Hardware {
    run: Run,
    raster: Raster,
    latency: usize,
    /// The frame that comes first after reset.
    first: u64,
    /// The frame that `codes` is filling.
    next: u64,
    /// What the model makes of the frames from `next` on.
    expected: VecDeque<Vec<Option<i32>>>,
    codes: Vec<i16>,
}

impl Hardware {
    pub fn new(
        job: &Job,
        block: &Configured<Block>,
        engine: Engine,
        standard: Standard,
        first: u64,
    ) -> Result<Self> {
        let _spinner = progress::spinner("building the simulation");
        let raster = standard.composite();
        let colour_frame = standard.colour_frame(first);
        let mut run = Run::new(&block.simulated_core()?, engine, block.timing, SEED)?
            .on(raster, colour_frame * raster.frame_samples());
        if let Some(path) = &job.vcd {
            let (beats, skipped) = (
                job.traced_beats(raster.line_samples),
                (job.start - first) as usize * raster.frame_samples(),
            );
            run.trace(skipped + beats.start..skipped + beats.end, path)?;
        }
        Ok(Self {
            run,
            raster,
            latency: block.timing.latency,
            first,
            next: first,
            expected: VecDeque::new(),
            codes: Vec::new(),
        })
    }

    /// Hands `write` the hardware's frames with `wanted` indices.
    pub fn encode<C: Codec<Output = SignalFrame>>(
        mut self,
        model: &C,
        inputs: impl Iterator<Item = Result<C::Input>>,
        stimulus: &dyn Fn(u64, &C::Input) -> Stimulus,
        wanted: Range<u64>,
        mut write: impl FnMut(&SignalFrame) -> Result<()>,
    ) -> Result<()>
    where
        C::Input: Clone,
    {
        let mut write = |index: u64, frame: &SignalFrame| {
            if wanted.contains(&index) { write(frame) } else { Ok(()) }
        };
        // The model goes first, so that each sample can be compared as it comes.
        let waiting = RefCell::new(VecDeque::new());
        let inputs =
            inputs.inspect(|input| waiting.borrow_mut().extend(input.as_ref().ok().cloned()));
        let mut last = None;
        codec::run_on_this_thread(
            model,
            self.first,
            inputs,
            self.first..wanted.end,
            |index, frame| {
                let input =
                    waiting.borrow_mut().pop_front().context("the model ran ahead of its input")?;
                self.expected.push_back(
                    frame.codes.samples().iter().map(|&code| Some(code.into())).collect(),
                );
                self.play(&stimulus(index, &input), usize::MAX, &mut write)?;
                last = Some((index, input));
                Ok::<_, anyhow::Error>(())
            },
        )?;

        // What is still inside is pushed out by the frames that follow, or by the last one again.
        let mut remaining = self.latency;
        while let Some((index, input)) = last.take().filter(|_| remaining > 0) {
            let input = waiting.borrow_mut().pop_front().unwrap_or(input);
            self.play(&stimulus(index + 1, &input), remaining, &mut write)?;
            remaining = remaining.saturating_sub(self.raster.frame_samples());
            last = Some((index + 1, input));
        }
        self.run.finish()
    }

    fn play(
        &mut self,
        stimulus: &Stimulus,
        most_beats: usize,
        write: &mut impl FnMut(u64, &SignalFrame) -> Result<()>,
    ) -> Result<()> {
        let (length, column) = (self.raster.frame_samples(), self.run.output("code")?);
        let done = (self.next - self.first) as usize;
        let reference = |(frame, values): (usize, _)| Reference {
            port: "code",
            from: frame * length + self.latency,
            values,
        };
        let references: Vec<_> =
            (done..).zip(self.expected.iter().map(Vec::as_slice)).map(reference).collect();
        self.run.play(stimulus, 0..length.min(most_beats), &references, |outputs| {
            self.codes.push(outputs[column] as i16)
        })?;
        while self.codes.len() >= length {
            let codes = Plane::new(self.raster.line_samples, self.codes.drain(..length).collect());
            write(
                self.next,
                &SignalFrame { codes, ..SignalFrame::blank(self.raster.standard, self.next) },
            )?;
            self.expected.pop_front();
            self.next += 1;
        }
        Ok(())
    }
}
