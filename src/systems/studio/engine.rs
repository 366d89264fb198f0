//! The `rtl` and `netlist` engines for links: `sdi-transmitter` in Verilator, with its model watching.

use std::cell::RefCell;
use std::collections::VecDeque;

use anyhow::{Context, Result};
use widecast_model::codec;
use widecast_model::studio::encoder::{Encoder, Programme};
use widecast_model::studio::sdi::{self, Serialiser};
use widecast_registry::ports::studio::transmitter_stimulus;
use widecast_sim::{Engine, Reference, Run, Stimulus};
use widecast_spec::studio::link::Link;

use super::parallel_bytes;
use crate::job::Job;
use crate::progress;

pub(super) struct Hardware {
    run: Run,
    latency: usize,
    frame_words: usize,
    serial: bool,
    /// The frame that `output` is filling.
    next: u64,
    /// What the model makes of the frames from `next` on.
    expected: Vec<Option<i32>>,
    output: Vec<u16>,
}

impl Hardware {
    pub(super) fn new(job: &Job, engine: Engine, link: Link, serial: bool) -> Result<Self> {
        let _spinner = progress::spinner("building the simulation");
        let block = widecast_registry::block("sdi-transmitter")?;
        let mut run = Run::new(&block.simulated_core()?, engine, block.timing, 1)?;
        let frame_words = link.frame_words();
        if let Some(path) = &job.vcd {
            let (beats, skipped) =
                (job.traced_beats(link.line_words()), job.start as usize * frame_words);
            run.trace(skipped + beats.start..skipped + beats.end, path)?;
        }
        Ok(Self {
            run,
            latency: block.timing.latency,
            frame_words,
            serial,
            next: 0,
            expected: Vec::new(),
            output: Vec::new(),
        })
    }

    /// Hands `write` the bytes of each frame before `end`, from frame 0.
    pub(super) fn encode(
        mut self,
        model: &Encoder,
        programmes: impl Iterator<Item = Result<Programme>>,
        end: u64,
        mut write: impl FnMut(u64, Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let (waiting, mut serialiser, mut last) =
            (RefCell::new(VecDeque::new()), Serialiser::default(), None);
        let programmes = programmes.map(|programme| {
            let Programme { picture, sound } = programme?;
            let programme = Programme { picture: model.sampled(picture), sound };
            waiting.borrow_mut().push_back(programme.clone());
            Ok(programme)
        });
        codec::run_on_this_thread(model, 0, programmes, 0..end, |_, frame| {
            let programme =
                waiting.borrow_mut().pop_front().context("the model ran ahead of its input")?;
            let values =
                if self.serial { sdi::tens(&serialiser.push(&frame.words)) } else { frame.words };
            self.expected.extend(values.into_iter().map(|value| Some(value.into())));
            last = None;
            self.play(
                last.insert(transmitter_stimulus(model, &programme)),
                self.frame_words,
                &mut write,
            )
        })?;
        // The start of any frame pushes the end of the last one out.
        last.map_or(Ok(()), |stimulus| self.play(&stimulus, self.latency, &mut write))?;
        self.run.finish()
    }

    fn play(
        &mut self,
        stimulus: &Stimulus,
        beats: usize,
        write: &mut impl FnMut(u64, Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let port = if self.serial { "out_bits" } else { "out_word" };
        let (column, from) =
            (self.run.output(port)?, self.next as usize * self.frame_words + self.latency);
        let reference = Reference { port, from, values: &self.expected };
        self.run.play(stimulus, 0..beats, &[reference], |outputs| {
            self.output.push(outputs[column] as u16)
        })?;
        if let Some(frame) = self.output.get(..self.frame_words) {
            write(self.next, if self.serial { sdi::bytes(frame) } else { parallel_bytes(frame) })?;
            self.output.drain(..self.frame_words);
            self.expected.drain(..self.frame_words);
            self.next += 1;
        }
        Ok(())
    }
}
