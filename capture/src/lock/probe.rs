//! Finding the line period and the standard of an unknown signal.

use anyhow::{Result, bail};
use widecast_spec::blanking::Pulse;
use widecast_spec::raster::Standard;

use super::pulses::{CELL, Pulses, moving_sums, totals};
use super::{mean, median, quantile};
use crate::source::Tape;

/// Samples between tries.
const STEP: usize = 1 << 19;
/// How far into a file the signal may start: 38 s at 13.5 MHz, and 9 s at 54 MHz.
const SEARCH_SAMPLES: i64 = 1 << 29;
/// A paused tape looks progressive. It is known by any interlaced frame in this many samples.
const PAUSE_SAMPLES: i64 = 1 << 24;
/// The shortest and longest line, in samples: 10 to 60 MHz.
const PERIODS: [usize; 2] = [640, 3840];

/// What a signal is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probed {
    pub standard: Standard,
    /// Samples in a line.
    pub period: f64,
    /// The position from which to look for frames.
    pub from: i64,
    /// Whether sync points up in the file.
    pub inverted: bool,
    /// Whether every field has a whole number of lines.
    pub progressive: bool,
    /// Whether the sync tips carry pulses that hide them.
    pub busy: bool,
}

/// Reads on until it finds two field syncs. The tape is left with sync pointing down.
pub(crate) fn probe(tape: &mut Tape) -> Result<Probed> {
    let (mut varies, mut has_lines) = (false, false);
    for at in (0..SEARCH_SAMPLES).step_by(STEP) {
        let from = (at - STEP as i64).max(0);
        for inverted in [false, true] {
            let (samples, origin) = tape.wind(from, at + STEP as i64 / 4)?;
            let samples = samples.get((at - origin) as usize..).unwrap_or_default();
            varies |= samples.windows(2).any(|pair| pair[0] != pair[1]);
            // The broad pulses may outweigh busy tips, and they come twice a line.
            let rough = line_period(samples).into_iter().flat_map(|rough| [rough, 2.0 * rough]);
            for rough in rough.filter(|&rough| rough <= PERIODS[1] as f64) {
                let (samples, origin) = tape.wind(from, at + (700.0 * rough) as i64)?;
                let samples = &samples[(at - origin) as usize..];
                let mut ways =
                    [false, true].map(|busy| (busy, Pulses::find(samples, 0.0, rough, busy)));
                if ways[1].1.depth > 1.1 * ways[0].1.depth {
                    ways.reverse();
                }
                for (busy, pulses) in ways {
                    let Some(period) = refine(&pulses, rough) else { continue };
                    has_lines = true;
                    if let Some((standard, progressive)) = scan(&pulses, period) {
                        let found = Probed { standard, period, from, inverted, progressive, busy };
                        let progressive = progressive && !is_pause(tape, found)?;
                        return Ok(Probed { progressive, ..found });
                    }
                }
            }
            tape.invert();
        }
        tape.wind(at, at + STEP as i64 + 1)?;
        if tape.end() <= at + STEP as i64 {
            break;
        }
    }
    let count = tape.end();
    let samples = if count < SEARCH_SAMPLES { "its" } else { "its first" };
    match count {
        0 => bail!("it is empty"),
        _ if has_lines => bail!(
            "it has line syncs, but no whole frame of 625 or 525 lines in {samples} \
             {count} samples; it may be cut short"
        ),
        _ if !varies => bail!("it is silent: there is no signal in {samples} {count} samples"),
        ..50_000 => bail!("it is cut short: {count} samples are far less than a frame"),
        _ => bail!(
            "there are no sync pulses in {samples} {count} samples, only noise or another kind of \
             signal; it must be baseband composite video at 13.5 to 54 MHz, and --format must match"
        ),
    }
}

/// The shortest period at which the lowest parts of the signal repeat, to within 16 samples.
pub(super) fn line_period(samples: &[i16]) -> Option<f64> {
    let smooth: Vec<i32> = moving_sums(&totals(samples), 4).into_iter().step_by(2).collect();
    let [shortest, longest] = PERIODS.map(|samples| samples / (2 * CELL));
    if smooth.len() < 4 * longest {
        return None;
    }
    // Sync takes a twelfth of the time, and blanking at least as much again.
    let ceiling = quantile(smooth.iter().map(|&sum| f64::from(sum)), 0.12);
    let depth = |&sum: &i32| (ceiling - f64::from(sum)).max(0.0);
    let average = mean(smooth.iter().map(depth));
    let dips: Vec<f32> = smooth.iter().map(|sum| (depth(sum) - average) as f32).collect();
    let likeness: Vec<f32> = (0..=longest + 1).map(|lag| dot(&dips, &dips[lag..])).collect();
    let best = likeness[shortest..].iter().fold(0.0, |best: f32, &x| best.max(x));
    let peak = |&lag: &usize| {
        likeness[lag] > 0.7 * best && likeness[lag] >= likeness[lag - 1].max(likeness[lag + 1])
    };
    let lag = (shortest..=longest).find(peak).filter(|_| best > 0.3 * likeness[0])?;
    Some((lag * 2 * CELL) as f64)
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        (0..16).for_each(|n| sums[n] += a[n] * b[n]);
    }
    sums.iter().sum()
}

/// The usual distance between line syncs, if there are enough.
fn refine(pulses: &Pulses, rough: f64) -> Option<f64> {
    let lines = pulses.found.windows(5).filter(|run| run.iter().all(|p| p.kind == Pulse::Line));
    let periods = lines.map(|run| (run[4].start - run[0].start) / 4.0);
    let periods: Vec<f64> = periods.filter(|period| (period / rough - 1.0).abs() < 0.03).collect();
    (periods.len() >= 16).then(|| median(periods))
}

/// The standard whose fields are as long as the signal's, and whether they are all of one kind.
fn scan(pulses: &Pulses, period: f64) -> Option<(Standard, bool)> {
    let pulses = pulses.with_period(period);
    let kinds =
        [false, true].map(|alike| [Standard::Lines625, Standard::Lines525].map(|it| (it, alike)));
    kinds.into_iter().flatten().find(|&(standard, alike)| {
        pulses.field_syncs(standard).windows(2).any(|pair| {
            let lines = (pair[1].start - pair[0].start) / period;
            (pair[0].second_field == pair[1].second_field) == alike
                && (2.0 * lines / standard.lines() as f64 - 1.0).abs() < 0.04
        })
    })
}

fn is_pause(tape: &mut Tape, Probed { period, from, busy, .. }: Probed) -> Result<bool> {
    let (samples, _) = tape.wind(from, from + PAUSE_SAMPLES)?;
    let step = (650.0 * period) as usize;
    Ok((0..samples.len()).step_by(step).any(|at| {
        let some = &samples[at..samples.len().min(at + 2 * step)];
        matches!(scan(&Pulses::find(some, 0.0, period, busy), period), Some((_, false)))
    }))
}
