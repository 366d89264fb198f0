//! Strips: some rows of one field, laid end to end, so that a filter runs through them all at once.

use super::filter::combine;

/// Samples that share one weight.
pub(super) const GROUP: usize = 4;

/// The taps 1/4, 1/2, 1/4, on values that are `apart`. Those at the ends stand in for their own
/// neighbours.
#[vectorised]
pub(super) fn blur(values: &[f32], apart: usize) -> Vec<f32> {
    let (mut out, end) = (vec![0.0; values.len()], values.len() - apart);
    let runs =
        [(0..apart, 0, apart), (apart..end, 0, 2 * apart), (end..values.len(), end - apart, end)];
    for (run, before, after) in runs {
        let lines = values[run.clone()].iter().zip(&values[before..]).zip(&values[after..]);
        for (out, ((own, before), after)) in out[run].iter_mut().zip(lines) {
            *out = 0.5 * own + 0.25 * (before + after);
        }
    }
    out
}

#[vectorised]
pub(super) fn group_means(samples: &[f32]) -> Vec<f32> {
    combine([samples.as_chunks().0], |[[a, b, c, d]]| (a + b + (c + d)) / GROUP as f32)
}

/// The mean square round each group, in a strip with so many `groups` to a row. It is blurred
/// once down, and as often as asked across.
#[vectorised]
pub(super) fn local_power(samples: &[f32], groups: usize, blurs: usize) -> Vec<f32> {
    let mut power = blur(&group_means(&combine([samples], |[x]| x * x)), groups);
    for _ in 0..blurs {
        power = blur(&power, 1);
    }
    power
}

/// Each group's value, for each of its samples.
#[vectorised]
pub(super) fn spread(values: &[f32]) -> Vec<f32> {
    let mut out = vec![[0.0; GROUP]; values.len()];
    for (out, &value) in out.iter_mut().zip(values) {
        *out = [value; GROUP];
    }
    out.into_flattened()
}

/// Takes away a share of `part`, with one share for each group.
#[vectorised]
pub(super) fn subtract_shares(samples: &mut [f32], part: &[f32], shares: &[f32]) {
    for ((sample, part), share) in samples.iter_mut().zip(part).zip(spread(shares)) {
        *sample -= part * share;
    }
}

#[vectorised]
pub(super) fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    combine([a, b], |[a, b]| a - b)
}
