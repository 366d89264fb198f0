//! Studio link blocks.

mod ancillary;
mod conversion;
mod parallel;
mod serial;
mod streams;

use widecast_sim::Timing;

use crate::Block;

pub(crate) const BLOCKS: &[Block] = &[
    conversion::RGB_TO_YCBCR,
    conversion::RGB_TO_YCBCR_8,
    conversion::STUDIO_RGB_TO_YCBCR,
    conversion::YCBCR_TO_RGB,
    conversion::YCBCR_TO_RGB_8,
    conversion::YCBCR_TO_STUDIO_RGB,
    conversion::FROM_444,
    conversion::TO_444,
    conversion::TO_411,
    conversion::FROM_411,
    conversion::TO_420,
    conversion::FROM_420,
    conversion::TO_18_MHZ,
    conversion::TO_13_5_MHZ,
    parallel::TRANSMITTER,
    parallel::RECEIVER,
    parallel::WSS_INSERTER,
    ancillary::PACKET_INSERTER,
    ancillary::PACKET_READER,
    ancillary::AFD_INSERTER,
    ancillary::AFD_READER,
    ancillary::EDH_INSERTER,
    ancillary::EDH_CHECKER,
    ancillary::AUDIO_EMBEDDER,
    ancillary::AUDIO_EXTRACTOR,
    serial::SCRAMBLER,
    serial::DESCRAMBLER,
    serial::SERIALISER,
    serial::DESERIALISER,
    serial::TRANSMITTER,
    serial::RECEIVER,
    serial::TESTCARD_625,
    serial::TESTCARD_525,
];

/// One word a clock, at the rate of BT.1302.
const fn per_word(latency: usize) -> Timing {
    Timing { latency, spacing: 1, clock_hz: 36e6 }
}

/// Ports that several blocks have.
mod port {
    pub type Port = (&'static str, &'static str);

    pub const LINK: Port =
        ("link", "0 BT.656 at 625 lines, 1 at 525; 2 BT.1302 at 625 lines, 3 at 525");
    pub const WORD: Port =
        ("word", "a word of the multiplex; an 8-bit bus is its upper eight bits");
    pub const PLACE: Port = (
        "place",
        "link (bit 0: 525 lines; bit 1: BT.1302), digital line, words since the first of EAV, and whether these are locked",
    );
    pub const OUT_WORD: Port = ("out_word", "a word of the multiplex");
    pub const OUT_PLACE: Port = ("out_place", PLACE.1);
    pub const SAMPLE_VALID: Port =
        ("sample_valid", "high on every second beat, which carries at, y and c");
    pub const OUT_SAMPLE_VALID: Port =
        ("out_sample_valid", "high on the beats that carry out_at, out_y and out_c");
    pub const OUT_Y: Port = ("out_y", "BT.601 luma, from 4 to 1019");
    pub const OUT_C: Port =
        ("out_c", "BT.601 Cb at even samples and Cr at odd ones, from 4 to 1019");
    pub const AFD: Port =
        ("afd", "whether there is an AFD, its code, and whether the coded frame is 16:9");
    pub const ASPECT: Port = ("aspect", "the WSS aspect code, b0 to b2, that stands for the AFD");
    pub const AUDIO: Port = (
        "audio",
        "a sample of each channel, signed, 24 bits; valid at 48 kHz, locked to the video",
    );
    pub const FORMAT: Port = (
        "format",
        "audio on; group from 0; four channels, not two; 24 bits, not 20; taken at the start of each frame",
    );
    pub const OVERFLOW: Port = ("overflow", "an audio sample was lost since reset");
    pub const GROUP: Port = ("group", "the audio group, from 0");
    pub const SUBFRAME: Port = (
        "subframe",
        "a channel's sample (signed, 24 bits) with its Z, V, U and C bits; a line's samples come from its SAV on",
    );
    pub const VERDICT: Port = (
        "verdict",
        "for the last field: it had EDH; errors and flags (edh, eda, idh, ida, ues) for ancillary data, active picture and full field, from the lowest bit",
    );
    pub const OUT_BITS: Port =
        ("out_bits", "ten bits for the line, scrambled and in NRZI; bit 0 goes first");
    pub const BITS: Port = ("bits", "ten bits of the line; bit 0 is the first");
    pub const TOGGLE: Port = ("toggle", "changes with every word, for the serialiser");
}
