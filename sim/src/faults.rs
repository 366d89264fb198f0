//! Runs a core's benches on Verilog that has many faults in it, one of which is chosen for each run.
//!
//! `./run faults` writes that Verilog. It reads [`CHOSEN`], and tells of its nets through [`TOGGLED`].
#![allow(unsafe_code, reason = "the model is a C++ library, built and loaded at run time")]

use std::collections::BTreeMap;
use std::ffi::{CString, c_char, c_int};
use std::fmt::{self, Write};
use std::fs;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use widecast_flow::cache;
use widecast_flow::tools::run;
use widecast_flow::verilog::{Core, Port};
use widecast_host::interrupt::Scratch;

use crate::bench::Bench;
use crate::harness::{Checked, trials};
use crate::run::{Engine, Run, Timing};
use crate::simulator::Simulator;
use crate::verilator::{self, VERILATOR_FLAGS};
use crate::vetting;

/// A variable: the number of the fault, or 0 for none.
pub const CHOSEN: &str = "widecast_chosen";
/// A function: whether coverage is being measured, and the first reset is over.
pub const MEASURING: &str = "widecast_measuring";
/// A task. It takes a key, and up to 32 bits that have been both 0 and 1.
pub const TOGGLED: &str = "widecast_toggled";

/// Defines those three. It is one line, so that the core's lines keep their numbers.
const PRELUDE: &str = "/* verilator coverage_off */ \
    int widecast_chosen = $c32(\"::widecast_chosen\"); \
    function bit widecast_measuring(); return $c1(\"::widecast_measuring\"); endfunction \
    task widecast_toggled(int key, int bits); \
    $c(\"::widecast_toggled(\", key, \",\", bits, \");\"); endtask /* verilator coverage_on */ ";
const HEADER: &str = include_str!("faults/header.h");
const WRAPPER: &str = include_str!("faults/wrapper.cpp");
const RUNTIME: [&str; 3] = ["verilated", "verilated_threads", "verilated_cov"];
/// Optimising takes longer than running all the faults of benches that have fewer clocks.
const CLOCKS_TO_OPTIMISE: usize = 100_000;

/// An output differs from the model.
#[derive(Debug)]
pub(crate) struct Differs;

impl fmt::Display for Differs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an output differs from the model")
    }
}

impl std::error::Error for Differs {}

/// What the benches reach where there is no fault.
#[derive(Default)]
pub struct Reached {
    /// Whether each of Verilator's blocks and branches ran, by its line and the rest of its name.
    pub points: BTreeMap<(usize, String), bool>,
    /// All that [`TOGGLED`] was told of each key.
    pub toggled: BTreeMap<usize, u32>,
}

/// Faulty Verilog with its benches. Only one may be in use at a time for the same Verilog.
pub struct Planted<'a> {
    core: &'a Core,
    timing: Timing,
    benches: &'a [Bench],
    seed: u64,
    library: PathBuf,
    choose: unsafe extern "C" fn(c_int, *const c_char),
}

impl<'a> Planted<'a> {
    /// Compiles the core once, for all of its faults.
    pub fn new(core: &'a Core, timing: Timing, benches: &'a [Bench], seed: u64) -> Result<Self> {
        let beats: usize = benches.iter().map(|bench| bench.stimulus.beats()).sum();
        let level = if beats * timing.spacing < CLOCKS_TO_OPTIMISE { "-O0" } else { "-O1" };
        let mut library = PathBuf::new();
        Simulator::built_by(core, seed, |core, clocks, inputs, outputs| {
            library = build(core, clocks, inputs, outputs, level)?;
            Ok(library.clone())
        })?;
        // SAFETY: the wrapper defines this function with this type, and the library is never unloaded.
        let choose =
            unsafe { *ManuallyDrop::new(libloading::Library::new(&library)?).get("sim_choose")? };
        Ok(Self { core, timing, benches, seed, library, choose })
    }

    /// Whether the trials of [`crate::check`] fail with this fault. They stop at the first difference.
    pub fn is_caught(&self, fault: usize) -> Result<bool> {
        match self.try_benches(fault, Path::new("")) {
            Err(error) if error.is::<Differs>() => Ok(true),
            result => result.map(|()| false),
        }
    }

    /// Runs the trials with no fault. They must pass.
    pub fn measure(&self) -> Result<Reached> {
        let (folder, mut reached) = (Scratch::new()?, Reached::default());
        self.try_benches(0, folder.path()).context("the benches fail with no fault planted")?;
        for file in fs::read_dir(folder.path())? {
            for row in fs::read_to_string(file?.path())?.lines() {
                reached.add(row).with_context(|| format!("cannot read the coverage {row:?}"))?;
            }
        }
        Ok(reached)
    }

    /// Coverage goes into the folder, if it has a name.
    fn try_benches(&self, fault: usize, folder: &Path) -> Result<()> {
        let folder = CString::new(folder.as_os_str().as_encoded_bytes())?;
        // SAFETY: it copies the text, which ends in a zero.
        unsafe { (self.choose)(fault.try_into()?, folder.as_ptr()) };
        let power_up = |seed| {
            let built = |_: &_, _: &_, _: &_, _: &_| Ok(self.library.clone());
            let simulator = Simulator::built_by(self.core, seed, built)?;
            let mut run = Run::of(simulator, self.core, Engine::Rtl, self.timing, seed);
            run.quiet = true;
            Ok(run)
        };
        self.benches.iter().try_for_each(|bench| {
            trials(&power_up, self.timing, bench, self.seed, None, &mut Checked::default())
        })
    }
}

/// The fewest beats after a reset at which some bench expects anything of an output.
pub fn first_expected(benches: &[Bench], timing: Timing, port: &str) -> Option<usize> {
    let all = benches.iter().flat_map(|bench| &bench.expected);
    all.filter(|e| e.port == port).map(|e| e.latency.unwrap_or(timing.latency)).min()
}

impl Reached {
    /// Takes `T KEY BITS`, or Verilator's `C 'FIELDS' COUNT`, where a field is `\x01NAME\x02VALUE`.
    fn add(&mut self, row: &str) -> Option<()> {
        if let Some(row) = row.strip_prefix("T ") {
            let (key, bits) = row.split_once(' ')?;
            *self.toggled.entry(key.parse().ok()?).or_default() |= bits.parse::<u32>().ok()?;
        } else if let Some(row) = row.strip_prefix("C '") {
            let (fields, count) = row.rsplit_once("' ")?;
            let fields = fields.split('\x01').filter_map(|field| field.split_once('\x02'));
            let fields: BTreeMap<_, _> = fields.collect();
            let name = ["n", "o"].map(|name| fields.get(name).copied().unwrap_or("")).join(" ");
            *self.points.entry((fields.get("l")?.parse().ok()?, name)).or_default() |= count != "0";
        }
        Some(())
    }
}

fn build(
    core: &Core,
    clocks: &[Port],
    inputs: &[Port],
    outputs: &[Port],
    level: &str,
) -> Result<PathBuf> {
    let version = verilator::verilator_version()?;
    let shim = crate::fill(WRAPPER, &[("SHIM", verilator::shim(clocks, inputs, outputs)?)]);
    let key = [version, VERILATOR_FLAGS, PRELUDE, HEADER, level, &shim, &core.verilog];
    let folder = cache::entry("faults", &key, |folder| {
        let work = Scratch::new_in(folder)?;
        let work = work.path();
        fs::write(work.join("core.v"), &core.verilog)?;
        verilator::refuse_foreign_code(&core.verilog, work)?;
        fs::write(work.join("core.v"), [PRELUDE, &core.verilog].concat())?;
        let flags = ["--coverage-line", "--top-module", &core.module, "core.v"];
        let mut command = Command::new("verilator");
        run(command.current_dir(work).args(VERILATOR_FLAGS.split_whitespace()).args(flags))?;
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
        run(verilator::compiler(work)?
            .args([level, "-shared", "-o", "../model.so", "model.cpp", "-pthread", "-include"])
            .arg(header(version, level)?)
            .arg(runtime(version)?))
        .map(drop)
    });
    Ok(folder
        .with_context(|| format!("cannot build {} with faults", core.module))?
        .join("model.so"))
}

/// Verilator's headers, compiled once. They are most of the work for a small core.
fn header(version: &str, level: &str) -> Result<PathBuf> {
    let folder = cache::entry("faults", &[version, HEADER, level], |folder| {
        fs::write(folder.join("header.h"), HEADER)?;
        run(verilator::compiler(folder)?.args([level, "-pthread", "-x", "c++-header", "header.h"]))
            .map(drop)
    })?;
    Ok(folder.join("header.h"))
}

fn runtime(version: &str) -> Result<PathBuf> {
    let source = RUNTIME.map(|name| format!("#include \"{name}.cpp\"\n")).concat();
    let folder = cache::entry("faults", &[version, &source], |folder| {
        fs::write(folder.join("runtime.cpp"), &source)?;
        run(verilator::compiler(folder)?.args(["-O1", "-c", "runtime.cpp"])).map(drop)
    })?;
    Ok(folder.join("runtime.o"))
}
