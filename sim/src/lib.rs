//! The Verilator binding, and the harness that compares RTL with its model.

mod bench;
mod coverage;
#[doc(hidden)]
pub mod faults;
mod harness;
#[doc(hidden)]
pub mod memory;
mod run;
mod script;
mod simulator;
mod trace;
#[doc(hidden)]
pub mod vectors;
mod verilator;
mod vetting;

pub use bench::{Bench, Sample, Stimulus};
pub use harness::{Checked, check};
pub use run::{Engine, Mismatch, Timing};
#[doc(hidden)]
pub use run::{Reference, Run};
#[doc(hidden)]
pub use script::Script;
pub use simulator::Simulator;
#[doc(hidden)]
pub use verilator::verilator_version;

/// A template with each `@SLOT@` replaced.
fn fill(template: &str, slots: &[(&str, String)]) -> String {
    let fill =
        |text: String, (slot, value): &(_, String)| text.replace(&format!("@{slot}@"), value);
    slots.iter().fold(template.to_owned(), fill)
}
