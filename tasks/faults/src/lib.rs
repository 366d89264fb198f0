//! Measures how much of a core its benches reach, and how many planted faults they catch.
//! docs/faults.md gives the method.

mod module;
mod plant;
mod proof;
mod sites;
mod tokens;

use std::ops::AddAssign;

use anyhow::{Result, ensure};
use fastrand::Rng;
use widecast_flow::verilog::Core;
use widecast_sim::faults::Planted;
use widecast_sim::{Bench, Timing};

use crate::plant::{CHOSEN_BITS, ForSimulation};
use crate::proof::Prover;
pub use crate::sites::{Fault, Kind};

/// The seed that `widecast sim` gives the benches' trials by default.
pub const BENCH_SEED: u64 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Share {
    pub part: usize,
    pub whole: usize,
}

impl AddAssign for Share {
    fn add_assign(&mut self, other: Self) {
        *self = Self { part: self.part + other.part, whole: self.whole + other.whole };
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Caught,
    /// The benches miss it, and it is proved to change no output.
    Equivalent,
    Survived,
}

/// A block with its benches.
pub struct Subject<'a> {
    pub exported: &'a Core,
    /// What the benches drive. It has every module of `exported`, and may have others.
    pub simulated: &'a Core,
    pub timing: Timing,
    pub benches: &'a [Bench],
}

pub struct Report {
    pub lines: Share,
    /// Lines of the exported file with a branch that never ran.
    pub missed_lines: Vec<usize>,
    pub toggles: Share,
    /// Nets, each with a mask of its bits that never toggled.
    pub still_bits: Vec<(String, u32)>,
    /// How many places a fault could have had.
    pub sites: usize,
    pub faults: Vec<(Fault, Fate)>,
}

impl Report {
    pub fn count(&self, fate: Fate) -> usize {
        self.faults.iter().filter(|(_, own)| *own == fate).count()
    }
}

impl Subject<'_> {
    /// Plants a fault at each of `count` sites, or at all if there are fewer. Every site is as
    /// likely as any other.
    pub fn examine(&self, count: usize, seed: u64) -> Result<Report> {
        let exported = module::modules(&self.exported.verilog)?;
        // Blocks that are alike get different samples.
        let mix = |seed: u64, byte: u8| seed.wrapping_mul(257).wrapping_add(byte.into());
        let mut rng = Rng::with_seed(self.exported.module.bytes().fold(seed, mix));
        let mut faults = sites::all(&exported, &mut rng);
        let sites = faults.len();
        rng.shuffle(&mut faults);
        faults.truncate(count);
        faults.sort_by_key(|fault| fault.line);
        ensure!(faults.len() < 1 << CHOSEN_BITS, "{count} faults are too many");

        let faulty = ForSimulation::new(self.simulated, &exported, &faults)?;
        let planted = Planted::new(&faulty.core, self.timing, self.benches, BENCH_SEED)?;
        let reached = planted.measure()?;
        let (lines, missed_lines) = faulty.line_coverage(&reached);
        let (toggles, still_bits) = faulty.toggle_coverage(&reached);

        let prover = Prover::new(self, &plant::for_proof(self.exported, &exported, &faults))?;
        let mut fates = Vec::new();
        for (number, fault) in (1..).zip(faults) {
            let fate = match planted.is_caught(number)? {
                true => Fate::Caught,
                false if prover.proves(number)? => Fate::Equivalent,
                false => Fate::Survived,
            };
            fates.push((fault, fate));
        }
        Ok(Report { lines, missed_lines, toggles, still_bits, sites, faults: fates })
    }
}
