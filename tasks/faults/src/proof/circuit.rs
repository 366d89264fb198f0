//! A core as Yosys reduces it to gates and registers, with its RAMs cut out.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result};
use widecast_flow::cache;
use widecast_flow::tools::Tool;

use super::gates::Bit;

/// Tables become logic. The ports of a RAM become those of the core, such as `NAME.RD_ADDR`.
const PASSES: &str = "proc -norom; flatten; opt_merge; opt_clean -purge; memory_collect; \
    memory_map -rom-only; expose -evert t:$mem_v2; aigmap; techmap; aigmap; setundef -zero; \
    write_aiger -ascii -symbols core.aag";

/// Its bits number its own nodes.
#[derive(Default)]
pub struct Circuit {
    pub nodes: usize,
    /// The bits of each port, the lowest first.
    pub inputs: BTreeMap<String, Vec<Bit>>,
    pub outputs: BTreeMap<String, Vec<Bit>>,
    /// Each register's value, and its next.
    pub registers: Vec<[Bit; 2]>,
    /// Each gate's output and inputs, after those that drive it.
    pub gates: Vec<[Bit; 3]>,
}

impl Circuit {
    pub fn of(verilog: &str, top: &str) -> Result<Self> {
        let script =
            format!("read_verilog -nomem2reg core.v; hierarchy -check -top {top}; {PASSES}");
        let key = [&Tool::Yosys.find()?.version, &script, verilog];
        let folder = cache::entry("faults", &key, |folder| {
            fs::write(folder.join("core.v"), verilog)?;
            Tool::Yosys.run(folder, &["-q", "-p", &script]).map(drop)
        })?;
        Self::read(&fs::read_to_string(folder.join("core.aag"))?)
            .context("cannot read Yosys's AIGER")
    }

    /// AIGER's text has a line of counts, then inputs, registers, outputs, gates and names.
    fn read(text: &str) -> Option<Self> {
        let mut lines = text.strip_prefix("aag ")?.lines();
        let [[last, inputs, registers, outputs, gates]] = rows(&mut lines, 1)?[..] else {
            return None;
        };
        let inputs = rows::<1>(&mut lines, inputs)?;
        let registers = rows(&mut lines, registers)?;
        let outputs = rows::<1>(&mut lines, outputs)?;
        let gates: Vec<[Bit; 3]> = rows(&mut lines, gates)?;
        let is_ordered = gates.is_sorted() && gates.iter().all(|[out, a, b]| out > a.max(b));
        let mut circuit = Self { nodes: last as usize + 1, registers, gates, ..Self::default() };
        for line in lines.take_while(|line| *line != "c") {
            let (place, names) = line.split_once(' ')?;
            let (ports, bits) = match place.split_at(1).0 {
                "i" => (&mut circuit.inputs, &inputs),
                "o" => (&mut circuit.outputs, &outputs),
                _ => continue,
            };
            let [bit] = *bits.get(place[1..].parse::<usize>().ok()?)?;
            for name in names.split(' ') {
                let indexed = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
                let (name, index) = indexed.unwrap_or((name, "0"));
                let (port, index) =
                    (ports.entry(name.into()).or_default(), index.parse::<usize>().ok()?);
                port.resize(port.len().max(index + 1), 0);
                port[index] = bit;
            }
        }
        is_ordered.then_some(circuit)
    }

    pub fn output(&self, name: &str) -> Result<&[Bit]> {
        Ok(self.outputs.get(name).with_context(|| format!("Yosys left no output {name}"))?)
    }

    /// The names of the RAMs.
    pub fn rams(&self) -> impl Iterator<Item = &str> {
        self.inputs.keys().filter_map(|name| name.strip_suffix(".RD_DATA"))
    }
}

/// The first numbers of each of some lines.
fn rows<const N: usize>(lines: &mut std::str::Lines<'_>, count: Bit) -> Option<Vec<[Bit; N]>> {
    let row = |_| {
        let numbers = lines.next()?.split(' ').take(N).map(|number| number.parse().ok());
        numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    (0..count).map(row).collect()
}
