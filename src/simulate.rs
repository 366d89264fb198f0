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
    pub monitor: Monitor,
}

/// Runs a block's benches in Verilator, and compares every output with the model's. A difference
/// is an error that downcasts to a [`crate::Mismatch`]. The arbiter and the SDRAM controller have no
/// model: clients write and read back. `widecast list` names the blocks.
pub fn simulate(block: &str, options: &SimulateOptions) -> Result<Outcome<Checked>> {
    let SimulateOptions { engine, seed, vcd, coefficients, monitor } = options;
    monitor.watch(|reporter| {
        let hardware = engine.hardware().context("a simulation needs the rtl or netlist engine")?;
        let coefficients = coefficients.clone().unwrap_or_default();
        let block = widecast_registry::block(block)?.with(Parameters { coefficients });
        reporter.tell(Event::Working(&format!("simulating {} ({engine})", block.name)));
        block.check(hardware, *seed, vcd.as_deref())
    })
}
