//! A block against its model.

use std::path::PathBuf;

use anyhow::{Context, Result};
use smart_default::SmartDefault;
use widecast_registry::Parameters;
use widecast_sim::Checked;
use widecast_spec::palplus::Coefficients;

use crate::engine::Engine;
use crate::monitor::{Event, Monitor, Outcome};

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
    /// Gets a part of the run, or the window round a mismatch, with a GTKWave save file beside it.
    pub vcd: Option<PathBuf>,
    /// PALplus tables in the place of the built-in ones.
    pub coefficients: Option<Coefficients>,
    /// Names and values of the block's parameters, as `--set` takes them.
    pub parameters: Vec<(String, String)>,
    pub monitor: Monitor,
}

/// Runs a block's benches in Verilator, and compares every output with the model's. A difference
/// is an error that downcasts to a [`crate::Mismatch`]. The arbiter and the SDRAM controller have no
/// model: clients write and read back. `widecast list` names the blocks.
pub fn simulate(block: &str, options: &SimulateOptions) -> Result<Outcome<Checked>> {
    let SimulateOptions { engine, seed, vcd, coefficients, parameters, monitor } = options;
    monitor.watch(|reporter| {
        let hardware = engine.hardware().context("a simulation needs the rtl or netlist engine")?;
        let block = widecast_registry::block(block)?.with(Parameters::new(coefficients.clone()));
        let block = block.set(parameters)?;
        reporter.tell(Event::Working(&format!("simulating {} ({engine})", block.name)));
        block.check(hardware, *seed, vcd.as_deref())
    })
}
