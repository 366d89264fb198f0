//! The long differential run. Each batch of kernels is a crate, compiled straight by rustc against
//! the libraries that cargo has built.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use widecast_flow::tools;
use widecast_host::interrupt::{Child, Scratch};
use widecast_kernels::generate::{BATCH, source};

/// The source of a batch that fails stays here.
const FOLDER: &str = "target/kernels";
const MAIN: &str =
    "fn main() -> impl std::process::Termination { widecast_kernels::main(cases()) }";

pub fn run(options: &[&str]) -> Result<()> {
    let (mut count, mut first): (u64, u64) = (10_000, 0);
    for option in options.chunks(2) {
        match *option {
            ["--count", n] => count = n.parse().with_context(|| format!("--count {n}"))?,
            ["--seed", n] => {
                first = n.parse::<u32>().with_context(|| format!("--seed {n}"))?.into()
            }
            _ => bail!("usage: kernels [--count N] [--seed N]"),
        }
    }
    let (libraries, folder) = (libraries()?, Path::new(FOLDER));
    fs::create_dir_all(folder).with_context(|| format!("cannot make {FOLDER}"))?;
    let (mut seed, mut tally) = (first, [0; 3]);
    while tally[0] < count {
        // Some are refused, so a short batch takes a few more than it needs.
        let end = (seed / BATCH + 1) * BATCH;
        let seeds = seed..end.min(seed.saturating_add((count - tally[0]).saturating_mul(5) / 4));
        let file = folder.join(format!("batch{seed}.rs"));
        fs::write(&file, source(seeds.clone()) + MAIN)?;
        let counts = batch(&file, &libraries).with_context(|| {
            format!("in {}; `--seed N --count 1` runs the kernel kN alone", file.display())
        })?;
        fs::remove_file(file)?;
        tally.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        seed = seeds.end;
        eprintln!("{} of {count}", tally[0]);
    }
    let [exported, refused, values] = tally;
    println!("seeds {first}..{seed}: {exported} kernels export, and {refused} are refused");
    println!("no difference in {values} values");
    Ok(())
}

/// rustc's options for the libraries that this program was built with.
fn libraries() -> Result<Vec<OsString>> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    let built =
        tools::run(cargo.args(["build", "-q", "-p", "widecast-tasks", "--message-format=json"]))?;
    let messages: Vec<serde_json::Value> = built.lines().flat_map(serde_json::from_str).collect();
    let mut options = Vec::new();
    for name in ["widecast_kernels", "widecast_rtl_common"] {
        let message = messages.iter().find(|message| message["target"]["name"] == name);
        let file = message.and_then(|message| message["filenames"][0].as_str());
        let file = Path::new(file.with_context(|| format!("cargo did not build {name}"))?);
        options.extend(["--extern".into(), format!("{name}={}", file.display()).into()]);
        options.extend(["-L".into(), file.with_file_name("").into()]);
    }
    Ok(options)
}

/// How many kernels export, how many are refused, and how many values agree.
fn batch(file: &Path, libraries: &[OsString]) -> Result<Vec<u64>> {
    let scratch = Scratch::new_in(FOLDER)?;
    let (program, flags) = (scratch.path().join("batch"), "--edition 2024 -C codegen-units=1 -o");
    tools::run(
        Command::new("rustc").args(flags.split(' ')).args([&program, file]).args(libraries),
    )?;
    let output = Child::output(&mut Command::new(program))?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout)?.split_whitespace().map(|count| Ok(count.parse()?)).collect()
}
