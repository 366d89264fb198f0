//! The DAC path.

use widecast_rtl_board::{Interpolator, NoiseShaper};
use widecast_rtl_common::prelude::Strobed;
use widecast_sim::Timing;
use widecast_spec::dac::UNITY_GAIN;

use crate::benches::dac;
use crate::block::Benches::Model;
use crate::block::{Block, at_bt601};
use crate::parameters::{Adjustable, Parameter};

const OVERSAMPLING: Parameter =
    Parameter::one_of("oversampling", 2, &[2, 4, 8], "codes out for each code in");
const BITS: Parameter = Parameter::between("bits", 6, [1, 10], "the DAC's width");
const GAIN: Parameter = Parameter::between(
    "gain",
    UNITY_GAIN as i64,
    [1, UNITY_GAIN as i64],
    "scales the codes first, in 64ths",
);

pub(crate) const ADJUSTABLE: &[Adjustable] = &[
    Adjustable::freely(&["dac-interpolator"], &[OVERSAMPLING]),
    Adjustable::freely(&["dac-noise-shaper"], &[BITS, GAIN]),
];

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "dac-interpolator",
        summary: "Oversamples composite video, by default to twice its rate",
        clause: "no standard",
        ports: &[
            ("code", "10-bit composite"),
            ("first_code", "the same code"),
            ("second_code", "the code 1/oversampling of the way to the next"),
            ("later_code", "the codes after second_code, in order"),
        ],
        timing: at_bt601(Interpolator::LATENCY, 1),
        hardware: |given| Box::new(Strobed::new(Interpolator::by(given.number(&OVERSAMPLING)))),
        benches: Model(|rng, given| dac::interpolator(rng, given.number(&OVERSAMPLING))),
    },
    Block {
        name: "dac-noise-shaper",
        summary: "Cuts 10-bit video to a DAC's width, with first-order noise shaping",
        clause: "no standard",
        ports: &[
            ("code", "10-bit composite, oversampled"),
            ("out_code", "0 to 2^bits - 1; the bits above are low"),
        ],
        timing: Timing { latency: NoiseShaper::LATENCY, spacing: 1, clock_hz: 54e6 },
        hardware: |given| {
            Box::new(Strobed::new(NoiseShaper::new(given.number(&BITS), given.number(&GAIN))))
        },
        benches: Model(|rng, given| {
            dac::noise_shaper(rng, given.number(&BITS), given.number(&GAIN))
        }),
    },
];
