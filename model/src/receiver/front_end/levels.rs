//! The clamp, the gain control and the measure of noise.

use widecast_spec::receiver::front_end::{
    CLAMP_BITS, CLAMP_ERROR_BITS, CLAMP_SAMPLE, FIRST_GAIN, GAIN_BITS, GAIN_ERROR_BITS,
    GAIN_LOOP_BITS, GAIN_SAMPLE, LEAST_GAIN, LEVEL_BITS, MOST_GAIN, NOISE_BITS, PORCH, QUIET,
    UNITY_GAIN, sync_depth,
};
use widecast_spec::system::System;

use super::{Lag, Sums};
use crate::receiver::saturate;

pub(super) struct Levels {
    depth: i32,
    gain: i32,
    offset: i32,
    noise: i32,
    scaled: Lag<1>,
    level: Lag<2>,
}

impl Levels {
    pub fn new(system: &System) -> Self {
        let (scaled, level) = (Lag([0; _]), Lag([0; _]));
        Self { depth: sync_depth(system), gain: FIRST_GAIN, offset: 0, noise: 0, scaled, level }
    }

    pub fn gain_sixteenths(&self) -> i16 {
        ((self.gain >> GAIN_LOOP_BITS) / (UNITY_GAIN / 16)) as i16
    }

    pub fn noise(&self) -> i16 {
        ((self.noise >> NOISE_BITS) / QUIET.len() as i32).min(255) as i16
    }

    /// From a resampled ADC code to a level.
    #[inline]
    pub fn scale(&mut self, sample: i32) -> i32 {
        let scaled = self.scaled.pass((sample * (self.gain >> GAIN_LOOP_BITS)) >> GAIN_BITS);
        self.level.pass(saturate(scaled - (self.offset >> CLAMP_BITS), LEVEL_BITS))
    }

    #[inline]
    pub fn push(&mut self, sample: usize, level: i32, sums: &Sums, measured: bool, locked: bool) {
        if !measured {
            return;
        }
        if QUIET.contains(&sample) {
            self.noise += level.abs().min(255);
        } else if sample == CLAMP_SAMPLE {
            self.offset += if locked { saturate(sums.porch, CLAMP_ERROR_BITS) } else { sums.porch };
            self.noise -= self.noise >> NOISE_BITS;
        } else if sample == GAIN_SAMPLE {
            let excess = 2 * sums.porch - 3 * sums.tip - 2 * PORCH.len() as i32 * self.depth;
            let change = if locked { saturate(excess, GAIN_ERROR_BITS) >> 2 } else { excess << 3 };
            if (LEAST_GAIN..=MOST_GAIN).contains(&(self.gain - change)) {
                self.gain -= change;
            }
        }
    }
}
