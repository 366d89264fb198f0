//! Writes `docs/area.md`.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use widecast_flow::bitstream::{ClockResult, Manifest, build};
use widecast_flow::board::Board;
use widecast_flow::route::{Area, synthesise};
use widecast_flow::tools::{Tool, release};
use widecast_host::interrupt::Scratch;
use widecast_registry::designs::{self, DESIGNS};
use widecast_registry::{Block, Configured};

const PAGE: &str = "docs/area.md";
const BOARD: &str = "ulx3s-25f";
const LARGER_BOARD: &str = "ulx3s-45f";
/// Designs and boards that must meet timing with each of the seeds.
const SWEPT: [(&str, &str); 5] = [
    ("palplus-receiver", "ulx3s-25f"),
    ("edtv2-receiver", "ulx3s-45f"),
    ("palplus-live", "ulx3s-45f"),
    ("edtv2-live", "ulx3s-45f"),
    ("palplus-live", "colorlight-i9"),
];
const SEEDS: [u32; 3] = [2, 3, 4];

fn cells(Area { lut4, flip_flops, block_rams, multipliers }: Area) -> String {
    format!("{lut4} | {flip_flops} | {block_rams} | {multipliers}")
}

fn block_row(block: &Configured<Block>) -> Result<String> {
    eprintln!("measuring {}", block.name);
    // Without its header, so that rewording a port's meaning measures nothing again.
    let core =
        widecast_flow::verilog::Core::export(block.name, &*(block.hardware)(&block.parameters))?;
    let (netlist, mut board) = (synthesise(&core.verilog, &core.module)?, Board::find(BOARD)?);
    if !netlist.fits(&board)? {
        board = Board::find(LARGER_BOARD)?;
    }
    let routed = netlist.route(&board, None, 1).context(block.name)?;
    let reached = routed
        .clocks
        .values()
        .map(|speed| speed.achieved)
        .reduce(f64::min)
        .map_or("-".into(), |mhz| format!("{mhz:.0}"));
    Ok(format!(
        "| `{}` | alone | {} | {:.1} | {reached} |\n",
        block.name,
        cells(routed.area),
        block.timing.clock_hz / 1e6
    ))
}

/// The clock rates that a design reaches with one seed. It is an error if it misses timing.
fn seed_cell(&(design, board, seed): &(&str, &str, u32)) -> Result<String> {
    eprintln!("building {design} for {board} with seed {seed}");
    let (board, scratch) = (Board::find(board)?, Scratch::new()?);
    let top = designs::find(design)?.top(&board)?;
    Ok(reaches(&build(design, &top, &board, seed, scratch.path(), |_| {})?.clocks))
}

fn needs(clocks: &[ClockResult]) -> String {
    let need = |clock: &ClockResult| format!("{} {:.1}", clock.name, clock.required_mhz);
    clocks.iter().map(need).collect::<Vec<_>>().join(", ")
}

fn reaches(clocks: &[ClockResult]) -> String {
    let reach = |clock: &ClockResult| format!("{:.0}", clock.achieved_mhz);
    clocks.iter().map(reach).collect::<Vec<_>>().join(", ")
}

/// Prints the clock rates of the large designs, or `only` some, with each seed. It is an error if one
/// misses timing.
pub fn sweep(only: &[&str]) -> Result<()> {
    for name in only {
        ensure!(SWEPT.iter().any(|(design, _)| design == name), "{name} is not swept");
    }
    let swept = SWEPT.iter().filter(|(design, _)| only.is_empty() || only.contains(design));
    let runs: Vec<_> =
        swept.flat_map(|&(design, board)| SEEDS.map(|seed| (design, board, seed))).collect();
    for ((design, board, seed), mhz) in runs.iter().zip(crate::in_parallel(&runs, seed_cell)?) {
        println!("{design} on {board}, seed {seed}: {mhz} MHz");
    }
    Ok(())
}

/// With any names in `only`, the other blocks keep their rows.
pub fn measure(only: &[&str]) -> Result<()> {
    for name in only {
        widecast_registry::block(name)?;
    }
    let old_page = std::fs::read_to_string(PAGE).unwrap_or_default();
    let kept = |name: &str, start: String| {
        let row = old_page.lines().find(|row| row.starts_with(&start))?;
        (!only.is_empty() && !only.contains(&name)).then(|| format!("{row}\n"))
    };
    let blocks: Vec<_> = widecast_registry::blocks().collect();
    let block_rows = crate::in_parallel(&blocks, |block| {
        let row = kept(block.name, format!("| `{}` | alone |", block.name));
        row.map_or_else(|| block_row(block), Ok)
    })?;
    let release = |tool: Tool| {
        let [major, minor] =
            release(&tool.find()?.version).context("a tool has no release number")?;
        Ok::<_, anyhow::Error>(format!("{major}.{minor}"))
    };
    let (yosys, nextpnr) = (release(Tool::Yosys)?, release(Tool::Nextpnr)?);
    let mut page = format!(
        "# Area and clock rate

`./run area` writes this page, with Yosys {yosys} and nextpnr {nextpnr}. These are the tools' estimates: nothing has run on hardware.

A design's row, in bold, is its manifest in `bitstreams/`. A block is placed and routed alone on an LFE5U-25F of speed grade 6,
or a 45F if it is too large, with seed 1, so paths to and from its ports are not timed; a dash means that it has no others. LUT4 counts logic, carry and
distributed RAM.

| Name | Built for | LUT4 | Flip-flops | Block RAMs | Multipliers | Needs, MHz | Reaches, MHz |
|---|---|--:|--:|--:|--:|--:|--:|
"
    );
    for design in &DESIGNS {
        let Manifest { board, area, clocks, .. } =
            Manifest::read(&crate::bitstreams::folder(design))?;
        writeln!(
            page,
            "| **`{}`** | `{board}` | {} | {} | {} |",
            design.name,
            cells(area),
            needs(&clocks),
            reaches(&clocks)
        )?;
    }
    page += &block_rows.concat();
    widecast_host::output::write(Path::new(PAGE), page)
}
