//! Faults that the harness must catch.

use widecast_flow::verilog::Core;
use widecast_rtl_common::prelude::*;
use widecast_sim::{Bench, Engine, Mismatch, Stimulus, Timing, check};

use super::{SEED, timing};

fn caught(core: &Core, timing: Timing, benches: &[Bench]) -> Mismatch {
    check(core, timing, benches, Engine::Rtl, SEED, None).unwrap_err().downcast().unwrap()
}

#[derive(LogicBlock, Default)]
struct Accumulator {
    x: Signal<In, U<16>>,
    total: Reg<U<16>, Out>,
}

impl Logic for Accumulator {
    #[hdl_gen]
    fn update(&mut self) {
        self.total.next = (self.total.val() + self.x.val()).into();
    }
}

fn accumulator() -> (Core, [Bench; 1]) {
    let totals = (1..=300).map(|n| n * (n + 1) / 2);
    let bench = Bench::new("ramp", Stimulus::default().input("x", 1..=300)).expect("total", totals);
    (Core::export("accumulator", &Strobed::new(Accumulator::default())).unwrap(), [bench])
}

#[test]
fn only_the_true_latency_passes() {
    let (core, benches) = accumulator();
    check(&core, timing(1), &benches, Engine::Rtl, SEED, None).unwrap();
    for (latency, shown) in [(0, 0), (2, 3)] {
        let found = caught(&core, timing(latency), &benches);
        assert_eq!((found.beat, found.model, found.rtl), (0, 1, shown));
    }
}

#[test]
fn a_register_without_reset_is_found() {
    let (mut core, benches) = accumulator();
    assert!(core.verilog.contains("if (reset)"));
    core.verilog = core.verilog.replace("if (reset)", "if (1'b0)");
    assert_eq!(caught(&core, timing(1), &benches).beat, 0);
}

#[test]
fn an_output_that_no_bench_checks_is_an_error() {
    let idle = [Bench::new("idle", Stimulus::default().input("x", 0..9))];
    let error = check(&accumulator().0, timing(1), &idle, Engine::Rtl, SEED, None).unwrap_err();
    assert!(error.to_string().contains("no bench checks the output total"), "{error}");
}

/// Checks the accumulator against benches that each add one number for nine beats.
fn adding(benches: &[(i32, Option<(&str, &str)>)]) -> String {
    let bench = |&(x, steady): &(i32, Option<(&str, &str)>)| {
        let bench = Bench::new("adding", Stimulus::idle(9).constant("x", x));
        let bench = bench.expect("total", (1..=9).map(|n| n * x));
        steady.into_iter().fold(bench, |bench, (port, reason)| bench.steady(port, reason))
    };
    let benches: Vec<_> = benches.iter().map(bench).collect();
    let outcome = check(&accumulator().0, timing(1), &benches, Engine::Rtl, SEED, None);
    outcome.map_or_else(|error| error.to_string(), |_| "passes".into())
}

#[test]
fn an_output_that_never_changes_needs_a_true_reason() {
    let reason = Some(("total", "nothing is added"));
    for (benches, expected) in [
        (&[(0, None)][..], "never changes from 0 in any bench"),
        (&[(0, None), (0, None)], "add `.steady(\"total\", \"the reason\")`"),
        (&[(0, reason)], "passes"),
        (&[(0, None), (1, None)], "passes"),
        (&[(1, reason)], "expects it to go from 1 to 2"),
        (&[(0, Some(("total", " ")))], "gives no reason"),
        (&[(1, Some(("totl", "a slip")))], "expects nothing of it"),
    ] {
        let said = adding(benches);
        assert!(said.contains(expected), "{benches:?}: {said}");
    }
}

#[test]
fn a_change_that_the_stimulus_never_reaches_does_not_count() {
    let bench = Bench::new("short", Stimulus::default().input("x", [0, 0, 5]));
    let benches = [bench.expect("total", [0, 0, 5])];
    let error = check(&accumulator().0, timing(1), &benches, Engine::Rtl, SEED, None).unwrap_err();
    assert!(error.to_string().contains("never changes"), "{error}");
}
