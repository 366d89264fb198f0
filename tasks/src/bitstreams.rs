//! Keeps `bitstreams/` in step with the Verilog.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use widecast_flow::bitstream::{Manifest, build};
use widecast_flow::board::Board;
use widecast_registry::Configured;
use widecast_registry::designs::{self, Design};

pub fn folder(design: &Design) -> PathBuf {
    format!("bitstreams/{}-{}", design.name, design.board).into()
}

/// Prints the state of each design, and returns the stale ones.
fn stale() -> Result<Vec<Configured<Design>>> {
    let mut stale = Vec::new();
    for design in designs::all() {
        let top = design.top(&Board::find(design.board)?)?;
        let current = Manifest::read(&folder(&design)).is_ok_and(|manifest| manifest.is_of(&top));
        println!("{:8} {}", if current { "current" } else { "stale" }, folder(&design).display());
        stale.extend((!current).then_some(design));
    }
    Ok(stale)
}

pub fn check() -> Result<()> {
    ensure!(stale()?.is_empty(), "some bitstreams are stale: run `./run bitstreams`");
    Ok(())
}

/// Rebuilds the stale designs, or `all` of them, as for new tools.
pub fn rebuild(all: bool) -> Result<()> {
    let stale = stale()?;
    let designs = if all { designs::all().collect() } else { stale };
    let rebuild = |design: &Configured<Design>| {
        let board = Board::find(design.board)?;
        build(design.name, &design.top(&board)?, &board, design.seed, &folder(design), |step| {
            eprintln!("{}: {step}", design.name)
        })
    };
    crate::in_parallel(&designs, rebuild).map(drop)
}
