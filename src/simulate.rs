//! A block, or someone's own Verilog for it, against its model or on a stimulus from a file.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use smart_default::SmartDefault;
use widecast_flow::verilog::Core;
use widecast_host::output::{is_standard_stream, refuse_same_file};
use widecast_registry::{Benches, Block, Configured, Parameters};
use widecast_sim::{Checked, Harness, Timing, View, Window, memory, substitute, table};
use widecast_spec::palplus::Coefficients;

use crate::engine::Engine;
use crate::monitor::{Event, Monitor, Outcome, Reporter, WarningKind};

/// The options of the `sim` command.
#[derive(Clone, Debug, SmartDefault)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// [`Engine::Rtl`] or [`Engine::Netlist`].
    #[default(Engine::Rtl)]
    pub engine: Engine,
    /// Fixes the random data, strobes and power-up state.
    #[default(1)]
    pub seed: u64,
    /// Files with a module of the block's name and ports, which runs in the place of ours.
    pub verilog: Vec<PathBuf>,
    /// A VCD or `.fst` that gets a part of the run, or the window round a mismatch. Save files for
    /// GTKWave and Surfer go beside it.
    pub vcd: Option<PathBuf>,
    /// The lines to trace, from 1.
    pub vcd_lines: Option<RangeInclusive<usize>>,
    /// Or the beats, from 0.
    pub vcd_beats: Option<RangeInclusive<usize>>,
    /// Globs that choose the signals to trace, or whole scopes. With none, all are traced.
    pub vcd_signals: Vec<String>,
    /// Makes [`play`] write each output on the beat where it shows, not beside the input that caused it.
    pub keep_latency: bool,
    /// PALplus and EDTV-II tables in the place of the built-in ones.
    pub coefficients: Option<Coefficients>,
    /// Names and values of the block's parameters, as `--set` takes them.
    pub parameters: Vec<(String, String)>,
    pub monitor: Monitor,
}

/// Runs a block's benches in Verilator, and compares every output with the model's. A difference
/// is an error that downcasts to a [`crate::Mismatch`]. The arbiter and the SDRAM controller have no
/// model: clients write and read back. `widecast list` names the blocks.
pub fn simulate(block: &str, options: &SimulateOptions) -> Result<Outcome<Checked>> {
    options.monitor.watch(|reporter| {
        let window = match (options.vcd_lines.clone(), options.vcd_beats.clone()) {
            (Some(_), Some(_)) => bail!("give --vcd-lines or --vcd-beats, not both"),
            (Some(lines), None) => Window::Lines(lines),
            (None, Some(beats)) => Window::Beats(beats),
            (None, None) => Window::Usual,
        };
        let job = Job::new(block, options, reporter)?;
        let (core, benches) = match job.own()? {
            Some(own) => (job.block.simulated_with(own)?, job.block.benches(options.seed)),
            None => (job.block.simulated_core()?, job.block.strict_benches(options.seed)),
        };
        job.harness(&core).check(&benches, &window)
    })
}

/// Plays a CSV file through a block: a column for each input, and a row for each beat. Writes the
/// rows again with the outputs beside them, and gives their number. `-` is a standard stream.
pub fn play(
    block: &str,
    stimulus: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &SimulateOptions,
) -> Result<Outcome<usize>> {
    let (stimulus, output) = (stimulus.as_ref(), output.as_ref());
    options.monitor.watch(|reporter| {
        ensure!(options.vcd_lines.is_none(), "a stimulus has no lines: choose with --vcd-beats");
        ensure!(options.vcd.as_deref() != Some(output), "the VCD and the output need a file each");
        options.vcd.iter().try_for_each(|vcd| refuse_same_file(stimulus, vcd))?;
        let inputs = options.verilog.iter().map(PathBuf::as_path);
        inputs.chain([stimulus]).try_for_each(|input| refuse_same_file(input, output))?;

        let job = Job::new(block, options, reporter)?;
        let core = match (job.own()?, job.block.benches) {
            (Some(own), _) => memory::attach(own)?,
            (None, Benches::Clients(..)) => memory::attach(job.block.core()?)?,
            (None, Benches::Model(_)) => job.block.simulated_core()?,
        };
        let mut harness = job.harness(&core);
        let mut own_latencies = Vec::new();
        if options.keep_latency {
            harness.timing = Timing { latency: 0, ..harness.timing };
        } else if harness.timing.latency > 0 {
            own_latencies = table::own_latencies(&job.block.benches(options.seed));
        }
        let beats = options.vcd_beats.clone().unwrap_or(0..=usize::MAX);
        let traced = *beats.start()..beats.end().saturating_add(1);
        let played = table::play(harness, [stimulus, output], &own_latencies, traced)?;
        for heading in played.ignored {
            let message = format!("{block} has no port {heading:?}, so that column is left out");
            reporter.warn(WarningKind::Stimulus, message);
        }
        Ok(played.rows)
    })
}

/// What both have in common.
struct Job<'a> {
    options: &'a SimulateOptions,
    block: Configured<Block>,
    engine: widecast_sim::Engine,
    view: Option<View>,
}

impl<'a> Job<'a> {
    fn new(block: &str, options: &'a SimulateOptions, reporter: &Reporter) -> Result<Self> {
        let SimulateOptions { engine, verilog, vcd, vcd_signals, coefficients, .. } = options;
        let hardware = engine.hardware().context("a simulation needs the rtl or netlist engine")?;
        let block = widecast_registry::block(block)?.with(Parameters::new(coefficients.clone()));
        let block = block.set(&options.parameters)?;
        for vcd in vcd.iter().filter(|vcd| !is_standard_stream(vcd)) {
            verilog.iter().try_for_each(|file| refuse_same_file(file, vcd))?;
        }
        reporter.tell(Event::Working(&format!("simulating {} ({engine})", block.name)));
        let view = vcd.clone().map(|path| View { path, signals: vcd_signals.clone() });
        Ok(Self { options, block, engine: hardware, view })
    }

    /// The user's module, if there is one.
    fn own(&self) -> Result<Option<Core>> {
        let files = &self.options.verilog;
        let read = || substitute::read(&self.block.core()?, files, self.engine);
        (!files.is_empty()).then(read).transpose()
    }

    fn harness<'b>(&'b self, core: &'b Core) -> Harness<'b> {
        let (timing, seed) = (self.block.timing, self.options.seed);
        Harness { core, timing, engine: self.engine, seed, view: self.view.as_ref() }
    }
}
