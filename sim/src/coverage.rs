//! Refuses benches that a dead output would pass.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};
use widecast_flow::verilog::{Core, Direction};

use crate::bench::Bench;

/// Up to two different values that a bench expects of a port, in the beats that it runs.
fn two_values(bench: &Bench, port: &str, latency: usize) -> Vec<i32> {
    let mut values = bench.expected.iter().filter(|e| e.port == port).flat_map(|e| {
        let seen = bench.stimulus.beats().saturating_sub(e.latency.unwrap_or(latency));
        e.values.iter().take(seen).flatten().copied()
    });
    let first = values.next();
    first.into_iter().chain(values.find(|&value| Some(value) != first)).collect()
}

/// Between them, the benches must expect two values of each output, or give the reason for one.
pub(crate) fn check(core: &Core, latency: usize, benches: &[Bench]) -> Result<()> {
    let (module, mut excused) = (&core.module, BTreeSet::new());
    for bench in benches {
        for (port, reason) in &bench.steady {
            let fault = match two_values(bench, port, latency)[..] {
                [] => "expects nothing of it".into(),
                [from, to] => format!("expects it to go from {from} to {to}: remove the `steady`"),
                _ if reason.trim().is_empty() => "gives no reason".into(),
                _ => {
                    excused.insert(port);
                    continue;
                }
            };
            bail!("the bench \"{}\" calls {port} of {module} steady, but {fault}", bench.name);
        }
    }
    let mut unmoved = Vec::new();
    for port in core.ports.iter().filter(|port| port.direction == Direction::Output) {
        let name = &port.name;
        let values = benches.iter().flat_map(|bench| two_values(bench, name, latency));
        match Vec::from_iter(values.collect::<BTreeSet<_>>())[..] {
            [] => bail!("no bench checks the output {name} of {module}"),
            [value] if !excused.contains(name) => unmoved.push(format!(
                "the output {name} of {module} never changes from {value} in any bench, so it could be stuck. \
                 Add a stimulus that moves it or, if it is rightly constant, add \
                 `.steady(\"{name}\", \"the reason\")` to a bench that expects it"
            )),
            _ => {}
        }
    }
    ensure!(unmoved.is_empty(), unmoved.join("\n"));
    Ok(())
}
