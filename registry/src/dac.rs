//! The DAC path.

use widecast_rtl_board::{Interpolator, NoiseShaper};
use widecast_rtl_common::prelude::Strobed;
use widecast_sim::Timing;
use widecast_spec::dac::UNITY_GAIN;

use crate::benches::dac;
use crate::block::Benches::Model;
use crate::block::{Block, at_bt601};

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
        timing: at_bt601(Interpolator::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(Interpolator::default())),
        benches: Model(|rng, _| dac::interpolator(rng)),
    },
    Block {
        name: "dac-noise-shaper",
        summary: "Cuts 10-bit video to 6 bits, with first-order noise shaping",
        clause: "no standard",
        ports: &[("code", "10-bit composite, oversampled"), ("out_code", "0 to 63")],
        timing: Timing { latency: NoiseShaper::LATENCY, spacing: 1, clock_hz: 54e6 },
        hardware: |_| Box::new(Strobed::new(NoiseShaper::new(6, UNITY_GAIN))),
        benches: Model(|rng, _| dac::noise_shaper(rng)),
    },
];
