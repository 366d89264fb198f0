//! Following the lines of a frame or a field from one sync to the next.

use std::ops::RangeInclusive;

use widecast_spec::blanking::{LineShape, Pulse};
use widecast_spec::raster::Standard;

use super::pulses::Pulses;
use super::{Framed, MARGIN};

/// A sync within this much of a line from its place is the one expected. A tape's head switch
/// moves it by a few microseconds.
const CAPTURE_LINES: f64 = 0.09;
/// A head switch may spoil one sync this near to the end of a field.
const HEAD_SWITCH_LINES: usize = 10;

pub(super) struct Walk {
    standard: Standard,
    first_line: usize,
    pub starts: Vec<f64>,
    pub seen: Vec<bool>,
    /// The first line whose sync was far from its place.
    jump: Option<usize>,
}

fn first_pulse(standard: Standard, line: usize) -> Pulse {
    LineShape::of(standard, (line - 1) % standard.lines() + 1).first_pulse
}

impl Walk {
    /// The first of `lines` is expected at `start`, and each lasts about `usual` samples.
    pub fn new(
        pulses: &Pulses,
        standard: Standard,
        lines: RangeInclusive<usize>,
        [start, usual]: [f64; 2],
    ) -> Self {
        let first_line = *lines.start();
        let mut walk = Self { standard, first_line, starts: vec![], seen: vec![], jump: None };
        let (mut expected, mut period) = (start, usual);
        for line in lines {
            let kind = first_pulse(standard, line);
            let find =
                |at, reach| pulses.near(at, reach).filter(|p| p.kind == kind).map(|p| p.start);
            let mut found = find(expected, CAPTURE_LINES);
            if let (Some(at), Some(true)) = (found, walk.seen.last()) {
                period += 0.03 * (at - expected).clamp(-0.005 * period, 0.005 * period);
                period = period.clamp(0.98 * usual, 1.02 * usual);
            } else if found.is_none() && kind == Pulse::Line {
                let repeats =
                    |at: &f64| [1.0, 2.0].iter().all(|n| find(at + n * period, 0.02).is_some());
                found = find(expected, 0.51).filter(repeats);
                walk.jump = walk.jump.or(found.map(|_| line));
            }
            walk.starts.push(found.unwrap_or(expected));
            walk.seen.push(found.is_some());
            expected = found.unwrap_or(expected) + period;
        }
        walk
    }

    /// The mean length of its lines.
    pub fn period(&self) -> f64 {
        let lines = self.starts.len() - 1;
        (self.starts[lines] - self.starts[0]) / lines as f64
    }

    pub fn fault(&self, noisy: bool) -> Option<String> {
        let jump = self.jump.map(|line| format!("the timing jumps at line {line}"));
        jump.or_else(|| self.dropout(noisy))
    }

    /// Only line syncs count, and in noise only three in a row.
    fn dropout(&self, noisy: bool) -> Option<String> {
        let ordinary = |line: usize| first_pulse(self.standard, line) == Pulse::Line;
        let seen = |line: usize| self.seen[line - self.first_line];
        let lost = |&line: &usize| {
            let head_switch = || {
                !(line..=line + HEAD_SWITCH_LINES).all(ordinary) && seen(line - 1) && seen(line + 1)
            };
            !seen(line) && ordinary(line) && !head_switch()
        };
        let inner = self.first_line + 1..self.first_line + self.seen.len() - 2;
        let lost: Vec<usize> = inner.filter(lost).collect();
        match lost[..] {
            _ if noisy && lost.windows(3).all(|run| run[2] > run[0] + 2) => None,
            [] => None,
            [line] => Some(format!("sync drops out on line {line}")),
            [first, .., last] => {
                Some(format!("sync drops out on {} lines, from {first} to {last}", lost.len()))
            }
        }
    }
}

/// Looks again for the lines of a frame whose samples have been mended. True if that finds syncs
/// that were lost or misplaced, and leaves no fault.
pub(crate) fn walk_again(framed: &mut Framed, standard: Standard) -> bool {
    let lines = standard.lines();
    let period = (framed.starts[lines] - framed.starts[0]) / lines as f64;
    let pulses = Pulses::find(&framed.samples, 0.0, period, false);
    let walk = Walk::new(&pulses, standard, 1..=lines + 1, [framed.starts[0], period]);
    if walk.fault(pulses.noisy).is_some() {
        return false;
    }
    let mut found = false;
    for line in 1..=lines {
        // The rest keep their places, which in a file of fields are exact.
        if (walk.starts[line] - framed.starts[line]).abs() > 0.005 * period {
            (framed.starts[line], found) = (walk.starts[line], true);
        }
        found |= walk.seen[line] && !framed.seen[line];
        framed.seen[line] |= walk.seen[line];
    }
    let length = framed.samples.len().max(framed.starts[lines] as usize + MARGIN);
    framed.samples.resize(length, pulses.blanking);
    framed.chroma.iter_mut().for_each(|chroma| chroma.resize(length, 0));
    found
}
