//! Runs kernels both ways.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow, bail, ensure};
use widecast_flow::verilog::{Core, Direction};
use widecast_rtl_common::step::{Pass, during};

use crate::ports::{Clock, Ports};
use crate::verilator;

/// How long each kernel runs. The first clock is a reset.
pub const CLOCKS: usize = 128;

#[derive(Clone, Copy)]
pub enum Expect {
    Export,
    /// It may be refused. If it is not, it must be right.
    Either,
    /// The block's type, and part of the reason.
    Refusal(&'static str, &'static str),
}

pub struct Case {
    pub name: &'static str,
    pub block: Box<dyn Ports>,
    pub expect: Expect,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub exported: usize,
    pub refused: usize,
    /// Outputs compared, over all clocks.
    pub values: usize,
}

/// Fails with every kernel that differs, or is wrongly refused or exported. `tamper` sees the
/// Verilog before Verilator does.
pub fn compare(cases: Vec<Case>, tamper: impl Fn(String) -> String) -> Result<Tally> {
    let mut rng = fastrand::Rng::with_seed(
        cases.iter().flat_map(|case| case.name.bytes()).map(u64::from).sum(),
    );
    let clocks: Vec<Clock> = (0..CLOCKS).map(|n| Clock::new(&mut rng, n == 0)).collect();
    let (mut tally, mut faults) = (Tally::default(), Vec::new());
    let (mut cores, mut in_rust) = (Vec::new(), Vec::new());
    for mut case in cases {
        let outcome = catch_unwind(AssertUnwindSafe(|| try_case(&mut case, &clocks)));
        match outcome.unwrap_or_else(|_| Err(anyhow!("it panics"))) {
            Ok(Some((core, outputs))) => {
                cores.push(Core { verilog: tamper(core.verilog), ..core });
                in_rust.push((case.name, outputs));
            }
            Ok(None) => tally.refused += 1,
            Err(fault) => faults.push(format!("{}: {fault:#}", case.name)),
        }
    }

    let (in_verilator, mut column) = (verilator::run(&cores, &clocks)?, 0);
    for (core, (name, rows)) in cores.iter().zip(in_rust) {
        let ports: Vec<_> =
            core.ports.iter().filter(|port| port.direction == Direction::Output).collect();
        ensure!(ports.len() == rows[0].len(), "{name} has other outputs in Verilog");
        let places = (1..CLOCKS).flat_map(|clock| (0..ports.len()).map(move |port| (clock, port)));
        let mut values =
            places.map(|(clock, n)| (clock, n, rows[clock][n], in_verilator[clock][column + n]));
        match values.find(|(.., rust, verilog)| rust != verilog) {
            Some((clock, n, rust, verilog)) => faults.push(format!(
                "{name}: at clock {clock}, {} is {rust} in Rust and {verilog} in Verilog\n{}",
                ports[n].name, core.verilog
            )),
            None => tally.values += (CLOCKS - 1) * ports.len(),
        }
        column += ports.len();
        tally.exported += 1;
    }
    ensure!(faults.is_empty(), "{} kernels are at fault\n{}", faults.len(), faults.join("\n"));
    Ok(tally)
}

/// The core and Rust's outputs at each clock, unless it is rightly refused.
fn try_case(case: &mut Case, clocks: &[Clock]) -> Result<Option<(Core, Vec<Vec<i64>>)>> {
    match (Core::export(case.name, &*case.block), case.expect) {
        (Ok(_), Expect::Refusal(_, reason)) => bail!("it exports, in spite of {reason:?}"),
        (Ok(core), _) => {
            let outputs = clocks.iter().map(|clock| step(&mut *case.block, *clock));
            Ok(Some((core, outputs.collect::<Result<_>>()?)))
        }
        (Err(error), Expect::Export) => Err(error),
        (Err(_), Expect::Either) => Ok(None),
        (Err(error), Expect::Refusal(block, reason)) => {
            let said = format!("{error:#}");
            ensure!(
                said.contains(block) && said.contains(reason),
                "no {block} or {reason:?} in: {said}"
            );
            Ok(None)
        }
    }
}

/// Runs every `update` until no wire changes, reads the outputs, and clocks the registers.
fn step(block: &mut dyn Ports, mut clock: Clock) -> Result<Vec<i64>> {
    let pass = Pass { edge: false, clock: true, reset: clock.reset, enable: true };
    let mut outputs = Vec::new();
    block.drive(&mut clock);
    let settled = during(pass, || {
        let settled = (0..100).any(|_| {
            block.update_all();
            !block.has_changed()
        });
        block.show(&mut outputs);
        settled
    });
    ensure!(settled, "it exports, but its wires never settle in Rust");
    during(Pass { edge: true, ..pass }, || block.update_all());
    Ok(outputs)
}
