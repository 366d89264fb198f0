//! Signalling generators.

use fastrand::Rng;
use widecast_model::signalling::{add_id1, add_wss525, add_wss625, crc6};
use widecast_rtl_common::prelude::Strobed;
use widecast_rtl_wss_gen::{Crc6, Id1Generator, LATENCY, Wss525Generator, Wss625Generator};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::raster::{Position, Standard};
use widecast_spec::{id1, wss525, wss625};

use crate::Block;
use crate::block::at_composite_rate;
use crate::stimuli::per_frame;

const SEND: (&str, &str) = ("send", "whether to draw the line; taken at the start of each frame");
const LEVEL: (&str, &str) =
    ("level", "signed composite codes above blanking, 4 fractional bits; 0 on other lines");

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "wss625-gen",
        summary: "Draws 625-line wide-screen signalling on line 23, at 13.5 MHz",
        clause: "BT.1119 Annex 1, 4.1",
        ports: &[SEND, ("word", "b0 to b13, b0 lowest; taken at the start of each frame"), LEVEL],
        timing: at_composite_rate(Standard::Lines625, LATENCY),
        hardware: |_| Box::new(Strobed::new(Wss625Generator::default())),
        simulated: None,
        benches: |rng, _| {
            generator(
                rng,
                Standard::Lines625,
                ("word", wss625::WORD_BITS),
                &[wss625::LINE],
                |word, _, line| add_wss625(word, line),
            )
        },
    },
    Block {
        name: "wss525-gen",
        summary: "Draws 525-line wide-screen signalling on lines 22 and 285, at 4fsc",
        clause: "BT.1119 Annex 2, 3.1",
        ports: &[
            SEND,
            (
                "word",
                "B3 to B17, B3 lowest; B6 and B7 are ignored; taken at the start of each frame",
            ),
            LEVEL,
        ],
        timing: at_composite_rate(Standard::Lines525, LATENCY),
        hardware: |_| Box::new(Strobed::new(Wss525Generator::default())),
        simulated: None,
        benches: |rng, _| {
            generator(
                rng,
                Standard::Lines525,
                ("word", wss525::WORD_BITS),
                &wss525::LINES,
                add_wss525,
            )
        },
    },
    Block {
        name: "id1-gen",
        summary: "Draws ID-1 (CGMS-A) on lines 20 and 283, at 4fsc",
        clause: "IEC 61880",
        ports: &[
            SEND,
            ("payload", "bits 1 to 14, bit 1 lowest; taken at the start of each frame"),
            LEVEL,
        ],
        timing: at_composite_rate(Standard::Lines525, LATENCY),
        hardware: |_| Box::new(Strobed::new(Id1Generator::default())),
        simulated: None,
        benches: |rng, _| {
            generator(
                rng,
                Standard::Lines525,
                ("payload", id1::PAYLOAD_BITS),
                &id1::LINES,
                |word, _, line| add_id1(word, line),
            )
        },
    },
    Block {
        name: "crc6",
        summary: "The shift register for x^6 + x + 1, preset to ones",
        clause: "BT.1119 Annex 2, 3.1.9",
        ports: &[
            ("preset", "sets the register to ones"),
            ("shift", "takes one bit of data"),
            ("data", "the next bit of the message"),
            ("check", "the next check bit; feed it back as data to send the following one"),
            ("remainder", "the register; 0 after a right message and its check bits"),
        ],
        timing: at_composite_rate(Standard::Lines525, 0),
        hardware: |_| Box::new(Strobed::new(Crc6::default())),
        simulated: None,
        benches: |rng, _| crc(rng),
    },
];

/// Whole frames with a new word in each, one of them not sent.
fn generator(
    rng: &mut Rng,
    standard: Standard,
    (port, bits): (&str, usize),
    lines: &[usize],
    draw: fn(u16, usize, &mut [i16]),
) -> Vec<Bench> {
    let raster = standard.composite();
    let (words, sent) = ([(); 4].map(|()| rng.u16(..1 << bits)), [true, true, false, true]);
    let mut levels = vec![0; words.len() * raster.frame_samples()];
    for (n, levels) in levels.chunks_mut(raster.line_samples).enumerate() {
        let (frame, Position { field, line, .. }) =
            (n / standard.lines(), raster.position(n * raster.line_samples));
        if sent[frame] && lines.contains(&line) {
            draw(words[frame], field, levels);
        }
    }
    let stimulus = Stimulus::default()
        .positions("at", raster, 0..levels.len())
        .input(port, per_frame(raster, &words))
        .input("send", per_frame(raster, &sent));
    let shown = (lines[0] - 1) * raster.line_samples..lines[0] * raster.line_samples;
    vec![
        Bench::new("four frames", stimulus)
            .expect("level", levels)
            .on(raster)
            .recovers_at(raster.frame_samples())
            .showing(shown),
    ]
}

/// Each message is a preset, the word, its check bits, and a beat to see that nothing remains.
fn crc(rng: &mut Rng) -> Vec<Bench> {
    const BEATS: usize = 1 + wss525::WORD_BITS + wss525::CRC_BITS + 1;
    let words = (0..400).map(|_| rng.u16(..1 << wss525::WORD_BITS));
    let messages: Vec<u32> = words
        .map(|word| u32::from(word) | u32::from(crc6(word, wss525::WORD_BITS)) << wss525::WORD_BITS)
        .collect();
    let beats = || {
        messages
            .iter()
            .flat_map(|&message| (0..BEATS).map(move |beat| (beat, message << 1 >> beat & 1)))
    };
    let stimulus = Stimulus::default()
        .input("preset", beats().map(|(beat, _)| beat == 0))
        .input("shift", beats().map(|(beat, _)| beat != BEATS - 1))
        .input("data", beats().map(|(_, bit)| bit));
    let bench = Bench::new("random words", stimulus)
        .expect_where("check", beats().map(|(beat, bit)| (beat > wss525::WORD_BITS).then_some(bit)))
        .expect_where(
            "remainder",
            beats().map(|(beat, _)| {
                [(1, 0x3f), (BEATS - 1, 0)]
                    .iter()
                    .find(|(at, _)| *at == beat)
                    .map(|(_, value)| *value)
            }),
        );
    vec![bench]
}
