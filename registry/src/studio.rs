//! Studio link blocks.

use widecast_model::studio::convert::{double_height, double_width, halve_height, halve_width};
use widecast_rtl_common::prelude::Strobed;
use widecast_rtl_studio::WssInserter;
use widecast_rtl_studio::anc::{
    AfdInserter, AfdReader, AudioEmbedder, AudioExtractor, EdhChecker, EdhInserter, PacketInserter,
    PacketReader,
};
use widecast_rtl_studio::bt601::{
    Chroma411, Chroma420, ChromaFrom444, ChromaTo444, ColourMatrix, Direction, RateConverter,
};
use widecast_rtl_studio::bt656::{Receiver, Transmitter};
use widecast_rtl_studio::sdi::{
    Descrambler, Deserialiser, Scrambler, SdiReceiver, SdiTestcard, SdiTransmitter, Serialiser,
};
use widecast_sim::Timing;
use widecast_spec::picture::Plane;
use widecast_spec::raster::Standard::{Lines525, Lines625};
use widecast_spec::studio::link::{Depth, Link, Sampling};
use widecast_spec::studio::matrix::{Matrix, RgbRange};

use crate::benches::studio::{ancillary, conversion, parallel, serial};
use crate::block::Benches::Model;
use crate::block::Block;

/// One sample a clock, at 18 MHz.
const fn per_sample(latency: usize) -> Timing {
    Timing { latency, spacing: 1, clock_hz: 18e6 }
}

/// One word a clock, at the rate of BT.1302.
const fn per_word(latency: usize) -> Timing {
    Timing { latency, spacing: 1, clock_hz: 36e6 }
}

type Port = (&'static str, &'static str);

const LINK: Port = ("link", "0 BT.656 at 625 lines, 1 at 525; 2 BT.1302 at 625 lines, 3 at 525");
const WORD: Port = ("word", "a word of the multiplex; an 8-bit bus is its upper eight bits");
const PLACE: Port = (
    "place",
    "link (bit 0: 525 lines; bit 1: BT.1302), digital line, words since the first of EAV, and whether these are locked",
);
const OUT_WORD: Port = ("out_word", "a word of the multiplex");
const OUT_PLACE: Port = ("out_place", PLACE.1);
const SAMPLE_VALID: Port = ("sample_valid", "high on every second beat, which carries at, y and c");
const OUT_SAMPLE_VALID: Port =
    ("out_sample_valid", "high on the beats that carry out_at, out_y and out_c");
const OUT_Y: Port = ("out_y", "BT.601 luma, from 4 to 1019");
const OUT_C: Port = ("out_c", "BT.601 Cb at even samples and Cr at odd ones, from 4 to 1019");
const AFD: Port = ("afd", "whether there is an AFD, its code, and whether the coded frame is 16:9");
const ASPECT: Port = ("aspect", "the WSS aspect code, b0 to b2, that stands for the AFD");
const AUDIO: Port =
    ("audio", "a sample of each channel, signed, 24 bits; valid at 48 kHz, locked to the video");
const FORMAT: Port = (
    "format",
    "audio on; group from 0; four channels, not two; 24 bits, not 20; taken at the start of each frame",
);
const OVERFLOW: Port = ("overflow", "an audio sample was lost since reset");
const GROUP: Port = ("group", "the audio group, from 0");
const SUBFRAME: Port = (
    "subframe",
    "a channel's sample (signed, 24 bits) with its Z, V, U and C bits; a line's samples come from its SAV on",
);
const VERDICT: Port = (
    "verdict",
    "for the last field: it had EDH; errors and flags (edh, eda, idh, ida, ues) for ancillary data, active picture and full field, from the lowest bit",
);
const OUT_BITS: Port =
    ("out_bits", "ten bits for the line, scrambled and in NRZI; bit 0 goes first");
const BITS: Port = ("bits", "ten bits of the line; bit 0 is the first");
const TOGGLE: Port = ("toggle", "changes with every word, for the serialiser");
const PAIR: Port = ("pair", "two bits of the line, for a DDR pin; bit 0 is the first");

macro_rules! matrix {
    ($name:literal, $summary:literal, $way:ident, $depth:ident, $range:ident) => {{
        const DEPTH: Depth = Depth::$depth;
        type Hardware = ColourMatrix<{ DEPTH as usize }>;
        Block {
            name: $name,
            summary: $summary,
            clause: "BT.601 2.5",
            ports: &[
                ("pixel", "R, G, B or Y, Cb, Cr, in that order"),
                ("out_pixel", "the other three, rounded and limited"),
            ],
            timing: per_sample(Hardware::LATENCY),
            hardware: |_| {
                Box::new(Strobed::new(Hardware::new(&Matrix::$way(DEPTH, RgbRange::$range))))
            },
            benches: Model(|rng, _| {
                conversion::matrix(rng, &Matrix::$way(DEPTH, RgbRange::$range), DEPTH)
            }),
        }
    }};
}

const FROM_444: Block = Block {
    name: "chroma-444-to-422",
    summary: "Halves the chroma rate through a 31-tap half-band filter, co-sited",
    clause: "BT.601 for the siting; the taps are our own",
    ports: &[LINK, ("cb", "BT.601 Cb"), ("cr", "BT.601 Cr"), OUT_Y, OUT_C],
    timing: per_sample(ChromaFrom444::LATENCY),
    hardware: |_| Box::new(Strobed::new(ChromaFrom444::default())),
    benches: Model(|rng, _| conversion::chroma(rng, 1, Plane::clone, halve_width)),
};

const TO_411: Block = Block {
    name: "chroma-422-to-411",
    summary: "4:2:2 to 4:1:1, which has Cb and Cr in the first two of every four columns",
    ports: &[LINK, OUT_Y, OUT_C],
    timing: per_sample(Chroma411::LATENCY),
    hardware: |_| Box::new(Strobed::new(Chroma411::new(Direction::From422))),
    benches: Model(|rng, _| conversion::chroma(rng, 2, Plane::clone, halve_width)),
    ..FROM_444
};

const TO_420: Block = Block {
    name: "chroma-422-to-420",
    summary: "4:2:2 to 4:2:0, which has chroma on each field's even rows; one line late",
    timing: per_sample(Chroma420::LATENCY),
    hardware: |_| Box::new(Strobed::new(Chroma420::new(Direction::From422))),
    benches: Model(|rng, _| conversion::chroma(rng, 2, Plane::clone, halve_height)),
    ..TO_411
};

const TO_18_MHZ: Block = Block {
    name: "rate-to-18mhz",
    summary: "4:2:2 from 13.5 to 18 MHz; a beat is an output sample, and three in four take an input",
    clause: "BT.601 part B for the raster; the taps are our own",
    ports: &[
        ("link", "bit 0 is set for 525 lines"),
        ("ready", "the input is taken on this beat, and must then move on"),
        OUT_SAMPLE_VALID,
        OUT_Y,
        OUT_C,
    ],
    timing: Timing { latency: RateConverter::LATENCY, spacing: 2, clock_hz: 36e6 },
    hardware: |_| Box::new(RateConverter::to(Sampling::Mhz18)),
    benches: Model(|rng, _| conversion::to_18_mhz(rng)),
};

const TESTCARD_625: Block = Block {
    name: "sdi-testcard-625",
    summary: "Test patterns or the check field as 625-line SDI, with a 1 kHz tone, AFD and EDH",
    clause: "BT.656, SMPTE 272M, SMPTE RP 178",
    ports: &[
        (
            "pattern",
            "0 card, 1 bars, 2 bars at 75%, 3 multiburst, 4 zone plate, 5 to 7 check field; taken at the start of each frame",
        ),
        OUT_WORD,
        OUT_BITS,
        TOGGLE,
    ],
    timing: Timing { clock_hz: 27e6, ..per_word(SdiTestcard::LATENCY) },
    hardware: |_| Box::new(SdiTestcard::new(Lines625)),
    benches: Model(|_, _| serial::testcard_625()),
};

pub(crate) const BLOCKS: &[Block] = &[
    matrix!("rgb-to-ycbcr", "Full-range RGB to YCbCr, at 10 bits", to_ycbcr, Ten, Full),
    matrix!("rgb-to-ycbcr-8", "Full-range RGB to YCbCr, at 8 bits", to_ycbcr, Eight, Full),
    matrix!(
        "studio-rgb-to-ycbcr",
        "RGB from 64 to 940 to YCbCr, at 10 bits",
        to_ycbcr,
        Ten,
        Studio
    ),
    matrix!("ycbcr-to-rgb", "YCbCr to full-range RGB, at 10 bits", to_rgb, Ten, Full),
    matrix!("ycbcr-to-rgb-8", "YCbCr to full-range RGB, at 8 bits", to_rgb, Eight, Full),
    matrix!("ycbcr-to-studio-rgb", "YCbCr to RGB from 64 to 940, at 10 bits", to_rgb, Ten, Studio),
    FROM_444,
    Block {
        name: "chroma-422-to-444",
        summary: "Doubles the chroma rate through a 31-tap half-band filter, co-sited",
        ports: &[
            LINK,
            OUT_Y,
            ("out_cb", "BT.601 Cb, from 4 to 1019"),
            ("out_cr", "BT.601 Cr, from 4 to 1019"),
        ],
        timing: per_sample(ChromaTo444::LATENCY),
        hardware: |_| Box::new(Strobed::new(ChromaTo444::default())),
        benches: Model(|rng, _| conversion::chroma(rng, 2, Plane::clone, double_width)),
        ..FROM_444
    },
    TO_411,
    Block {
        name: "chroma-411-to-422",
        summary: "4:1:1, which has Cb and Cr in the first two of every four columns, to 4:2:2",
        hardware: |_| Box::new(Strobed::new(Chroma411::new(Direction::To422))),
        benches: Model(|rng, _| conversion::chroma(rng, 4, Plane::clone, double_width)),
        ..TO_411
    },
    TO_420,
    Block {
        name: "chroma-420-to-422",
        summary: "4:2:0, which has chroma on each field's even rows, to 4:2:2; one line late",
        hardware: |_| Box::new(Strobed::new(Chroma420::new(Direction::To422))),
        benches: Model(|rng, _| conversion::chroma(rng, 2, halve_height, double_height)),
        ..TO_420
    },
    TO_18_MHZ,
    Block {
        name: "rate-from-18mhz",
        summary: "4:2:2 from 18 to 13.5 MHz; a beat is an input sample, and three in four give an output",
        hardware: |_| Box::new(RateConverter::to(Sampling::Mhz13_5)),
        benches: Model(|rng, _| conversion::from_18_mhz(rng)),
        ..TO_18_MHZ
    },
    Block {
        name: "bt656-transmitter",
        summary: "The 4:2:2 stream to BT.656 or BT.1302 words, at 8 or 10 bits",
        clause: "BT.656 part 1, BT.1302 part 1",
        ports: &[
            SAMPLE_VALID,
            LINK,
            ("eight_bits", "rounds the picture to eight bits; taken at the start of each frame"),
            OUT_WORD,
            OUT_PLACE,
        ],
        timing: per_word(Transmitter::LATENCY),
        hardware: |_| Box::new(Strobed::new(Transmitter::default())),
        benches: Model(|rng, _| parallel::transmitter(rng)),
    },
    Block {
        name: "bt656-receiver",
        summary: "BT.656 or BT.1302 words to the 4:2:2 stream, with error correction, flywheel and standard detection",
        clause: "BT.656 part 1, BT.1302 part 1",
        ports: &[
            WORD,
            OUT_SAMPLE_VALID,
            OUT_Y,
            OUT_C,
            OUT_WORD,
            OUT_PLACE,
            ("corrected", "high at the first word of a timing code with one wrong bit"),
            ("uncorrectable", "high at the first word of a timing code with two wrong bits"),
        ],
        timing: per_word(Receiver::LATENCY),
        hardware: |_| Box::new(Strobed::new(Receiver::default())),
        benches: Model(|rng, _| parallel::receiver(rng)),
    },
    Block {
        name: "wss-inserter",
        summary: "Writes WSS or ID-1 into a BT.656 stream, from pins or from its AFD, and corrects its EDH",
        clause: "BT.1119 Annex 1, IEC 61880, SMPTE 2016-3, SMPTE RP 165",
        ports: &[
            WORD,
            ("pins_aspect", "WSS b0 to b2; like all the pins, taken at the start of each frame"),
            ("pins_follow_afd", "incoming AFD, while it lasts, overrides pins_aspect"),
            ("pins_wss_flags", "WSS b4 to b13"),
            ("pins_id1_flags", "ID-1 bits 3 to 14"),
            ("pins_eight_bits", "for an 8-bit bus: the new luma has its two lowest bits clear"),
            OUT_WORD,
            OUT_PLACE,
            ("afd_present", "AFD is coming in"),
            ("edh_error", "the last field came with a wrong CRC or a damaged packet"),
        ],
        timing: Timing { clock_hz: 27e6, ..per_word(WssInserter::LATENCY) },
        hardware: |_| Box::new(Strobed::new(WssInserter::default())),
        benches: Model(|rng, _| parallel::wss_inserter(rng)),
    },
    Block {
        name: "anc-inserter",
        summary: "Adds an ancillary packet to a line's HANC or VANC, after those already there",
        clause: "BT.1364",
        ports: &[
            WORD,
            PLACE,
            (
                "line",
                "the line that gets the packet, or 0; hold it and the header for the whole line",
            ),
            ("vanc", "use the active part of the line, not horizontal blanking"),
            ("did", "data ID"),
            ("sdid", "secondary ID or block number"),
            ("count", "data words"),
            ("load", "stores load_data as data word load_item"),
            ("load_item", "from 0"),
            ("load_data", "a byte; the block adds its parity"),
            OUT_WORD,
            OUT_PLACE,
            ("inserted", "high at the new packet's first word; it stays low if there is no room"),
        ],
        timing: per_word(PacketInserter::LATENCY),
        hardware: |_| Box::new(Strobed::new(PacketInserter::default())),
        benches: Model(|rng, _| ancillary::packet_inserter(rng)),
    },
    Block {
        name: "anc-reader",
        summary: "Extracts and checks the ancillary packets in HANC and VANC",
        clause: "BT.1364",
        ports: &[
            WORD,
            PLACE,
            OUT_WORD,
            OUT_PLACE,
            ("did", "the packet's data ID"),
            ("sdid", "its secondary ID or block number"),
            ("count", "its data words"),
            ("data_valid", "out_word is a data word"),
            ("item", "which data word, from 0"),
            ("done", "out_word is the packet's last"),
            ("intact", "with done: the header's parity and the checksum hold"),
        ],
        timing: per_word(PacketReader::LATENCY),
        hardware: |_| Box::new(Strobed::new(PacketReader::default())),
        benches: Model(|rng, _| Link::ALL.map(|link| ancillary::packet_reader(rng, link)).into()),
    },
    Block {
        name: "afd-inserter",
        summary: "Sends an AFD packet in each field, as given or as mapped from a WSS aspect code",
        clause: "SMPTE 2016-3",
        ports: &[
            WORD,
            PLACE,
            AFD,
            (
                "from_wss",
                "where afd is not present, sends the AFD for aspect; all are taken at the start of each frame",
            ),
            ASPECT,
            OUT_WORD,
            OUT_PLACE,
        ],
        timing: per_word(AfdInserter::LATENCY),
        hardware: |_| Box::new(Strobed::new(AfdInserter::default())),
        benches: Model(|rng, _| ancillary::afd_inserter(rng)),
    },
    Block {
        name: "afd-reader",
        summary: "Holds the incoming AFD, and maps it to a WSS aspect code",
        clause: "SMPTE 2016-3",
        ports: &[WORD, PLACE, AFD, ASPECT],
        timing: per_word(AfdReader::LATENCY),
        hardware: |_| Box::new(Strobed::new(AfdReader::default())),
        benches: Model(|rng, _| ancillary::afd_reader(rng)),
    },
    Block {
        name: "edh-inserter",
        summary: "Sends each field's two CRCs and its error flags",
        clause: "SMPTE RP 165, BT.1304",
        ports: &[
            WORD,
            PLACE,
            ("insert", "sends the packet; taken at its first word, as are the flags"),
            (
                "flags",
                "edh, eda, idh, ida and ues for ancillary data, active picture and full field, from the lowest bit",
            ),
            OUT_WORD,
            OUT_PLACE,
        ],
        timing: per_word(EdhInserter::LATENCY),
        hardware: |_| Box::new(Strobed::new(EdhInserter::default())),
        benches: Model(|rng, _| ancillary::edh_inserter(rng)),
    },
    Block {
        name: "edh-checker",
        summary: "Checks each field against its EDH packet, and every packet against its checksum",
        clause: "SMPTE RP 165, BT.1304",
        ports: &[WORD, PLACE, VERDICT],
        timing: per_word(EdhChecker::LATENCY),
        hardware: |_| Box::new(Strobed::new(EdhChecker::default())),
        benches: Model(|rng, _| ancillary::edh_checker(rng)),
    },
    Block {
        name: "audio-embedder",
        summary: "Embeds a group of two or four 48 kHz channels, at 20 or 24 bits",
        clause: "SMPTE 272M",
        ports: &[WORD, PLACE, AUDIO, FORMAT, OUT_WORD, OUT_PLACE, OVERFLOW],
        timing: per_word(AudioEmbedder::LATENCY),
        hardware: |_| Box::new(Strobed::new(AudioEmbedder::default())),
        benches: Model(|rng, _| ancillary::audio_embedder(rng)),
    },
    Block {
        name: "audio-extractor",
        summary: "Extracts a group of embedded audio, at 20 or 24 bits",
        clause: "SMPTE 272M",
        ports: &[WORD, PLACE, GROUP, SUBFRAME],
        timing: per_word(AudioExtractor::LATENCY),
        hardware: |_| Box::new(Strobed::new(AudioExtractor::default())),
        benches: Model(|rng, _| ancillary::audio_extractor(rng)),
    },
    Block {
        name: "sdi-scrambler",
        summary: "SDI scrambler and NRZI coder, ten bits a beat",
        clause: "BT.656 part 3, BT.1302 part 3",
        ports: &[WORD, OUT_BITS],
        timing: per_word(Scrambler::LATENCY),
        hardware: |_| Box::new(Strobed::new(Scrambler::default())),
        benches: Model(|rng, _| serial::scrambler(rng)),
    },
    Block {
        name: "sdi-descrambler",
        summary: "SDI NRZI decoder, descrambler and word aligner, ten bits a beat",
        clause: "BT.656 part 3, BT.1302 part 3",
        ports: &[BITS, OUT_WORD],
        timing: per_word(Descrambler::LATENCY),
        hardware: |_| Box::new(Strobed::new(Descrambler::default())),
        benches: Model(|rng, _| serial::descrambler(rng)),
    },
    Block {
        name: "sdi-serialiser",
        summary: "Ten bits from the word clock to two bits a clock, at 135 or 180 MHz",
        clause: "BT.656 part 3, BT.1302 part 3",
        ports: &[BITS, TOGGLE, PAIR],
        timing: Timing { latency: Serialiser::LATENCY, spacing: 1, clock_hz: 180e6 },
        hardware: |_| Box::new(Serialiser::default()),
        benches: Model(|rng, _| serial::serialiser(rng)),
    },
    Block {
        name: "sdi-deserialiser",
        summary: "Recovered bits, two a beat, to ten at a time",
        clause: "BT.656 part 3, BT.1302 part 3",
        ports: &[
            PAIR,
            ("out_bits", "ten bits of the line, the first lowest, held for five beats"),
            ("out_bits_valid", "high on the first of those beats"),
        ],
        timing: Timing { latency: Deserialiser::LATENCY, spacing: 1, clock_hz: 180e6 },
        hardware: |_| Box::new(Strobed::new(Deserialiser::default())),
        benches: Model(|rng, _| serial::deserialiser(rng)),
    },
    Block {
        name: "sdi-transmitter",
        summary: "The 4:2:2 stream and audio to BT.656, BT.1302 and SDI, with AFD, EDH and the check field",
        clause: "BT.656, BT.1302, BT.1364, SMPTE 272M, SMPTE 2016-3, SMPTE RP 165 and RP 178",
        ports: &[
            SAMPLE_VALID,
            AUDIO,
            ("settings_link", LINK.1),
            ("settings_eight_bits", "rounds the picture to eight bits"),
            ("settings_check_field", "sends the check field in place of the picture"),
            ("settings_edh", "sends EDH"),
            FORMAT,
            AFD,
            OUT_WORD,
            OUT_BITS,
            TOGGLE,
            OVERFLOW,
        ],
        timing: per_word(SdiTransmitter::LATENCY),
        hardware: |_| Box::new(Strobed::new(SdiTransmitter::default())),
        benches: Model(|rng, _| serial::transmitter(rng)),
    },
    Block {
        name: "sdi-receiver",
        summary: "Recovered SDI bits to the 4:2:2 stream, audio, AFD and EDH's verdict",
        clause: "BT.656, BT.1302, BT.1364, SMPTE 272M, SMPTE 2016-3, SMPTE RP 165",
        ports: &[
            BITS,
            GROUP,
            OUT_SAMPLE_VALID,
            OUT_Y,
            OUT_C,
            OUT_WORD,
            OUT_PLACE,
            SUBFRAME,
            AFD,
            ASPECT,
            VERDICT,
        ],
        timing: per_word(SdiReceiver::LATENCY),
        hardware: |_| Box::new(Strobed::new(SdiReceiver::default())),
        benches: Model(|rng, _| serial::receiver(rng)),
    },
    TESTCARD_625,
    Block {
        name: "sdi-testcard-525",
        summary: "Test patterns or the check field as 525-line SDI, with a 1 kHz tone, AFD and EDH",
        hardware: |_| Box::new(SdiTestcard::new(Lines525)),
        benches: Model(|_, _| serial::testcard_525()),
        ..TESTCARD_625
    },
];
