//! Filters and edges that are worked out for a clock. All are our own design.

use std::f64::consts::{PI, TAU};

use crate::secam::BELL_HZ;
use crate::shape::{nearest, sine_squared};

/// Fractional bits of [`Filter::taps`].
pub const TAP_BITS: u32 = 9;

/// A frequency response, and what may be spent on it.
#[derive(Clone, Copy)]
pub struct Band {
    /// The taps are as far apart as this rate allows, so a faster clock needs no more of them.
    least_rate_hz: f64,
    /// From the centre tap to the last.
    reach_us: f64,
    gain: fn(f64) -> f64,
}

/// Within the masks of BT.470 for PAL and SECAM, and of SMPTE 170M.
pub const CHROMA: Band =
    Band { least_rate_hz: 10e6, reach_us: 0.42, gain: |hz| (-(hz / 2.25e6).powi(3)).exp() };
pub const LUMA: Band = Band { least_rate_hz: 20e6, reach_us: 0.2, gain: luma };
/// With a trap, since luminance near the carrier would pull its frequency.
pub const SECAM_LUMA: Band = Band {
    reach_us: 0.75,
    gain: |hz| luma(hz) * (1.0 - (-((hz - BELL_HZ) / 0.8e6).powi(2)).exp()),
    ..LUMA
};

fn luma(hz: f64) -> f64 {
    (-(hz / 7.5e6).powi(6)).exp()
}

/// Two FIR filters in a row. The first removes the images that the gaps in the second leave.
pub struct Filter {
    pub smoothing: Vec<i16>,
    pub smoothing_bits: u32,
    pub taps: Vec<i16>,
}

impl Band {
    const fn spacing(&self, clock_hz: f64) -> usize {
        if clock_hz < self.least_rate_hz { 1 } else { (clock_hz / self.least_rate_hz) as usize }
    }

    /// The lengths of [`Filter::smoothing`] and [`Filter::taps`].
    pub const fn lengths(&self, clock_hz: f64) -> [usize; 2] {
        let spacing = self.spacing(clock_hz);
        let each_side = (self.reach_us * 1e-6 * clock_hz / spacing as f64 + 0.5) as usize;
        [2 * spacing - 1, 2 * each_side * spacing + 1]
    }

    pub fn at(&self, clock_hz: f64) -> Filter {
        const POINTS: usize = 256;
        let (spacing, [_, length]) = (self.spacing(clock_hz), self.lengths(clock_hz));
        let smoothing = (1..2 * spacing).map(|n| n.min(2 * spacing - n) as i16).collect();
        let (apart, smoothing_bits) = (spacing as f64, spacing.pow(2).next_power_of_two().ilog2());
        let one = f64::from(1 << (TAP_BITS + smoothing_bits)) / (apart * apart);
        // The inverse transform of the response, with the smoothing's droop made good.
        let ideal = |k: usize| {
            let point = |n: usize| {
                let cycles = (n as f64 + 0.5) / (2 * POINTS) as f64;
                let droop = ((PI * cycles).sin() / (apart * (PI * cycles / apart).sin())).powi(2);
                (self.gain)(cycles * clock_hz / apart) / droop * (TAU * cycles * k as f64).cos()
            };
            (0..POINTS).map(point).sum::<f64>() / POINTS as f64
        };
        let (mut taps, centre) = (vec![0; length], length / 2);
        for k in 1..=centre / spacing {
            // Even taps take fewer adders.
            let tap = 2 * nearest(one * ideal(k) / 2.0);
            (taps[centre - k * spacing], taps[centre + k * spacing]) = (tap, tap);
        }
        taps[centre] = nearest(one) - taps.iter().sum::<i16>();
        Filter { smoothing, smoothing_bits, taps }
    }
}

/// Clocks from a switch to the half-amplitude point of its [`ramp`].
pub const fn ramp_lead(rise_us: f64, clock_hz: f64) -> usize {
    // A sine-squared edge lasts 1.7 times its rise time.
    (0.85e-6 * rise_us * clock_hz) as usize
}

/// A sine-squared edge from 0 to `height`, with a level for each clock.
pub fn ramp(rise_us: f64, clock_hz: f64, height: i16) -> Vec<i16> {
    let half = ramp_lead(rise_us, clock_hz) as i32 + 1;
    let level = |n: i32| f64::from(height) * sine_squared(n.into(), rise_us * 1e-6 * clock_hz);
    (-half..=half).map(|n| nearest(level(n))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decibels(band: Band, clock_mhz: f64, mhz: f64) -> f64 {
        let Filter { smoothing, smoothing_bits, taps } = band.at(clock_mhz * 1e6);
        let gain = |taps: &[i16], bits: u32| {
            let angle = |k: usize| TAU * mhz / clock_mhz * (k as f64 - (taps.len() / 2) as f64);
            let terms = taps.iter().enumerate().map(|(k, &tap)| f64::from(tap) * angle(k).cos());
            terms.sum::<f64>() / f64::from(1 << bits)
        };
        20.0 * (gain(&smoothing, smoothing_bits) * gain(&taps, TAP_BITS)).abs().log10()
    }

    #[test]
    fn every_clock_meets_the_masks() {
        for clock in (40..=160).map(|halves| f64::from(halves) / 2.0).chain([13.5, 14.318]) {
            let db = |band, mhz| decibels(band, clock, mhz);
            for band in [CHROMA, LUMA, SECAM_LUMA] {
                assert!(db(band, 0.0).abs() < 0.01, "{clock} MHz");
            }
            assert!(db(CHROMA, 1.3) > -2.0, "{clock} MHz: {}", db(CHROMA, 1.3));
            for mhz in (35..=65).map(|tenths| f64::from(tenths) / 10.0) {
                assert!(db(CHROMA, mhz) < -30.0, "{clock} MHz: {} at {mhz}", db(CHROMA, mhz));
            }
            assert!(db(LUMA, 4.2).abs() < 0.7 && db(LUMA, 5.0) > -1.3, "{clock} MHz");
            assert!(db(SECAM_LUMA, 4.286) < -20.0 && db(SECAM_LUMA, 2.5) > -1.0, "{clock} MHz");
        }
    }
}
