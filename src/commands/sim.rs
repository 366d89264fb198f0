//! `sim`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use widecast::{Coefficients, Engine, SimulateOptions};
use widecast_registry::block;

use super::output::say;
use super::progress;
use super::settings::Settings;

#[derive(Args)]
pub struct Sim {
    block: String,
    #[command(flatten)]
    settings: Settings,
    /// Fixes the random data, strobes and power-up state
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Writes a part of the run, or the window round a mismatch, with a GTKWave save file
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Simulates only the Verilog, or only Yosys's netlist of it [default: both]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Rtl,
    Netlist,
}

impl Sim {
    pub fn run(self, coefficients: Option<Coefficients>) -> Result<()> {
        let mut options = SimulateOptions::default();
        options.seed = self.seed;
        options.vcd = self.vcd;
        options.parameters = self.settings.parameters;
        options.coefficients = coefficients;
        options.monitor = progress::monitor(progress::NAMED_WARNING);
        let engines = [Engine::Rtl, Engine::Netlist];
        for &engine in
            self.engine.map_or(&engines[..], |only| std::slice::from_ref(&engines[only as usize]))
        {
            options.engine = engine;
            let checked = widecast::simulate(&self.block, &options)?.value;
            say(format!(
                "{} ({engine}) {}: {} values over {} beats, seed {}",
                self.block,
                block(&self.block)?.verdict(),
                checked.values,
                checked.beats,
                self.seed
            ))?;
            options.vcd = None;
        }
        Ok(())
    }
}
