//! From a container's timestamps to the start of each frame.

use super::FRAME_TICKS;

/// Many containers round their times to this.
const ROUNDING_S: f64 = 0.001;
/// A frame that is this near to a whole number of fields after the last is taken to be on time.
const JITTER_S: [f64; 2] = [0.0021, 0.004];
/// A step back of more than this is a join between two recordings.
const JOIN_S: f64 = 1.0;

pub(super) struct Clock {
    ticks_per_s: f64,
    /// The timestamp of tick 0.
    origin_s: Option<f64>,
    last: Option<u64>,
}

impl Clock {
    pub(super) fn new((frames, seconds): (u32, u32)) -> Self {
        let ticks_per_s = FRAME_TICKS as f64 * f64::from(frames) / f64::from(seconds);
        Self { ticks_per_s, origin_s: None, last: None }
    }

    pub(super) fn ticks(&self, seconds: f64) -> u64 {
        (seconds * self.ticks_per_s) as u64
    }

    /// The first frame starts at 0, and each other after the one before.
    pub(super) fn start_of(&mut self, stamp_s: Option<f64>) -> u64 {
        let (last, per_s) = (self.last.unwrap_or(0), self.ticks_per_s);
        let since_s = stamp_s.zip(self.origin_s).map(|(at, zero)| at - zero - last as f64 / per_s);
        let start = match since_s.filter(|&since_s| since_s > -JOIN_S) {
            Some(since_s) => {
                let field_s = (FRAME_TICKS / 2) as f64 / per_s;
                let fields = (since_s / field_s).round();
                let jitter_s = (field_s / 5.0).clamp(JITTER_S[0], JITTER_S[1]);
                last.saturating_add(match (since_s - fields * field_s).abs() <= jitter_s {
                    true if fields >= 1.0 => (fields as u64).saturating_mul(FRAME_TICKS / 2),
                    _ => self.ticks(since_s - ROUNDING_S).max(1),
                })
            }
            None => {
                let start = self.last.map_or(0, |last| last.saturating_add(FRAME_TICKS));
                self.origin_s = stamp_s.map(|at| at - start as f64 / per_s);
                start
            }
        };
        *self.last.insert(start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(rate: (u32, u32), stamps: &[f64]) -> Vec<f64> {
        let mut clock = Clock::new(rate);
        stamps
            .iter()
            .map(|&at| clock.start_of(Some(at)) as f64 / (FRAME_TICKS / 2) as f64)
            .collect()
    }

    #[test]
    fn rounded_and_jittery_stamps_fall_on_whole_fields() {
        let stamps = [7.0, 7.033, 7.069, 7.099, 7.15, 7.184];
        assert_eq!(fields((30_000, 1001), &stamps), [0.0, 2.0, 4.0, 6.0, 9.0, 11.0]);
    }

    #[test]
    fn a_join_takes_no_time_and_a_pause_keeps_its_own() {
        assert_eq!(fields((25, 1), &[9.0, 9.04, 0.0, 0.04, 1.04]), [0.0, 2.0, 4.0, 6.0, 56.0]);
    }
}
