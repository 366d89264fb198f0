//! `setup` and `doctor`.

use anyhow::{Result, ensure};
use widecast::tools::{Finding, survey};
use widecast_flow::{cache, tools};

use super::output::{remark, say};
use super::progress;

pub fn install() -> Result<()> {
    let spinner = progress::spinner("looking for the FPGA tools");
    tools::install(|step| {
        spinner.set_message(step.to_owned());
        if spinner.is_hidden() {
            remark(format!("widecast: {step}"));
        }
    })
}

pub fn setup() -> Result<()> {
    install()?;
    report().map(drop)
}

pub fn doctor() -> Result<()> {
    let missing = report()?;
    ensure!(missing.is_empty(), "missing: {}", missing.join(", "));
    Ok(())
}

/// Prints a line for each tool, and returns the missing ones that simulation or bitstreams need.
fn report() -> Result<Vec<&'static str>> {
    let mut missing = Vec::new();
    for Finding { name, needed, found } in survey() {
        match found {
            Ok(version) => say(format!("{name:15} ok       {version}"))?,
            Err(remedy) => {
                say(format!("{name:15} missing  {remedy}"))?;
                missing.extend(needed.then_some(name));
            }
        }
    }
    say(format!("{:24} {}", "cache", cache::root()?.display()))?;
    Ok(missing)
}
