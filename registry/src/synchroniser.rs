//! The frame synchroniser.

use widecast_rtl_board::synchroniser::{Patience, StreamSynchroniser};
use widecast_sim::Timing;
use widecast_spec::raster::Standard;

use crate::benches::synchroniser::benches;
use crate::block::Benches::Model;
use crate::block::{AT_ONCE, Block};
use crate::parameters::{Adjustable, Parameter, Parameters};

const LINES: Parameter = Parameter::one_of("lines", 625, &[525, 625], "the raster of both streams");
const MOST_SHOWINGS: Parameter = Parameter::between(
    "most_showings",
    Patience::DEFAULT.most_showings as i64,
    [2, Patience::MOST.most_showings as i64],
    "times that a live frame is shown before y and c take over",
);
const TIMEOUT: Parameter = Parameter::between(
    "timeout_clocks",
    Patience::DEFAULT.timeout_clocks as i64,
    [4096, Patience::MOST.timeout_clocks as i64],
    "a gap between pixels that spoils a live frame; it must outlast vertical blanking, 1.7 ms",
);

pub(crate) const ADJUSTABLE: &[Adjustable] =
    &[Adjustable::freely(&[BLOCK.name], &[LINES, MOST_SHOWINGS, TIMEOUT])];

fn standard(given: &Parameters) -> Standard {
    if given.number::<usize>(&LINES) == 525 { Standard::Lines525 } else { Standard::Lines625 }
}

fn patience(given: &Parameters) -> Patience {
    Patience { most_showings: given.number(&MOST_SHOWINGS), timeout_clocks: given.number(&TIMEOUT) }
}

pub(crate) const BLOCK: Block = Block {
    name: "frame-synchroniser",
    summary: "Puts a source with its own clock on the local raster, dropping or repeating whole frames",
    clause: "no standard",
    ports: &[
        ("source_clock", "the clock of the source_ ports"),
        ("source_reset", "its reset, which must overlap the other"),
        ("source_valid", "the source's strobe"),
        ("source_locked", "a frame is never shown if this was low during its picture"),
        ("source_at", "the position of the source's beat, as at"),
        ("source_y", "its luma, which is stored at 8 bits"),
        ("source_c", "its chroma, likewise"),
        ("wanted", "show stored frames, and not y and c; taken at the start of each frame"),
        ("still", "the source may pause or stop, and its last whole frame is kept"),
        ("video_valid", "the strobe of at, y, c and out_*, at least 2 clocks apart"),
        ("out_at", "at, two beats later"),
        ("out_y", "the stored picture's luma while showing is high, and otherwise y"),
        ("out_c", "its chroma, or c"),
        ("showing", "this frame's picture is a stored one"),
        ("fed", "new frames keep coming"),
        ("dropped", "counts whole frames that were never shown, since newer ones came"),
        ("repeated", "counts live frames that were shown again"),
        ("overrun", "the memory has been too slow since reset"),
        ("memory_request_address", "memory port: the frames are in the upper half, from 2^20"),
    ],
    timing: Timing { latency: AT_ONCE, spacing: 1, clock_hz: 54e6 },
    hardware: |given| Box::new(StreamSynchroniser::new(standard(given), patience(given))),
    benches: Model(|rng, given| benches(rng, standard(given), patience(given))),
};
