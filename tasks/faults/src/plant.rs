//! Writes Verilog that has all of a sample of faults, each behind a test of [`CHOSEN`].

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::{Context, Result};
use widecast_flow::verilog::{Core, Direction, Port};
use widecast_sim::faults::{CHOSEN, MEASURING, Reached, TOGGLED};

use crate::Share;
use crate::module::{Module, Net, modules};
use crate::sites::{Fault, is_sink};

/// The width of [`CHOSEN`] where it is a port.
pub const CHOSEN_BITS: usize = 16;

/// Text to put at some bytes of a file. None has a line break, so lines keep their numbers.
#[derive(Default)]
struct Insertions(BTreeMap<usize, String>);

impl Insertions {
    fn at(&mut self, byte: usize) -> &mut String {
        self.0.entry(byte).or_default()
    }

    /// Faults are numbered from 1. `hosts` has the module that stands for each exported one.
    fn of(faults: &[Fault], hosts: &[&Module<'_>]) -> Self {
        let mut insertions = Self::default();
        for (number, fault) in (1..).zip(faults) {
            let module = hosts[fault.module];
            for (expression, new) in &fault.changes {
                let span = &module.expressions[*expression].span;
                *insertions.at(module.tokens[span.start].at) +=
                    &format!("({CHOSEN} == {number} ? ({new}) : (");
                *insertions.at(module.tokens[span.end - 1].end()) += "))";
            }
        }
        insertions
    }

    fn apply(self, verilog: &str) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for (byte, insertion) in self.0 {
            text.extend([&verilog[done..byte], &insertion]);
            done = byte;
        }
        text + &verilog[done..]
    }
}

/// The exported core, with [`CHOSEN`] as a port of every module.
pub fn for_proof(core: &Core, exported: &[Module<'_>], faults: &[Fault]) -> String {
    let mut insertions = Insertions::of(faults, &Vec::from_iter(exported));
    for module in exported {
        for (n, &bracket) in module.port_lists.iter().enumerate() {
            *insertions.at(module.tokens[bracket].end()) += &match n {
                0 => format!("input wire [{}:0] {CHOSEN},", CHOSEN_BITS - 1),
                _ => format!(".{CHOSEN}({CHOSEN}),"),
            };
        }
    }
    insertions.apply(&core.verilog)
}

/// What the benches drive, with faults and toggle monitors in the exported modules alone.
pub struct ForSimulation {
    pub core: Core,
    /// The exported file's line for each line whose coverage counts.
    lines: BTreeMap<usize, usize>,
    /// The name and the bits of each monitor, by its key.
    monitors: Vec<(String, usize)>,
}

impl ForSimulation {
    pub fn new(simulated: &Core, exported: &[Module<'_>], faults: &[Fault]) -> Result<Self> {
        let all = modules(&simulated.verilog)?;
        let host = |module: &Module<'_>| {
            all.iter().find(|host| host.is_like(module)).with_context(|| {
                format!("the benches do not drive {} as it is exported", module.tokens[1].text)
            })
        };
        let hosts: Vec<_> = exported.iter().map(host).collect::<Result<_>>()?;
        let mut insertions = Insertions::of(faults, &hosts);
        let mut this =
            Self { core: simulated.clone(), lines: BTreeMap::new(), monitors: Vec::new() };

        // The monitors need a clock, even where the core has none.
        if !simulated.ports.iter().any(Port::is_clock) {
            *insertions.at(all[0].tokens[2].end()) += "input wire clock,";
            let name = "clock".into();
            this.core.ports.push(Port {
                name,
                direction: Direction::Input,
                width: 1,
                signed: false,
            });
        }
        let clock = this.core.ports.iter().find(|port| port.is_clock()).context("no clock")?;
        let clock = format!("{}.{}", simulated.module, clock.name);
        for (n, (module, host)) in exported.iter().zip(hosts).enumerate() {
            let end = host.tokens.len() - 1;
            *insertions.at(host.tokens[end].at) += &this.monitor(host, n == 0, &clock)?;
            let lines =
                host.tokens[..end].iter().zip(&module.tokens).map(|(a, b)| (a.line, b.line));
            this.lines.extend(lines);
        }
        this.core.verilog = insertions.apply(&simulated.verilog);
        Ok(this)
    }

    /// Gathers the bits of each net that have been 1, and those that have been 0. A child's input
    /// is its parent's net.
    fn monitor(&mut self, module: &Module<'_>, is_top: bool, clock: &str) -> Result<String> {
        let (mut registers, mut gather, mut report) = (String::new(), String::new(), String::new());
        let is_watched = |net: &&Net<'_>| {
            let is_own = !net.is_input || is_top && !net.name.ends_with("clock");
            is_own && !net.is_array && !is_sink(net.name)
        };
        for &Net { name, width, .. } in module.nets.iter().filter(is_watched) {
            for low in (0..width).step_by(32) {
                let (key, bits) = (self.monitors.len(), 32.min(width - low));
                let part = match width {
                    ..=32 => name.into(),
                    _ => format!("{name}[{}:{low}]", low + bits - 1),
                };
                let [ones, zeros] = ["ones", "zeros"].map(|of| format!("widecast_{of}_{key}"));
                write!(registers, "reg [{}:0] {ones} = 0, {zeros} = 0; ", bits - 1)?;
                write!(gather, "{ones} = {ones} | {part}; {zeros} = {zeros} | ~{part}; ")?;
                write!(report, "{TOGGLED}({key}, {ones} & {zeros}); ")?;
                self.monitors.push((format!("{}.{part}", module.tokens[1].text), bits));
            }
        }
        Ok(format!(
            "{registers}always @(posedge {clock}) if ({MEASURING}()) begin {gather}end final begin {report}end "
        ))
    }

    /// The share of branches that ran, and the exported lines of the others.
    pub fn line_coverage(&self, reached: &Reached) -> (Share, Vec<usize>) {
        // Every process runs, so only the branches within one say anything.
        let points = reached.points.iter().filter(|((_, name), _)| !name.ends_with("block"));
        let points = points.filter_map(|((line, _), &ran)| Some((*self.lines.get(line)?, ran)));
        let missed = Vec::from_iter(points.clone().filter(|(_, ran)| !ran).map(|(line, _)| line));
        (Share { part: points.clone().count() - missed.len(), whole: points.count() }, missed)
    }

    /// The share of bits that toggled, and the nets that have others, with a mask of those.
    pub fn toggle_coverage(&self, reached: &Reached) -> (Share, Vec<(String, u32)>) {
        let (mut share, mut still) = (Share::default(), Vec::new());
        for (key, (name, bits)) in self.monitors.iter().enumerate() {
            let missed = !reached.toggled.get(&key).unwrap_or(&0) & u32::MAX >> (32 - bits);
            share += Share { part: bits - missed.count_ones() as usize, whole: *bits };
            still.extend((missed != 0).then(|| (name.clone(), missed)));
        }
        (share, still)
    }
}
