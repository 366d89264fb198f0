//! Someone's own Verilog, in the place of one of our cores.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use widecast_flow::tools::run;
use widecast_flow::verilog::{Core, Direction, Port};
use widecast_host::interrupt::{Child, Scratch};

use crate::outline::Outline;
use crate::run::Engine;
use crate::{verilator, vetting};

/// Far above any source that is written, or generated, for one core.
const MOST_FILE_BYTES: u64 = 64 << 20;

/// The module in `files` that has the core's name, with or without `widecast_`. It must have each
/// of the core's ports, and no other input.
pub fn read(core: &Core, files: &[PathBuf], engine: Engine) -> Result<Core> {
    let own = || -> Result<Core> {
        let verilog = preprocess(files, &[])?;
        let module = top(&verilog, core)?;
        let header = verilator::verilate(Scratch::new()?.path(), &module, ["", &verilog], &[])?;
        check_ports(&header, core)?;
        let verilog = match engine {
            Engine::Rtl => verilog,
            // Yosys reads `translate_off` in comments, and does not read `line.
            Engine::Netlist => preprocess(files, &["-DSYNTHESIS", "-P", "--pp-comments"])?,
        };
        Ok(Core { module, ports: core.ports.clone(), verilog })
    };
    let names = Vec::from_iter(files.iter().map(|file| file.display().to_string()));
    own().with_context(|| names.join(", "))
}

/// A rig that has an instance of a core, with `own` there instead.
pub fn within(rig: Core, own: &Core) -> Result<Core> {
    let outline = Outline::of(&rig.verilog);
    let has_the_ports = |ports: &BTreeSet<&str>| {
        ports.len() == own.ports.len() && own.ports.iter().all(|port| ports.contains(&*port.name))
    };
    let found = outline.modules.iter().find(|(_, module)| has_the_ports(&module.ports));
    let (inner, _) =
        found.with_context(|| format!("{} has no place for {}", rig.module, own.module))?;
    let line = |line: &str| match line.trim_start().strip_prefix(inner) {
        Some(rest) if rest.starts_with(' ') => format!("{}{rest}\n", own.module),
        _ => format!("{line}\n"),
    };
    let verilog = String::from_iter(rig.verilog.lines().map(line)) + &own.verilog;
    Ok(Core { verilog, ..rig })
}

/// The files as one text with no macros. Files that they include are sought beside them.
fn preprocess(files: &[PathBuf], options: &[&str]) -> Result<String> {
    verilator::verilator_version()?;
    let mut verilator = Command::new("verilator");
    verilator.args(["-E", "-Wno-fatal"]).args(options);
    for file in files {
        let about = fs::metadata(file)?;
        ensure!(about.is_file(), "Verilog must come from a file");
        ensure!(about.len() <= MOST_FILE_BYTES, "a file may have {} MiB", MOST_FILE_BYTES >> 20);
        // A name must not be taken for an option.
        let is_plain = file.to_string_lossy().starts_with(vetting::is_word_character);
        let file = if is_plain { file.clone() } else { PathBuf::from(".").join(file) };
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
        verilator.args(folder.map(|folder| format!("-I{}", folder.display()))).arg(file);
    }
    let output = Child::output(&mut verilator)?;
    if !output.status.success() {
        run(&mut verilator)?;
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn top(verilog: &str, core: &Core) -> Result<String> {
    let modules = Outline::of(verilog).modules;
    let names = [&core.module, core.module.trim_start_matches("widecast_")];
    if let Some(name) = names.iter().find(|name| modules.contains_key(*name)) {
        return Ok(name.to_string());
    }
    let found = Vec::from_iter(modules.into_keys().filter(|name| !name.contains("__")).take(8));
    let found = if found.is_empty() { "none".into() } else { found.join(", ") };
    bail!("there is no module {} or {}; found {found}", names[0], names[1])
}

fn check_ports(header: &str, core: &Core) -> Result<()> {
    let found = Vec::from_iter(vetting::ports(header));
    let describe = |Port { direction, width, .. }: &Port| {
        format!("an {direction:?} of {width} bit{}", if *width == 1 { "" } else { "s" })
            .to_lowercase()
    };
    let mut faults = Vec::new();
    for wanted in &core.ports {
        let (name, ours) = (&wanted.name, describe(wanted));
        match found.iter().find(|port| port.name == *name).map(describe) {
            None => faults.push(format!("{name} is missing: {ours}")),
            Some(own) if own != ours => faults.push(format!("{name} is {own}, and must be {ours}")),
            Some(_) => {}
        }
    }
    for Port { name, direction, .. } in &found {
        if *direction == Direction::Input && !core.ports.iter().any(|port| port.name == *name) {
            faults.push(format!("{name} is an input that nothing would drive"));
        }
    }
    ensure!(
        faults.is_empty(),
        "its ports are not those of {}:\n  {}",
        core.module,
        faults.join("\n  ")
    );
    Ok(())
}
