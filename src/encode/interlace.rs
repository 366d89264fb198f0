//! Whether the two fields of a picture show different moments. The method is our own.

use widecast_spec::picture::Plane;

/// Columns are added up in runs of this many, which leaves little of the noise.
const RUN: usize = 16;
/// A run has changed if its mean has, by this many codes.
const LEAST_CHANGE: i32 = 12;
/// It takes one changed run in this many to tell.
const LEAST_SHARE: usize = 200;

/// Where the first field changes from `now` to `next`, a film's second field fits the first, but
/// video's is as near to the next.
pub(super) fn moves_between_fields(now: &Plane, next: &Plane) -> bool {
    let runs = |plane: &Plane, row: usize| -> Vec<i32> {
        let sum = |run: &[i16]| run.iter().copied().map(i32::from).sum();
        plane.row(row).chunks(RUN).map(sum).collect()
    };
    let (mut own, mut later, mut changed, mut all) = (0_i64, 0_i64, 0, 0);
    for row in (1..now.height() - 1).step_by(2) {
        let around = [now, next].map(|plane| [row - 1, row + 1].map(|row| runs(plane, row)));
        for (n, second) in runs(now, row).into_iter().enumerate() {
            let [first, third] = around.each_ref().map(|[above, below]| (above[n] + below[n]) / 2);
            all += 1;
            if (first - third).abs() >= LEAST_CHANGE * RUN as i32 {
                changed += 1;
                own += i64::from((second - first).abs());
                later += i64::from((second - third).abs());
            }
        }
    }
    changed * LEAST_SHARE >= all && 10 * own > 6 * later
}
