//! An index for a capture, with which `--start` goes straight to its frame.

use anyhow::{Result, ensure};
use widecast_host::output::is_standard_stream;

use crate::decode::DecodeOptions;
use crate::monitor::{Event, Outcome};
use crate::recording::Recording;

/// Reads a composite signal once, and writes its index beside it, with `.index` added to its name.
/// Gives the number of frames.
///
/// It serves for decoding with the same `system` and `keep_echoes` as in `options`.
pub fn index(input: impl Into<Recording>, options: &DecodeOptions) -> Result<Outcome<u64>> {
    let input = input.into();
    ensure!(
        !is_standard_stream(&input.path),
        "an index lies beside its capture, so give that by name"
    );
    options.monitor.watch(|reporter| {
        let index = input
            .capture_with(options.front_end(), reporter)?
            .index(|| reporter.tell(Event::Frame))?;
        index.write(&input.path)?;
        Ok(index.frames)
    })
}
