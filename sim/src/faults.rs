//! Runs a core's benches on Verilog that has many faults in it, one of which is chosen for each run.
//!
//! `./run faults` writes that Verilog. It reads [`CHOSEN`], and tells of its nets through [`TOGGLED`].
#![allow(unsafe_code, reason = "the model is a C++ library, built and loaded at run time")]

use std::collections::BTreeMap;
use std::ffi::{CString, c_char, c_int};
use std::fs;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use widecast_flow::verilog::Core;
use widecast_host::interrupt::Scratch;

use crate::bench::Bench;
use crate::harness::{Steps, trials};
use crate::run::{Differs, Engine, Run, Timing};
use crate::simulator::Simulator;
use crate::verilator::{self, Recipe};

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
/// Optimising takes longer than running all the faults of benches that have fewer clocks.
const CLOCKS_TO_OPTIMISE: usize = 100_000;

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
        let recipe = Recipe {
            verilator_flags: &["--coverage-line"],
            prelude: PRELUDE,
            header: HEADER,
            wrapper: WRAPPER,
            runtime: &["verilated_cov"],
            optimisation: level,
        };
        let mut library = PathBuf::new();
        Simulator::built_by(core, seed, |ports| {
            library = verilator::build(core, ports, &recipe)?;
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
        let trial = |seed, steps: Steps<'_>| {
            let simulator = Simulator::built_by(self.core, seed, |_| Ok(self.library.clone()))?;
            let mut run = Run::of(simulator, self.core, Engine::Rtl, self.timing, seed, None)?;
            run.quiet = fault != 0;
            steps(&mut run)
        };
        let bench = |bench| trials(bench, self.timing.latency, self.seed, trial).map(drop);
        self.benches.iter().try_for_each(bench)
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
