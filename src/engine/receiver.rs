//! The engine's way with a receiver, whose frames keep no fixed place among its beats.

use std::ops::Range;

use anyhow::Result;
use widecast_registry::ports::receiver::{Output, Receiver, columns};
use widecast_registry::{Block, Configured};
use widecast_sim::{Reference, Run, View};

use super::{Engine, SEED};

/// Codes that are worked on at once.
const BATCH: usize = 1 << 18;

/// A receiver's model, and on a hardware engine its block beside it.
pub struct Receiving {
    pub model: Receiver,
    hardware: Option<Run>,
    /// Codes taken since reset.
    pub played: usize,
}

impl Receiving {
    /// Builds the simulation, if the engine has one. `trace` has the beats to write as a waveform.
    pub fn new(
        model: Receiver,
        block: &Configured<Block>,
        engine: Engine,
        trace: Option<(&View, Range<usize>)>,
    ) -> Result<Self> {
        let build =
            |engine| Run::traced(&block.simulated_core()?, engine, block.timing, SEED, trace);
        Ok(Self { model, hardware: engine.hardware().map(build).transpose()?, played: 0 })
    }

    /// Hands `each` the samples that some codes bring, with their beats counted from reset.
    pub fn play(&mut self, codes: &[u16], mut each: impl FnMut(&Receiver, Output)) -> Result<()> {
        for codes in codes.chunks(BATCH) {
            let mut outputs = self.model.push(codes);
            if let Some(run) = &mut self.hardware {
                let (ports, from) = (self.model.ports(), self.played);
                let expected = columns(ports, &std::mem::take(&mut outputs), codes.len());
                let references =
                    expected.iter().map(|(port, values)| Reference { port, from, values });
                let places = expected.iter().map(|(port, _)| run.output(port));
                let (places, mut beat) = (places.collect::<Result<Vec<_>>>()?, 0);
                let take = |row: &[i32]| {
                    let value = |n: usize| places.get(n + 1).map_or(0, |&place| row[place]);
                    outputs
                        .extend((row[places[0]] == 1).then(|| (beat, std::array::from_fn(value))));
                    beat += 1;
                };
                run.play(
                    &self.model.stimulus(codes),
                    0..codes.len(),
                    &Vec::from_iter(references),
                    take,
                )?;
            }
            outputs
                .into_iter()
                .for_each(|(beat, row)| each(&self.model, (self.played + beat, row)));
            self.played += codes.len();
        }
        Ok(())
    }

    /// Completes any waveform.
    pub fn finish(self) -> Result<()> {
        self.hardware.map_or(Ok(()), Run::finish)
    }
}
