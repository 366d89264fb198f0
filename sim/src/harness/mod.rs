//! The trials that every block goes through.

mod power_up;

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;
use widecast_flow::verilog::Core;

use crate::batch::Reference;
use crate::bench::Bench;
use crate::coverage;
use crate::run::{Engine, Mismatch, Run, Timing};
use crate::trace::View;
use crate::window::Window;

/// The most beats that run before the reset in mid-line.
const PRELUDE_BEATS: usize = 40_000;

pub(crate) type Steps<'a> = &'a dyn Fn(&mut Run) -> Result<Checked>;

/// How much a check covered.
#[derive(Clone, Copy, Debug, Default)]
pub struct Checked {
    pub beats: usize,
    pub values: usize,
}

/// Compares a core with its benches, with no tolerance. A difference is a [`crate::Mismatch`].
///
/// Each bench starts from random power-up state, is reset part of the way through, and then runs
/// whole with irregular strobes. `vcd` gets a part of a bench, or the window round a mismatch.
///
/// Between them, the benches must expect every output, and expect it to take two values or more.
/// [`Bench::steady`] gives the reason for one that is rightly constant.
pub fn check(
    core: &Core,
    timing: Timing,
    benches: &[Bench],
    engine: Engine,
    seed: u64,
    vcd: Option<&Path>,
) -> Result<Checked> {
    let view = vcd.map(|path| View { path: path.into(), signals: Vec::new() });
    Harness { core, timing, engine, seed, view: view.as_ref() }.check(benches, &Window::Usual)
}

/// A core, and how it is to be run.
#[derive(Clone, Copy)]
pub struct Harness<'a> {
    pub core: &'a Core,
    pub timing: Timing,
    pub engine: Engine,
    pub seed: u64,
    pub view: Option<&'a View>,
}

impl Harness<'_> {
    /// As [`check`]. The view gets `window`.
    pub fn check(self, benches: &[Bench], window: &Window) -> Result<Checked> {
        let in_bench = |bench: &Bench| format!("in the bench \"{}\"", bench.name);
        let latency = self.timing.latency;
        coverage::check(self.core, latency, benches)?;
        if self.view.is_some() {
            let (bench, beats) = window.find(benches, latency)?;
            // A run of its own, since rubbish between the strobes would hide the signals.
            let show = |run: &mut Run| play(run, bench, latency, 0..beats.end, Some(0));
            let shown = self.trial(bench, Some(beats.clone()), &show);
            shown.map_err(|error| match error.is::<Mismatch>() {
                true => error.context(in_bench(bench)),
                false => error,
            })?;
        }
        let mut checked = Checked::default();
        for bench in benches {
            let trial = |seed, steps: Steps<'_>| Self { seed, ..self }.trial(bench, None, steps);
            let more = trials(bench, latency, self.seed, trial).with_context(|| in_bench(bench))?;
            checked = both(checked, more);
        }
        Ok(checked)
    }

    /// Runs some steps from power-up, and traces the beats that are `shown`. After a mismatch it runs
    /// them again, to trace the inner signals round that.
    fn trial(
        self,
        bench: &Bench,
        shown: Option<Range<usize>>,
        steps: Steps<'_>,
    ) -> Result<Checked> {
        let start = |trace: Option<(&View, _)>| -> Result<Run> {
            let run = Run::traced(self.core, self.engine, self.timing, self.seed, trace)?;
            Ok(bench.raster.into_iter().fold(run, |run, raster| run.on(raster, 0)))
        };
        let mut run = start(self.view.zip(shown))?.reporting_to(self.view.map(|v| v.path.clone()));
        let error = match steps(&mut run) {
            Ok(checked) => return run.finish().map(|()| checked),
            Err(error) => error,
        };
        let Some((mismatch, ages)) = error.downcast_ref::<Mismatch>().zip(run.round_mismatch())
        else {
            return Err(error);
        };
        let signals = self.view.map(|view| view.signals.clone()).unwrap_or_default();
        let view = View { path: mismatch.vcd.clone(), signals };
        // The traced build powers up differently, so a fault that depends on that may not come again.
        let again = start(Some((&view, ages))).and_then(|mut run| steps(&mut run));
        Err(again.err().filter(anyhow::Error::is::<Mismatch>).unwrap_or(error))
    }
}

/// The trials of one bench. `trial` powers the core up from a seed, and runs some steps on it.
pub(crate) fn trials(
    bench: &Bench,
    latency: usize,
    seed: u64,
    trial: impl Fn(u64, Steps<'_>) -> Result<Checked>,
) -> Result<Checked> {
    power_up::trials(bench, seed, &trial)?;
    let (beats, mut rng) = (bench.stimulus.beats(), Rng::with_seed(seed));
    let longest = beats.min(PRELUDE_BEATS);
    let prelude = rng.usize(longest / 4..=longest);
    let whole = trial(seed, &|run| {
        run.irregular();
        let before = play(run, bench, latency, 0..prelude, Some(0))?;
        run.restart()?;
        let after = play(run, bench, latency, 0..beats, Some(0));
        Ok(both(before, after.context("after a reset in mid-line")?))
    })?;

    let Some(recovered) = bench.recovers_at else { return Ok(whole) };
    let upset = rng.usize(..recovered - recovered / 64);
    let end = beats.min(2 * recovered + latency);
    let recovery = trial(seed.wrapping_add(1), &|run| {
        let before = play(run, bench, latency, 0..upset, None)?;
        run.reset()?;
        let after = play(run, bench, latency, upset..end, Some(recovered)).with_context(|| {
            format!("after a reset at beat {upset} of a stream that ran on (seed {seed})")
        });
        Ok(both(before, after?))
    })?;
    Ok(both(whole, recovery))
}

/// Plays some beats of a bench, and compares the outputs that belong to beats from `checked_from`.
fn play(
    run: &mut Run,
    bench: &Bench,
    latency: usize,
    beats: Range<usize>,
    checked_from: Option<usize>,
) -> Result<Checked> {
    let references = checked_from.into_iter().flat_map(|first| {
        bench.expected.iter().map(move |e| Reference {
            port: &e.port,
            from: first + e.latency.unwrap_or(latency),
            values: &e.values[first.min(e.values.len())..],
        })
    });
    let values = run.play(&bench.stimulus, beats.clone(), &Vec::from_iter(references), |_| {})?;
    Ok(Checked { beats: beats.len(), values })
}

fn both(first: Checked, second: Checked) -> Checked {
    Checked { beats: first.beats + second.beats, values: first.values + second.values }
}
