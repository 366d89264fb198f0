//! The differential test of the kernel language: random kernels, run as Rust and as Verilog.
//!
//! [`generate`] writes Rust, and rustc compiles it through the real `#[hdl_gen]`. [`compare`] then
//! runs each kernel's `update` for some clocks, and Verilator runs its exported Verilog.

mod compare;
pub mod generate;
mod ports;
mod verilator;

pub use compare::{CLOCKS, Case, Expect, Tally, compare};

/// All that a generated kernel names.
pub mod prelude {
    pub use widecast_rtl_common::prelude::*;

    pub use crate::ports::{Clock, Mode, Nest, Pair, Phase, Port, Ports, Solo};
    pub use crate::{Case, Expect};
}

/// The `main` of one batch of the long run. Its last line is its tally.
pub fn main(cases: Vec<Case>) -> anyhow::Result<()> {
    let Tally { exported, refused, values } = compare(cases, |verilog| verilog)?;
    println!("{exported} {refused} {values}");
    Ok(())
}
