//! BT.656 and BT.1302: transmitter, receiver and WSS inserter.

use fastrand::Rng;
use widecast_model::studio::encoder::Encoder;
use widecast_model::studio::flywheel::{Place, Reading};
use widecast_model::studio::inserter::{self, Settings};
use widecast_model::studio::multiplex::Multiplex;
use widecast_rtl_studio::WssInserter;
use widecast_rtl_studio::bt656::Flywheel;
use widecast_sim::{Bench, Stimulus};
use widecast_spec::studio::link::{CODE_WORDS, Depth, Fields, Link};
use widecast_spec::studio::timing::{FLYWHEEL_LINES, XY};
use widecast_spec::wss625::Aspect;

use super::packets::disturb;
use super::streams::{Stream, excerpt, laden, noisy_picture};
use crate::ports::studio::samples;
use crate::stimuli::both_ways;

pub fn transmitter(rng: &mut Rng) -> Vec<Bench> {
    let depths = [Depth::Ten, Depth::Eight, Depth::Eight, Depth::Ten];
    Link::ALL.into_iter().zip(depths).map(|(link, depth)| transmit(rng, link, depth)).collect()
}

/// A beat before the first sample, and then the lines round each edge of the picture.
fn transmit(rng: &mut Rng, link: Link, depth: Depth) -> Bench {
    let (picture, lines) = (noisy_picture(rng, link), link.standard.lines());
    let frame = Multiplex::new(link, &picture, depth);
    let unknown = Place { link, line: 0, index: 0, aligned: false, locked: false };
    let mut stream = Stream { words: vec![0], places: vec![unknown] };
    let mut stimulus = samples(link, &picture, 1..2, [0, 1023]);
    for number in (1..26).chain(lines / 2 - 4..lines / 2 + 28).chain(lines - 3..=lines).chain(1..3)
    {
        stream.push(link, number, frame.line(number));
        let words = (number - 1) * link.line_words()..number * link.line_words();
        stimulus = stimulus.then(samples(link, &picture, words, [0, 1023]));
    }
    let stimulus =
        stimulus.constant("link", link.code()).constant("eight_bits", depth == Depth::Eight);
    let stimulus = stimulus
        .garbled(&["eight_bits"], |beat| stream.takes_settings(beat.saturating_sub(1)))
        .garbled(&["at_", "y", "c"], |beat| beat % 2 == 1);
    stream.expect_words(Bench::new(link.name(), stimulus))
}

pub fn receiver(rng: &mut Rng) -> Vec<Bench> {
    vec![
        receive("cuts, garbage and changes of standard", upsets(rng)),
        receive("every error in a timing code", code_errors(rng)),
        receive("lost codes and the older V timing", lost_codes(rng)),
    ]
}

fn receive(name: &str, words: Vec<u16>) -> Bench {
    let readings: Vec<_> = words.windows(CODE_WORDS).map(Reading::of).collect();
    let stream = Stream::received(words);
    let corrected = readings.iter().map(|r| matches!(r, Reading::Code(code) if code.corrected));
    let bench = Bench::new(name, Stimulus::default().input("word", &stream.words))
        .expect("corrected", corrected)
        .expect("uncorrectable", readings.iter().map(|&r| r == Reading::Uncorrectable));
    stream.expect_samples(stream.expect_words(bench))
}

/// Short pieces round a change of field, one after another.
pub(super) fn upsets(rng: &mut Rng) -> Vec<u16> {
    let mut words = Vec::new();
    for link in Link::ALL {
        let middle = link.standard.lines() as isize / 2;
        let (first, second) =
            (excerpt(rng, laden(link), -6..26), excerpt(rng, laden(link), middle - 5..middle + 27));
        let length = link.line_words();
        // A cut anywhere, a cut that keeps the line's phase, and a slip of one line.
        words.extend(&first[rng.usize(..length)..]);
        words.extend(&second[..12 * length]);
        words.extend(&second[length..first.len() - rng.usize(..length)]);
        words.extend((0..rng.usize(..6000)).flat_map(|_| rng.choice([0, 0, 0x3ff, 0x274, 0x3c4])));
    }
    words
}

/// Each of the 128 patterns of error, in every code.
fn code_errors(rng: &mut Rng) -> Vec<u16> {
    let link = Link::ALL[1];
    let mut words = excerpt(rng, laden(link), 0..150);
    for (error, line) in (0..128).zip(words.chunks_mut(link.line_words()).skip(8)) {
        line[CODE_WORDS - 1] ^= error << 2;
        for (code, xy) in line[link.active()].chunks_mut(CODE_WORDS).zip(XY) {
            code.copy_from_slice(&[0x3fc, 3, 1, xy ^ error << 2]);
        }
    }
    words
}

fn lost_codes(rng: &mut Rng) -> Vec<u16> {
    let link = Link::ALL[1];
    let (mut words, fields) = (excerpt(rng, laden(link), 1..290), Fields::of(link.standard));
    for (number, line) in (1..).zip(words.chunks_mut(link.line_words())) {
        if fields.accepts(number, fields.f(number), false) {
            line[CODE_WORDS - 1] = XY[usize::from(fields.f(number)) << 2 | 1];
        }
        // The first gap is the longest that the flywheel bridges.
        if (30..30 + FLYWHEEL_LINES).contains(&number)
            || (100..=100 + FLYWHEEL_LINES).contains(&number)
        {
            line[0] = 0x200;
        }
    }
    words
}

pub fn wss_inserter(rng: &mut Rng) -> Vec<Bench> {
    let [pal, ntsc, wide, _] = Link::ALL.map(laden);
    let bare = |encoder| Encoder { afd: None, edh: false, ..encoder };
    let mut damaged = excerpt(rng, ntsc, -4..290);
    damaged[100 * ntsc.link.line_words() - 9] ^= 4;
    let pieces = [
        excerpt(rng, bare(pal), -4..26),
        excerpt(rng, bare(ntsc), -4..26),
        excerpt(rng, wide, -4..26),
    ];
    let streams = [
        ("625 lines, from AFD", excerpt(rng, pal, -4..325), true, Depth::Ten),
        ("525 lines, from AFD, with an error", damaged, true, Depth::Eight),
        ("no AFD or EDH, and BT.1302", pieces.concat(), true, Depth::Ten),
        ("pins over AFD", excerpt(rng, pal, -4..26), false, Depth::Eight),
    ];
    let bench = |(name, words, follow_afd, depth): (_, Vec<u16>, _, _)| {
        let (aspect, wss_flags, id1_flags) =
            (Aspect::ALL[rng.usize(2..8)], rng.u16(..1 << 10), rng.u16(..1 << 12));
        insert(name, words, Settings { aspect, follow_afd, wss_flags, id1_flags, depth })
    };
    let mut benches = Vec::from(streams.map(bench));
    // Every aspect from the pins, with each flag both ways, over packets that are often damaged.
    for encoder in [pal, ntsc] {
        let sound = excerpt(rng, encoder, -4..25);
        for (aspect, flags) in Aspect::ALL.into_iter().zip(both_ways::<8>(rng, 12)) {
            let (wss_flags, id1_flags, depth) = (flags >> 2, flags, Depth::Ten);
            let settings = Settings { aspect, follow_afd: false, wss_flags, id1_flags, depth };
            let mut words = sound.clone();
            disturb(rng, encoder.link, &mut words);
            benches.push(insert(
                &format!("{aspect:?} on {}", encoder.link.name()),
                words,
                settings,
            ));
        }
    }
    benches
}

fn insert(name: &str, words: Vec<u16>, settings: Settings) -> Bench {
    let (output, input) = (inserter::insert(&settings, &words), Stream::received(words));
    let stimulus = Stimulus::default()
        .input("word", &input.words)
        .constant("pins_aspect", settings.aspect as u8)
        .constant("pins_follow_afd", settings.follow_afd)
        .constant("pins_wss_flags", settings.wss_flags)
        .constant("pins_id1_flags", settings.id1_flags)
        .constant("pins_eight_bits", settings.depth == Depth::Eight)
        .garbled(&["pins"], |beat| input.takes_settings(beat.saturating_sub(Flywheel::LATENCY)));
    let bench = Bench::new(name, stimulus)
        .expect("afd_present", input.afd().iter().map(Option::is_some))
        .after(WssInserter::STATUS_LATENCY)
        .expect("edh_error", input.verdicts().iter().map(|[_, errors, _]| *errors != 0))
        .after(WssInserter::STATUS_LATENCY)
        .showing(27 * Link::ALL[0].line_words()..28 * Link::ALL[0].line_words());
    Stream { words: output, ..input }.expect_words(bench)
}
