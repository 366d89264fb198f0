//! The primitives, at any size.

use anyhow::ensure;
use widecast_flow::verilog::Hardware;
use widecast_rtl_common::chosen::{Chosen, W0, W1, W2};
use widecast_rtl_common::prelude::*;
use widecast_spec::pal::{CHROMA_TAP_BITS, CHROMA_TAPS};

use crate::benches::primitives as benches;
use crate::block::Benches::Model;
use crate::block::{AT_ONCE, Block, at_bt601};
use crate::parameters::{Adjustable, Parameter, Parameters};

/// The widest port that a simulation carries.
const WIDEST: i64 = 32;

const TAPS: Parameter = Parameter::taps("taps", &CHROMA_TAPS, 127, "the impulse response");
const TAP_BITS: Parameter = Parameter::between(
    "fraction_bits",
    CHROMA_TAP_BITS as i64,
    [0, 16],
    "fractional bits of a tap",
);
const FIR_INPUT: Parameter = Parameter::between("input_bits", 12, [2, 16], "width of x");
const FIR_OUTPUT: Parameter = Parameter::between("output_bits", 12, [2, WIDEST], "width of y");
const A_BITS: Parameter = Parameter::between("a_bits", 16, [2, 18], "width of a");
const B_BITS: Parameter = Parameter::between("b_bits", 16, [2, 18], "width of b");
const INPUT: Parameter = Parameter::between("input_bits", 12, [2, WIDEST], "width of x");
const OUTPUT: Parameter = Parameter::between("output_bits", 8, [2, WIDEST], "width of y");
const DROPPED: Parameter =
    Parameter::between("fraction_bits", 3, [1, WIDEST - 1], "fractional bits of x");
const ANY_INPUT: [i64; 2] = [i32::MIN as i64, i32::MAX as i64];
const MIN: Parameter = Parameter::between("min", 4, ANY_INPUT, "the least y");
const MAX: Parameter = Parameter::between("max", 1019, ANY_INPUT, "the greatest y");
const DELAY: Parameter = Parameter::between("delay", 864, [3, 65_536], "beats from x to y");
const DEPTH: Parameter = Parameter::depth("depth", 15, [3, 65_535], "words that it holds");
pub(crate) const WIDTH: Parameter = Parameter::between("width", 10, [1, WIDEST], "bits in a word");

pub(crate) const ADJUSTABLE: &[Adjustable] = &[
    Adjustable {
        blocks: &["fir"],
        parameters: &[TAPS, TAP_BITS, FIR_INPUT, FIR_OUTPUT],
        settle: |given, timing| {
            let taps = given.taps(&TAPS);
            let gain: i64 = taps.iter().map(|&tap| i64::from(tap).abs()).sum();
            let [input, fraction] = [FIR_INPUT, TAP_BITS].map(|bits| given.number::<u32>(&bits));
            let peak = gain << (input - 1) >> fraction;
            ensure!(
                peak > 1,
                "y would never leave 0 and -1; give larger taps or fewer fraction_bits"
            );
            ensure!(peak < 1 << 31, "the sum would overflow 32 bits; give more fraction_bits");
            timing.latency = fir_latency(taps.len());
            Ok(())
        },
    },
    Adjustable {
        blocks: &["multiplier"],
        parameters: &[A_BITS, B_BITS],
        settle: |given, _| {
            let bits = given.number::<i64>(&A_BITS) + given.number::<i64>(&B_BITS);
            ensure!(bits <= WIDEST, "a_bits and b_bits must come to at most {WIDEST}");
            Ok(())
        },
    },
    Adjustable {
        blocks: &["round"],
        parameters: &[INPUT, DROPPED],
        settle: |given, _| {
            let most = given.number::<i64>(&INPUT) - 1;
            ensure!(
                given.number::<i64>(&DROPPED) <= most,
                "fraction_bits must be from 1 to {most}, which is input_bits - 1"
            );
            Ok(())
        },
    },
    Adjustable {
        blocks: &["saturate"],
        parameters: &[INPUT, MIN, MAX],
        settle: |given, _| {
            let ([least, most], [min, max]) = (benches::ends(given.number(&INPUT)), limits(given));
            ensure!(
                least <= min && min < max && max <= most,
                "min must be less than max, and both from {least} to {most}, which x can hold"
            );
            Ok(())
        },
    },
    Adjustable::freely(&["resize"], &[INPUT, OUTPUT]),
    Adjustable::freely(&["line-delay"], &[DELAY, WIDTH]),
    Adjustable::freely(&["fifo"], &[DEPTH, WIDTH]),
];

fn limits(given: &Parameters) -> [i64; 2] {
    [MIN, MAX].map(|limit| given.number(&limit))
}

/// The bits that hold a number in two's complement.
fn signed_bits(number: i64) -> usize {
    65 - number.max(!number).leading_zeros() as usize
}

/// A generic block, with these widths for `W0` and those after it.
pub(crate) fn sized<B: Hardware + 'static>(
    widths: &[usize],
    build: impl FnOnce() -> B,
) -> Box<dyn Hardware> {
    Box::new(Chosen::new(widths, build))
}

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "fir",
        summary: "FIR filter without multipliers, by default with the chrominance taps",
        clause: "SMPTE 170M 7.2 and BT.470 table 2 give the default's mask; the taps are our own",
        ports: &[
            ("x", "signed input"),
            ("y", "the input filtered, rounded and saturated; the default taps have a gain of 2"),
        ],
        timing: at_bt601(fir_latency(CHROMA_TAPS.len()), 1),
        hardware: |given| {
            sized(&[given.number(&FIR_INPUT), given.number(&FIR_OUTPUT)], || {
                Strobed::new(Fir::<W0, W1>::new(&given.taps(&TAPS), given.number(&TAP_BITS)))
            })
        },
        benches: Model(|rng, given| {
            let widths = [FIR_INPUT, FIR_OUTPUT].map(|bits| given.number(&bits));
            benches::fir(rng, &given.taps(&TAPS), given.number(&TAP_BITS), widths)
        }),
    },
    Block {
        name: "multiplier",
        summary: "Registered signed multiplier: one MULT18X18D",
        clause: "no standard",
        ports: &[("a", "signed"), ("b", "signed"), ("p", "their exact product")],
        timing: at_bt601(latency::MUL, 1),
        hardware: |given| {
            let [a, b] = [A_BITS, B_BITS].map(|bits| given.number(&bits));
            sized(&[a, b, a + b], || Strobed::new(Mul::<W0, W1, W2>::default()))
        },
        benches: Model(|rng, given| {
            benches::multiplier(rng, [A_BITS, B_BITS].map(|bits| given.number(&bits)))
        }),
    },
    Block {
        name: "round",
        summary: "Drops fractional bits, with halves going up",
        clause: "no standard",
        ports: &[("x", "signed, with fraction_bits"), ("y", "the nearest integer")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |given| {
            let [input, dropped] = [INPUT, DROPPED].map(|bits| given.number::<usize>(&bits));
            sized(&[input, input - dropped + 1], || Round::<W0, W1>::new(dropped as u32))
        },
        benches: Model(|rng, given| {
            let unit = 1_i64 << given.number::<u32>(&DROPPED);
            let nearest = |x: i64| (2 * x + unit).div_euclid(2 * unit);
            benches::function(rng, given.number(&INPUT), [-unit / 2, unit / 2], nearest)
        }),
    },
    Block {
        name: "saturate",
        summary: "Limits a signed value, by default to the video codes 4 to 1019",
        clause: "BT.601 table 2",
        ports: &[("x", "signed"), ("y", "the nearest permitted code")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |given| {
            let [min, max] = limits(given);
            let output = signed_bits(min).max(signed_bits(max));
            sized(&[given.number(&INPUT), output], || Saturate::<W0, W1>::new(min, max))
        },
        benches: Model(|rng, given| {
            let [min, max] = limits(given);
            benches::function(rng, given.number(&INPUT), [min, max], |x| x.clamp(min, max))
        }),
    },
    Block {
        name: "resize",
        summary: "Narrows a signed value without wrapping",
        clause: "no standard",
        ports: &[("x", "signed"), ("y", "the nearest value that fits")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |given| {
            sized(&[given.number(&INPUT), given.number(&OUTPUT)], Resize::<W0, W1>::default)
        },
        benches: Model(|rng, given| {
            let [min, max] = benches::ends(given.number(&OUTPUT));
            benches::function(rng, given.number(&INPUT), [min, max], |x| x.clamp(min, max))
        }),
    },
    Block {
        name: "line-delay",
        summary: "A delay in block RAM, by default of one 625-line line",
        clause: "no standard",
        ports: &[("x", "any data"), ("y", "the same, delay beats later; zero until then")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |given| {
            let delay: usize = given.number(&DELAY);
            let address_bits = (delay - latency::RAM - latency::REGISTER).ilog2() as usize + 1;
            sized(&[address_bits, given.number(&WIDTH)], || {
                Strobed::new(LineDelay::<W0, U<W1>>::new(delay))
            })
        },
        benches: Model(|rng, given| {
            benches::line_delay(rng, given.number(&DELAY), given.number(&WIDTH))
        }),
    },
    Block {
        name: "fifo",
        summary: "A queue on one clock, showing its oldest word",
        clause: "no standard",
        ports: &[
            ("push", "takes data"),
            ("data", "the word to add"),
            ("pop", "drops the oldest word"),
            ("front", "the oldest word, while available is high"),
            ("available", "there is a word to pop"),
            ("full", "a push would be lost"),
            ("level", "words held"),
            ("overflow", "a word was lost since reset"),
        ],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |given| {
            sized(&[given.address_bits(&DEPTH), given.number(&WIDTH)], || {
                Strobed::new(Fifo::<W0, U<W1>>::default())
            })
        },
        benches: Model(|rng, given| benches::fifo(rng, given.number(&DEPTH), given.number(&WIDTH))),
    },
];
