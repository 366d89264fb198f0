//! `describe` and `sim`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use widecast_registry::{Parameters, block};
use widecast_sim::Engine;

use super::say;
use crate::progress;

#[derive(Args)]
pub struct Describe {
    block: String,
}

impl Describe {
    pub fn run(&self) -> Result<()> {
        say(block(&self.block)?.datasheet()?)
    }
}

#[derive(Args)]
pub struct Sim {
    block: String,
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
    pub fn run(&self, parameters: Parameters) -> Result<()> {
        let (block, mut vcd) = (block(&self.block)?.with(parameters), self.vcd.as_deref());
        let engines = [Engine::Rtl, Engine::Netlist];
        for &engine in
            self.engine.map_or(&engines[..], |only| std::slice::from_ref(&engines[only as usize]))
        {
            let spinner = progress::spinner(&format!("simulating {} ({engine})", block.name));
            let checked = block.check(engine, self.seed, vcd.take())?;
            drop(spinner);
            say(format!(
                "{} ({engine}) equals its model: {} values over {} beats, seed {}",
                block.name, checked.values, checked.beats, self.seed
            ))?;
        }
        Ok(())
    }
}
