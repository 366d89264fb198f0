//! SDI: its parts, and the whole of each end.

use std::iter::repeat_n;

use fastrand::Rng;
use widecast_model::codec::run_all;
use widecast_model::pattern::draw;
use widecast_model::studio::audio::{Embedder, Format};
use widecast_model::studio::edh::{self, Crcs};
use widecast_model::studio::encoder::{Encoder, Programme};
use widecast_model::studio::sdi;
use widecast_rtl_studio::anc::{AfdReader, AudioExtractor, EdhChecker};
use widecast_rtl_studio::sdi::{SdiReceiver, SdiTestcard, SdiTransmitter};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard::{self, Lines525, Lines625};
use widecast_spec::studio::afd::{Afd, FULL_FRAME};
use widecast_spec::studio::anc::HEADER_WORDS;
use widecast_spec::studio::audio::{TONE_SAMPLES, WORDS_PER_TWO_SAMPLES, line_up_tone};
use widecast_spec::studio::link::{CODE_WORDS, Depth, Link};

use super::packets::disturb;
use super::parallel::upsets;
use super::streams::{Stream, excerpt, format_for, laden, programmes};
use crate::ports::studio::transmitter_stimulus;

/// The line's bits for some words, in tens.
fn line_bits(words: &[u16]) -> Vec<u16> {
    sdi::tens(&sdi::Serialiser::default().push(words))
}

/// The line for some words, without its first `offset` bits and perhaps inverted.
fn slipped(words: &[u16], offset: usize, inverted: bool) -> Vec<u16> {
    let ten = |pair: &[u16]| ((u32::from(pair[0]) | u32::from(pair[1]) << 10) >> offset) as u16;
    let mut tens: Vec<_> = line_bits(&words[..words.len() & !3])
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

pub fn scrambler(rng: &mut Rng) -> Vec<Bench> {
    let words = any_words(rng);
    let bench = Bench::new("noise", Stimulus::default().input("word", &words));
    vec![bench.expect("out_bits", line_bits(&words))]
}

pub fn descrambler(rng: &mut Rng) -> Vec<Bench> {
    let ten_bits = excerpt(rng, laden(Link::ALL[0]), 22..25);
    let eight_bits: Vec<_> = ten_bits.iter().map(|word| word & !3).collect();
    let mut tens = any_words(rng);
    for n in 0..40 {
        let words = if n < 20 { &ten_bits } else { &eight_bits };
        tens.extend(slipped(words, n % 10, n / 10 % 2 == 1));
    }
    let stimulus = Stimulus::default().input("bits", &tens);
    vec![Bench::new("every offset and polarity", stimulus).expect("out_word", descramble(&tens))]
}

fn pairs(tens: &[u16]) -> impl Iterator<Item = u16> {
    tens.iter().flat_map(|ten| (0..5).map(move |n| ten >> (2 * n) & 3))
}

pub fn serialiser(rng: &mut Rng) -> Vec<Bench> {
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
}

pub fn deserialiser(rng: &mut Rng) -> Vec<Bench> {
    let tens = any_words(rng);
    let bench = Bench::new("noise", Stimulus::default().input("pair", pairs(&tens)))
        .expect("out_bits", tens.iter().flat_map(|ten| [ten; 5]))
        .expect("out_bits_valid", (0..5 * tens.len()).map(|beat| beat % 5 == 0));
    vec![bench]
}

pub fn transmitter(rng: &mut Rng) -> Vec<Bench> {
    let bench = |(encoder, lines): (Encoder, usize)| {
        let programmes = programmes(rng, encoder.link, 1);
        let stimulus = transmitter_stimulus(&encoder, &programmes[0]);
        let stimulus = stimulus.cut_to(lines * encoder.link.line_words());
        let words = run_all(&encoder, programmes).remove(0).words;
        Bench::new(encoder.link.name(), stimulus)
            .expect("out_word", &words)
            .expect("out_bits", line_bits(&words))
            .expect("overflow", repeat_n(false, words.len()))
            .expect("toggle", (0..words.len()).map(|beat| beat % 2))
            .after(0)
    };
    let other = |link: Link| Encoder {
        audio: Some(format_for(link)),
        afd: Some(Afd { code: 4, wide: true }),
        depth: [Depth::Eight, Depth::Ten][link.code() % 2],
        ..Encoder::new(link)
    };
    let encoders = [
        (laden(Link::ALL[1]), 525),
        (Encoder { check_field: true, ..other(Link::ALL[2]) }, 340),
        (Encoder { audio: None, afd: None, edh: false, ..other(Link::ALL[0]) }, 26),
        (other(Link::ALL[1]), 26),
        (Encoder { check_field: true, ..other(Link::ALL[3]) }, 150),
    ];
    let mut benches = Vec::from(encoders.map(bench));
    // A sample on every beat fills the queue's fifteen places before the first packet can start.
    let frame = transmitter_stimulus(&encoders[0].0, &programmes(rng, Link::ALL[1], 1)[0]);
    let flood = Bench::new("too many samples", frame.cut_to(100).constant("audio_valid", true));
    benches.push(flood.expect("overflow", (0..100).map(|beat| beat > 15)).after(0));
    benches
}

pub fn receiver(rng: &mut Rng) -> Vec<Bench> {
    let bench = |(n, (link, last_line)): (usize, (Link, _))| {
        let (audio, inverted) = (format_for(link), n % 3 == 0);
        let mut words = excerpt(rng, Encoder { audio: Some(audio), ..laden(link) }, -5..last_line);
        // The long bench starts with a sound field, so that right CRCs are seen too.
        let sound_words = if n == 0 { 280 * link.line_words() } else { 0 };
        disturb(rng, link, &mut words[sound_words..]);
        // One bit is wrong in the sound, and one on the line.
        words[sound_words + 25 * link.line_words() + CODE_WORDS + HEADER_WORDS + 1] ^= 1;
        let mut tens = slipped(&words, rng.usize(1..10), inverted);
        tens[sound_words + 33 * link.line_words() - 99] ^= 1;
        let stream = Stream::received(descramble(&tens));
        let bench = Bench::new(
            link.name(),
            Stimulus::default().input("bits", tens).constant("group", audio.group),
        );
        let bench = stream.expect_samples(stream.expect_words(bench));
        let bench = stream.expect_subframes(
            bench,
            audio.group,
            SdiReceiver::LATENCY + AudioExtractor::LATENCY,
        );
        let bench = stream.expect_afd(bench, SdiReceiver::LATENCY + AfdReader::LATENCY);
        stream.expect_verdicts(bench, SdiReceiver::LATENCY + EdhChecker::LATENCY)
    };
    let short = Link::ALL.repeat(2).into_iter().map(|link| (link, 30));
    let mut benches =
        Vec::from_iter([(Link::ALL[1], 537)].into_iter().chain(short).enumerate().map(bench));

    let tens = slipped(&upsets(rng), 3, false);
    let stream = Stream::received(descramble(&tens));
    let stimulus = Stimulus::default().input("bits", tens).constant("group", 0);
    let bench = Bench::new("cuts, garbage and changes of standard", stimulus);
    benches.push(stream.expect_samples(stream.expect_words(bench)));
    benches
}

pub fn testcard_625() -> Vec<Bench> {
    testcards(Lines625)
}

pub fn testcard_525() -> Vec<Bench> {
    testcards(Lines525)
}

/// A frame of the card, both halves of the check field, and the top of each other pattern.
fn testcards(standard: Standard) -> Vec<Bench> {
    let lines = |pattern| match pattern {
        Some(Pattern::Card) => standard.lines(),
        Some(_) => 28,
        None => standard.lines() / 4 + 20,
    };
    let patterns = Pattern::ALL.map(Some).into_iter().chain([None]);
    patterns.map(|pattern| testcard(standard, pattern, lines(pattern))).collect()
}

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
        let format = Format { four_channels: true, ..Format::default() };
        embedder.embed_line(format, standard, number, line);
        edh::write_line(&mut crcs, link, number, line, Some([0; 3]));
    }
    let words = &frame.words[first_word..lines * link.line_words()];
    let choice = pattern.map_or(Pattern::ALL.len(), |pattern| pattern as usize);
    let stimulus = Stimulus::idle(words.len()).constant("pattern", choice);
    Bench::new(pattern.map_or("check field", Pattern::name), stimulus)
        .expect("out_word", words)
        .expect("out_bits", line_bits(words))
        .expect("toggle", (0..words.len()).map(|beat| beat % 2))
        .after(0)
}
