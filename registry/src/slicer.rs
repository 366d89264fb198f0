//! Slicer blocks.

use widecast_rtl_common::prelude::Strobed;
use widecast_rtl_slicer::{Receiver525, Receiver625, Slicer, SyncSeparator};
use widecast_spec::raster::Standard::{Lines525, Lines625};
use widecast_spec::slicer::Service::{Id1, Wss525, Wss625};

use crate::benches::slicer::{receiver, separator, slicer};
use crate::block::Benches::Model;
use crate::block::{Block, at_4fsc, at_bt601};

const CODE: (&str, &str) =
    ("code", "composite ADC code, 10 bits: any offset, and half the nominal level or more");

const SEPARATOR_PORTS: &[(&str, &str)] = &[
    CODE,
    ("out_code", "the input, delayed to match out_at"),
    ("out_at", "position found for out_code; the field is only 0 or 1"),
    ("out_locked", "a field sync has been seen, and line syncs ever since"),
];

const SLICER_PORTS: &[(&str, &str)] = &[
    CODE,
    ("out_fresh", "high for one beat with each result, 16 lines after the line that was read"),
    ("out_second_field", "the result is of the second field's line"),
    ("out_found", "the line code and the check bits hold"),
    ("out_word", "the word, with the first bit sent as the lowest; zero unless found"),
];

const RECEIVER_PORTS: &[(&str, &str)] = &[
    CODE,
    ("out_wss_present", "a word is in force; otherwise show the default mode"),
    ("out_wss", "the word in force, first bit lowest, or zero; at 525 lines without B6 and B7"),
    ("out_id1_present", "an ID-1 payload is in force"),
    ("out_id1", "the payload in force, with bit 1 lowest, or zero"),
];

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "sync625-separator",
        summary: "Finds the line and sample of 625-line composite video from a plain ADC",
        clause: "BT.470 pulses; our own design",
        ports: SEPARATOR_PORTS,
        timing: at_bt601(SyncSeparator::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(SyncSeparator::new(Lines625))),
        benches: Model(|rng, _| separator(rng, Lines625)),
    },
    Block {
        name: "sync525-separator",
        summary: "Finds the line and sample of 525-line composite video from a plain ADC",
        clause: "SMPTE 170M pulses; our own design",
        ports: SEPARATOR_PORTS,
        timing: at_4fsc(SyncSeparator::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(SyncSeparator::new(Lines525))),
        benches: Model(|rng, _| separator(rng, Lines525)),
    },
    Block {
        name: "wss625-slicer",
        summary: "Reads the word on line 23, and checks its bi-phase code and parity",
        clause: "BT.1119 Annex 1, 4.1",
        ports: SLICER_PORTS,
        timing: at_bt601(Slicer::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(Slicer::new(Wss625))),
        benches: Model(|rng, _| slicer(rng, Wss625)),
    },
    Block {
        name: "wss525-slicer",
        summary: "Reads the word on lines 22 and 285, and checks its parity, CRC and confirmation signal",
        clause: "BT.1119 Annex 2, 3.1",
        ports: SLICER_PORTS,
        timing: at_4fsc(Slicer::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(Slicer::new(Wss525))),
        benches: Model(|rng, _| slicer(rng, Wss525)),
    },
    Block {
        name: "id1-slicer",
        summary: "Reads the payload on lines 20 and 283, and checks its CRC",
        clause: "IEC 61880, from makers' data sheets",
        ports: SLICER_PORTS,
        timing: at_4fsc(Slicer::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(Slicer::new(Id1))),
        benches: Model(|rng, _| slicer(rng, Id1)),
    },
    Block {
        name: "wss625-receiver",
        summary: "From a plain ADC to the debounced 625-line word",
        clause: "BT.1119 Annex 1, Appendices 1 and 2",
        ports: RECEIVER_PORTS.split_at(3).0,
        timing: at_bt601(Receiver625::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(Receiver625::default())),
        benches: Model(|rng, _| receiver(rng, &[("out_wss", Wss625)])),
    },
    Block {
        name: "wss525-receiver",
        summary: "From a plain ADC to the debounced 525-line word and ID-1 payload",
        clause: "BT.1119 Annex 2",
        ports: RECEIVER_PORTS,
        timing: at_4fsc(Receiver525::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(Receiver525::default())),
        benches: Model(|rng, _| receiver(rng, &[("out_wss", Wss525), ("out_id1", Id1)])),
    },
];
