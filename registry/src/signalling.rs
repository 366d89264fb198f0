//! Signalling generators.

use widecast_rtl_common::prelude::Strobed;
use widecast_rtl_wss_gen::{Crc6, Id1Generator, LATENCY, Wss525Generator, Wss625Generator};
use widecast_spec::raster::Standard;

use crate::benches::signalling;
use crate::block::Benches::Model;
use crate::block::{AT_ONCE, Block, at_composite_rate};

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
        benches: Model(|rng, _| signalling::wss625(rng)),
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
        benches: Model(|rng, _| signalling::wss525(rng)),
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
        benches: Model(|rng, _| signalling::id1(rng)),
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
        timing: at_composite_rate(Standard::Lines525, AT_ONCE),
        hardware: |_| Box::new(Strobed::new(Crc6::default())),
        benches: Model(|rng, _| signalling::crc(rng)),
    },
];
