//! Runs kernels as Rust, for the test that compares them with their Verilog.

use std::cell::Cell;

use rust_hdl_core::prelude::Block;

/// What one run of every kernel does to the registers.
#[derive(Clone, Copy)]
pub struct Pass {
    pub edge: bool,
    pub clock: bool,
    pub reset: bool,
    pub enable: bool,
}

thread_local!(static PASS: Cell<Option<Pass>> = const { Cell::new(None) });

pub(crate) fn current() -> Pass {
    PASS.get().unwrap_or_else(|| crate::kernel::refuse())
}

/// Lets `job` call `update_all`, and read registers.
pub fn during<R>(pass: Pass, job: impl FnOnce() -> R) -> R {
    let outer = PASS.replace(Some(pass));
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(job));
    PASS.set(outer);
    result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

pub(crate) fn run(block: &mut impl Block, change: impl FnOnce(Pass) -> Pass) {
    during(change(current()), || block.update_all());
}
