//! Test pictures.

use widecast_rtl_common::prelude::Strobed;
use widecast_rtl_pattern::Patterns;
use widecast_spec::raster::Standard::{Lines525, Lines625};

use crate::benches::patterns::benches;
use crate::block::Benches::Model;
use crate::block::{Block, at_bt601};

const PATTERNS_625: Block = Block {
    name: "patterns-625",
    summary: "Test card, colour bars, multiburst and zone plate on the 864 x 625 raster",
    clause: "BT.471 for the bars; the rest are our own",
    ports: &[(
        "pattern",
        "0 card, 1 bars, 2 bars at 75%, 3 multiburst, 4 zone plate; taken at the start of each frame",
    )],
    timing: at_bt601(Patterns::LATENCY, 1),
    hardware: |_| Box::new(Strobed::new(Patterns::new(Lines625))),
    benches: Model(|_, _| benches(Lines625)),
};

pub(crate) const BLOCKS: &[Block] = &[
    PATTERNS_625,
    Block {
        name: "patterns-525",
        summary: "Test card, colour bars, multiburst and zone plate on the 858 x 525 raster",
        hardware: |_| Box::new(Strobed::new(Patterns::new(Lines525))),
        benches: Model(|_, _| benches(Lines525)),
        ..PATTERNS_625
    },
];
