//! Keeping a film as long as its recording.

use crate::carried::Carried;

/// Sample rates that recorders commonly have.
pub(super) const USUAL_RATES_HZ: [f64; 11] = [
    10e6,
    13.5e6,
    315e6 / 22.0,
    16e6,
    17_734_475.0,
    20e6,
    27e6,
    315e6 / 11.0,
    35_468_950.0,
    40e6,
    54e6,
];
/// Lines within this share of their proper length are played at normal speed.
pub(super) const STEADY: f64 = 0.015;
/// A speed that holds for this many frames is the normal one.
const SETTLING_FRAMES: u32 = 250;

/// How far the film is behind the recording, in frames. A sound frame lasts exactly one, so only
/// damaged frames are ever dropped or repeated.
#[derive(Clone, Copy, Default)]
pub(crate) struct Clock {
    lag: f64,
}

impl Clock {
    pub fn carry(&mut self, carried: &mut Carried<'_>) {
        carried.real(&mut self.lag);
    }

    /// Time goes by with nothing to show for it.
    pub fn pass(&mut self, frames: f64) {
        self.lag += frames;
    }

    /// How many blank frames must stand in now. Less than `least` of a frame can wait.
    pub fn stand_ins(&mut self, least: f64) -> u64 {
        let count = (self.lag + 1.0 - least).floor().max(0.0);
        self.lag -= count;
        count as u64
    }

    /// How many times to show a damaged frame that lasted this long.
    pub fn showings(&mut self, frames: f64) -> usize {
        self.lag += frames;
        let count = u8::from(self.lag >= 0.25) + u8::from(self.lag >= 1.75);
        self.lag -= f64::from(count);
        count.into()
    }
}

/// The length of a line at normal speed. A raw file does not say, and may open with cueing.
pub(super) struct Speed {
    line_hz: f64,
    stated: bool,
    normal: Option<f64>,
    /// A period, and the frames for which it has held.
    held: (f64, u32),
}

impl Speed {
    pub fn new(line_hz: f64, stated_rate_hz: Option<f64>) -> Self {
        let normal = stated_rate_hz.map(|rate_hz| rate_hz / line_hz);
        Self { line_hz, stated: normal.is_some(), normal, held: (0.0, 0) }
    }

    pub fn carry(&mut self, carried: &mut Carried<'_>) {
        carried.maybe(&mut self.normal, Carried::real);
        carried.real(&mut self.held.0);
        carried.whole(&mut self.held.1);
    }

    /// Takes the period of a frame's lines.
    pub fn follow(&mut self, period: f64) {
        let steady = (self.held.0 / period - 1.0).abs() < STEADY / 3.0;
        self.held = if steady { (self.held.0, self.held.1.saturating_add(1)) } else { (period, 0) };
        let usual = |rate_hz: &f64| (period * self.line_hz / rate_hz - 1.0).abs() < 0.001;
        if self.held.1 >= SETTLING_FRAMES || (!self.stated && USUAL_RATES_HZ.iter().any(usual)) {
            self.normal = Some(period);
        }
    }

    /// Until it is known, whatever the lines now have.
    pub fn normal_period(&self, period: f64) -> f64 {
        self.normal.unwrap_or(period)
    }

    pub fn fault(&self, period: f64) -> Option<String> {
        let excess = self.normal? / period - 1.0;
        let way = if excess > 0.0 { "fast" } else { "slow" };
        (excess.abs() > STEADY).then(|| format!("it runs {:.0}% {way}", 100.0 * excess.abs()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_run_of_damaged_frames_keeps_time() {
        for length in [0.1, 0.5, 0.96, 1.04, 1.4] {
            let mut clock = Clock::default();
            let shown: usize = (0..1000).map(|_| clock.showings(length)).sum();
            assert!((shown as f64 - 1000.0 * length).abs() < 1.0, "{length}: {shown}");
        }
    }

    #[test]
    fn cueing_at_the_start_is_not_taken_for_normal_speed() {
        let mut speed = Speed::new(15_625.0, None);
        (0..100).for_each(|_| speed.follow(830.0));
        speed.follow(864.0);
        assert_eq!(speed.fault(864.0), None);
        assert_eq!(speed.fault(830.0).as_deref(), Some("it runs 4% fast"));
    }
}
