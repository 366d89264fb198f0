//! Times the built command beside its peers, and prints Markdown tables.
//! docs/performance.md gives the method.

mod measure;

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};

use crate::measure::{ONE_CORE, Pair, Rig, Rounds, TWO_CORES};

/// A clip, and one ten times as long.
const FRAMES: [u64; 2] = [50, 500];
/// hacktv drops the last few frames of its input.
const PADDING: u64 = 10;
const PAL_FRAME_BYTES: u64 = 2 * 864 * 625;
/// For the slower jobs.
const FEWER_FRAMES: [u64; 2] = [20, 200];
const BEST_FRAMES: [u64; 2] = [5, 25];
const RTL_FRAMES: [u64; 2] = [1, 5];

/// A job's name, its command, and the frames of its short run and its long one.
const JOBS: [(&str, &str, [u64; 2]); 9] = [
    ("Encode PAL", "encode 576.y4m --system pal --format s16", FRAMES),
    ("Encode PALplus, camera mode", "encode 576.y4m --system palplus --format s16", FRAMES),
    ("Encode EDTV-II, all helpers", "encode 480.y4m --system edtv2 --format s16", FRAMES),
    ("Encode 1080p as PALplus", "encode 1080.y4m --system palplus --format s16", FEWER_FRAMES),
    ("Decode PALplus", "decode palplus.s16", FRAMES),
    ("Decode PALplus from 8 bits at 40 MHz", "decode adc.u8", FEWER_FRAMES),
    ("Decode EDTV-II", "decode edtv2.s16", FEWER_FRAMES),
    ("Decode a PAL `.tbc`", "decode pal.tbc", FEWER_FRAMES),
    ("Decode an NTSC `.tbc`", "decode ntsc.tbc", FEWER_FRAMES),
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
    /// Real video to work on [default: pictures/bigbuckbunny.mp4 in WIDECAST_REFERENCE]
    #[arg(long)]
    video: Option<PathBuf>,
    /// The widest instructions to use, as WIDECAST_SIMD names them
    #[arg(long, default_value = "avx2")]
    simd: String,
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
    let Options { parts, binary, video, simd, against, rounds, .. } = Options::parse();
    let reference = env::var_os("WIDECAST_REFERENCE").map(PathBuf::from);
    let video = video.or(reference.map(|folder| folder.join("pictures/bigbuckbunny.mp4")));
    let video = video.context("give some real video with --video, or set WIDECAST_REFERENCE")?;
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let other = against.map(fs::canonicalize).transpose()?;
    let rig = Rig { folder, binary: binary.canonicalize()?, other, simd, rounds: rounds.get() };
    inputs(&rig, &video)?;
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

/// Every job's input, made from one clip, which loops.
fn inputs(rig: &Rig, video: &Path) -> Result<()> {
    fs::copy(video, rig.folder.path().join("video")).context(video.display().to_string())?;
    let interlaced = |rows| format!("scale=720:{rows},setsar=0,format=yuv422p,setfield=tff");
    for (name, rate, filters, frames) in [
        ("576", "25", interlaced(576), FRAMES[1]),
        ("short", "25", interlaced(576), FRAMES[0]),
        ("480", "30000/1001", interlaced(480), FRAMES[1]),
        ("1080", "25", "scale=1920:1080,format=yuv420p".into(), FEWER_FRAMES[1]),
    ] {
        rig.prepare(&format!(
            "ffmpeg -v error -stream_loop -1 -r {rate} -i video -vf {filters} -frames:v {} {name}.y4m",
            frames + PADDING
        ))?;
    }
    let fewer = FEWER_FRAMES[1] + PADDING;
    for (system, frames) in
        [("palplus", FRAMES[1]), ("edtv2", fewer), ("pal", fewer), ("ntsc", fewer)]
    {
        let (clip, options) = (clip_for(system), format!("--system {system} --frames {frames}"));
        rig.prepare(&format!("widecast encode {clip} {options} -o {system}.s16"))?;
    }
    rig.prepare(&format!(
        "widecast channel palplus.s16 --output-rate 40M --gain 0.8 --frames {fewer} -o adc.u8"
    ))?;
    let tbc = |system| rig.prepare(&format!("widecast convert {system}.s16 -o {system}.tbc"));
    TBC_SYSTEMS.into_iter().try_for_each(tbc)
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
    heading(&[
        "Job",
        "Frames a CPU second, and hacktv's",
        "Times hacktv (range)",
        "Two cores over one (range)",
        "Peak MB in the short run and the long",
    ]);
    for (job, command, frames) in JOBS {
        let line = format!("widecast {command} -o /dev/null --frames");
        let rounds = Rounds::run(rig, job, || {
            let (peer, two_cores) = (hacktv(rig)?, rig.pair(TWO_CORES, &line, frames)?);
            Ok(Measured { peer, two_cores, one_core: rig.pair(ONE_CORE, &line, frames)? })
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
    heading(&[
        "Frames a CPU second",
        "`standard`",
        "`best` (peak MB)",
        "ld-chroma-decoder's 2D filter",
        "`standard` over that",
    ]);
    for system in TBC_SYSTEMS {
        let user_s = |line: &str| rig.pair(TWO_CORES, line, FEWER_FRAMES).map(|pair| pair.user_s());
        let ours = |decoder| {
            format!("widecast decode {system}.tbc --decoder {decoder} -o /dev/null --frames")
        };
        let peer = format!("ld-chroma-decoder -f {system}2d -p y4m {system}.tbc - -l");
        let rounds = Rounds::run(rig, system, || {
            let best = rig.pair(TWO_CORES, &ours("best"), BEST_FRAMES)?;
            let theirs = if installed { user_s(&peer)? } else { f64::NAN };
            Ok([user_s(&ours("standard"))?, best.user_s(), theirs, best.costs[1].peak_mb])
        })?;
        let [standard, best, theirs] = [0, 1, 2].map(|which| 1.0 / rounds.median(|it| it[which]));
        let peer = match installed {
            true => format!("{theirs:.0} | {:.1}", rounds.median(|it| it[2] / it[0])),
            false => "not on PATH | ".to_owned(),
        };
        let (name, peak_mb) = (system.to_uppercase(), rounds.median(|it| it[3]));
        println!("| {name} | {standard:.0} | {best:.1} ({peak_mb:.0}) | {peer} |");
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
    let mut jobs =
        JOBS.map(|(job, line, frames)| (job.to_owned(), line.to_owned(), frames)).to_vec();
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
