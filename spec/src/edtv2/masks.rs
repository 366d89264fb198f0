//! The attenuation masks of BT.1298, each with the response of our integer taps.

use super::SOURCE_ROWS;
use super::filters::{self, Converter, Filter};
use super::guesses::Guesses;
use crate::ntsc::SUBCARRIER_HZ;

const SAMPLE_MHZ: f64 = 4.0 * SUBCARRIER_HZ / 1e6;

/// A bound on the attenuation over a band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Under { db: f64, band: [f64; 2] },
    AtLeast { db: f64, band: [f64; 2] },
}

/// A filter and what it must meet.
pub struct Mask {
    pub name: &'static str,
    pub title: &'static str,
    pub unit: &'static str,
    /// The highest frequency, in that unit.
    pub top: f64,
    gain: fn(f64) -> f64,
    pub limits: Vec<Limit>,
}

impl Mask {
    pub fn attenuation_db(&self, frequency: f64) -> f64 {
        -20.0 * (self.gain)(frequency).abs().log10()
    }
}

fn horizontal<const N: usize>(filter: &Filter<N>, mhz: f64) -> f64 {
    filter.gain(mhz / SAMPLE_MHZ)
}

fn vertical(converter: &Converter, lines: f64) -> f64 {
    converter.gain(lines / (6 * SOURCE_ROWS) as f64) / converter.gain(0.0)
}

/// Each limit holds from its frequency to that end of the band where it is the natural one.
pub fn masks() -> Vec<Mask> {
    let under = |db, from, to| Limit::Under { db, band: [from, to] };
    let at_least = |db, from, to| Limit::AtLeast { db, band: [from, to] };
    let top = SAMPLE_MHZ / 2.0;
    let in_mhz = |name, title, gain, limits| Mask { name, title, unit: "MHz", top, gain, limits };
    let in_lines = |name, title, gain, limits| Mask {
        name,
        title,
        unit: "lines per picture height",
        top: SOURCE_ROWS as f64,
        gain,
        limits,
    };
    vec![
        in_lines(
            "vertical-low",
            "Vertical low-pass (5.1.1)",
            |lines| vertical(&filters::VERTICAL_LOW, lines),
            vec![under(1.0, 0.0, 180.0), at_least(20.0, 360.0, 480.0)],
        ),
        in_lines(
            "vertical-high",
            "Vertical high-pass (5.1.1)",
            |lines| vertical(&filters::VERTICAL_HIGH, SOURCE_ROWS as f64 - lines),
            vec![at_least(20.0, 0.0, 180.0), under(1.0, 360.0, 480.0)],
        ),
        in_mhz(
            "helper-low",
            "Helper low-pass (5.1.3)",
            |mhz| horizontal(&filters::HELPER_LOW, mhz),
            vec![under(6.0, 0.0, 0.8), at_least(6.0, 1.0, top), at_least(20.0, 1.2, top)],
        ),
        in_mhz(
            "nyquist",
            "Nyquist filter (5.1.3; limits ours)",
            |mhz| horizontal(&Guesses::default().nyquist, mhz),
            vec![under(0.5, 0.0, 3.0), at_least(30.0, 4.2, top)],
        ),
        in_mhz(
            "gain-low",
            "Gain control low-pass (5.3.1)",
            |mhz| horizontal(&filters::CONTROL_LOW, mhz),
            vec![under(6.0, 0.0, 0.8), at_least(6.0, 1.0, top)],
        ),
        in_mhz(
            "setup-band",
            "Set-up band-pass (5.3.2)",
            |mhz| horizontal(&filters::SETUP_BAND, mhz),
            vec![at_least(40.0, 0.0, 0.0), at_least(15.0, 0.0, 1.0), under(2.0, 3.08, 4.08)],
        ),
        // The text has 6 dB at 0.6 MHz and 2 dB at 1 MHz, perhaps swapped. These meet both readings.
        in_mhz(
            "setup-low",
            "Set-up low-pass (5.3.2)",
            |mhz| horizontal(&filters::CONTROL_LOW, mhz),
            vec![
                under(2.0, 0.0, 0.6),
                at_least(6.0, 1.0, top),
                at_least(20.0, 3.08, top),
                at_least(40.0, 3.58, top),
            ],
        ),
        in_mhz(
            "luma-low",
            "Luminance low-pass (5.2; limits ours)",
            |mhz| horizontal(&filters::LUMA_LOW, mhz),
            vec![under(1.0, 0.0, 3.8), at_least(6.0, 4.2, top), at_least(35.0, 4.8, top)],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mask_holds() {
        for mask in masks() {
            for &limit in &mask.limits {
                let (Limit::Under { db, band } | Limit::AtLeast { db, band }) = limit;
                for step in 0..=500 {
                    let frequency = band[0] + (band[1] - band[0]) * f64::from(step) / 500.0;
                    let found = mask.attenuation_db(frequency);
                    let holds = (found < db) == matches!(limit, Limit::Under { .. });
                    assert!(holds, "{}: {found:.2} dB at {frequency:.3}", mask.name);
                }
            }
        }
    }

    #[test]
    fn the_nyquist_filter_is_odd_about_the_subcarrier() {
        let nyquist = Guesses::default().nyquist;
        for offset in [0.0, 0.01, 0.1] {
            let sum = nyquist.gain(0.25 - offset) + nyquist.gain(0.25 + offset);
            assert!((sum - 1.0).abs() < 1e-12);
        }
    }
}
