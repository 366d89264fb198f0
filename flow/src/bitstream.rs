//! From a top level to `top.bit` and its `manifest.json`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use widecast_host::interrupt::Scratch;
use widecast_host::output;

use crate::board::Board;
use crate::cache;
use crate::route::{Area, Routed, Synthesised};
use crate::tools::{NEXTPNR_LOG, Tool, YOSYS_LOG};
use crate::top::{Clock, Top};

/// The steps that [`build`] reports.
pub const STEPS: u64 = 3;

#[derive(Debug, Serialize, Deserialize)]
pub struct ClockResult {
    pub name: String,
    pub required_mhz: f64,
    pub achieved_mhz: f64,
}

/// The evidence that travels with a bitstream.
#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub design: String,
    pub board: String,
    pub device: String,
    #[serde(flatten)]
    pub area: Area,
    pub clocks: Vec<ClockResult>,
    pub seed: u32,
    pub tools: BTreeMap<String, String>,
    pub verilog_sha256: String,
    pub constraints_sha256: String,
    pub run_on_hardware: bool,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join("manifest.json");
        let read = || Ok::<_, anyhow::Error>(serde_json::from_slice(&fs::read(&path)?)?);
        read().with_context(|| path.display().to_string())
    }

    /// Whether it was built from exactly this Verilog and these constraints.
    pub fn is_of(&self, top: &Top) -> bool {
        self.verilog_sha256 == cache::sha256(&top.verilog)
            && self.constraints_sha256 == cache::sha256(&top.lpf)
    }
}

/// Builds a design. If it does not fit or misses timing, that is an error, and nothing is written.
pub fn build(
    design: &str,
    top: &Top,
    board: &Board,
    seed: u32,
    folder: &Path,
    step: impl Fn(&str),
) -> Result<Manifest> {
    build_with_logs(design, top, board, seed, folder, None, step)
}

/// As [`build`], but the tools' logs are left in `logs`, even if it fails.
pub fn build_with_logs(
    design: &str,
    top: &Top,
    board: &Board,
    seed: u32,
    folder: &Path,
    logs: Option<&Path>,
    step: impl Fn(&str),
) -> Result<Manifest> {
    let version = |tool: Tool| Ok((tool.name().to_owned(), tool.find()?.version.clone()));
    let tools = Tool::ALL.into_iter().map(version).collect::<Result<_>>()?;
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    for log in logs.iter().flat_map(|logs| [YOSYS_LOG, NEXTPNR_LOG].map(|name| logs.join(name))) {
        // An earlier build's log must not pass for this one's.
        if log.is_file() {
            fs::remove_file(&log).with_context(|| format!("cannot replace {}", log.display()))?;
        }
    }
    let fit = |area| {
        board.fpga()?.hold(area).with_context(|| format!("{design} does not fit {}", board.name))
    };
    step("synthesising");
    let netlist = Synthesised::new(&top.verilog, "top", logs)?;
    fit(netlist.area()?)?;
    step("placing and routing");
    let routed = netlist
        .route(board, Some(top), seed)
        .with_context(|| format!("{design} cannot be placed and routed on {}", board.name))?;
    fit(routed.area)?;
    let log = logs.unwrap_or(&routed.folder).join(NEXTPNR_LOG);
    let clocks = check_timing(&top.clocks, &routed, &log)
        .with_context(|| format!("{design} on {}, seed {seed}", board.name))?;

    step("packing the bitstream");
    let scratch = Scratch::new_in(cache::root()?)?;
    fs::copy(routed.folder.join("top.config"), scratch.path().join("top.config"))?;
    Tool::Ecppack.run(scratch.path(), &["--compress", "top.config", "top.bit"])?;
    let manifest = Manifest {
        design: design.into(),
        board: board.name.clone(),
        device: board.device.clone(),
        area: routed.area,
        clocks,
        seed,
        tools,
        verilog_sha256: cache::sha256(&top.verilog),
        constraints_sha256: cache::sha256(&top.lpf),
        run_on_hardware: false,
    };
    output::write(&folder.join("top.bit"), fs::read(scratch.path().join("top.bit"))?)?;
    output::write(&folder.join("manifest.json"), serde_json::to_string_pretty(&manifest)? + "\n")?;
    Ok(manifest)
}

/// nextpnr names a clock after any of its aliases, so each is known by its constraint.
fn check_timing(clocks: &[Clock], routed: &Routed, log: &Path) -> Result<Vec<ClockResult>> {
    let same = |clock: &Clock, constraint: f64| (constraint / clock.mhz - 1.0).abs() < 1e-3;
    for (net, speed) in &routed.clocks {
        ensure!(
            clocks.iter().any(|clock| same(clock, speed.constraint)),
            "the clock {net} has no constraint"
        );
    }
    let result = |clock: &Clock| {
        let speeds = routed.clocks.iter().filter(|(_, speed)| same(clock, speed.constraint));
        let (net, achieved) = speeds
            .map(|(net, speed)| (net, speed.achieved))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .with_context(|| format!("nextpnr did not time the {} clock", clock.name))?;
        if achieved < clock.mhz {
            let path =
                routed.critical_path(net).map(|path| format!("the critical path takes {path}; "));
            bail!(
                "timing is not met: the {} clock needs {:.2} MHz and reaches {achieved:.2}; {}try another --seed, or see {}",
                clock.name,
                clock.mhz,
                path.unwrap_or_default(),
                log.display()
            );
        }
        Ok(ClockResult {
            name: clock.name.into(),
            required_mhz: (clock.mhz * 1e6).round() / 1e6,
            achieved_mhz: (achieved * 100.0).floor() / 100.0,
        })
    };
    clocks.iter().map(result).collect()
}
