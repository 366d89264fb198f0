//! Results, on standard output.

use std::io::Write;

use anyhow::Result;

/// Prints a result. Unlike `print!`, it does not panic when the reader has gone.
pub fn say(text: impl AsRef<str>) -> Result<()> {
    Ok(writeln!(std::io::stdout(), "{}", text.as_ref().trim_end())?)
}
