//! Instances of the primitives, each at one size.

use widecast_model::dsp;
use widecast_rtl_common::prelude::*;
use widecast_spec::pal::{CHROMA_TAP_BITS, CHROMA_TAPS};

use crate::benches::primitives::{every_input, fifo, fir, line_delay, multiplier};
use crate::block::Benches::Model;
use crate::block::{AT_ONCE, Block, at_bt601};

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "fir",
        summary: "FIR filter without multipliers, here with the chrominance taps",
        clause: "SMPTE 170M 7.2 and BT.470 table 2 give the mask; the taps are our own",
        ports: &[
            ("x", "signed input"),
            ("y", "the input filtered at a gain of 2, rounded and saturated"),
        ],
        timing: at_bt601(fir_latency(CHROMA_TAPS.len()), 1),
        hardware: |_| Box::new(Strobed::new(Fir::<12, 12>::new(&CHROMA_TAPS, CHROMA_TAP_BITS))),
        benches: Model(|rng, _| fir(rng)),
    },
    Block {
        name: "multiplier",
        summary: "Registered signed multiplier: one MULT18X18D",
        clause: "no standard",
        ports: &[("a", "signed"), ("b", "signed"), ("p", "their exact product")],
        timing: at_bt601(latency::MUL, 1),
        hardware: |_| Box::new(Strobed::new(Mul::<16, 16, 32>::default())),
        benches: Model(|rng, _| multiplier(rng)),
    },
    Block {
        name: "round",
        summary: "Drops three fractional bits, with halves going up",
        clause: "no standard",
        ports: &[("x", "signed, 3 fractional bits"), ("y", "the nearest integer")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |_| Box::new(Round::<12, 10>::new(3)),
        benches: Model(|_, _| every_input(|x| dsp::round(x, 3))),
    },
    Block {
        name: "saturate",
        summary: "Limits a signed value to the video codes 4 to 1019",
        clause: "BT.601 table 2",
        ports: &[("x", "signed"), ("y", "the nearest permitted code")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |_| Box::new(Saturate::<12, 11>::new(4, 1019)),
        benches: Model(|_, _| every_input(|x| x.clamp(4, 1019))),
    },
    Block {
        name: "resize",
        summary: "Narrows a signed value without wrapping",
        clause: "no standard",
        ports: &[("x", "signed"), ("y", "the nearest value that fits")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |_| Box::new(Resize::<12, 8>::default()),
        benches: Model(|_, _| every_input(|x| x.clamp(-128, 127))),
    },
    Block {
        name: "line-delay",
        summary: "One 625-line line of delay in block RAM",
        clause: "no standard",
        ports: &[("x", "any data"), ("y", "the same, a line later; zero until then")],
        timing: at_bt601(AT_ONCE, 1),
        hardware: |_| Box::new(Strobed::new(LineDelay::<10, U<10>>::new(864))),
        benches: Model(|rng, _| line_delay(rng)),
    },
    Block {
        name: "fifo",
        summary: "A queue of 15 words on one clock, showing its oldest",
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
        hardware: |_| Box::new(Strobed::new(Fifo::<4, U<10>>::default())),
        benches: Model(|rng, _| fifo(rng)),
    },
];
