//! The signals of a waveform, and the choice among them.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::{Result, bail};
use widecast_flow::verilog::{Core, Port};
use wildmatch::WildMatch;

use crate::memory;
use crate::outline::Outline;
use crate::simulator::Simulator;

/// The net of every clock. Those of the inputs, the outputs and the model's outputs follow.
pub(super) const CLOCK: usize = 0;
pub(super) const RTL: &str = "rtl";
pub(super) const MODEL: &str = "model";

pub(super) struct Signal {
    /// Its scopes, then its name.
    pub path: Vec<String>,
    pub width: usize,
    pub signed: bool,
    /// Signals that are one wire have one net.
    pub net: usize,
    pub is_port: bool,
}

impl Signal {
    pub fn name(&self) -> &str {
        &self.path[self.path.len() - 1]
    }

    pub fn scopes(&self) -> &[String] {
        &self.path[..self.path.len() - 1]
    }
}

/// A `$var` in Verilator's header.
struct Variable<'a> {
    path: Vec<String>,
    width: usize,
    code: &'a str,
}

/// The ports, with the model's after each output, then the inner signals in Verilator's `header`.
/// With them comes the net of each identifier code that is not a port's.
pub(super) fn all(
    core: &Core,
    simulator: &Simulator,
    header: &str,
) -> (Vec<Signal>, HashMap<Vec<u8>, usize>) {
    let port = |scope: &str, net, Port { name, width, signed, .. }: &Port| Signal {
        path: vec![scope.into(), name.clone()],
        width: *width,
        signed: *signed,
        net,
        is_port: true,
    };
    let Simulator { clocks, inputs, outputs, .. } = simulator;
    let mut signals = Vec::from_iter(clocks.iter().map(|clock| port(RTL, CLOCK, clock)));
    if !clocks.iter().any(|clock| clock.name == "clock") {
        let path = vec![RTL.into(), "clock".into()];
        signals.insert(0, Signal { path, width: 1, signed: false, net: CLOCK, is_port: true });
    }
    signals.extend((CLOCK + 1..).zip(inputs).map(|(net, input)| port(RTL, net, input)));
    for (net, output) in (CLOCK + 1 + inputs.len()..).zip(outputs) {
        signals.extend([port(RTL, net, output), port(MODEL, net + outputs.len(), output)]);
    }

    let within = memory::path_to_core(core);
    let (variables, outline) = (variables(header, &core.module), Outline::of(&core.verilog));
    let net_of_port = |path: &[String]| {
        let path = path.strip_prefix(&within[..]).unwrap_or(path);
        signals.iter().find(|port| port.path[0] == RTL && port.path[1..] == *path).map(|p| p.net)
    };
    let (mut of_ports, mut inner) = (HashMap::new(), Vec::new());
    for variable in variables {
        match net_of_port(&variable.path) {
            Some(net) => _ = of_ports.entry(variable.code).or_insert(net),
            None if variable.path.starts_with(&within) => inner.push(variable),
            None => {}
        }
    }

    let (first_net, mut nets) = (CLOCK + 1 + inputs.len() + 2 * outputs.len(), HashMap::new());
    for Variable { path, width, code } in without_joints(inner) {
        let next = first_net + nets.len();
        let net = of_ports.get(code).copied();
        signals.push(Signal {
            width,
            signed: outline.is_signed(&core.module, &path),
            net: net.unwrap_or_else(|| *nets.entry(code.into()).or_insert(next)),
            path: [&[RTL.into()], &path[within.len()..]].concat(),
            is_port: false,
        });
    }
    (signals, nets)
}

/// The bits and vectors under a module, with their paths from it.
fn variables<'a>(header: &'a str, module: &str) -> Vec<Variable<'a>> {
    let (mut scopes, mut variables) = (Vec::new(), Vec::new());
    for line in header.lines() {
        match Vec::from_iter(line.split_whitespace())[..] {
            ["$scope", _, name, ..] => scopes.push(name),
            ["$upscope", ..] => _ = scopes.pop(),
            ["$var", "wire", width, code, name, ..] => {
                let top = scopes.iter().position(|&scope| scope == module);
                let (Some(top), Ok(width)) = (top, width.parse()) else { continue };
                // A netlist is flat, with the hierarchy in its names.
                let path = scopes[top + 1..].iter().copied().chain(name.split('.'));
                let path = path.map(|part| part.trim_start_matches('\\').into()).collect();
                variables.push(Variable { path, width, code });
            }
            _ => {}
        }
    }
    variables
}

/// Leaves out the wires that only join an instance to its parent: `part_port` for `part.port`.
fn without_joints(mut variables: Vec<Variable<'_>>) -> Vec<Variable<'_>> {
    let joint = |variable: &Variable<'_>| match &variable.path[..] {
        [scopes @ .., part, port] => {
            Some(([scopes, &[format!("{part}_{port}")]].concat(), variable.code.to_owned()))
        }
        _ => None,
    };
    let joints = HashSet::<_>::from_iter(variables.iter().filter_map(joint));
    variables.retain(|variable| !joints.contains(&(variable.path.clone(), variable.code.into())));
    variables
}

/// The clock, and the signals that a glob names or that lie in a scope which it names. A glob starts
/// at `rtl`, within it or, failing those, at any depth. An output brings the model's value with it.
pub(super) fn chosen(mut signals: Vec<Signal>, globs: &[String]) -> Result<Vec<Signal>> {
    let mut keep = vec![globs.is_empty(); signals.len()];
    keep[0] = true;
    for glob in globs {
        let matches = |above: &str| {
            let pattern = WildMatch::new(&format!("{above}{}", glob.trim()));
            let named = |n: usize| {
                let path = &signals[n].path;
                (1..=path.len()).any(|depth| pattern.matches(&path[..depth].join(".")))
            };
            let wanted = |&n: &usize| named(n) || signals[n].path[0] == MODEL && named(n - 1);
            Vec::from_iter((0..signals.len()).filter(wanted))
        };
        let mut found = [matches(""), matches(&format!("{RTL}."))].concat();
        if found.is_empty() {
            found = matches("*.");
        }
        found.iter().for_each(|&n| keep[n] = true);
        if found.is_empty() {
            let below = signals.iter().filter_map(|signal| signal.scopes().get(1));
            let scopes = BTreeSet::from_iter(below.map(|scope| format!(", {RTL}.{scope}")));
            bail!(
                "--vcd-signals {glob} matches no signal; the scopes at the top are {MODEL}, {RTL}{}",
                String::from_iter(scopes)
            );
        }
    }
    let mut keep = keep.into_iter();
    signals.retain(|_| keep.next() == Some(true));
    Ok(signals)
}
