//! A running instance of a Verilated core.
#![allow(unsafe_code, reason = "the model is a C++ library, built and loaded at run time")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use anyhow::{Context, Result};
use widecast_flow::verilog::{Core, Direction, Port};

use crate::{verilator, vetting};

type New = unsafe extern "C" fn(c_int) -> *mut c_void;
type Free = unsafe extern "C" fn(*mut c_void);
type Step = unsafe extern "C" fn(*mut c_void, *const i32, *mut i32, usize, bool);
type Text = unsafe extern "C" fn(*mut c_void) -> *const c_char;

/// A core in Verilator, powered up with random contents in every register and RAM.
///
/// It takes rows, each one instant: first a mask of the [`Self::clocks`] that rise, then a value
/// for each of [`Self::inputs`]. For each it gives a row of [`Self::outputs`], as they stood just
/// before the edge. Those three lists only describe the rows: changing them changes no row.
pub struct Simulator {
    pub clocks: Vec<Port>,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// The lengths of the rows that the shim was generated for. They alone size its buffers.
    input_columns: usize,
    output_columns: usize,
    instance: *mut c_void,
    step: Step,
    stopped: Text,
    dumped: Text,
    free: Free,
}

impl Simulator {
    /// Builds the model, unless the cache has it.
    ///
    /// The model runs in this process. So a core is refused if its Verilog calls C++, or if it lists
    /// an input that the Verilog lacks or has narrower. Ports have 1 to 32 bits and plain names.
    pub fn new(core: &Core, seed: u64) -> Result<Self> {
        Self::built_by(core, seed, |ports| verilator::library(core, ports, false))
    }

    /// `build` gives a library with the shim for some clocks, inputs and outputs.
    pub(crate) fn built_by(
        core: &Core,
        seed: u64,
        build: impl FnOnce([&[Port]; 3]) -> Result<PathBuf>,
    ) -> Result<Self> {
        vetting::description(core)?;
        let facing =
            |direction| core.ports.iter().filter(move |port| port.direction == direction).cloned();
        let (clocks, inputs): (Vec<_>, Vec<_>) = facing(Direction::Input).partition(Port::is_clock);
        let outputs: Vec<_> = facing(Direction::Output).collect();
        let path = build([&clocks, &inputs, &outputs])?;
        // Verilator takes a seed of 0 to mean "any".
        let seed = (seed % c_int::MAX as u64) as c_int + 1;
        // SAFETY: the library holds only Verilator's code for a vetted core, and our shim, which
        // defines these functions with these types. It is never unloaded, so
        // the pointers stay good, as do its thread-local destructors.
        unsafe {
            let library = libloading::Library::new(&path).with_context(|| {
                format!("cannot load {}; delete its folder to have it built again", path.display())
            })?;
            let library = ManuallyDrop::new(library);
            let (step, free) =
                (*library.get::<Step>("sim_run")?, *library.get::<Free>("sim_free")?);
            Ok(Self {
                input_columns: 1 + inputs.len(),
                output_columns: outputs.len(),
                clocks,
                inputs,
                outputs,
                stopped: *library.get::<Text>("sim_stopped")?,
                dumped: *library.get::<Text>("sim_dumped")?,
                instance: library.get::<New>("sim_new")?(seed),
                step,
                free,
            })
        }
    }

    /// Values in a row of input.
    pub fn row_length(&self) -> usize {
        self.input_columns
    }

    /// Where an input lies in its row.
    pub fn input(&self, name: &str) -> Result<usize> {
        Ok(1 + self
            .inputs
            .iter()
            .position(|port| port.name == name)
            .with_context(|| format!("there is no input {name}"))?)
    }

    /// Where an output lies in its row.
    pub fn output(&self, name: &str) -> Result<usize> {
        self.outputs
            .iter()
            .position(|port| port.name == name)
            .with_context(|| format!("there is no output {name}"))
    }

    /// The bit of a row's mask that makes a clock rise.
    pub fn clock(&self, name: &str) -> Result<i32> {
        Ok(1 << self
            .clocks
            .iter()
            .position(|port| port.name == name)
            .with_context(|| format!("there is no clock {name}"))?)
    }

    /// Runs whole rows of input, and returns as many rows of output. Part of a row is ignored.
    pub fn run(&mut self, rows: &[i32]) -> Vec<i32> {
        self.step(rows, false)
    }

    /// With `dump`, a traced simulator notes its inner signals as the outputs are read.
    pub(crate) fn step(&mut self, rows: &[i32], dump: bool) -> Vec<i32> {
        let count = rows.len() / self.input_columns;
        // A size that saturates cannot be allocated.
        let mut outputs = vec![0; count.saturating_mul(self.output_columns)];
        // SAFETY: both buffers hold `count` rows of the lengths that the shim was generated for.
        unsafe { (self.step)(self.instance, rows.as_ptr(), outputs.as_mut_ptr(), count, dump) };
        outputs
    }

    /// Why the Verilog has stopped, if it has: by `$finish`, say, or a loop that never settles. From
    /// then on its outputs are 0.
    pub fn stopped(&self) -> Option<String> {
        // SAFETY: the shim gives a string of the instance's own, which is copied at once.
        let cause = unsafe { CStr::from_ptr((self.stopped)(self.instance)) };
        (!cause.is_empty()).then(|| cause.to_string_lossy().into_owned())
    }

    /// The VCD that has been dumped since the last call. The first call gives its header.
    pub(crate) fn dumped(&mut self) -> &[u8] {
        // SAFETY: the string lasts until the next call or the instance's end, and the borrow bars both.
        unsafe { CStr::from_ptr((self.dumped)(self.instance)) }.to_bytes()
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        // SAFETY: `instance` came from `sim_new`, and is not used again.
        unsafe { (self.free)(self.instance) }
    }
}
