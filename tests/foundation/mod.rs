//! The exporter, the harness, and every block of the registry.

mod blocks;
mod commands;
mod datasheets;
mod describe;
mod exporter;
mod folded;
mod harness;
mod parameters;
mod probe;
mod simulator;

use widecast_sim::Timing;

const SEED: u64 = 1119;

/// The timing of a test's own kernel.
const fn timing(latency: usize) -> Timing {
    Timing { latency, spacing: 1, clock_hz: 13.5e6 }
}
