//! Where the sync pulses lie in the rows of a frame.

use super::Video;
use crate::lock::{MARGIN, mean, median};

/// Sync is at least this deep, in codes.
const LEAST_DEPTH: f64 = 40.0;

/// 0H of each line and of the line after the last, going by the sidecar.
pub(super) fn starts(video: Video) -> Vec<f64> {
    let first = (MARGIN + video.burst_start - video.layout.burst_delay) as f64;
    let lines = video.layout.system.standard().lines();
    (0..=lines).map(|line| first + line as f64 * video.period()).collect()
}

/// Whether each line has a sync pulse.
pub(super) fn with_sync(video: Video, samples: &[i16], starts: &[f64]) -> Vec<bool> {
    let level =
        |at: f64, count| median(samples[at as usize..][..count].iter().map(|&x| f64::from(x)));
    // A porch against the tip, with a second look at each in case 0H is a little out.
    let depths = |tip: [f64; 2], count| -> Vec<f64> {
        let depth = |start: &f64| {
            let high = level(start - 17.0, 7).max(level(start + 120.0, 7));
            (high - level(start + tip[0], count).min(level(start + tip[1], count)))
                * video.scale().gain
        };
        starts.iter().map(depth).collect()
    };
    let seen: Vec<bool> = depths([15.0, 36.0], 7).iter().map(|&it| it > LEAST_DEPTH).collect();
    if seen.iter().all(|&seen| seen) {
        return seen;
    }
    // Pulses on a tip leave its ends free. Noise has low spots too, but not alike on every line.
    let depths = depths([4.0, (4.25 / 64.0 * video.period()).round()], 1);
    let usual = median(depths.iter().copied().filter(|&depth| depth > LEAST_DEPTH));
    let alike = |depth: &f64| (depth - usual).abs() < 0.2 * usual;
    let steady = depths.iter().filter(|depth| alike(depth)).count() > depths.len() * 2 / 5;
    seen.iter().zip(&depths).map(|(&seen, depth)| seen || (steady && alike(depth))).collect()
}

/// Whether sync creeps along the rows, as it does by four samples a frame if PAL samples are locked
/// to the subcarrier. `None` if that cannot be seen, or makes no difference.
pub(super) fn subcarrier_locked(video: Video, samples: &[i16]) -> Option<bool> {
    const ROWS: usize = 60;
    let width = video.layout.field_size[0];
    let creep = Video { subcarrier_locked: true, ..video }.period() - width as f64;
    let first = MARGIN + video.burst_start - video.layout.burst_delay - 14;
    let edge = |from: usize| {
        let level =
            |n: usize| mean((from..from + ROWS).map(|row| samples[first + row * width + n].into()));
        let levels: Vec<f64> = (0..26).map(level).collect();
        let (porch, tip) = (levels[0], levels.iter().copied().fold(f64::MAX, f64::min));
        let half = (porch + tip) / 2.0;
        let after = levels.iter().position(|&level| level < half)?;
        let deep = (porch - tip) * video.scale().gain > LEAST_DEPTH;
        deep.then(|| after as f64 - (half - levels[after]) / (levels[after - 1] - levels[after]))
    };
    let rows = [40, 540].into_iter().filter(|_| creep > 0.001);
    let [early, late] = rows.map(edge).collect::<Option<Vec<_>>>()?[..] else { return None };
    Some(late - early > creep * 250.0)
}
