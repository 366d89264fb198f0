//! Streams beats through a core and compares its outputs with the model's as they come.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fastrand::Rng;
use widecast_flow::verilog::Core;
use widecast_flow::{cache, netlist};
use widecast_spec::raster::{Position, Sequence};

use crate::bench::Stimulus;
use crate::faults::Differs;
use crate::memory::STARVE;
use crate::simulator::Simulator;
use crate::trace::Trace;
use crate::vetting;

const BATCH_BEATS: usize = 2048;
/// Beats either side of a mismatch that its VCD shows.
const CONTEXT_BEATS: usize = 128;

/// Which Verilog is simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// As exported.
    Rtl,
    /// As Yosys understands it.
    Netlist,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["rtl", "netlist"][*self as usize])
    }
}

/// What a block declares about time.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// Beats from an input to the output that belongs to it. Outputs are read on the strobe.
    pub latency: usize,
    /// The fewest clocks from one strobe to the next.
    pub spacing: usize,
    /// The clock at which it runs in real time.
    pub clock_hz: f64,
}

/// A stretch of what the model says an output holds.
pub struct Reference<'a> {
    pub port: &'a str,
    /// The beat of the run at which the first value shows, latency included.
    pub from: usize,
    pub values: &'a [Option<i32>],
}

/// The first sample where the RTL and its model differ.
#[derive(Debug)]
pub struct Mismatch {
    pub module: String,
    pub engine: Engine,
    pub port: String,
    /// Output beat, without the latency.
    pub beat: usize,
    pub position: Option<Position>,
    pub model: i32,
    pub rtl: i32,
    pub seed: u64,
    pub vcd: PathBuf,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { module, engine, port, beat, model, rtl, seed, .. } = self;
        write!(f, "{module} ({engine}) differs from its model on {port} at beat {beat}")?;
        if let Some(Position { field, line, sample }) = self.position {
            write!(f, " (field {}, line {line}, sample {sample})", field + 1)?;
        }
        write!(f, ": model {model}, RTL {rtl}; seed {seed}; waveform in {}", self.vcd.display())
    }
}

impl std::error::Error for Mismatch {}

/// The clocks of some beats.
#[derive(Default)]
struct Batch {
    first_beat: usize,
    inputs: Vec<i32>,
    outputs: Vec<i32>,
    /// The row of each beat's strobe. The idle rows before it belong to it too.
    strobes: Vec<usize>,
}

/// A core that has been powered up and reset.
pub struct Run {
    simulator: Simulator,
    module: String,
    engine: Engine,
    timing: Timing,
    seed: u64,
    rng: Rng,
    irregular: bool,
    /// The raster of the output, and the place in the colour sequence of its first beat.
    raster: Option<(Sequence, usize)>,
    /// Beats played since the start.
    beat: usize,
    previous: Batch,
    trace: Option<(Range<usize>, Trace)>,
    mismatch_vcd: Option<PathBuf>,
    /// Makes a difference a bare [`Differs`], with no waveform.
    pub(crate) quiet: bool,
}

impl Run {
    pub fn new(core: &Core, engine: Engine, timing: Timing, seed: u64) -> Result<Self> {
        vetting::description(core)?;
        let simulator = match engine {
            Engine::Rtl => Simulator::new(core, seed),
            Engine::Netlist => Simulator::new(&netlist::elaborated(core)?, seed),
        }?;
        Ok(Self::of(simulator, core, engine, timing, seed))
    }

    pub(crate) fn of(
        simulator: Simulator,
        core: &Core,
        engine: Engine,
        timing: Timing,
        seed: u64,
    ) -> Self {
        let (module, rng, previous) = (core.module.clone(), Rng::with_seed(seed), Batch::default());
        let mut run = Self {
            simulator,
            module,
            engine,
            timing,
            seed,
            rng,
            irregular: false,
            raster: None,
            beat: 0,
            previous,
            trace: None,
            mismatch_vcd: None,
            quiet: false,
        };
        run.reset();
        run
    }

    /// Spaces the strobes at random, with rubbish on the inputs between them.
    pub(crate) fn irregular(self) -> Self {
        Self { irregular: true, ..self }
    }

    /// Lets a mismatch name its place. The first output is `first_beat` into the colour sequence.
    pub fn on(self, raster: impl Into<Sequence>, first_beat: usize) -> Self {
        Self { raster: Some((raster.into(), first_beat)), ..self }
    }

    /// Writes a VCD of some output beats, or of the window round a mismatch if there is one.
    pub fn trace(&mut self, beats: Range<usize>, path: &Path) -> Result<()> {
        let latency = self.timing.latency;
        self.trace = Some((beats.start + latency..beats.end + latency, self.new_trace(path)?));
        self.mismatch_vcd = Some(path.into());
        Ok(())
    }

    /// Completes the VCD, if one was asked for.
    pub fn finish(self) -> Result<()> {
        self.trace.map_or(Ok(()), |(_, trace)| trace.finish())
    }

    /// One clock of reset, with rubbish on the other inputs.
    pub(crate) fn reset(&mut self) {
        let values = self
            .simulator
            .inputs
            .iter()
            .map(|port| if port.is_reset() { 1 } else { self.rng.i32(..) });
        let row: Vec<i32> = [-1].into_iter().chain(values).collect();
        self.simulator.run(&row);
    }

    /// A reset, after which beats count from 0 again.
    pub(crate) fn restart(&mut self) {
        self.reset();
        (self.beat, self.previous) = (0, Batch::default());
    }

    /// Where an output lies in the rows that [`Self::play`] hands on.
    pub fn output(&self, port: &str) -> Result<usize> {
        self.simulator.output(port)
    }

    /// Plays some beats of a stimulus, compares the outputs with `references`, and hands `each` the
    /// outputs of every beat after the latency. Returns how many values were compared.
    pub fn play(
        &mut self,
        stimulus: &Stimulus,
        beats: Range<usize>,
        references: &[Reference<'_>],
        mut each: impl FnMut(&[i32]),
    ) -> Result<usize> {
        let columns = stimulus
            .columns
            .iter()
            .map(|(port, values)| Ok((self.simulator.input(port)?, values.as_slice())));
        let columns: Vec<(usize, &[i32])> = columns.collect::<Result<_>>()?;
        let driven = |name: &str| {
            ["valid", STARVE].contains(&name)
                || stimulus.columns.iter().any(|(port, values)| port == name && !values.is_empty())
        };
        if let Some(port) =
            self.simulator.inputs.iter().find(|port| !port.is_reset() && !driven(&port.name))
        {
            anyhow::bail!("nothing drives the input {} of {}", port.name, self.module);
        }
        let references: Vec<_> = references
            .iter()
            .map(|r| Ok((self.simulator.output(r.port)?, r)))
            .collect::<Result<_>>()?;
        let (width, mut compared) = (self.simulator.outputs.len(), 0);
        for start in beats.clone().step_by(BATCH_BEATS) {
            let batch = self.simulate(&columns, start..beats.end.min(start + BATCH_BEATS));
            for (beat, &row) in (batch.first_beat..).zip(&batch.strobes) {
                let outputs = &batch.outputs[row * width..][..width];
                for (column, model) in expected(&references, beat) {
                    compared += 1;
                    if outputs[column] != model {
                        anyhow::ensure!(!self.quiet, Differs);
                        return Err(self
                            .mismatch(&batch, &references, beat, column, [model, outputs[column]])?
                            .into());
                    }
                }
                if beat >= self.timing.latency {
                    each(outputs);
                }
            }
            if let Some((beats, trace)) = &mut self.trace {
                record(trace, &self.simulator, &batch, &references, beats)?;
            }
            self.beat += batch.strobes.len();
            self.previous = batch;
        }
        Ok(compared)
    }

    fn simulate(&mut self, columns: &[(usize, &[i32])], beats: Range<usize>) -> Batch {
        let strobe = self.simulator.input("valid").ok();
        let mut row = vec![0; self.simulator.row_length()];
        row[0] = -1;
        // Half of the batches run at full speed, which is the harder case for a busy block.
        let irregular = self.irregular && self.rng.bool();
        let mut batch = Batch { first_beat: self.beat, ..Batch::default() };
        for beat in beats {
            if let Some(strobe) = strobe {
                let extra =
                    if irregular { [0, 0, 0, 0, 1, 1, 2, 5][self.rng.usize(..8)] } else { 0 };
                row[strobe] = 0;
                if irregular {
                    columns.iter().for_each(|&(column, _)| row[column] = self.rng.i32(..));
                }
                (1..self.timing.spacing + extra).for_each(|_| batch.inputs.extend_from_slice(&row));
                row[strobe] = 1;
            }
            for &(column, values) in columns {
                row[column] = values[beat.min(values.len() - 1)];
            }
            batch.strobes.push(batch.inputs.len() / row.len());
            batch.inputs.extend_from_slice(&row);
        }
        batch.outputs = self.simulator.run(&batch.inputs);
        batch
    }

    fn new_trace(&self, path: &Path) -> Result<Trace> {
        Trace::create(path, self.timing.clock_hz, &self.simulator.inputs, &self.simulator.outputs)
    }

    fn mismatch(
        &mut self,
        batch: &Batch,
        references: &[(usize, &Reference<'_>)],
        at: usize,
        column: usize,
        [model, rtl]: [i32; 2],
    ) -> Result<Mismatch> {
        let vcd = match self.mismatch_vcd.take() {
            Some(path) => path,
            None => cache::root()?.join(format!("mismatch-{}-{}.vcd", self.module, self.engine)),
        };
        self.trace = None;
        let (mut trace, window) =
            (self.new_trace(&vcd)?, at.saturating_sub(CONTEXT_BEATS)..at + CONTEXT_BEATS);
        for batch in [&self.previous, batch] {
            record(&mut trace, &self.simulator, batch, references, &window)?;
        }
        trace
            .finish()
            .context("the RTL differs from its model, and the waveform cannot be written")?;
        let (beat, port) =
            (at.saturating_sub(self.timing.latency), self.simulator.outputs[column].name.clone());
        let position = self.raster.map(|(raster, first)| raster.position(first + beat));
        Ok(Mismatch {
            module: self.module.clone(),
            engine: self.engine,
            port,
            beat,
            position,
            model,
            rtl,
            seed: self.seed,
            vcd,
        })
    }
}

/// Each output column that the model has a value for at a beat, with that value.
fn expected(
    references: &[(usize, &Reference<'_>)],
    beat: usize,
) -> impl Iterator<Item = (usize, i32)> {
    references.iter().filter_map(move |(column, r)| {
        Some((*column, (*r.values.get(beat.checked_sub(r.from)?)?)?))
    })
}

fn record(
    trace: &mut Trace,
    simulator: &Simulator,
    batch: &Batch,
    references: &[(usize, &Reference<'_>)],
    beats: &Range<usize>,
) -> Result<()> {
    let (row_length, width) = (simulator.row_length(), simulator.outputs.len());
    for (n, &strobe) in
        batch.strobes.iter().enumerate().filter(|(n, _)| beats.contains(&(batch.first_beat + n)))
    {
        let mut model = vec![None; width];
        expected(references, batch.first_beat + n)
            .for_each(|(column, value)| model[column] = Some(value));
        for row in n.checked_sub(1).map_or(0, |before| batch.strobes[before] + 1)..=strobe {
            let rtl = batch.inputs[row * row_length..][1..row_length]
                .iter()
                .chain(&batch.outputs[row * width..][..width]);
            trace.clock(rtl.map(|&value| Some(value)).chain(model.iter().copied()))?;
        }
    }
    Ok(())
}
