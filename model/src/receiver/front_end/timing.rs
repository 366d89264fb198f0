//! Line lock: it stretches and shrinks the time between samples.

use widecast_spec::receiver::front_end::{
    COARSE_ERROR, COARSE_SAMPLE, FINE_RANGE, FINE_SAMPLE, RATE_BITS, RATE_RANGE_BITS,
    SEPARATOR_LEAD, TIME_BITS, TIP_COARSE_BITS, TIP_SHARE, TIP_SHARE_BITS, edge_bias,
};
use widecast_spec::system::System;

use super::Sums;
use crate::receiver::saturate;

pub(super) struct LineLock {
    line_samples: i32,
    edge_bias: i32,
    /// What the time to the next sample has beyond two ADC samples.
    pub stretch: i32,
    /// The last sync was near its place.
    pub steady: bool,
    rate: i32,
    /// A correction is paid off at half an ADC sample for each sample, so none is left out.
    owed: i32,
}

impl LineLock {
    pub fn new(system: &System) -> Self {
        let line_samples = system.standard().bt601().line_samples as i32;
        let edge_bias = edge_bias(system);
        Self { line_samples, edge_bias, stretch: 0, steady: false, rate: 0, owed: 0 }
    }

    /// `separated` is the sample that the sync separator takes it for.
    #[inline]
    pub fn push(&mut self, sample: usize, sums: &Sums, separated: usize, ordinary: bool) {
        let (paid, idle) = (saturate(self.owed, TIME_BITS), self.owed == 0);
        self.stretch = (self.rate >> RATE_BITS) + paid;
        self.owed -= paid;
        if sample == FINE_SAMPLE && ordinary && idle && self.steady {
            let tip =
                ((sums.tip >> TIP_COARSE_BITS) * TIP_SHARE) >> (TIP_SHARE_BITS - TIP_COARSE_BITS);
            let late = saturate(sums.edge - tip + self.edge_bias, 14);
            self.correct((3 * late) << 6, (3 * late) >> 1);
        } else if sample == COARSE_SAMPLE && ordinary {
            let late = (COARSE_SAMPLE + SEPARATOR_LEAD) as i32 - separated as i32;
            let late = if late < -self.line_samples / 2 { late + self.line_samples } else { late };
            self.steady = idle && late.abs() <= FINE_RANGE as i32;
            if idle && !self.steady {
                self.correct(late << (TIME_BITS + 1), late.signum() * COARSE_ERROR);
            }
        }
    }

    fn correct(&mut self, time: i32, error: i32) {
        (self.owed, self.rate) = (time, saturate(self.rate + error, RATE_RANGE_BITS));
    }
}
