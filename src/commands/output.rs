//! Results on standard output, and remarks on standard error.

use std::io::Write;

use anyhow::Result;

/// Prints a result. Unlike `print!`, it does not panic when the reader has gone.
pub fn say(text: impl AsRef<str>) -> Result<()> {
    Ok(writeln!(std::io::stdout(), "{}", text.as_ref().trim_end())?)
}

/// Prints a remark. Unlike `eprintln!`, it does not end the job if there is nowhere to print.
pub fn remark(text: impl AsRef<str>) {
    drop(std::io::stderr().write_all(format!("{}\n", text.as_ref()).as_bytes()));
}
