//! Cores in other people's projects, the mapped netlist, and the proofs.

mod export;
mod families;
mod mapped;
mod proofs;
mod review;
mod wrappers;

/// Plants a fault in some Verilog.
fn planted(verilog: &str, right: &str, wrong: &str) -> String {
    assert!(verilog.contains(right), "the Verilog no longer has `{right}`");
    verilog.replace(right, wrong)
}
