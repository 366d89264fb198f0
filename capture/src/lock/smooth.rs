//! Smoothing what is measured once a line, no more than its noise calls for.

use super::mean;

/// How much a sample, and a mean over one microsecond, are likely to be wrong.
#[derive(Clone, Copy)]
pub(super) struct Noise {
    pub sample: f64,
    pub microsecond: f64,
}

/// The stiffest curve that fits the values to within their noise, `sigma`. It runs through the
/// gaps, and is zero if there are no values.
pub(super) fn smooth(values: &[Option<f64>], sigma: f64) -> Vec<f64> {
    let known = || values.iter().enumerate().filter_map(|(n, value)| Some((n, (*value)?)));
    let (middle, level) = (mean(known().map(|(n, _)| n as f64)), mean(known().map(|(_, y)| y)));
    let spread = mean(known().map(|(n, _)| (n as f64 - middle).powi(2)));
    let slope = mean(known().map(|(n, y)| (n as f64 - middle) * (y - level))) / spread.max(1e-9);
    let line: Vec<f64> = (0..values.len()).map(|n| level + slope * (n as f64 - middle)).collect();
    let rest: Vec<_> = values.iter().zip(&line).map(|(y, line)| y.map(|y| y - line)).collect();
    let mut curve = line.clone();
    for stiffness in [1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1, 1.0, 0.1, 0.01] {
        if mean(known().map(|(n, y)| (y - curve[n]).powi(2))) <= 1.3 * sigma * sigma {
            break;
        }
        curve = whittaker(&rest, stiffness).iter().zip(&line).map(|(y, line)| y + line).collect();
    }
    curve
}

/// The curve with the least sum of squared misses and `stiffness` times squared second differences.
fn whittaker(values: &[Option<f64>], stiffness: f64) -> Vec<f64> {
    let count = values.len();
    // Each row of the symmetric matrix, from its diagonal on.
    let weight = |value: &Option<f64>| [if value.is_some() { 1.0 } else { 1e-9 }, 0.0, 0.0];
    let mut rows: Vec<[f64; 3]> = values.iter().map(weight).chain([[1.0, 0.0, 0.0]; 2]).collect();
    for first in 0..count.saturating_sub(2) {
        for (row, terms) in
            rows[first..].iter_mut().zip([[1.0, -2.0, 1.0], [4.0, -2.0, 0.0], [1.0, 0.0, 0.0]])
        {
            (0..3).for_each(|k| row[k] += stiffness * terms[k]);
        }
    }
    let mut curve: Vec<f64> = values.iter().map(|y| y.unwrap_or(0.0)).chain([0.0; 2]).collect();
    for n in 0..count {
        let [pivot, next, after] = rows[n];
        let shares = [next / pivot, after / pivot];
        rows[n + 1][0] -= shares[0] * next;
        rows[n + 1][1] -= shares[0] * after;
        rows[n + 2][0] -= shares[1] * after;
        curve[n + 1] -= shares[0] * curve[n];
        curve[n + 2] -= shares[1] * curve[n];
    }
    for n in (0..count).rev() {
        curve[n] = (curve[n] - rows[n][1] * curve[n + 1] - rows[n][2] * curve[n + 2]) / rows[n][0];
    }
    curve.truncate(count);
    curve
}

/// Forgets each value that is over `limit` from the median of it and its neighbours. Steps survive.
pub(super) fn drop_outliers(values: &mut [Option<f64>], limit: f64) {
    let known: Vec<(usize, f64)> =
        values.iter().enumerate().filter_map(|(n, value)| Some((n, (*value)?))).collect();
    for (place, &(n, value)) in known.iter().enumerate() {
        let first = place.saturating_sub(2).min(known.len().saturating_sub(5));
        let near = &known[first..known.len().min(first + 5)];
        let beyond = |side: f64| near.iter().filter(|(_, y)| side * (y - value) > limit).count();
        if beyond(1.0) >= 3 || beyond(-1.0) >= 3 {
            values[n] = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_averaged_and_a_wobble_is_followed_through_a_gap() {
        let mut random = fastrand::Rng::with_seed(1);
        for (wobble, limit) in [(0.0, 0.05), (10.0, 0.5)] {
            let truth = |n: usize| 3.0 + 0.01 * n as f64 + wobble * (n as f64 / 30.0).sin();
            let mut noisy = |n| (!(300..309).contains(&n)).then(|| truth(n) + random.f64() - 0.5);
            let mut values: Vec<_> = (0..625).map(&mut noisy).collect();
            values[100] = Some(500.0);
            drop_outliers(&mut values, 5.0);
            let curve = smooth(&values, 0.29);
            assert!(mean((0..625).map(|n| (curve[n] - truth(n)).powi(2))).sqrt() < limit);
        }
    }
}
