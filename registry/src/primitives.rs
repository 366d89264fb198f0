//! Instances of the primitives, each at one size.

use fastrand::Rng;
use widecast_model::dsp;
use widecast_rtl_common::prelude::*;
use widecast_sim::{Bench, Stimulus, Timing};
use widecast_spec::pal::{CHROMA_TAP_BITS, CHROMA_TAPS};

use crate::Block;
use crate::stimuli::{filter_trials, noise};

const fn timing(latency: usize) -> Timing {
    Timing { latency, spacing: 1, clock_hz: 13.5e6 }
}

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "fir",
        summary: "FIR filter without multipliers, here with the chrominance taps",
        clause: "SMPTE 170M 7.2 and BT.470 table 2 give the mask; the taps are our own",
        ports: &[
            ("x", "signed input"),
            ("y", "the input filtered at a gain of 2, rounded and saturated"),
        ],
        timing: timing(fir_latency(CHROMA_TAPS.len())),
        hardware: |_| Box::new(Strobed::new(Fir::<12, 12>::new(&CHROMA_TAPS, CHROMA_TAP_BITS))),
        simulated: None,
        benches: |rng, _| {
            let x = filter_trials(rng, &CHROMA_TAPS, -2048..=2047);
            let y = dsp::fir(&x, &CHROMA_TAPS, CHROMA_TAP_BITS)
                .into_iter()
                .map(|y| y.clamp(-2048, 2047));
            vec![Bench::new("filter trials", Stimulus::default().input("x", &x)).expect("y", y)]
        },
    },
    Block {
        name: "multiplier",
        summary: "Registered signed multiplier: one MULT18X18D",
        clause: "no standard",
        ports: &[("a", "signed"), ("b", "signed"), ("p", "their exact product")],
        timing: timing(1),
        hardware: |_| Box::new(Strobed::new(Mul::<16, 16, 32>::default())),
        simulated: None,
        benches: |rng, _| {
            let [a, b] = [i16::MIN, i16::MAX].map(|corner| {
                [vec![i16::MIN, corner], noise(rng, 4000, i16::MIN..=i16::MAX)].concat()
            });
            let products = a.iter().zip(&b).map(|(&a, &b)| i32::from(a) * i32::from(b));
            vec![
                Bench::new("corners and noise", Stimulus::default().input("a", &a).input("b", &b))
                    .expect("p", products),
            ]
        },
    },
    Block {
        name: "round",
        summary: "Drops three fractional bits, with halves going up",
        clause: "no standard",
        ports: &[("x", "signed, 3 fractional bits"), ("y", "the nearest integer")],
        timing: timing(0),
        hardware: |_| Box::new(Round::<12, 10>::new(3)),
        simulated: None,
        benches: |_, _| every_input(|x| dsp::round(x, 3)),
    },
    Block {
        name: "saturate",
        summary: "Limits a signed value to the video codes 4 to 1019",
        clause: "BT.601 table 2",
        ports: &[("x", "signed"), ("y", "the nearest permitted code")],
        timing: timing(0),
        hardware: |_| Box::new(Saturate::<12, 11>::new(4, 1019)),
        simulated: None,
        benches: |_, _| every_input(|x| x.clamp(4, 1019)),
    },
    Block {
        name: "resize",
        summary: "Narrows a signed value without wrapping",
        clause: "no standard",
        ports: &[("x", "signed"), ("y", "the nearest value that fits")],
        timing: timing(0),
        hardware: |_| Box::new(Resize::<12, 8>::default()),
        simulated: None,
        benches: |_, _| every_input(|x| x.clamp(-128, 127)),
    },
    Block {
        name: "line-delay",
        summary: "One 625-line line of delay in block RAM",
        clause: "no standard",
        ports: &[("x", "any data"), ("y", "the same, a line later; zero until then")],
        timing: timing(0),
        hardware: |_| Box::new(Strobed::new(LineDelay::<10, U<10>>::new(864))),
        simulated: None,
        benches: |rng, _| {
            let x = noise(rng, 5000, 0..=1023);
            vec![
                Bench::new("noise", Stimulus::default().input("x", &x))
                    .expect("y", [0; 864].iter().chain(&x)),
            ]
        },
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
        timing: timing(0),
        hardware: |_| Box::new(Strobed::new(Fifo::<4, U<10>>::default())),
        simulated: None,
        benches: |rng, _| fifo(rng),
    },
];

fn every_input(model: fn(i32) -> i32) -> Vec<Bench> {
    let inputs = -2048..2048;
    vec![
        Bench::new("every input", Stimulus::default().input("x", inputs.clone()))
            .expect("y", inputs.map(model)),
    ]
}

fn fifo(rng: &mut Rng) -> Vec<Bench> {
    let beats = 6000;
    // It fills and drains in turn.
    let [push, pop] = [0, 1].map(|turn| {
        (0..beats)
            .map(|n| rng.u8(..10) < if n / 200 % 2 == turn { 3 } else { 6 })
            .collect::<Vec<_>>()
    });
    let data = noise(rng, beats, 0..=1023);
    let (mut queue, mut overflow) = (std::collections::VecDeque::<(usize, i16)>::new(), false);
    let step = |n: usize| {
        let (front, level, lost) = (
            queue.front().filter(|(pushed, _)| pushed + 2 <= n).map(|(_, word)| *word),
            queue.len(),
            overflow,
        );
        overflow |= push[n] && level == 15;
        queue.extend((push[n] && level < 15).then_some((n, data[n])));
        queue.drain(..usize::from(pop[n] && front.is_some()));
        (front, level, lost)
    };
    let seen: Vec<_> = (0..beats).map(step).collect();
    let bench = Bench::new(
        "filling and draining",
        Stimulus::default().input("push", push).input("pop", pop).input("data", data),
    )
    .expect_where("front", seen.iter().map(|s| s.0))
    .expect("available", seen.iter().map(|s| s.0.is_some()))
    .expect("level", seen.iter().map(|s| s.1))
    .expect("full", seen.iter().map(|s| s.1 == 15))
    .expect("overflow", seen.iter().map(|s| s.2));
    vec![bench]
}
