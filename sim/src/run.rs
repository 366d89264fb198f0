//! Streams beats through a core and compares its outputs with the model's as they come.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use fastrand::Rng;
use widecast_flow::verilog::{Core, Port};
use widecast_flow::{cache, netlist};
use widecast_spec::raster::{Position, Sequence};

use crate::batch::{Batch, Model, Reference};
use crate::bench::Stimulus;
use crate::memory::STARVE;
use crate::simulator::Simulator;
use crate::trace::{Trace, View};
use crate::{verilator, vetting};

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

/// An output differs from the model.
#[derive(Debug)]
pub(crate) struct Differs;

impl fmt::Display for Differs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an output differs from the model")
    }
}

impl std::error::Error for Differs {}

/// A core that has been powered up and reset.
pub struct Run {
    simulator: Simulator,
    core: Core,
    engine: Engine,
    timing: Timing,
    seed: u64,
    rng: Rng,
    irregular: bool,
    /// The raster of the output, and the place in the colour sequence of its first beat.
    raster: Option<(Sequence, usize)>,
    /// Beats played since the start, and since power-up.
    beat: usize,
    age: usize,
    previous: Batch,
    /// With the ages of the beats that it takes.
    trace: Option<(Range<usize>, Trace)>,
    mismatch_vcd: Option<PathBuf>,
    mismatch_age: Option<usize>,
    /// Makes a difference a bare [`Differs`], with no waveform.
    pub(crate) quiet: bool,
}

impl Run {
    pub fn new(core: &Core, engine: Engine, timing: Timing, seed: u64) -> Result<Self> {
        Self::traced(core, engine, timing, seed, None)
    }

    /// A run that writes a waveform, with inner signals, of some beats counted from power-up. After
    /// a mismatch elsewhere the file has the window round that instead, with the ports alone.
    pub fn traced(
        core: &Core,
        engine: Engine,
        timing: Timing,
        seed: u64,
        trace: Option<(&View, Range<usize>)>,
    ) -> Result<Self> {
        vetting::description(core)?;
        let simulated = match engine {
            Engine::Rtl => core,
            Engine::Netlist => &netlist::elaborated(core)?,
        };
        let build = |ports: [&[Port]; 3]| verilator::library(simulated, ports, trace.is_some());
        Self::of(Simulator::built_by(core, seed, build)?, core, engine, timing, seed, trace)
    }

    pub(crate) fn of(
        mut simulator: Simulator,
        core: &Core,
        engine: Engine,
        timing: Timing,
        seed: u64,
        trace: Option<(&View, Range<usize>)>,
    ) -> Result<Self> {
        let mismatch_vcd = trace.as_ref().map(|(view, _)| view.path.clone());
        let start = |(view, ages)| {
            Trace::create(view, core, &mut simulator, timing.clock_hz).map(|trace| (ages, trace))
        };
        let mut run = Self {
            trace: trace.map(start).transpose()?,
            simulator,
            core: core.clone(),
            engine,
            timing,
            seed,
            rng: Rng::with_seed(seed),
            irregular: false,
            raster: None,
            beat: 0,
            age: 0,
            previous: Batch::default(),
            mismatch_vcd,
            mismatch_age: None,
            quiet: false,
        };
        run.reset()?;
        Ok(run)
    }

    /// Spaces the strobes at random, with rubbish on the inputs between them.
    pub(crate) fn irregular(&mut self) {
        self.irregular = true;
    }

    /// Makes [`Self::play`] hand on the outputs of every beat.
    pub(crate) fn without_latency(&mut self) -> &mut Self {
        self.timing.latency = 0;
        self
    }

    /// The names of the outputs, in the order of a row.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = &str> {
        self.simulator.outputs.iter().map(|port| port.name.as_str())
    }

    /// Lets a mismatch name its place. The first output is `first_beat` into the colour sequence.
    pub fn on(self, raster: impl Into<Sequence>, first_beat: usize) -> Self {
        Self { raster: Some((raster.into(), first_beat)), ..self }
    }

    /// Says where the waveform of a mismatch goes. Otherwise it goes in the cache.
    pub(crate) fn reporting_to(self, path: Option<PathBuf>) -> Self {
        Self { mismatch_vcd: path, ..self }
    }

    /// The beats round the mismatch, if there has been one, counted from power-up.
    pub(crate) fn round_mismatch(&self) -> Option<Range<usize>> {
        self.mismatch_age.map(round)
    }

    /// Completes the waveform, if one was asked for.
    pub fn finish(self) -> Result<()> {
        self.trace.map_or(Ok(()), |(_, trace)| trace.finish())
    }

    /// One clock of reset, with rubbish on the other inputs.
    pub(crate) fn reset(&mut self) -> Result<()> {
        let value = |port: &Port| if port.is_reset() { 1 } else { self.rng.i32(..) };
        let inputs = [-1].into_iter().chain(self.simulator.inputs.iter().map(value)).collect();
        let mut batch = Batch { inputs, strobes: vec![0], ..self.batch() };
        self.clock(
            &mut batch,
            &Model { references: Vec::new(), columns: self.simulator.outputs.len() },
        )
    }

    /// A reset, after which beats count from 0 again.
    pub(crate) fn restart(&mut self) -> Result<()> {
        (self.beat, self.previous) = (0, Batch::default());
        self.reset()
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
            bail!("nothing drives the input {} of {}", port.name, self.core.module);
        }
        let references = references.iter().map(|r| Ok((self.simulator.output(r.port)?, r)));
        let references = references.collect::<Result<_>>()?;
        let (model, mut compared) =
            (Model { references, columns: self.simulator.outputs.len() }, 0);
        for start in beats.clone().step_by(BATCH_BEATS) {
            let mut batch = self.lay_out(&columns, start..beats.end.min(start + BATCH_BEATS));
            self.clock(&mut batch, &model)?;
            for (beat, &row) in (batch.beat..).zip(&batch.strobes) {
                let outputs = batch.outputs(row);
                for (column, value) in model.at(beat) {
                    compared += 1;
                    if outputs[column] != value {
                        ensure!(!self.quiet, Differs);
                        let values = [value, outputs[column]];
                        return Err(self.mismatch(&batch, &model, beat, column, values)?.into());
                    }
                }
                if beat >= self.timing.latency {
                    each(outputs);
                }
            }
            self.beat += batch.strobes.len();
            self.age += batch.strobes.len();
            self.previous = batch;
        }
        Ok(compared)
    }

    /// The next batch, with no clocks yet.
    fn batch(&self) -> Batch {
        Batch {
            beat: self.beat,
            age: self.age,
            input_columns: self.simulator.row_length(),
            output_columns: self.simulator.outputs.len(),
            ..Batch::default()
        }
    }

    /// The inputs of some beats, clock by clock.
    fn lay_out(&mut self, columns: &[(usize, &[i32])], beats: Range<usize>) -> Batch {
        let strobe = self.simulator.input("valid").ok();
        let mut row = vec![0; self.simulator.row_length()];
        row[0] = -1;
        // Half of the batches run at full speed, which is the harder case for a busy block.
        let irregular = self.irregular && self.rng.bool();
        let mut batch = self.batch();
        for beat in beats {
            let give = |row: &mut [i32]| {
                for &(column, values) in columns {
                    row[column] = values[beat.min(values.len() - 1)];
                }
            };
            if let Some(strobe) = strobe {
                let extra =
                    if irregular { [0, 0, 0, 0, 1, 1, 2, 5][self.rng.usize(..8)] } else { 0 };
                match irregular {
                    true => columns.iter().for_each(|&(column, _)| row[column] = self.rng.i32(..)),
                    false if batch.strobes.is_empty() => give(&mut row),
                    false => {}
                }
                row[strobe] = 0;
                (1..self.timing.spacing + extra).for_each(|_| batch.inputs.extend_from_slice(&row));
                row[strobe] = 1;
            }
            give(&mut row);
            batch.strobes.push(batch.inputs.len() / row.len());
            batch.inputs.extend_from_slice(&row);
        }
        batch
    }

    /// Fills in a batch's outputs, and traces those of its beats that are wanted.
    fn clock(&mut self, batch: &mut Batch, model: &Model<'_>) -> Result<()> {
        let (simulator, beats) = (&mut self.simulator, batch.strobes.len());
        let traced = self.trace.as_ref().map_or(beats..beats, |(ages, _)| batch.aged(ages));
        batch.outputs = simulator.run(batch.inputs(batch.rows(0..traced.start)));
        if let Some((_, trace)) = &mut self.trace {
            for n in traced.clone() {
                let model = model.row(batch.beat + n);
                for row in batch.rows(n..n + 1) {
                    batch.outputs.extend(simulator.step(batch.inputs(row..row + 1), true));
                    trace.clock(&batch.clock(row, &model), simulator.dumped())?;
                }
            }
        }
        batch.outputs.extend(simulator.run(batch.inputs(batch.rows(traced.end..beats))));
        match simulator.stopped() {
            Some(cause) => bail!("{} stopped the simulation: {cause}", self.core.module),
            None => Ok(()),
        }
    }

    fn mismatch(
        &mut self,
        batch: &Batch,
        model: &Model<'_>,
        at: usize,
        column: usize,
        values: [i32; 2],
    ) -> Result<Mismatch> {
        let (module, engine) = (self.core.module.clone(), self.engine);
        let vcd = match self.mismatch_vcd.take() {
            Some(path) => path,
            None => cache::root()?.join(format!("mismatch-{module}-{engine}.vcd")),
        };
        let age = batch.age + at - batch.beat;
        self.mismatch_age = Some(age);
        let trace = match self.trace.take().filter(|(ages, _)| ages.contains(&age)) {
            Some((_, trace)) => Ok(trace),
            None => self.ports_alone(&vcd, batch, model, round(age)),
        };
        trace
            .and_then(Trace::finish)
            .context("the RTL differs from its model, and the waveform cannot be written")?;
        let beat = at.saturating_sub(self.timing.latency);
        Ok(Mismatch {
            module,
            engine,
            port: self.simulator.outputs[column].name.clone(),
            beat,
            position: self.raster.map(|(raster, first)| raster.position(first + beat)),
            model: values[0],
            rtl: values[1],
            seed: self.seed,
            vcd,
        })
    }

    /// Traces beats that have already run.
    fn ports_alone(
        &mut self,
        path: &Path,
        batch: &Batch,
        model: &Model<'_>,
        ages: Range<usize>,
    ) -> Result<Trace> {
        let view = View { path: path.into(), signals: Vec::new() };
        let mut trace =
            Trace::create(&view, &self.core, &mut self.simulator, self.timing.clock_hz)?;
        for batch in [&self.previous, batch] {
            for n in batch.aged(&ages) {
                let model = model.row(batch.beat + n);
                batch
                    .rows(n..n + 1)
                    .try_for_each(|row| trace.clock(&batch.clock(row, &model), &[]))?;
            }
        }
        Ok(trace)
    }
}

fn round(age: usize) -> Range<usize> {
    age.saturating_sub(CONTEXT_BEATS)..age + CONTEXT_BEATS
}
