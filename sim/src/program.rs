//! Compiles a Verilog bench that keeps its own time into a program.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use widecast_flow::cache;
use widecast_flow::tools::run;
use widecast_host::interrupt::Scratch;

use crate::verilator::{compiled, compiler, one_unit, verilator_version};

const VERILATOR_FLAGS: &str = "--cc --main --timing -O3 --prefix Vtop --Mdir obj --output-split 0 \
    -Wno-fatal -Wno-lint -Wno-style";
/// Delays are coroutines.
const COMPILER_FLAGS: &str = "-std=gnu++20 -O1 -DVL_TIME_CONTEXT";
const RUNTIME: &str = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n\
    #include \"verilated_timing.cpp\"\n";

/// The program that runs `module`. It is built unless the cache has it.
pub fn program(verilog: &str, module: &str) -> Result<PathBuf> {
    let key = [verilator_version()?, VERILATOR_FLAGS, COMPILER_FLAGS, module, verilog];
    let folder = cache::entry("programs", &key, |folder| {
        let scratch = Scratch::new_in(folder)?;
        let (work, mut verilator) = (scratch.path(), Command::new("verilator"));
        fs::write(work.join("bench.v"), verilog)?;
        verilator.current_dir(work).args(VERILATOR_FLAGS.split_whitespace());
        run(verilator.args(["--top-module", module, "bench.v"]))?;
        fs::write(work.join("bench.cpp"), one_unit(work)?)?;
        let runtime = compiled("runtime.cpp", RUNTIME, COMPILER_FLAGS)?.with_extension("o");
        let mut compiler = compiler(work)?;
        compiler.args(COMPILER_FLAGS.split(' ')).args(["-o", "../program", "bench.cpp"]);
        run(compiler.arg(runtime)).map(drop)
    })?;
    Ok(folder.join("program"))
}
