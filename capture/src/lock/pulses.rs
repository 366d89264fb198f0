//! Sync pulses and field syncs, found at any gain and offset.

use std::cell::Cell;

use widecast_spec::blanking::{LineShape, Pulse};
use widecast_spec::raster::Standard;
use widecast_spec::slicer::separator::broad_lines;

use super::median;

/// Samples are first added up in cells of this many, which is at most 0.6 us.
pub(super) const CELL: usize = 8;
/// The slice follows hum and a wandering clamp in steps of this many lines.
const BLOCK_LINES: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Found {
    /// The leading edge, in samples.
    pub start: f64,
    pub kind: Pulse,
    pub width_us: f64,
}

/// A field sync.
#[derive(Clone, Copy, Debug)]
pub(super) struct FieldSync {
    /// The leading edge of the first broad pulse.
    pub start: f64,
    pub second_field: bool,
    /// The length of the lines that follow it.
    pub period: f64,
}

/// The pulses in a span of samples.
pub(super) struct Pulses {
    pub found: Vec<Found>,
    pub blanking: i16,
    pub depth: f64,
    /// Whether noise is strong enough to hide a pulse now and then.
    pub noisy: bool,
    period: f64,
    span: [f64; 2],
    /// Where the last search ended. The next is seldom far from it.
    bookmark: Cell<usize>,
}

/// Running totals of the cells, from zero. They wrap, and their differences do not.
#[vectorised]
pub(super) fn totals(samples: &[i16]) -> Vec<i32> {
    let mut totals = Vec::with_capacity(samples.len() / CELL + 1);
    totals.push(0);
    // Adding neighbours three times over vectorises, as one sum of eight does not.
    let (blocks, rest) = samples.as_chunks::<{ 128 * CELL }>();
    let (mut twos, mut fours, mut eights) = ([0; 512], [0; 256], [0; 128]);
    for block in blocks {
        add_pairs(block, &mut twos);
        add_pairs(&twos, &mut fours);
        add_pairs(&fours, &mut eights);
        totals.extend_from_slice(&eights);
    }
    totals.extend(
        rest.chunks_exact(CELL).map(|cell| cell.iter().map(|&x| i32::from(x)).sum::<i32>()),
    );
    let mut sum = 0_i32;
    for total in &mut totals {
        sum = sum.wrapping_add(*total);
        *total = sum;
    }
    totals
}

#[inline(always)]
fn add_pairs<T: Copy + Into<i32>>(values: &[T], sums: &mut [i32]) {
    for (sum, &[a, b]) in sums.iter_mut().zip(values.as_chunks().0) {
        *sum = a.into() + b.into();
    }
}

/// The sums of every run of `width` cells.
pub(super) fn moving_sums(totals: &[i32], width: usize) -> Vec<i32> {
    let later = totals.get(width..).unwrap_or_default();
    later.iter().zip(totals).map(|(end, start)| end.wrapping_sub(*start)).collect()
}

/// As `position`, but quick to pass over long runs.
#[inline(always)]
fn first_where(sums: &[i32], test: impl Fn(i32) -> bool) -> Option<usize> {
    let clear = |block: &&[i32; 16]| !block.iter().fold(false, |any, &sum| any | test(sum));
    let skipped = 16 * sums.as_chunks().0.iter().take_while(clear).count();
    Some(skipped + sums[skipped..].iter().position(|&sum| test(sum))?)
}

/// The lowest part of a stretch as long as a line. On most lines that is the sync tip.
#[derive(Clone, Copy)]
struct Dip {
    cell: usize,
    level: f64,
    /// The rise to just after it.
    depth: f64,
}

/// The dips that come again a line later, as those of noise do not.
#[vectorised]
fn dips(totals: &[i32], line_cells: usize) -> Vec<Dip> {
    let cells = |us: f64| (us * line_cells as f64 / 64.0).round() as usize;
    let (width, to_porch) = (cells(3.6), cells(4.9));
    let sums = moving_sums(totals, width);
    let level = |sum: i32| f64::from(sum) / (width * CELL) as f64;
    let mut dips = Vec::new();
    for (n, line) in sums.windows(line_cells + to_porch).step_by(line_cells).enumerate() {
        let least = line[..line_cells].iter().fold(i32::MAX, |least, &sum| least.min(sum));
        let at = first_where(line, |sum| sum == least).unwrap_or(0);
        let depth = level(line[at + to_porch] - least);
        dips.push(Dip { cell: n * line_cells + at, level: level(least), depth });
    }
    let again = |a: &Dip, b: &Dip| (b.cell - a.cell).abs_diff(line_cells) <= cells(2.5);
    let runs = dips.windows(3).filter(|run| again(&run[0], &run[1]) && again(&run[1], &run[2]));
    runs.map(|run| run[1]).filter(|dip| dip.depth > 0.0).collect()
}

/// The signal without any peak that is narrower than a sync tip, such as sound in sync.
fn clear_tips(samples: &[i16], us: f64) -> Vec<i16> {
    // The first mean takes out the subcarrier, whose troughs would otherwise spread.
    let (cycle, width) = ((0.25 * us).round() as usize, (4.0 * us) as usize);
    let mean = |run: &[i16]| (run.iter().map(|&x| i32::from(x)).sum::<i32>() / cycle as i32) as i16;
    let mut levels: Vec<i16> = samples.windows(cycle).map(mean).collect();
    for lowest in [true, false] {
        let mut reach = 1;
        while reach < width {
            let step = reach.min(width - reach);
            let pairs = levels.iter().zip(levels.get(step..).unwrap_or_default());
            levels = pairs.map(|(&a, &b)| if lowest { a.min(b) } else { a.max(b) }).collect();
            reach += step;
        }
    }
    let lead = std::iter::repeat_n(levels.first().copied().unwrap_or(0), width - 1 + cycle / 2);
    lead.chain(levels).collect()
}

impl Pulses {
    /// `samples[0]` is at the position `origin`, and a line is about `period` samples. `busy`
    /// looks past pulses on the tips, which takes longer.
    pub fn find(samples: &[i16], origin: f64, period: f64, busy: bool) -> Self {
        let line_cells = (period / CELL as f64).ceil() as usize;
        let totals =
            if busy { totals(&clear_tips(samples, period / 64.0)) } else { totals(samples) };
        let mut dips = dips(&totals, line_cells);
        let depth = median(dips.iter().map(|dip| dip.depth));
        dips.retain(|dip| (dip.depth - depth).abs() < 0.4 * depth);
        let tip = median(dips.iter().map(|dip| dip.level));

        let us = period / 64.0;
        let width = (2.3 * us / CELL as f64).round() as usize;
        let sums = moving_sums(&totals, width);
        let (mut found, mut fell) = (Vec::new(), None);
        // A pulse that is under way at the first sample has no leading edge.
        let mut low = true;
        for first in (1..sums.len()).step_by(BLOCK_LINES * line_cells) {
            let [from, to] =
                [first.saturating_sub(4 * line_cells), first + (BLOCK_LINES + 4) * line_cells]
                    .map(|cell| dips.partition_point(|dip| dip.cell < cell));
            let tip = if to - from < 5 {
                tip
            } else {
                median(dips[from..to].iter().map(|dip| dip.level))
            };
            let [enter, leave] =
                [0.5, 0.65].map(|x| ((tip + x * depth) * (width * CELL) as f64) as i32);
            let (mut cell, end) = (first, sums.len().min(first + BLOCK_LINES * line_cells));
            loop {
                let rest = &sums[cell..end];
                let next = if low {
                    first_where(rest, |s| s > leave)
                } else {
                    first_where(rest, |s| s < enter)
                };
                let Some(next) = next else { break };
                cell += next;
                let (before, after) = (f64::from(sums[cell - 1]), f64::from(sums[cell]));
                let back = ((f64::from(enter) - after) / (before - after)).clamp(0.0, 1.0);
                let at = origin + (cell as f64 - back + width as f64 / 2.0) * CELL as f64 - 0.5;
                if low {
                    found.extend(fell.take().and_then(|start| classify(start, (at - start) / us)));
                } else if at.is_finite() {
                    fell = Some(at);
                }
                low = !low;
                cell += 1;
            }
        }
        let span = [origin, origin + samples.len() as f64];
        let noisy = median(dips.iter().map(|dip| (dip.depth - depth).abs())) > 0.04 * depth;
        Self {
            found,
            blanking: (tip + depth) as i16,
            depth,
            noisy,
            period,
            span,
            bookmark: Cell::new(0),
        }
    }

    /// The same pulses, once the length of a line is better known.
    pub fn with_period(&self, period: f64) -> Self {
        Self { found: self.found.clone(), period, bookmark: Cell::new(0), ..*self }
    }

    /// The pulse that starts nearest to `at`, if it is within `reach` lines.
    pub fn near(&self, at: f64, reach: f64) -> Option<Found> {
        let mut after = self.bookmark.get();
        after -= self.found[..after].iter().rev().take_while(|pulse| pulse.start >= at).count();
        after += self.found[after..].iter().take_while(|pulse| pulse.start < at).count();
        self.bookmark.set(after);
        let candidates = self.found[after.saturating_sub(1)..].iter().take(2);
        let distance = |pulse: &Found| (pulse.start - at).abs();
        let nearest = candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        (distance(nearest) < reach * self.period).then_some(*nearest)
    }

    /// Every run of broad pulses that the pulses around it confirm. If none is as the standard has
    /// it, then the simpler kinds that consoles send.
    pub fn field_syncs(&self, standard: Standard) -> Vec<FieldSync> {
        let syncs = self.syncs_by(|first, period| {
            // The first broad pulses may be missing, or the first may be false.
            let starts = (-1..5).map(|n| self.found[first].start - f64::from(n) * period / 2.0);
            let guesses = starts.flat_map(|start| {
                [false, true].map(|second_field| FieldSync { start, second_field, period })
            });
            let scored = guesses.map(|guess| (self.agreement(standard, guess), guess));
            let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
            best.filter(|(agreement, _)| *agreement > 0.5).map(|(_, guess)| guess)
        });
        if syncs.is_empty() {
            self.syncs_by(|first, period| self.simple_sync(first, period))
        } else {
            syncs
        }
    }

    /// Tries each broad pulse, by its index and with the period after it.
    fn syncs_by(&self, test: impl Fn(usize, f64) -> Option<FieldSync>) -> Vec<FieldSync> {
        let mut syncs: Vec<FieldSync> = Vec::new();
        for (n, broad) in self.found.iter().enumerate() {
            let past = |last: &FieldSync| broad.start >= last.start + 8.0 * self.period;
            if broad.kind == Pulse::Broad && syncs.last().is_none_or(past) {
                syncs.extend(test(n, self.period_after(n)));
            }
        }
        syncs
    }

    /// The length of the lines after a pulse, which is the usual one unless the speed has changed.
    fn period_after(&self, first: usize) -> f64 {
        let pairs = self.found[first..].windows(2).take(48);
        let lines = pairs.filter(|pair| pair.iter().all(|pulse| pulse.kind == Pulse::Line));
        let lengths = lines.map(|pair| pair[1].start - pair[0].start);
        let lengths: Vec<f64> =
            lengths.filter(|length| (0.7..1.4).contains(&(length / self.period))).collect();
        let (enough, period) = (lengths.len() >= 12, median(lengths));
        if enough && (period / self.period - 1.0).abs() > 0.005 { period } else { self.period }
    }

    /// Two to eight lines that are mostly at sync level, with line syncs after them.
    fn simple_sync(&self, first: usize, period: f64) -> Option<FieldSync> {
        let start = self.found[first].start;
        let before = |lines: f64| move |pulse: &&Found| pulse.start < start + lines * period;
        let run = self.found[first..].iter().take_while(before(8.0));
        let low_us: f64 = run.filter(|p| p.kind == Pulse::Broad).map(|p| p.width_us).sum();
        let line = self.found[first..].iter().take_while(before(12.0)).last()?.start;
        let is_line = |n: &u8| {
            self.near(line + f64::from(*n) * period, 0.05).is_some_and(|p| p.kind == Pulse::Line)
        };
        let halves = (2.0 * (line - start) / period).round();
        let (start, second_field) = (line - halves * period / 2.0, halves % 2.0 == 1.0);
        (low_us > 100.0 && (0..8).filter(is_line).count() >= 7).then_some(FieldSync {
            start,
            second_field,
            period,
        })
    }

    /// From -1 to 1: how well the pulses of 22 lines fit a guess.
    fn agreement(&self, standard: Standard, guess: FieldSync) -> f64 {
        let field = usize::from(guess.second_field);
        let first_half = (2 * (broad_lines(standard)[field] - 1) + field) as isize;
        let (mut score, mut possible) = (0.0, 0.0);
        for offset in -16..28 {
            let at = guess.start + offset as f64 * guess.period / 2.0;
            if at < self.span[0] + 0.1 * self.period || at > self.span[1] - self.period / 2.0 {
                continue;
            }
            let half = (first_half + offset).rem_euclid(2 * standard.lines() as isize) as usize;
            let shape = LineShape::of(standard, half / 2 + 1);
            let expected = [Some(shape.first_pulse), shape.second_pulse][half % 2];
            possible += f64::from(expected.is_some());
            score += match self.near(at, 0.12).map(|pulse| pulse.kind) {
                None => 0.0,
                seen if seen == expected => 1.0,
                _ => -1.0,
            };
        }
        score / f64::max(possible, 16.0)
    }
}

fn classify(start: f64, width_us: f64) -> Option<Found> {
    let kind = match width_us {
        1.2..3.6 => Pulse::Equalising,
        3.6..7.0 => Pulse::Line,
        // A console may leave out the serrations.
        18.0..520.0 => Pulse::Broad,
        _ => return None,
    };
    Some(Found { start, kind, width_us })
}
