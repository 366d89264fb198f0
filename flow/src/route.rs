//! Synthesis, and place and route. Both are cached by their inputs.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;
use widecast_host::output;

use crate::board::Board;
use crate::cache;
pub use crate::device::Area;
use crate::netlist::SYNTHESIS;
use crate::tools::{NEXTPNR_LOG, Tool, YOSYS_LOG, yosys};
use crate::top::Top;

/// One clock's line in nextpnr's report, in MHz.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Speed {
    pub achieved: f64,
    pub constraint: f64,
}

pub struct Routed {
    pub area: Area,
    /// By nextpnr's names for the clock nets.
    pub clocks: BTreeMap<String, Speed>,
    /// It holds `nextpnr.log`, and `top.config` if there were pins.
    pub folder: PathBuf,
    paths: Vec<CriticalPath>,
}

impl Routed {
    /// The ends and delay of the slowest path within a clock net's domain.
    pub(crate) fn critical_path(&self, net: &str) -> Option<String> {
        let on_net = |edge: &str| edge.split_once(' ').is_some_and(|(_, name)| name == net);
        let steps = &self.paths.iter().find(|path| on_net(&path.from) && on_net(&path.to))?.path;
        let delay_ns: f64 = steps.iter().map(|step| step.delay).sum();
        // Yosys names a flip-flop after its signal.
        let name = |end: &End| end.cell.split("_TRELLIS_FF").next().map(String::from);
        let (from, to) = (name(&steps.first()?.to)?, name(&steps.last()?.to)?);
        Some(format!("{delay_ns:.2} ns from {from} to {to}"))
    }
}

#[derive(Deserialize)]
struct Report {
    fmax: BTreeMap<String, Speed>,
    utilization: BTreeMap<String, Usage>,
    #[serde(default)]
    critical_paths: Vec<CriticalPath>,
}

/// Between two clock edges, such as `posedge NET`.
#[derive(Deserialize)]
struct CriticalPath {
    from: String,
    to: String,
    path: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    delay: f64,
    to: End,
}

#[derive(Deserialize)]
struct End {
    cell: String,
}

#[derive(Deserialize)]
struct Usage {
    used: u32,
}

/// As much of Yosys's netlist as counts its cells.
#[derive(Deserialize)]
struct Netlist {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct Cell {
    r#type: String,
}

/// A design after `synth_ecp5`.
pub struct Synthesised {
    folder: PathBuf,
    module: String,
    /// Where each tool's log is copied.
    logs: Option<PathBuf>,
}

pub(crate) fn synthesis_script(module: &str) -> String {
    format!("read_verilog top.v; {SYNTHESIS} -top {module} -json top.json")
}

pub fn synthesise(verilog: &str, module: &str) -> Result<Synthesised> {
    Synthesised::new(verilog, module, None)
}

/// A tool's entry in the cache. Its log is copied to `logs`, whether it ran now or before, and
/// whether or not it failed.
fn logged_entry(
    kind: &str,
    inputs: &[&str],
    (log, logs): (&str, Option<&Path>),
    run: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let keep = |folder: &Path| match (logs, folder.join(log)) {
        (Some(logs), file) if file.exists() => output::write(&logs.join(log), fs::read(file)?),
        _ => Ok(()),
    };
    let run = |folder: &Path| run(folder).or_else(|error| keep(folder).and(Err(error)));
    let folder = cache::entry(kind, inputs, run)?;
    keep(&folder)?;
    Ok(folder)
}

impl Synthesised {
    pub(crate) fn new(verilog: &str, module: &str, logs: Option<&Path>) -> Result<Self> {
        let script = synthesis_script(module);
        let inputs = [&Tool::Yosys.find()?.version, &script, verilog];
        let folder = logged_entry("synthesis", &inputs, (YOSYS_LOG, logs), |folder| {
            fs::write(folder.join("top.v"), verilog)?;
            yosys(folder, &script)
        })?;
        Ok(Self { folder, module: module.into(), logs: logs.map(Into::into) })
    }

    /// What it takes before packing, which adds some LUT4s at the ends of carry chains.
    pub(crate) fn area(&self) -> Result<Area> {
        let netlist: Netlist = serde_json::from_slice(&fs::read(self.folder.join("top.json"))?)
            .context("cannot read Yosys's netlist")?;
        let cells = &netlist.modules.get(&self.module).context("the netlist has no top")?.cells;
        let count = |name: &str| cells.values().filter(|cell| cell.r#type == name).count() as u32;
        Ok(Area {
            lut4: count("LUT4") + 2 * count("CCU2C") + 6 * count("TRELLIS_DPR16X4"),
            flip_flops: count("TRELLIS_FF"),
            block_rams: count("DP16KD"),
            multipliers: count("MULT18X18D"),
        })
    }

    /// Whether the board's FPGA has enough of each kind of cell.
    #[doc(hidden)]
    pub fn fits(&self, board: &Board) -> Result<bool> {
        Ok(board.fpga()?.hold(self.area()?).is_ok())
    }

    /// Places and routes with the pins of `top`, or with none, as a core inside something larger.
    /// Missed timing shows in the result.
    pub fn route(&self, board: &Board, top: Option<&Top>, seed: u32) -> Result<Routed> {
        let (lpf, router) = top.map(|top| (top.lpf.as_str(), top.router)).unzip();
        let pins =
            if lpf.is_some() { "--lpf top.lpf --textcfg top.config" } else { "--out-of-context" };
        let line = format!(
            "{} {pins} --seed {seed} --json top.json --report report.json --timing-allow-fail -q -l {NEXTPNR_LOG}{}",
            board.part()?.join(" "),
            router.unwrap_or_default().option()
        );
        let netlist = self.folder.file_name().unwrap_or_default().to_string_lossy();
        let folder = logged_entry(
            "routes",
            &[&Tool::Nextpnr.find()?.version, &line, &netlist, lpf.unwrap_or_default()],
            (NEXTPNR_LOG, self.logs.as_deref()),
            |folder| {
                fs::copy(self.folder.join("top.json"), folder.join("top.json"))?;
                fs::write(folder.join("top.lpf"), lpf.unwrap_or_default())?;
                Tool::Nextpnr.run(folder, &line.split(' ').collect::<Vec<_>>())?;
                Ok(fs::remove_file(folder.join("top.json"))?)
            },
        )?;
        let report: Report = serde_json::from_slice(&fs::read(folder.join("report.json"))?)
            .context("cannot read nextpnr's report")?;
        let used = |cell: &str| {
            Ok::<_, anyhow::Error>(
                report
                    .utilization
                    .get(cell)
                    .with_context(|| format!("nextpnr's report has no {cell}"))?
                    .used,
            )
        };
        let area = Area {
            lut4: used("TRELLIS_COMB")?,
            flip_flops: used("TRELLIS_FF")?,
            block_rams: used("DP16KD")?,
            multipliers: used("MULT18X18D")?,
        };
        Ok(Routed { area, clocks: report.fmax, folder, paths: report.critical_paths })
    }
}
