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
use widecast_host::interrupt::Scratch;

use crate::vetting;

const VERILATOR_FLAGS: &str = "--cc -O3 --prefix Vtop --Mdir obj --x-assign unique --x-initial unique \
    --output-split 0 --no-timing -Wno-fatal -Wno-lint -Wno-style";
const TRACE: &str = "--trace";
const COMPILER_FLAGS: &str = "-std=gnu++17 -fPIC -fvisibility=hidden -w -faligned-new -pthread";
const SHIM: &str = include_str!("shim.cpp");
const RUNTIME: &str = include_str!("runtime.cpp");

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

/// How a model is built, beyond what all have in common.
pub(crate) struct Recipe<'a> {
    pub verilator_flags: &'a [&'a str],
    /// Verilog of our own that goes before the core's. It may call C++.
    pub prelude: &'a str,
    /// C++ that goes before the model, and is compiled once: for a small core it is most of the work.
    pub header: &'a str,
    /// C++ that goes after it, with `@SHIM@` where the shim goes.
    pub wrapper: &'a str,
    /// More of Verilator's runtime, by the names of its files.
    pub runtime: &'a [&'a str],
    pub optimisation: &'a str,
}

const PLAIN: Recipe<'_> = Recipe {
    verilator_flags: &[],
    prelude: "",
    header: "#include \"verilated.h\"\n",
    wrapper: "@SHIM@",
    runtime: &[],
    // Verilated code is one long function. Higher levels take far longer and gain little.
    optimisation: "-O1",
};
const TRACED: Recipe<'_> = Recipe {
    verilator_flags: &[TRACE, "--no-trace-params"],
    runtime: &["verilated_vcd_c"],
    ..PLAIN
};

/// The path of the library for a core. Its clocks, inputs and outputs fix the order of a row. A
/// `traced` one can dump its inner signals.
pub(crate) fn library(core: &Core, ports: [&[Port]; 3], traced: bool) -> Result<PathBuf> {
    build(core, ports, if traced { &TRACED } else { &PLAIN })
}

pub(crate) fn build(core: &Core, ports: [&[Port]; 3], recipe: &Recipe<'_>) -> Result<PathBuf> {
    let (Core { module, verilog, .. }, [clocks, inputs, outputs]) = (core, ports);
    let &Recipe { verilator_flags, prelude, header, wrapper, runtime, optimisation } = recipe;
    let shim = shim(clocks, inputs, outputs, verilator_flags.contains(&TRACE))?;
    let shim = crate::fill(wrapper, &[("SHIM", shim)]);
    let tools = [verilator_version()?, VERILATOR_FLAGS, COMPILER_FLAGS, optimisation, RUNTIME];
    let key =
        [&tools, verilator_flags, runtime, &[prelude, header, &shim, module, verilog]].concat();
    let folder = cache::entry("models", &key, |folder| {
        let work = Scratch::new_in(folder)?;
        let ports = verilate(work.path(), module, [prelude, verilog], verilator_flags)?;
        vetting::inputs(&ports, clocks.iter().chain(inputs))?;
        fs::write(work.path().join("model.cpp"), one_unit(work.path())? + &shim)?;
        let mut compiler = compiler(work.path())?;
        compiler.args([optimisation, "-shared", "-o", "../model.so", "model.cpp", "-include"]);
        compiler.arg(compiled("header.h", header, optimisation)?);
        let more = runtime.iter().map(|name| format!("#include \"{name}.cpp\"\n"));
        for source in more.chain([RUNTIME.into()]) {
            compiler.arg(compiled("runtime.cpp", &source, PLAIN.optimisation)?.with_extension("o"));
        }
        run(&mut compiler).map(drop)
    });
    Ok(folder.with_context(|| format!("cannot build a simulation of {module}"))?.join("model.so"))
}

/// Turns Verilog, after a prelude, into C++ in a folder. Gives the header that declares its ports.
pub(crate) fn verilate(
    folder: &Path,
    top: &str,
    [prelude, verilog]: [&str; 2],
    flags: &[&str],
) -> Result<String> {
    fs::write(folder.join("core.v"), verilog)?;
    refuse_foreign_code(verilog, folder)?;
    fs::write(folder.join("core.v"), [prelude, verilog].concat())?;
    let mut verilator = Command::new("verilator");
    verilator.current_dir(folder).args(VERILATOR_FLAGS.split_whitespace()).args(flags);
    run(verilator.args(["--top-module", top, "core.v"]))?;
    Ok(fs::read_to_string(folder.join("obj/Vtop.h"))?)
}

/// Includes all of the C++, so that Verilator's headers are compiled once.
pub(crate) fn one_unit(folder: &Path) -> Result<String> {
    let (mut unit, mut tracing) = (String::new(), String::new());
    for entry in fs::read_dir(folder.join("obj"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".cpp") {
            let part = if name.contains("__Trace") { &mut tracing } else { &mut unit };
            writeln!(part, "#include \"obj/{name}\"")?;
        }
    }
    // The tracing is long, and runs for few clocks.
    Ok(format!(
        "{unit}#pragma GCC push_options\n#pragma GCC optimize \"O0\"\n{tracing}#pragma GCC pop_options\n"
    ))
}

/// `folder` has the text as `core.v`. Macros and comments count as the preprocessor leaves them.
fn refuse_foreign_code(verilog: &str, folder: &Path) -> Result<()> {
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

/// The path of a source or a header that has been compiled once, for all cores.
pub(crate) fn compiled(name: &str, text: &str, optimisation: &str) -> Result<PathBuf> {
    let key = [verilator_version()?, COMPILER_FLAGS, optimisation, name, text];
    let folder = cache::entry("models", &key, |folder| {
        fs::write(folder.join(name), text)?;
        run(compiler(folder)?.args(optimisation.split(' ')).args(["-c", name])).map(drop)
    })?;
    Ok(folder.join(name))
}

fn shim(clocks: &[Port], inputs: &[Port], outputs: &[Port], traced: bool) -> Result<String> {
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
    let slots = [
        ("TRACED", u8::from(traced).to_string()),
        ("IN_COLUMNS", (inputs.len() + 1).to_string()),
        ("OUT_COLUMNS", outputs.len().to_string()),
        ("BEFORE_EDGE", before),
        ("EDGE", edge),
    ];
    Ok(crate::fill(SHIM, &slots))
}
