//! Every block and design as data: its summary, ports, timing and hardware, and its benches.
//!
//! The benches hold a block against its model, on every sample. The arbiter and the SDRAM controller
//! have no model, and are tested by clients that read back what they wrote.
//!
//! `list`, `describe`, `verilog`, `sim`, the block reference and the tests all read this, so a new
//! block is one entry. It serves the command, and is no interface for other programs.
#![doc(hidden)]

mod adapters;
mod benches;
mod block;
mod composite;
mod dac;
pub mod designs;
mod edtv2;
mod memory;
mod palplus;
mod parameters;
mod patterns;
pub mod ports;
mod power_up;
mod primitives;
mod receiver;
mod rgb;
mod settings;
mod signalling;
mod slicer;
pub mod stimuli;
mod studio;
mod sweeps;
mod synchroniser;

use anyhow::{Context, Result};
pub use benches::memory::SdramUnderTest;
pub use block::{Benches, Block};
pub use parameters::{Configured, Parameter, Parameters, Value};
use widecast_flow::spelling::hint;

/// All blocks, by group.
pub const GROUPS: &[(&str, &[Block])] = &[
    ("Primitives", primitives::BLOCKS),
    ("PAL and NTSC", composite::BLOCKS),
    ("Signalling", signalling::BLOCKS),
    ("Test pictures", patterns::BLOCKS),
    ("PALplus", palplus::BLOCKS),
    ("EDTV-II", edtv2::BLOCKS),
    ("Memory", memory::BLOCKS),
    ("DAC", dac::BLOCKS),
    ("Studio links", studio::BLOCKS),
    ("Slicers", slicer::BLOCKS),
    ("Receivers", receiver::BLOCKS),
    ("Bus adapters", adapters::BLOCKS),
];

/// The blocks that `--set` applies to.
fn adjustables() -> impl Iterator<Item = &'static parameters::Adjustable> {
    [
        primitives::ADJUSTABLE,
        rgb::ADJUSTABLE,
        memory::ADJUSTABLE,
        synchroniser::ADJUSTABLE,
        dac::ADJUSTABLE,
        receiver::ADJUSTABLE,
        adapters::ADJUSTABLE,
    ]
    .into_iter()
    .flatten()
}

fn entries() -> impl Iterator<Item = Block> {
    GROUPS.iter().flat_map(|(_, blocks)| *blocks).copied()
}

pub fn blocks() -> impl Iterator<Item = Configured<Block>> {
    entries().map(Configured::new)
}

pub fn block(name: &str) -> Result<Configured<Block>> {
    let found = entries().find(|block| block.name == name).map(Configured::new);
    found.with_context(|| {
        let designs = designs::DESIGNS.iter().map(|design| design.name).filter(|&d| d != name);
        let hint = hint(name, entries().map(|block| block.name).chain(designs));
        format!("there is no block {name:?}{hint}; `widecast list` names them all")
    })
}
