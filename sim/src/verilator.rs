//! Compiles a core with Verilator into a shared library, behind a shim that takes whole buffers.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use widecast_flow::cache;
use widecast_flow::tools::{ask_version, release, run};
use widecast_flow::verilog::{Core, Port};

use crate::vetting;

pub(crate) const VERILATOR_FLAGS: &str = "--cc -O3 --prefix Vtop --Mdir obj --x-assign unique --x-initial unique \
    --output-split 0 -Wno-fatal -Wno-lint -Wno-style";
const COMPILER_FLAGS: &str = "-std=gnu++17 -fPIC -fvisibility=hidden -w -faligned-new";
/// Verilated code is one long function. Higher levels take far longer and gain little.
const OPTIMISATION: &str = "-O1";

/// Verilator's banner, or an error that says how to get it.
pub fn verilator_version() -> Result<&'static str> {
    static VERSION: OnceLock<String> = OnceLock::new();
    if let Some(version) = VERSION.get() {
        return Ok(version);
    }
    let remedy = "Verilator 5 is needed: install your system's package (on Debian and Ubuntu: apt install verilator g++)";
    let version = ask_version(Command::new("verilator")).context(remedy)?;
    ensure!(release(&version) >= Some([5, 0]), "found {version}, but {remedy}");
    Ok(VERSION.get_or_init(|| version))
}

/// The path of the library for a core. `clocks`, `inputs` and `outputs` fix the order of a row.
pub(crate) fn library(
    core: &Core,
    clocks: &[Port],
    inputs: &[Port],
    outputs: &[Port],
) -> Result<PathBuf> {
    let (version, shim) = (verilator_version()?, shim(clocks, inputs, outputs)?);
    let key = [version, VERILATOR_FLAGS, COMPILER_FLAGS, OPTIMISATION, &shim, &core.verilog];
    let folder = cache::entry("models", &key, |folder| {
        let (runtime, work) = (runtime(version)?, folder.join("work"));
        fs::create_dir(&work)?;
        fs::write(work.join("core.v"), &core.verilog)?;
        refuse_foreign_code(&core.verilog, &work)?;
        let mut verilator = Command::new("verilator");
        run(verilator.current_dir(&work).args(VERILATOR_FLAGS.split_whitespace()).args([
            "--top-module",
            &core.module,
            "core.v",
        ]))?;
        vetting::inputs(
            &fs::read_to_string(work.join("obj/Vtop.h"))?,
            clocks.iter().chain(inputs),
        )?;
        let mut unit = String::new();
        for entry in fs::read_dir(work.join("obj"))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if name.ends_with(".cpp") {
                writeln!(unit, "#include \"obj/{name}\"")?;
            }
        }
        fs::write(work.join("model.cpp"), unit + &shim)?;
        run(compiler(&work)?
            .args([OPTIMISATION, "-shared", "-o", "../model.so", "model.cpp"])
            .arg(runtime)
            .arg("-pthread"))?;
        Ok(fs::remove_dir_all(work)?)
    });
    Ok(folder
        .with_context(|| format!("cannot build a simulation of {}", core.module))?
        .join("model.so"))
}

/// `folder` has the text as `core.v`. Macros and comments count as the preprocessor leaves them.
pub(crate) fn refuse_foreign_code(verilog: &str, folder: &Path) -> Result<()> {
    if vetting::has_directives(verilog) || vetting::foreign_code(verilog).is_some() {
        let text = run(Command::new("verilator").current_dir(folder).args(["-E", "-P", "core.v"]))?;
        if let Some(construct) = vetting::foreign_code(&text) {
            bail!("its Verilog has {construct}, which would run C++ in this process");
        }
    }
    Ok(())
}

pub(crate) fn compiler(folder: &Path) -> Result<Command> {
    let include =
        Path::new(run(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"]))?.trim())
            .join("include");
    let mut command = Command::new("c++");
    command.current_dir(folder).env("TMPDIR", folder).args(COMPILER_FLAGS.split(' '));
    command.arg("-I").arg(&include).arg("-I").arg(include.join("vltstd"));
    Ok(command)
}

/// Verilator's own runtime, compiled once for all cores.
fn runtime(version: &str) -> Result<PathBuf> {
    let folder = cache::entry("models", &[version, COMPILER_FLAGS], |folder| {
        fs::write(
            folder.join("runtime.cpp"),
            "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n",
        )?;
        run(compiler(folder)?.args(["-O1", "-c", "runtime.cpp"])).map(drop)
    })?;
    Ok(folder.join("runtime.o"))
}

/// A row of input is a mask of the clocks that rise, then each input. A row of output is what the
/// outputs showed just before that edge.
pub(crate) fn shim(clocks: &[Port], inputs: &[Port], outputs: &[Port]) -> Result<String> {
    let (mut before, mut edge) = (String::new(), String::new());
    for (bit, Port { name, .. }) in clocks.iter().enumerate() {
        writeln!(before, "        top.{name} = 0;")?;
        writeln!(edge, "        top.{name} = in[0] >> {bit} & 1;")?;
    }
    for (column, Port { name, width, .. }) in (1..).zip(inputs) {
        writeln!(before, "        top.{name} = in[{column}] & {:#x}u;", u32::MAX >> (32 - width))?;
    }
    writeln!(before, "        top.eval();")?;
    for (column, Port { name, width, signed, .. }) in outputs.iter().enumerate() {
        let spare = if *signed { 32 - width } else { 0 };
        writeln!(
            before,
            "        out[{column}] = int32_t(uint32_t(top.{name}) << {spare}) >> {spare};"
        )?;
    }
    let (in_columns, out_columns) = (inputs.len() + 1, outputs.len());
    Ok(format!(
        r#"#define API extern "C" __attribute__((visibility("default")))
double sc_time_stamp() {{ return 0; }}
struct Sim {{ VerilatedContext context; std::unique_ptr<Vtop> top; }};
API Sim* sim_new(int seed) {{
    Sim* sim = new Sim;
    sim->context.threads(1);
    sim->context.randReset(2);
    sim->context.randSeed(seed);
    sim->top.reset(new Vtop(&sim->context));
    return sim;
}}
API void sim_free(Sim* sim) {{ delete sim; }}
API void sim_run(Sim* sim, const uint32_t* in, int32_t* out, size_t rows) {{
    Verilated::threadContextp(&sim->context);
    Vtop& top = *sim->top;
    for (; rows; rows--, in += {in_columns}, out += {out_columns}) {{
{before}{edge}        top.eval();
    }}
}}
"#
    ))
}
