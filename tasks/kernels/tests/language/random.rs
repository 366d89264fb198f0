//! The short differential run, on the kernels that `build.rs` wrote.

use widecast_kernels::{Expect, compare};

include!(concat!(env!("OUT_DIR"), "/kernels.rs"));

#[test]
fn random_kernels_mean_the_same_in_rust_and_verilog() {
    let tally = compare(cases(), |verilog| verilog).unwrap();
    assert!(tally.exported >= 120 && tally.refused >= 15, "{tally:?}");
}

#[test]
fn the_comparison_can_fail() {
    let mut cases = cases();
    cases.retain(|case| matches!(case.expect, Expect::Export));
    cases.truncate(12);
    cases[0].expect = Expect::Refusal("Top", "no reason");
    let error = compare(cases, |verilog| verilog.replace(">>>", ">>").replace(" - ", " + "));
    let said = error.unwrap_err().to_string();
    assert!(said.contains("it exports, in spite of") && said.contains(" in Rust and "), "{said}");
}
