//! Synthesises some cores for other makers' FPGAs, and holds docs/cores.md to the sizes.

use std::collections::BTreeMap;

use widecast_flow::tools::Tool;
use widecast_registry::block;

use crate::support::Sandbox;

const PAGE: &str = include_str!("../../docs/cores.md");
const CORES: [&str; 3] = ["pal-encoder", "axis-video-in-625", "wss625-slicer"];

/// How the names of the cells start that count as LUTs, carry, flip-flops, block RAM and
/// multipliers, and then of those that take no room of their own.
type Kinds = [&'static str; 6];

fn size(core: &str, synthesis: &str, kinds: Kinds) -> [usize; 5] {
    let (sandbox, core) = (Sandbox::new(), block(core).unwrap().core().unwrap());
    sandbox.write("core.v", core.verilog);
    let script = format!(
        "read_verilog core.v; {synthesis} -top {}; check -assert; tee -q -o cells.json stat -json",
        core.module
    );
    Tool::Yosys.run(&sandbox.path(""), &["-q", "-p", &script]).unwrap();
    let mut report: serde_json::Value =
        serde_json::from_slice(&sandbox.read("cells.json")).unwrap();
    let cells: BTreeMap<String, usize> =
        serde_json::from_value(report["design"]["num_cells_by_type"].take()).unwrap();
    let mut size = [0; 5];
    for (cell, count) in cells.iter().filter(|(cell, _)| *cell != "$scopeinfo") {
        let kind = kinds.iter().position(|kind| kind.split(' ').any(|x| cell.starts_with(x)));
        let kind = kind.unwrap_or_else(|| panic!("{} has a {cell}, of no known kind", core.module));
        size.iter_mut().skip(kind).take(1).for_each(|total| *total += count);
    }
    size
}

/// Logic moves a little with Yosys's release, and even with a name. RAMs and multipliers must not.
fn agrees(row: &str, size: [usize; 5]) -> bool {
    let stated: Vec<usize> = row.split('|').flat_map(|cell| cell.trim().parse()).collect();
    stated.len() == 5
        && stated[3..] == size[3..]
        && stated.iter().zip(size).all(|(stated, found)| stated.abs_diff(found) * 10 <= *stated)
}

fn assert_sizes(family: &str, synthesis: &str, kinds: Kinds) {
    assert!(PAGE.contains(&format!("| {family} | `{synthesis}` |")), "the method has changed");
    let wrong = |core: &&str| {
        let (start, size) = (format!("| `{core}` | {family} |"), size(core, synthesis, kinds));
        let row = PAGE.lines().find_map(|line| line.strip_prefix(&start));
        let right: String = size.iter().map(|count| format!(" {count} |")).collect();
        (!row.is_some_and(|row| agrees(row, size))).then(|| format!("{start}{right}\n"))
    };
    let rows: String = CORES.iter().filter_map(wrong).collect();
    assert!(rows.is_empty(), "docs/cores.md should say:\n{rows}");
}

#[test]
fn ice40() {
    let kinds = ["SB_LUT4", "SB_CARRY", "SB_DFF", "SB_RAM40", "SB_MAC16", "GND"];
    assert_sizes("iCE40", "synth_ice40 -dsp", kinds);
}

#[test]
fn gowin() {
    let kinds = ["LUT", "ALU", "DFF", "SP DP SDP", "MULT", "MUX2_LUT GND VCC"];
    assert_sizes("Gowin", "synth_gowin -noiopads", kinds);
}

#[test]
fn xilinx() {
    let kinds = ["LUT INV SRL", "CARRY4", "FD", "RAMB", "DSP48", "MUXF"];
    assert_sizes("Xilinx", "synth_xilinx -flatten -noiopad -noclkbuf", kinds);
}
