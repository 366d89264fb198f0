//! Which part of which bench a waveform shows.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

use anyhow::{Context, Result, bail};

use crate::bench::Bench;

#[derive(Clone, Debug)]
pub enum Window {
    /// What the bench offers.
    Usual,
    /// Lines of the output, from 1. Later frames count on from the last line of the first.
    Lines(RangeInclusive<usize>),
    /// Output beats, from 0.
    Beats(RangeInclusive<usize>),
}

impl Window {
    /// Of the benches that reach the window, the first that expects most outputs; and the beats of
    /// its run in which they show.
    pub(crate) fn find<'a>(
        &self,
        benches: &'a [Bench],
        latency: usize,
    ) -> Result<(&'a Bench, Range<usize>)> {
        let reach = |bench: &'a Bench| {
            let beats = match self {
                Self::Usual => bench.shown.clone(),
                Self::Lines(lines) => of_lines(bench, lines)?,
                Self::Beats(beats) => *beats.start()..beats.end().saturating_add(1),
            };
            let late = |beat: usize| beat.saturating_add(latency).min(bench.stimulus.beats());
            let beats = late(beats.start)..late(beats.end);
            (!beats.is_empty()).then_some((bench, beats))
        };
        let best = benches.iter().filter_map(reach).min_by_key(|(b, _)| Reverse(b.expected.len()));
        match (best, self) {
            (Some(best), _) => Ok(best),
            (None, Self::Usual) => benches.first().map(|b| (b, 0..0)).context("there is no bench"),
            (None, Self::Beats(beats)) => {
                let most = benches.iter().map(|b| b.stimulus.beats().saturating_sub(latency)).max();
                bail!(
                    "no bench reaches beat {}: the longest has {}",
                    beats.start(),
                    most.unwrap_or(0)
                )
            }
            (None, Self::Lines(_)) if !benches.iter().any(has_lines) => {
                bail!("this block has no lines: choose with --vcd-beats")
            }
            (None, Self::Lines(lines)) => {
                bail!("no bench of this block has line {}", lines.start())
            }
        }
    }
}

/// The line of each beat, where a bench gives it to the block.
fn given_lines(bench: &Bench) -> Option<&[i32]> {
    let column = bench.stimulus.columns.iter().find(|(port, _)| port == "at_line");
    column.map(|(_, lines)| &lines[..])
}

fn has_lines(bench: &Bench) -> bool {
    bench.raster.is_some() || given_lines(bench).is_some()
}

fn of_lines(bench: &Bench, lines: &RangeInclusive<usize>) -> Option<Range<usize>> {
    if let Some(sequence) = bench.raster {
        let beat = |lines_before: usize| lines_before.saturating_mul(sequence.raster.line_samples);
        return Some(beat(lines.start().saturating_sub(1))..beat(*lines.end()));
    }
    let (given, wanted) = (given_lines(bench)?, |line: &i32| lines.contains(&(*line as usize)));
    let first = given.iter().position(wanted)?;
    Some(first..first + given[first..].iter().take_while(|line| wanted(line)).count())
}
