//! The Verilator binding, and the harness that compares RTL with its model.

mod batch;
mod bench;
mod coverage;
#[doc(hidden)]
pub mod faults;
mod harness;
#[doc(hidden)]
pub mod memory;
mod outline;
mod program;
mod run;
mod script;
mod simulator;
#[doc(hidden)]
pub mod substitute;
#[doc(hidden)]
pub mod table;
mod trace;
#[doc(hidden)]
pub mod vectors;
mod verilator;
mod vetting;
mod window;

#[doc(hidden)]
pub use batch::Reference;
pub use bench::{Bench, Sample, Stimulus};
#[doc(hidden)]
pub use harness::Harness;
pub use harness::{Checked, check};
#[doc(hidden)]
pub use program::program;
#[doc(hidden)]
pub use run::Run;
pub use run::{Engine, Mismatch, Timing};
#[doc(hidden)]
pub use script::Script;
pub use simulator::Simulator;
#[doc(hidden)]
pub use trace::View;
#[doc(hidden)]
pub use verilator::verilator_version;
#[doc(hidden)]
pub use window::Window;

/// A template with each `@SLOT@` replaced.
fn fill(template: &str, slots: &[(&str, String)]) -> String {
    let fill =
        |text: String, (slot, value): &(_, String)| text.replace(&format!("@{slot}@"), value);
    slots.iter().fold(template.to_owned(), fill)
}
