//! `sim`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use widecast::{Coefficients, Engine, Mismatch, SimulateOptions};
use widecast_host::output::is_standard_stream;
use widecast_registry::block;

use super::output::say;
use super::progress;
use super::settings::Settings;
use super::sim_design::OnBoard;
use super::waveform::{Waveform, beat_range, line_range};

#[derive(Args)]
pub struct Sim {
    #[arg(value_name = "BLOCK|DESIGN")]
    block: String,
    #[command(flatten)]
    settings: Settings,
    /// Fixes the random data, strobes and power-up state
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Simulates only the Verilog, or only Yosys's netlist of it [default: both; rtl for --stimulus]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    /// Runs your own module, with the block's name and ports, in the place of ours. Repeat it for
    /// more files
    #[arg(long, value_name = "FILE")]
    verilog: Vec<PathBuf>,
    /// Plays a CSV file instead of the benches: a column for each input, a row for each beat
    #[arg(long, value_name = "FILE")]
    stimulus: Option<PathBuf>,
    /// Gets the rows of --stimulus, each with the outputs that it causes [default: standard output],
    /// or what a design's pins carry
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Leaves those outputs on the beats where they show
    #[arg(long, requires = "stimulus")]
    keep_latency: bool,
    #[command(flatten)]
    waveform: Waveform,
    /// The lines to trace; later frames count on from the last line of the first. After a mismatch
    /// the trace has the window round that instead
    #[arg(long, value_name = "FIRST-LAST", requires = "vcd", value_parser = line_range)]
    vcd_lines: Option<RangeInclusive<usize>>,
    /// Or the beats to trace, from 0
    #[arg(long, value_name = "FIRST-LAST", requires = "vcd", value_parser = beat_range)]
    vcd_beats: Option<RangeInclusive<usize>>,
    #[command(flatten)]
    on_board: OnBoard,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Rtl,
    Netlist,
}

impl Sim {
    pub fn run(self, coefficients: Option<Coefficients>) -> Result<()> {
        if self.on_board.is_meant(&self.block) {
            return self.on_board.run(&self.block, self.output, coefficients);
        }
        block(&self.block)?;
        let mut options = SimulateOptions::default();
        options.seed = self.seed;
        options.parameters = self.settings.parameters;
        options.verilog = self.verilog;
        options.keep_latency = self.keep_latency;
        options.vcd = self.waveform.vcd;
        options.vcd_signals = self.waveform.vcd_signals;
        options.vcd_lines = self.vcd_lines;
        options.vcd_beats = self.vcd_beats;
        options.coefficients = coefficients;
        options.monitor = progress::monitor(progress::NAMED_WARNING);
        let only = self.engine.map(|engine| [Engine::Rtl, Engine::Netlist][engine as usize]);
        options.engine = only.unwrap_or(Engine::Rtl);
        if let Some(stimulus) = self.stimulus {
            return play(&self.block, &stimulus, &self.output.unwrap_or("-".into()), &options);
        }
        ensure!(self.output.is_none(), "a block's benches write no output: -o needs --stimulus");
        check(&self.block, &options)?;
        if only.is_some() {
            return Ok(());
        }
        (options.engine, options.vcd) = (Engine::Netlist, None);
        match check(&self.block, &options) {
            Err(error) if !options.verilog.is_empty() && !error.is::<Mismatch>() => Err(error)
                .context("Yosys makes no netlist of your Verilog; --engine rtl leaves that out"),
            outcome => outcome,
        }
    }
}

fn check(name: &str, options: &SimulateOptions) -> Result<()> {
    let checked = widecast::simulate(name, options)?.value;
    say(format!(
        "{name} ({}) {}: {} values over {} beats, seed {}",
        options.engine,
        block(name)?.verdict(),
        checked.values,
        checked.beats,
        options.seed
    ))
}

fn play(name: &str, stimulus: &Path, output: &Path, options: &SimulateOptions) -> Result<()> {
    let rows = widecast::play(name, stimulus, output, options)?.value;
    if is_standard_stream(output) || options.vcd.as_deref().is_some_and(is_standard_stream) {
        return Ok(());
    }
    let latency =
        match (block(name)?.set(&options.parameters)?.timing.latency, options.keep_latency) {
            (0, _) => String::new(),
            (beats, true) => format!("; outputs are {beats} beats late"),
            (beats, false) => format!("; its latency of {beats} beats is taken out"),
        };
    say(format!(
        "{name} ({}) played {rows} rows into {}{latency}",
        options.engine,
        output.display()
    ))
}
