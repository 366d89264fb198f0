//! Times the built command beside its peers, and prints Markdown tables.
//! docs/performance.md gives the method.

mod measure;

use std::num::NonZero;
use std::path::PathBuf;
use std::{env, fs};

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::measure::{ONE_CORE, Pair, Rig, Rounds, TWO_CORES};

/// A clip, and one ten times as long.
const FRAMES: [u64; 2] = [50, 500];
/// hacktv drops the last few frames of its input.
const PADDING: u64 = 10;
const PAL_FRAME_BYTES: u64 = 2 * 864 * 625;
/// For the slower jobs.
const TBC_FRAMES: [u64; 2] = [10, 60];
const RTL_FRAMES: [u64; 2] = [1, 5];

const JOBS: [(&str, &str); 4] = [
    ("Encode PAL", "encode 576.y4m --system pal --format s16"),
    ("Encode PALplus, camera mode", "encode 576.y4m --system palplus --format s16"),
    ("Encode EDTV-II, all helpers", "encode 480.y4m --system edtv2 --format s16"),
    ("Decode PALplus", "decode palplus.s16"),
];
const TBC_SYSTEMS: [&str; 2] = ["pal", "ntsc"];
const RTL_SYSTEMS: [(&str, &str); 3] =
    [("PAL", "pal"), ("PALplus", "palplus"), ("EDTV-II", "edtv2")];

#[derive(Parser)]
struct Options {
    /// The tables to make [default: all]
    parts: Vec<Part>,
    /// Another build to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_widecast"))]
    binary: PathBuf,
    /// In place of the tables, compares every job's time with that of another build
    #[arg(long, value_name = "BINARY", conflicts_with = "parts")]
    against: Option<PathBuf>,
    /// Times to measure everything. The median counts
    #[arg(long, default_value = "9")]
    rounds: NonZero<usize>,
    /// Given by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Software,
    Decoders,
    Simulation,
}

fn main() -> Result<()> {
    if !env::args().any(|word| word == "--bench") {
        return Ok(());
    }
    let Options { parts, binary, against, rounds, .. } = Options::parse();
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let other = against.map(fs::canonicalize).transpose()?;
    let rig = Rig { folder, binary: binary.canonicalize()?, other, rounds: rounds.get() };
    clip(&rig, "576.y4m", "720x576:r=50", FRAMES[1] + PADDING)?;
    clip(&rig, "480.y4m", "720x480:r=60000/1001", FRAMES[1] + PADDING)?;
    if rig.other.is_some() {
        return comparison(&rig);
    }
    for part in if parts.is_empty() { Part::value_variants() } else { &parts } {
        match part {
            Part::Software => software(&rig)?,
            Part::Decoders => decoders(&rig)?,
            Part::Simulation => simulation(&rig)?,
        }
        println!();
    }
    Ok(())
}

/// A moving, interlaced 8-bit 4:2:2 clip.
fn clip(rig: &Rig, name: &str, size_and_field_rate: &str, frames: u64) -> Result<()> {
    rig.prepare(&format!(
        "ffmpeg -v error -f lavfi -i testsrc2=s={size_and_field_rate},format=yuv422p \
         -vf tinterlace=interleave_top,setfield=tff -frames:v {frames} {name}"
    ))
}

fn signal(rig: &Rig, system: &str, frames: u64) -> Result<()> {
    let (clip, options) = (clip_for(system), format!("--system {system} --frames {frames}"));
    rig.prepare(&format!("widecast encode {clip} {options} -o {system}.s16"))
}

fn clip_for(system: &str) -> &'static str {
    if system.starts_with("pal") { "576.y4m" } else { "480.y4m" }
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn with_range([least, median, most]: [f64; 3]) -> String {
    format!("{median:.2} ({least:.2} to {most:.2})")
}

fn tbc(rig: &Rig, system: &str) -> Result<()> {
    signal(rig, system, TBC_FRAMES[1])?;
    rig.prepare(&format!("widecast convert {system}.s16 -o {system}.tbc"))
}

fn in_rtl(system: &str) -> String {
    format!("encode --system {system} --engine rtl --format u16")
}

/// hacktv's frames are counted in its output.
fn hacktv(rig: &Rig) -> Result<Pair> {
    let run = |input: &str| -> Result<_> {
        let line = format!("hacktv -o file:hacktv.s16 -t int16 -m pal -s 13500000 {input}");
        let (cost, output) =
            (rig.cost(TWO_CORES, &line, None)?, rig.folder.path().join("hacktv.s16"));
        let frames = fs::metadata(&output)?.len() / PAL_FRAME_BYTES;
        fs::remove_file(output)?;
        Ok((cost, frames))
    };
    let (short, long) = (run("short.y4m")?, run("576.y4m")?);
    Ok(Pair { costs: [short.0, long.0], frames: [short.1, long.1] })
}

/// One round of one job.
struct Measured {
    peer: Pair,
    one_core: Pair,
    two_cores: Pair,
}

fn software(rig: &Rig) -> Result<()> {
    signal(rig, "palplus", FRAMES[1])?;
    clip(rig, "short.y4m", "720x576:r=50", FRAMES[0] + PADDING)?;
    heading(&[
        "Job",
        "Frames a CPU second, and hacktv's",
        "Times hacktv (range)",
        "Two cores over one (range)",
        &format!("Peak MB at {} and {} frames", FRAMES[0], FRAMES[1]),
    ]);
    for (job, command) in JOBS {
        let line = format!("widecast {command} -o /dev/null --frames");
        let rounds = Rounds::run(rig, job, || {
            let (peer, two_cores) = (hacktv(rig)?, rig.pair(TWO_CORES, &line, FRAMES)?);
            Ok(Measured { peer, two_cores, one_core: rig.pair(ONE_CORE, &line, FRAMES)? })
        })?;
        let [short, long] = [0, 1].map(|run| rounds.median(|m| m.two_cores.costs[run].peak_mb));
        println!(
            "| {job} | {:.0}, {:.0} | {} | {} | {short:.0}, {long:.0} |",
            1.0 / rounds.median(|m| m.two_cores.user_s()),
            1.0 / rounds.median(|m| m.peer.user_s()),
            with_range(rounds.spread(|m| m.peer.user_s() / m.two_cores.user_s())),
            with_range(rounds.spread(|m| m.one_core.wall_s() / m.two_cores.wall_s())),
        );
    }
    Ok(())
}

/// Both decoders read one `.tbc` file, and write Y4M.
fn decoders(rig: &Rig) -> Result<()> {
    let path = env::var_os("PATH").unwrap_or_default();
    let installed =
        env::split_paths(&path).any(|folder| folder.join("ld-chroma-decoder").is_file());
    heading(&["Decode a .tbc", "Frames a CPU second", "ld-chroma-decoder's 2D filter", "Ratio"]);
    for system in TBC_SYSTEMS {
        tbc(rig, system)?;
        let user_s = |line: &str| rig.pair(TWO_CORES, line, TBC_FRAMES).map(|pair| pair.user_s());
        let peer = format!("ld-chroma-decoder -f {system}2d -p y4m {system}.tbc - -l");
        let rounds = Rounds::run(rig, system, || {
            let ours = user_s(&format!("widecast decode {system}.tbc -o /dev/null --frames"))?;
            Ok([ours, if installed { user_s(&peer)? } else { f64::NAN }])
        })?;
        let [ours, theirs] = [0, 1].map(|which| 1.0 / rounds.median(|times| times[which]));
        let peer = match installed {
            true => format!("{theirs:.0} | {:.1}", rounds.median(|[ours, theirs]| theirs / ours)),
            false => "not on PATH | ".to_owned(),
        };
        println!("| {} | {ours:.0} | {peer} |", system.to_uppercase());
    }
    Ok(())
}

fn simulation(rig: &Rig) -> Result<()> {
    heading(&[
        "`--engine rtl`",
        "Frames a CPU second",
        "Frames a second",
        "Seconds to start a cached model",
    ]);
    for (name, system) in RTL_SYSTEMS {
        let encode = format!("widecast {} -o /dev/null", in_rtl(system));
        let line = format!("{encode} {} --frames", clip_for(system));
        rig.prepare(&format!("{line} 1"))?;
        // This loads and resets the model, and only then finds that there is nothing to encode.
        let idle = format!("{encode} pattern:bars --start 100");
        let rounds = Rounds::run(rig, name, || {
            let start = rig.cost(TWO_CORES, &idle, Some("ends before"))?;
            Ok((rig.pair(TWO_CORES, &line, RTL_FRAMES)?, start))
        })?;
        let rate = 1.0 / rounds.median(|(pair, _)| pair.wall_s());
        let start_s = rounds.median(|(_, start)| start.wall_s);
        println!(
            "| {name} | {:.2} | {rate:.2} | {start_s:.2} |",
            1.0 / rounds.median(|(pair, _)| pair.user_s()),
        );
    }
    Ok(())
}

/// Every job of the three tables, on this build and on the other in turn.
fn comparison(rig: &Rig) -> Result<()> {
    signal(rig, "palplus", FRAMES[1])?;
    let mut jobs = JOBS.map(|(job, command)| (job.to_owned(), command.to_owned(), FRAMES)).to_vec();
    for system in TBC_SYSTEMS {
        tbc(rig, system)?;
        jobs.push((format!("Decode {system}.tbc"), format!("decode {system}.tbc"), TBC_FRAMES));
    }
    for (name, system) in RTL_SYSTEMS {
        let command = format!("{} {}", in_rtl(system), clip_for(system));
        jobs.push((format!("Encode {name} in RTL"), command, RTL_FRAMES));
    }
    heading(&["Job", "CPU time over the other build's (range)"]);
    for (job, command, frames) in jobs {
        let lines =
            ["widecast", "other"].map(|build| format!("{build} {command} -o /dev/null --frames"));
        lines.iter().try_for_each(|line| rig.prepare(&format!("{line} 1")))?;
        let user_s = |line| rig.pair(TWO_CORES, line, frames).map(|pair| pair.user_s());
        let rounds = Rounds::run(rig, &job, || Ok(user_s(&lines[0])? / user_s(&lines[1])?))?;
        println!("| {job} | {} |", with_range(rounds.spread(|&ratio| ratio)));
    }
    Ok(())
}
