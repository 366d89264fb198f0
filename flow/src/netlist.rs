//! What Yosys makes of a core, as Verilog that can be simulated.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::cache;
use crate::tools::{Tool, YOSYS_LOG, yosys};
use crate::verilog::Core;

/// The synthesis that bitstreams get, so that what is checked is what is built.
pub(crate) const SYNTHESIS: &str = "synth_ecp5 -nowidelut -cmp2softlogic";
/// The two cells that Yosys has no models of.
const MODELS: &str =
    concat!(include_str!("../cells/dp16kd.v"), include_str!("../cells/mult18x18d.v"));

/// A core in the ECP5's own cells.
pub struct Mapped {
    /// With each cell replaced by its model.
    pub core: Core,
    /// How many there are of each, such as `DP16KD`.
    pub cells: BTreeMap<String, usize>,
}

/// The core as Yosys understands it: flattened and optimised, before any mapping to cells.
pub fn elaborated(core: &Core) -> Result<Core> {
    let top = &core.module;
    // No `wreduce`: it leaves wires whose upper bits copy their own sign bit, which Verilator takes
    // for loops, and 5.006 can then simulate wrongly. `check` comes before `memory`, which leaves dead
    // flip-flops with no driver behind a ROM that has constant bits.
    let passes = format!(
        "hierarchy -check -top {top}; proc; select -assert-none t:$dlatch; flatten; opt -purge; \
         check -assert; memory -nomap; opt -fast -purge"
    );
    // Ours is read as it is for a bitstream. Someone else's may be SystemVerilog.
    Ok(rewrite(core, "", "", &passes).or_else(|_| rewrite(core, " -sv", "", &passes))?.0)
}

/// The core after `synth_ecp5`, with block RAMs and multipliers mapped. It is an error if a cell
/// has no model, or is in a mode that its model lacks.
pub fn mapped(core: &Core) -> Result<Mapped> {
    let top = &core.module;
    // `sat` sees only what drives the models' assertions, which must be constants.
    let passes = format!(
        "{SYNTHESIS} -top {top}; tee -q -o cells.json stat -json; delete =A:blackbox =A:whitebox; \
         read_verilog -overwrite +/ecp5/cells_sim.v; read_verilog -sv -overwrite models.v; \
         hierarchy -simcheck -top {top}; proc; flatten -wb; chformal -lower; opt_expr; opt_clean -purge; \
         sat -verify -prove-asserts t:$assert %ci* i:*; chformal -remove; \
         splitnets; rename -hide w:*; opt_expr -mux_bool; opt_merge; opt_clean -purge; memory_collect"
    );
    let (core, folder) = rewrite(core, "", MODELS, &passes).with_context(|| {
        format!("cannot model the ECP5 netlist of {top}; docs/proofs.md lists the cells and modes that have models")
    })?;
    let mut report: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.join("cells.json"))?)?;
    let cells = serde_json::from_value(report["design"]["num_cells_by_type"].take())?;
    Ok(Mapped { core, cells })
}

/// The netlist that some passes leave, and the folder where they ran.
fn rewrite(core: &Core, dialect: &str, models: &str, passes: &str) -> Result<(Core, PathBuf)> {
    let script = format!("read_verilog{dialect} core.v; {passes}; write_verilog -noattr netlist.v");
    let key = [&Tool::Yosys.find()?.version, &(script.clone() + models), core.verilog.as_str()];
    let folder = cache::entry("netlists", &key, |folder| {
        fs::write(folder.join("core.v"), &core.verilog)?;
        fs::write(folder.join("models.v"), models)?;
        yosys(folder, &script)?;
        Ok(["core.v", "models.v", YOSYS_LOG]
            .iter()
            .try_for_each(|f| fs::remove_file(folder.join(f)))?)
    })?;
    Ok((Core { verilog: fs::read_to_string(folder.join("netlist.v"))?, ..core.clone() }, folder))
}
