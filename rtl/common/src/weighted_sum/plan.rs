//! Sharing out a filter's taps among the four steps of a beat.

use std::cmp::Reverse;

use widecast_spec::digits::signed_digits;

use crate::steps::STEPS;

/// Four pairs of mirrored taps.
pub(super) struct Lane {
    /// The tap that has the newest sample.
    pub newest: usize,
    /// By step, from the oldest of the nearer four taps.
    pub weights: [i64; STEPS],
    /// The same as rows of signed digits. Empty if it has a multiplier.
    pub digits: Vec<[i64; STEPS]>,
}

/// Weights are twice the taps, since the middle tap is paired with itself.
pub(super) struct Plan {
    /// From one tap of a lane to the next.
    pub spacing: usize,
    pub lanes: Vec<Lane>,
    /// Each signed digit of the taps that are too few for a lane, with its tap.
    pub loose: Vec<(usize, i64)>,
}

impl Plan {
    pub fn new(taps: &[i16], spacing: usize, multipliers: usize) -> Self {
        let last = taps.len() - 1;
        let (mut lanes, mut loose) = (Vec::new(), Vec::new());
        for first in 0..spacing {
            for run in Vec::from_iter((first..=last / 2).step_by(spacing)).rchunks(STEPS) {
                let run = &run[run.iter().take_while(|&&k| taps[k] == 0).count()..];
                let used = run.iter().filter(|&&k| taps[k] != 0).count();
                if used > 1 && run[0] + (STEPS - 1) * spacing < last {
                    let weight = |&k: &usize| i64::from(taps[k]) << usize::from(2 * k != last);
                    let weights =
                        std::array::from_fn(|step| run.get(STEPS - 1 - step).map_or(0, weight));
                    lanes.push(Lane { newest: run[0], weights, digits: rows_of_digits(weights) });
                    continue;
                }
                for k in (0..=last).filter(|&k| run.contains(&k.min(last - k))) {
                    loose.extend(
                        signed_digits(2 * i64::from(taps[k])).into_iter().map(|digit| (k, digit)),
                    );
                }
            }
        }
        lanes.sort_by_key(|lane| Reverse(lane.digits.len()));
        lanes.iter_mut().take(multipliers).for_each(|lane| lane.digits.clear());
        Self { spacing, lanes, loose }
    }

    /// A lane's rings and its pair cost about as much as one row of digits with its adder.
    pub fn cost(&self) -> usize {
        let rows: usize = self.lanes.iter().map(|lane| lane.digits.len().max(1)).sum();
        self.lanes.len() + rows + self.loose.len().div_ceil(STEPS)
    }
}

/// Deals the signed digits of four weights into as few rows as the longest needs. A row with two
/// shifts takes one LUT a bit, and one with more takes two.
fn rows_of_digits(weights: [i64; STEPS]) -> Vec<[i64; STEPS]> {
    let (mut digits, mut rows) = (weights.map(signed_digits), Vec::new());
    while let Some(most @ 1..) = digits.iter().map(Vec::len).max() {
        let sizes = Vec::from_iter(digits.iter().flatten().map(|digit| digit.abs()));
        let among = |own: &[i64], two: [i64; 2]| own.iter().position(|it| two.contains(&it.abs()));
        let merit = |two: &[i64; 2]| {
            let served = digits.iter().filter(|own| among(own, *two).is_some());
            let urgency = |own: &Vec<i64>| if own.len() == most { STEPS } else { 1 };
            (served.map(urgency).sum::<usize>(), Reverse(two[1] / two[0]))
        };
        let twos = sizes.iter().flat_map(|&a| sizes.iter().map(move |&b| [a.min(b), a.max(b)]));
        let two = twos.max_by_key(merit).expect("some digit is left");
        rows.push(digits.each_mut().map(|own| {
            let distance = |&n: &usize| own[n].abs().ilog2().abs_diff(two[0].ilog2());
            let nearest = (0..own.len()).min_by_key(distance).filter(|_| own.len() == most);
            among(own, two).or(nearest).map_or(0, |n| own.remove(n))
        }));
    }
    rows
}
