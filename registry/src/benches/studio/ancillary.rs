//! Ancillary packets, AFD, EDH and audio.

use std::iter::repeat_n;

use fastrand::Rng;
use widecast_model::studio::anc::{Found, Packet};
use widecast_model::studio::audio::{Embedder, Format};
use widecast_model::studio::edh::{self, Crcs};
use widecast_model::studio::encoder::Encoder;
use widecast_model::studio::multiplex::Multiplex;
use widecast_rtl_studio::anc::{AfdReader, AudioExtractor, EdhChecker};
use widecast_sim::Bench;
use widecast_spec::studio::afd::{self, Afd};
use widecast_spec::studio::anc::HEADER_WORDS;
use widecast_spec::studio::edh::{Coverage, packet_words};
use widecast_spec::studio::link::{CODE_WORDS, Fields, Link};
use widecast_spec::wss625::Aspect;

use super::streams::{Stream, audio_noise, excerpt, laden, pack_flags};
use crate::ports::studio::{with_afd, with_audio};

/// Black lines with any numbers: these blocks go by the place that they are given.
fn black(link: Link, numbers: impl IntoIterator<Item = usize>) -> Stream {
    let (frame, mut stream) = (Multiplex::black(link), Stream::default());
    numbers.into_iter().for_each(|number| stream.push(link, number, frame.line(number)));
    stream
}

/// A copy of a stream with each line changed.
fn edited(stream: &Stream, mut edit: impl FnMut(usize, &mut [u16])) -> Stream {
    let mut copy = stream.clone();
    stream.lines().for_each(|line| edit(line.number, &mut copy.words[line.span]));
    copy
}

fn random_packet(rng: &mut Rng) -> Packet {
    let count = if rng.bool() { rng.usize(..4) } else { rng.usize(..256) };
    Packet::of_bytes(rng.u8(..), rng.u8(..), &(0..count).map(|_| rng.u8(..)).collect::<Vec<_>>())
}

/// Forty lines with a few packets in each space, and one more without lock.
fn cluttered(rng: &mut Rng, link: Link) -> Stream {
    edited(&black(link, 1..=40), |_, line| {
        for space in [link.hanc(), link.active()] {
            for _ in 0..rng.usize(..8) {
                random_packet(rng).append(&mut line[space.clone()]);
            }
        }
    })
    .and_unlocked(2)
}

pub fn packet_inserter(rng: &mut Rng) -> Vec<Bench> {
    let bench = |link: Link| {
        let (input, vanc) = (cluttered(rng, link), link.code().is_multiple_of(3));
        let bytes: Vec<_> = (0..rng.usize(1..120)).map(|_| rng.u8(..)).collect();
        let packet = Packet::of_bytes(rng.u8(..), rng.u8(..), &bytes);
        let (space, mut inserted) =
            (if vanc { link.active() } else { link.hanc() }, vec![false; input.words.len()]);
        // The data is loaded during line 1, and then every even line gets the packet.
        let output = edited(&input, |number, line| {
            if let Some(start) =
                (number % 2 == 0).then(|| packet.append(&mut line[space.clone()])).flatten()
            {
                inserted[(number - 1) * link.line_words() + space.start + start] = true;
            }
        });
        let lines = input.places.iter().map(|place| place.line & !1);
        let stimulus = input
            .stimulus()
            .input("line", repeat_n(0, HEADER_WORDS).chain(lines).take(input.words.len()))
            .constant("vanc", vanc)
            .constant("did", packet.did)
            .constant("sdid", packet.sdid)
            .constant("count", bytes.len())
            .input("load", repeat_n(true, bytes.len()).chain([false]))
            .input("load_item", 0..bytes.len())
            .input("load_data", &bytes);
        output.expect_words(Bench::new(link.name(), stimulus).expect("inserted", inserted))
    };
    Link::ALL.map(bench).into()
}

pub fn packet_reader(rng: &mut Rng, link: Link) -> Bench {
    let stream = edited(&cluttered(rng, link), |number, line| {
        // Headers at every distance from the end of a space, and errors in headers and elsewhere.
        for end in [link.sav(), link.line_words()] {
            let words = random_packet(rng).words();
            line[end - number % 10..end].iter_mut().zip(words).for_each(|(word, new)| *word = new);
        }
        for at in [CODE_WORDS + rng.usize(..12), rng.usize(link.active()), rng.usize(link.active())]
        {
            line[at] ^= 1 << rng.u32(..10);
        }
    });
    let (mut items, mut ends) = (vec![None; stream.words.len()], vec![None; stream.words.len()]);
    for (line, packets, _) in stream.packets() {
        for Found { start, end, packet, intact } in packets {
            let first = line.span.start + start;
            (0..packet.data.len()).for_each(|item| items[first + HEADER_WORDS + item] = Some(item));
            let count = stream.words[first + HEADER_WORDS - 1] as u8;
            ends[line.span.start + end - 1] = Some([packet.did, packet.sdid, count, intact.into()]);
        }
    }
    let bench = Bench::new(link.name(), stream.stimulus())
        .expect("data_valid", items.iter().map(Option::is_some))
        .expect_where("item", items)
        .expect("done", ends.iter().map(Option::is_some));
    stream.expect_words(bench.expect_rows(["did", "sdid", "count", "intact"], ends))
}

pub fn afd_inserter(rng: &mut Rng) -> Vec<Bench> {
    let given = [None, Some(Afd::from_byte(rng.u8(..))), Some(Afd::from_byte(rng.u8(..)))]
        .map(|afd| (afd, None));
    let settings = Aspect::ALL.map(|aspect| (None, Some(aspect))).into_iter().chain(given);
    let bench = |((afd, aspect), link): ((Option<Afd>, Option<Aspect>), Link)| {
        let lines = afd::lines(link.standard);
        let input =
            black(link, [1, lines[0] - 1, lines[0], lines[1], lines[1] + 1]).and_unlocked(lines[0]);
        let packet = afd.or(aspect.map(Afd::from_aspect)).map(Packet::of_afd);
        let output = edited(&input, |number, line| {
            packet
                .as_ref()
                .filter(|_| lines.contains(&number))
                .map(|packet| packet.write(line, link.active().start));
        });
        let code = aspect.map(|aspect| aspect as u8);
        let stimulus = with_afd(input.stimulus(), afd).optional("from_wss", "aspect", code);
        output.expect_words(Bench::new(&format!("{afd:?}, {aspect:?}"), stimulus))
    };
    settings.zip(Link::ALL.into_iter().cycle()).map(bench).collect()
}

pub fn afd_reader(rng: &mut Rng) -> Vec<Bench> {
    let bench = |link: Link| {
        let starts = Fields::of(link.standard).first_lines;
        let (fields, mut sent) =
            (black(link, [starts[0], 15, starts[1], 16, starts[0]].repeat(24)), 0_u8);
        // Every code in turn, with some packets damaged and some fields left empty.
        let stream = edited(&fields, |number, line| {
            if !starts.contains(&number) {
                let start = rng.choice([CODE_WORDS, link.active().start]).unwrap_or(CODE_WORDS);
                Packet::of_afd(Afd::from_byte(sent << 2)).write(line, start);
                line[start + 7] ^= u16::from(sent % 3 == 2 && sent >= 32);
                sent += 1;
            }
        });
        stream.expect_afd(Bench::new(link.name(), stream.stimulus()), AfdReader::LATENCY)
    };
    [Link::ALL[0], Link::ALL[3]].map(bench).into()
}

/// Four fields of noise, cut down to the lines on each side of EDH's boundaries.
fn short_fields(rng: &mut Rng, link: Link) -> Stream {
    let coverage = Coverage::of(link.standard);
    let edges = coverage.active_picture.iter().flat_map(|lines| [*lines.start(), *lines.end()]);
    let edges: Vec<_> = edges.chain(coverage.first_lines).chain(coverage.packet_lines).collect();
    let numbers = (1..=link.standard.lines())
        .filter(|number| edges.iter().any(|edge| edge.abs_diff(*number) <= 1));
    let fields = black(link, numbers.clone().chain(numbers.clone()).chain(numbers.take(8)));
    edited(&fields, |_, line| line[link.active()].fill_with(|| rng.u16(4..1024)))
}

fn with_edh(stream: &Stream, link: Link, flags: [u8; 3]) -> Stream {
    let mut crcs = Crcs::default();
    edited(stream, |number, line| edh::write_line(&mut crcs, link, number, line, Some(flags)))
}

pub fn edh_inserter(rng: &mut Rng) -> Vec<Bench> {
    let bench = |link: Link| {
        let (input, flags) = (short_fields(rng, link), [(); 3].map(|()| rng.u8(..32)));
        let input = input.and_unlocked(Coverage::of(link.standard).packet_lines[0]);
        let stimulus = input.stimulus().optional("insert", "flags", Some(pack_flags(flags)));
        with_edh(&input, link, flags).expect_words(Bench::new(link.name(), stimulus))
    };
    Link::ALL.map(bench).into()
}

pub fn edh_checker(rng: &mut Rng) -> Vec<Bench> {
    let bench = |link: Link| {
        let coverage = Coverage::of(link.standard);
        let (name, number, word) = [
            ("a flipped picture bit", *coverage.active_picture[0].end(), link.line_words() - 1),
            ("a flipped bit in blanking", coverage.first_lines[1], CODE_WORDS),
            ("a damaged EDH packet", coverage.packet_lines[0], packet_words(link).start + 8),
            ("a missing EDH packet", coverage.packet_lines[0], packet_words(link).start),
        ][link.code()];
        let mut stream = with_edh(&short_fields(rng, link), link, [(); 3].map(|()| rng.u8(..32)));
        let start =
            stream.lines().find(|line| line.number == number).map_or(0, |line| line.span.start);
        stream.words[start + word] ^= 8;
        stream.expect_verdicts(Bench::new(name, stream.stimulus()), EdhChecker::LATENCY)
    };
    Link::ALL.map(bench).into()
}

/// Between them, the four links try each group and each form of packet.
fn format_for(link: Link) -> Format {
    Format {
        group: link.code(),
        four_channels: link.code() & 1 == 0,
        extended: link.code() & 2 == 0,
    }
}

pub fn audio_embedder(rng: &mut Rng) -> Vec<Bench> {
    // The first is long enough for the block number to wrap.
    let lengths = Link::ALL.into_iter().zip([330, 80, 80, 80]);
    let mut benches: Vec<_> = lengths.map(|(link, lines)| embed(rng, link, lines)).collect();
    let (input, flood) =
        (black(Link::ALL[0], [5]), (0..20).map(|beat| (beat, [0; 4])).collect::<Vec<_>>());
    let bench = Bench::new("too many samples", with_audio(input.stimulus(), None, &flood));
    benches.push(input.expect_words(bench.expect("overflow", (0..100).map(|beat| beat >= 15))));
    benches
}

fn embed(rng: &mut Rng, link: Link, lines: usize) -> Bench {
    let (input, format, mut beat) =
        (black(link, 1..=lines).and_unlocked(lines), format_for(link), 0);
    let mut arrival = || {
        // 48 kHz on average, with a pause that leaves some lines empty.
        beat += link.line_words() * if rng.u8(..60) == 0 { 200 } else { rng.usize(20..44) } / 100;
        Some((beat, audio_noise(rng))).filter(|_| beat < input.words.len() - 1)
    };
    let arrivals: Vec<_> = std::iter::from_fn(&mut arrival).collect();
    let (mut embedder, mut coming) = (Embedder::default(), arrivals.iter().peekable());
    let output = edited(&input, |number, line| {
        while let Some((_, sample)) =
            coming.next_if(|(beat, _)| *beat < (number - 1) * link.line_words() + CODE_WORDS)
        {
            embedder.waiting.push(*sample);
        }
        embedder.embed_line(format, link.standard, number, line);
    });
    let bench = Bench::new(link.name(), with_audio(input.stimulus(), Some(format), &arrivals));
    output.expect_words(bench.expect("overflow", repeat_n(false, input.words.len())))
}

pub fn audio_extractor(rng: &mut Rng) -> Vec<Bench> {
    let bench = |link: Link| {
        let (format, mut stream) = (format_for(link), Stream::default());
        let words = excerpt(rng, Encoder { audio: Some(format), ..laden(link) }, 1..70);
        (1..)
            .zip(words.chunks(link.line_words()))
            .for_each(|(number, line)| stream.push(link, number, line));
        // Another group follows, and now and then a bit is wrong.
        let stream = edited(&stream, |number, line| {
            let other = Format { group: (format.group + 1) % 4, ..format };
            other.write(0, 0, &[audio_noise(rng)], &mut line[100..]);
            line[CODE_WORDS + HEADER_WORDS + 1] ^= u16::from(number % 9 == 0);
        });
        let bench = Bench::new(link.name(), stream.stimulus().constant("group", format.group));
        stream.expect_subframes(bench, format.group, AudioExtractor::LATENCY)
    };
    Link::ALL.map(bench).into()
}
