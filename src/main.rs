//! The `widecast` command: arguments, progress and printing. The library does the work.

#![deny(clippy::print_stderr)]

mod commands;

use std::io::ErrorKind;
use std::process::ExitCode;

/// glibc gives each frame's buffers back to the kernel, and faults them in again, until it has once
/// freed a larger block. See `M_MMAP_THRESHOLD` in mallopt(3).
fn keep_freed_buffers() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(30 << 20)));
}

fn main() -> ExitCode {
    keep_freed_buffers();
    match widecast_host::interrupt::install().and_then(|()| commands::run()) {
        Ok(()) => ExitCode::SUCCESS,
        // Whatever was reading our output has seen enough.
        Err(error)
            if error
                .chain()
                .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
                .any(|io| io.kind() == ErrorKind::BrokenPipe) =>
        {
            ExitCode::from(141)
        }
        Err(error) => {
            commands::remark(format!("widecast: {error:#}"));
            ExitCode::FAILURE
        }
    }
}
