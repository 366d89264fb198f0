//! The DAC path.

use widecast_model::dac::{interpolate, noise_shape};
use widecast_rtl_board::{Interpolator, NoiseShaper};
use widecast_rtl_common::prelude::Strobed;
use widecast_sim::{Bench, Stimulus, Timing};
use widecast_spec::dac::{HALF_SAMPLE_TAPS, UNITY_GAIN};

use crate::Block;
use crate::stimuli::{filter_trials, noise};

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "dac-interpolator",
        summary: "Doubles the sample rate of composite video",
        clause: "no standard",
        ports: &[
            ("code", "10-bit composite"),
            ("first_code", "the same code"),
            ("second_code", "the code half way to the next"),
        ],
        timing: Timing { latency: Interpolator::LATENCY, spacing: 1, clock_hz: 13.5e6 },
        hardware: |_| Box::new(Strobed::new(Interpolator::default())),
        simulated: None,
        benches: |rng, _| {
            let codes: Vec<i16> =
                filter_trials(rng, &HALF_SAMPLE_TAPS, -512..=511).iter().map(|x| x + 512).collect();
            let doubled = interpolate(&codes);
            let bench = Bench::new("filter trials", Stimulus::default().input("code", &codes));
            vec![
                bench
                    .expect("first_code", doubled.iter().step_by(2))
                    .expect("second_code", doubled[1..].iter().step_by(2)),
            ]
        },
    },
    Block {
        name: "dac-noise-shaper",
        summary: "Cuts 10-bit video to 6 bits, with first-order noise shaping",
        clause: "no standard",
        ports: &[("code", "10-bit composite, oversampled"), ("out_code", "0 to 63")],
        timing: Timing { latency: NoiseShaper::LATENCY, spacing: 1, clock_hz: 54e6 },
        hardware: |_| Box::new(Strobed::new(NoiseShaper::new(6, UNITY_GAIN))),
        simulated: None,
        benches: |rng, _| {
            let codes = [noise(rng, 4000, 0..=1023), vec![1023; 40], vec![0; 40]].concat();
            vec![
                Bench::new("noise and extremes", Stimulus::default().input("code", &codes))
                    .expect("out_code", noise_shape(codes, 6, UNITY_GAIN)),
            ]
        },
    },
];
