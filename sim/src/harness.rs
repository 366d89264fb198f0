//! The trials that every block goes through.

use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;
use widecast_flow::verilog::Core;

use crate::bench::Bench;
use crate::coverage;
use crate::run::{Engine, Reference, Run, Timing};

/// The most beats that run before the reset in mid-line.
const PRELUDE_BEATS: usize = 40_000;

/// How much a check covered.
#[derive(Clone, Copy, Debug, Default)]
pub struct Checked {
    pub beats: usize,
    pub values: usize,
}

/// Compares a core with its benches, with no tolerance. A difference is a [`crate::Mismatch`].
///
/// Each bench starts from random power-up state, is reset part of the way through, and then runs
/// whole with irregular strobes. `vcd` gets a part of the first bench, or the window round a mismatch.
///
/// Between them, the benches must expect every output, and expect it to take two values or more.
/// [`Bench::steady`] gives the reason for one that is rightly constant.
pub fn check(
    core: &Core,
    timing: Timing,
    benches: &[Bench],
    engine: Engine,
    seed: u64,
    mut vcd: Option<&Path>,
) -> Result<Checked> {
    coverage::check(core, timing.latency, benches)?;
    let mut checked = Checked::default();
    let power_up = |seed| Run::new(core, engine, timing, seed);
    for bench in benches {
        trials(&power_up, timing, bench, seed, vcd.take(), &mut checked)
            .with_context(|| format!("in the bench \"{}\"", bench.name))?;
    }
    Ok(checked)
}

pub(crate) fn trials(
    power_up: &dyn Fn(u64) -> Result<Run>,
    timing: Timing,
    bench: &Bench,
    seed: u64,
    vcd: Option<&Path>,
    checked: &mut Checked,
) -> Result<()> {
    let references = |first: usize| -> Vec<Reference<'_>> {
        let each = bench.expected.iter().map(|e| Reference {
            port: &e.port,
            from: first + e.latency.unwrap_or(timing.latency),
            values: &e.values[first.min(e.values.len())..],
        });
        each.collect()
    };
    let mut play = |run: &mut Run, beats: std::ops::Range<usize>, references: &[Reference<'_>]| {
        checked.beats += beats.len();
        run.play(&bench.stimulus, beats, references, |_| {}).map(|values| checked.values += values)
    };
    let (beats, mut rng) = (bench.stimulus.beats(), Rng::with_seed(seed));
    let mut run = power_up(seed)?.irregular();
    if let Some(raster) = bench.raster {
        run = run.on(raster, 0);
    }

    let longest = beats.min(PRELUDE_BEATS);
    vcd.map(|path| run.trace(0..0, path)).transpose()?;
    play(&mut run, 0..rng.usize(longest / 4..=longest), &references(0))?;
    run.restart();
    vcd.map(|path| run.trace(bench.shown.clone(), path)).transpose()?;
    play(&mut run, 0..beats, &references(0)).context("after a reset in mid-line")?;

    if let Some(recovered) = bench.recovers_at {
        let upset = rng.usize(..recovered - recovered / 64);
        let mut run = power_up(seed.wrapping_add(1))?;
        play(&mut run, 0..upset, &[])?;
        run.reset();
        play(&mut run, upset..beats.min(2 * recovered + timing.latency), &references(recovered))
            .with_context(|| {
                format!("after a reset at beat {upset} of a stream that ran on (seed {seed})")
            })?;
    }
    run.finish()
}
