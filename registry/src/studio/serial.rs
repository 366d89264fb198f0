//! SDI: its parts, and the whole of each end.

use std::iter::repeat_n;

use fastrand::Rng;
use widecast_model::codec::run_all;
use widecast_model::pattern::draw;
use widecast_model::studio::audio::{Embedder, Format};
use widecast_model::studio::edh::{self, Crcs};
use widecast_model::studio::encoder::{Encoder, Programme};
use widecast_model::studio::sdi;
use widecast_rtl_common::prelude::*;
use widecast_rtl_studio::anc::{AfdReader, AudioExtractor, EdhChecker};
use widecast_rtl_studio::sdi::{
    Descrambler, Deserialiser, Scrambler, SdiReceiver, SdiTestcard, SdiTransmitter, Serialiser,
};
use widecast_sim::{Bench, Stimulus, Timing};
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard::{self, Lines525, Lines625};
use widecast_spec::studio::afd::{Afd, FULL_FRAME};
use widecast_spec::studio::audio::{TONE_SAMPLES, WORDS_PER_TWO_SAMPLES, line_up_tone};
use widecast_spec::studio::link::Link;

use super::streams::{Stream, excerpt, laden, programmes};
use super::{per_word, port};
use crate::Block;
use crate::ports::studio::transmitter_stimulus;

/// The line's bits for some words, in tens.
fn line_bits(words: &[u16]) -> Vec<u16> {
    sdi::tens(&sdi::Serialiser::default().push(words))
}

/// The line for some words, without its first `offset` bits and perhaps inverted.
fn slipped(words: &[u16], offset: usize, inverted: bool) -> Vec<u16> {
    let ten = |pair: &[u16]| ((u32::from(pair[0]) | u32::from(pair[1]) << 10) >> offset) as u16;
    let mut tens: Vec<_> = line_bits(words)
        .windows(2)
        .map(|pair| (ten(pair) ^ if inverted { 0x3ff } else { 0 }) & 0x3ff)
        .collect();
    tens.truncate(tens.len() & !3);
    tens
}

fn descramble(tens: &[u16]) -> Vec<u16> {
    let mut words = Vec::new();
    sdi::Deserialiser::default().push(&sdi::bytes(tens), &mut words);
    words
}

fn any_words(rng: &mut Rng) -> Vec<u16> {
    (0..4000).map(|_| rng.u16(..1024)).collect()
}

pub(super) const SCRAMBLER: Block = Block {
    name: "sdi-scrambler",
    summary: "SDI scrambler and NRZI coder, ten bits a beat",
    clause: "BT.656 part 3, BT.1302 part 3",
    ports: &[port::WORD, port::OUT_BITS],
    timing: per_word(Scrambler::LATENCY),
    hardware: |_| Box::new(Strobed::new(Scrambler::default())),
    simulated: None,
    benches: |rng, _| {
        let words = any_words(rng);
        vec![
            Bench::new("noise", Stimulus::default().input("word", &words))
                .expect("out_bits", line_bits(&words)),
        ]
    },
};

pub(super) const DESCRAMBLER: Block = Block {
    name: "sdi-descrambler",
    summary: "SDI NRZI decoder, descrambler and word aligner, ten bits a beat",
    clause: "BT.656 part 3, BT.1302 part 3",
    ports: &[port::BITS, port::OUT_WORD],
    timing: per_word(Descrambler::LATENCY),
    hardware: |_| Box::new(Strobed::new(Descrambler::default())),
    simulated: None,
    benches: |rng, _| {
        let ten_bits = excerpt(rng, laden(Link::ALL[0]), 22..25);
        let eight_bits: Vec<_> = ten_bits.iter().map(|word| word & !3).collect();
        let mut tens = any_words(rng);
        for n in 0..40 {
            tens.extend(slipped(
                if n < 20 { &ten_bits } else { &eight_bits },
                n % 10,
                n / 10 % 2 == 1,
            ));
        }
        let stimulus = Stimulus::default().input("bits", &tens);
        vec![
            Bench::new("every offset and polarity", stimulus).expect("out_word", descramble(&tens)),
        ]
    },
};

fn pairs(tens: &[u16]) -> impl Iterator<Item = u16> {
    tens.iter().flat_map(|ten| (0..5).map(move |n| ten >> (2 * n) & 3))
}

const PAIR: port::Port = ("pair", "two bits of the line, for a DDR pin; bit 0 is the first");

pub(super) const SERIALISER: Block = Block {
    name: "sdi-serialiser",
    summary: "Ten bits from the word clock to two bits a clock, at 135 or 180 MHz",
    clause: "BT.656 part 3, BT.1302 part 3",
    ports: &[port::BITS, port::TOGGLE, PAIR],
    timing: Timing { latency: Serialiser::LATENCY, spacing: 1, clock_hz: 180e6 },
    hardware: |_| Box::new(Serialiser::default()),
    simulated: None,
    benches: |rng, _| {
        let tens = any_words(rng);
        // After the first word, the toggle is seen a clock early or late at random.
        let mut toggle = Vec::new();
        for word in 0..tens.len() {
            toggle.resize(5 * word + rng.usize(4..=6), word % 2 == 0);
        }
        let stimulus = Stimulus::default()
            .input("bits", tens.iter().flat_map(|ten| [ten; 5]))
            .input("toggle", &toggle[..5 * tens.len() - 1]);
        vec![Bench::new("a toggle with jitter", stimulus).expect("pair", pairs(&tens))]
    },
};

pub(super) const DESERIALISER: Block = Block {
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
    simulated: None,
    benches: |rng, _| {
        let tens = any_words(rng);
        let bench = Bench::new("noise", Stimulus::default().input("pair", pairs(&tens)))
            .expect("out_bits", tens.iter().flat_map(|ten| [ten; 5]))
            .expect("out_bits_valid", (0..5 * tens.len()).map(|beat| beat % 5 == 0));
        vec![bench]
    },
};

pub(super) const TRANSMITTER: Block = Block {
    name: "sdi-transmitter",
    summary: "The 4:2:2 stream and audio to BT.656, BT.1302 and SDI, with AFD, EDH and the check field",
    clause: "BT.656, BT.1302, BT.1364, SMPTE 272M, SMPTE 2016-3, SMPTE RP 165 and RP 178",
    ports: &[
        port::SAMPLE_VALID,
        port::AUDIO,
        ("settings_link", port::LINK.1),
        ("settings_eight_bits", "rounds the picture to eight bits"),
        ("settings_check_field", "sends the check field in place of the picture"),
        ("settings_edh", "sends EDH"),
        port::FORMAT,
        port::AFD,
        port::OUT_WORD,
        port::OUT_BITS,
        port::TOGGLE,
        port::OVERFLOW,
    ],
    timing: per_word(SdiTransmitter::LATENCY),
    hardware: |_| Box::new(Strobed::new(SdiTransmitter::default())),
    simulated: None,
    benches: |rng, _| {
        let bench = |encoder: Encoder| {
            let programmes = programmes(rng, encoder.link, 1);
            let stimulus = transmitter_stimulus(&encoder, &programmes[0]);
            let words = run_all(&encoder, programmes).remove(0).words;
            Bench::new(encoder.link.name(), stimulus)
                .expect("out_word", &words)
                .expect("out_bits", line_bits(&words))
                .expect("overflow", repeat_n(false, words.len()))
                .expect("toggle", (0..words.len()).map(|beat| beat % 2))
                .after(0)
        };
        [laden(Link::ALL[1]), Encoder { check_field: true, ..laden(Link::ALL[2]) }]
            .map(bench)
            .into()
    },
};

pub(super) const RECEIVER: Block = Block {
    name: "sdi-receiver",
    summary: "Recovered SDI bits to the 4:2:2 stream, audio, AFD and EDH's verdict",
    clause: "BT.656, BT.1302, BT.1364, SMPTE 272M, SMPTE 2016-3, SMPTE RP 165",
    ports: &[
        port::BITS,
        port::GROUP,
        port::OUT_SAMPLE_VALID,
        port::OUT_Y,
        port::OUT_C,
        port::OUT_WORD,
        port::OUT_PLACE,
        port::SUBFRAME,
        port::AFD,
        port::ASPECT,
        port::VERDICT,
    ],
    timing: per_word(SdiReceiver::LATENCY),
    hardware: |_| Box::new(Strobed::new(SdiReceiver::default())),
    simulated: None,
    benches: |rng, _| {
        let bench = |(link, last_line, inverted): (Link, _, _)| {
            let mut tens =
                slipped(&excerpt(rng, laden(link), -5..last_line), rng.usize(1..10), inverted);
            tens[33 * link.line_words() - 99] ^= 1;
            let stream = Stream::received(descramble(&tens));
            let bench = Bench::new(
                link.name(),
                Stimulus::default().input("bits", tens).constant("group", 0),
            );
            let bench = stream.expect_samples(stream.expect_words(bench));
            let bench =
                stream.expect_subframes(bench, 0, SdiReceiver::LATENCY + AudioExtractor::LATENCY);
            let bench = stream.expect_afd(bench, SdiReceiver::LATENCY + AfdReader::LATENCY);
            stream.expect_verdicts(bench, SdiReceiver::LATENCY + EdhChecker::LATENCY)
        };
        [(Link::ALL[1], 275, true), (Link::ALL[2], 30, false)].map(bench).into()
    },
};

pub(super) const TESTCARD_625: Block = Block {
    name: "sdi-testcard-625",
    summary: "Test patterns or the check field as 625-line SDI, with a 1 kHz tone, AFD and EDH",
    clause: "BT.656, SMPTE 272M, SMPTE RP 178",
    ports: &[
        (
            "pattern",
            "0 card, 1 bars, 2 bars at 75%, 3 multiburst, 4 zone plate, 5 to 7 check field; taken at the start of each frame",
        ),
        port::OUT_WORD,
        port::OUT_BITS,
        port::TOGGLE,
    ],
    timing: Timing { clock_hz: 27e6, ..per_word(SdiTestcard::LATENCY) },
    hardware: |_| Box::new(SdiTestcard::new(Lines625)),
    simulated: None,
    benches: |_, _| {
        vec![testcard(Lines625, Some(Pattern::Card), 625), testcard(Lines625, None, 30)]
    },
};

pub(super) const TESTCARD_525: Block = Block {
    name: "sdi-testcard-525",
    summary: "Test patterns or the check field as 525-line SDI, with a 1 kHz tone, AFD and EDH",
    hardware: |_| Box::new(SdiTestcard::new(Lines525)),
    benches: |_, _| {
        vec![testcard(Lines525, None, 525), testcard(Lines525, Some(Pattern::Bars), 30)]
    },
    ..TESTCARD_625
};

/// The first lines of a pattern, or of the check field.
fn testcard(standard: Standard, pattern: Option<Pattern>, lines: usize) -> Bench {
    let link = Link::bt656(standard);
    let afd = Some(Afd { code: FULL_FRAME, wide: pattern == Some(Pattern::Card) });
    let encoder = Encoder { check_field: pattern.is_none(), afd, edh: false, ..Encoder::new(link) };
    let programme = Programme {
        picture: draw(pattern.unwrap_or(Pattern::Bars), standard, 0),
        sound: Vec::new(),
    };
    let mut frame = run_all(&encoder, [programme]).remove(0);

    // The generator starts at 0H, which is a little way into the digital line.
    let first_word = 2 * (link.raster().line_samples - link.eav_sample());
    let lead = SdiTestcard::LATENCY - SdiTransmitter::LATENCY + SdiTransmitter::AUDIO_DEADLINE;
    let (mut embedder, mut crcs, mut made, tone) =
        (Embedder::default(), Crcs::default(), 0, line_up_tone());
    for (number, line) in frame.lines_mut().skip(1) {
        let due =
            2 * ((number - 1) * link.line_words() - first_word + lead) / WORDS_PER_TWO_SAMPLES;
        embedder
            .waiting
            .extend((std::mem::replace(&mut made, due)..due).map(|n| [tone[n % TONE_SAMPLES]; 4]));
        embedder.embed_line(
            Format { four_channels: true, ..Format::default() },
            standard,
            number,
            line,
        );
        edh::write_line(&mut crcs, link, number, line, Some([0; 3]));
    }
    let words = &frame.words[first_word..lines * link.line_words()];
    let stimulus = Stimulus::default().input(
        "pattern",
        repeat_n(pattern.map_or(Pattern::ALL.len(), |p| p as usize), words.len()),
    );
    Bench::new(pattern.map_or("check field", Pattern::name), stimulus)
        .expect("out_word", words)
        .expect("out_bits", line_bits(words))
        .expect("toggle", (0..words.len()).map(|beat| beat % 2))
        .after(0)
}
