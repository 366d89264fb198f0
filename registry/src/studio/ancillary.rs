//! Ancillary packets, AFD, EDH and audio.

use std::iter::repeat_n;

use fastrand::Rng;
use widecast_model::studio::anc::{Found, Packet};
use widecast_model::studio::audio::{Embedder, Format};
use widecast_model::studio::edh::{self, Crcs};
use widecast_model::studio::encoder::Encoder;
use widecast_model::studio::multiplex::Multiplex;
use widecast_rtl_common::prelude::*;
use widecast_rtl_studio::anc::{
    AfdInserter, AfdReader, AudioEmbedder, AudioExtractor, EdhChecker, EdhInserter, PacketInserter,
    PacketReader,
};
use widecast_sim::Bench;
use widecast_spec::studio::afd::{self, Afd};
use widecast_spec::studio::anc::HEADER_WORDS;
use widecast_spec::studio::edh::{Coverage, packet_words};
use widecast_spec::studio::link::{CODE_WORDS, Fields, Link};
use widecast_spec::wss625::Aspect;

use super::port::{OUT_PLACE, OUT_WORD, PLACE, WORD};
use super::streams::{Stream, audio_noise, excerpt, laden, pack_flags};
use super::{per_word, port};
use crate::Block;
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

/// Forty lines with a few packets in each space.
fn cluttered(rng: &mut Rng, link: Link) -> Stream {
    edited(&black(link, 1..=40), |_, line| {
        for space in [link.hanc(), link.active()] {
            for _ in 0..rng.usize(..8) {
                random_packet(rng).append(&mut line[space.clone()]);
            }
        }
    })
}

pub(super) const PACKET_INSERTER: Block = Block {
    name: "anc-inserter",
    summary: "Adds an ancillary packet to a line's HANC or VANC, after those already there",
    clause: "BT.1364",
    ports: &[
        WORD,
        PLACE,
        ("line", "the line that gets the packet, or 0; hold it and the header for the whole line"),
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
    simulated: None,
    benches: |rng, _| {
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
    },
};

pub(super) const PACKET_READER: Block = Block {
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
    simulated: None,
    benches: |rng, _| Link::ALL.map(|link| read_packets(rng, link)).into(),
};

fn read_packets(rng: &mut Rng, link: Link) -> Bench {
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
    let add = |bench: Bench, (n, port): (usize, _)| {
        bench.expect_where(port, ends.iter().map(|end| Some(end.as_ref()?[n])))
    };
    stream.expect_words(["did", "sdid", "count", "intact"].into_iter().enumerate().fold(bench, add))
}

pub(super) const AFD_INSERTER: Block = Block {
    name: "afd-inserter",
    summary: "Sends an AFD packet in each field, as given or as mapped from a WSS aspect code",
    clause: "SMPTE 2016-3",
    ports: &[
        WORD,
        PLACE,
        port::AFD,
        (
            "from_wss",
            "where afd is not present, sends the AFD for aspect; all are taken at the start of each frame",
        ),
        port::ASPECT,
        OUT_WORD,
        OUT_PLACE,
    ],
    timing: per_word(AfdInserter::LATENCY),
    hardware: |_| Box::new(Strobed::new(AfdInserter::default())),
    simulated: None,
    benches: |rng, _| {
        let given = [None, Some(Afd::from_byte(rng.u8(..))), Some(Afd::from_byte(rng.u8(..)))]
            .map(|afd| (afd, None));
        let settings = Aspect::ALL.map(|aspect| (None, Some(aspect))).into_iter().chain(given);
        let bench = |((afd, aspect), link): ((Option<Afd>, Option<Aspect>), Link)| {
            let lines = afd::lines(link.standard);
            let input = black(link, [1, lines[0] - 1, lines[0], lines[1], lines[1] + 1]);
            let packet = afd.or(aspect.map(Afd::from_aspect)).map(Packet::of_afd);
            let output = edited(&input, |number, line| {
                packet
                    .as_ref()
                    .filter(|_| lines.contains(&number))
                    .map(|packet| packet.write(line, link.active().start));
            });
            let stimulus = with_afd(input.stimulus(), afd).optional(
                "from_wss",
                "aspect",
                aspect.map(|aspect| aspect as u8),
            );
            output.expect_words(Bench::new(&format!("{afd:?}, {aspect:?}"), stimulus))
        };
        settings.zip(Link::ALL.into_iter().cycle()).map(bench).collect()
    },
};

pub(super) const AFD_READER: Block = Block {
    name: "afd-reader",
    summary: "Holds the incoming AFD, and maps it to a WSS aspect code",
    clause: "SMPTE 2016-3",
    ports: &[WORD, PLACE, port::AFD, port::ASPECT],
    timing: per_word(AfdReader::LATENCY),
    hardware: |_| Box::new(Strobed::new(AfdReader::default())),
    simulated: None,
    benches: |rng, _| {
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
    },
};

/// Four fields of noise, cut down to the lines on each side of EDH's boundaries.
fn short_fields(rng: &mut Rng, link: Link) -> Stream {
    let coverage = Coverage::of(link.standard);
    let edges = coverage.active_picture.iter().flat_map(|lines| [*lines.start(), *lines.end()]);
    let edges: Vec<_> = edges.chain(coverage.first_lines).chain(coverage.packet_lines).collect();
    let numbers = (1..=link.standard.lines())
        .filter(|number| edges.iter().any(|edge| edge.abs_diff(*number) <= 1));
    edited(
        &black(link, numbers.clone().chain(numbers.clone()).chain(numbers.take(8))),
        |_, line| {
            line[link.active()].fill_with(|| rng.u16(4..1024));
        },
    )
}

fn with_edh(stream: &Stream, link: Link, flags: [u8; 3]) -> Stream {
    let mut crcs = Crcs::default();
    edited(stream, |number, line| edh::write_line(&mut crcs, link, number, line, Some(flags)))
}

pub(super) const EDH_INSERTER: Block = Block {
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
    simulated: None,
    benches: |rng, _| {
        let bench = |link: Link| {
            let (input, flags) = (short_fields(rng, link), [(); 3].map(|()| rng.u8(..32)));
            let stimulus = input.stimulus().optional("insert", "flags", Some(pack_flags(flags)));
            with_edh(&input, link, flags).expect_words(Bench::new(link.name(), stimulus))
        };
        Link::ALL.map(bench).into()
    },
};

pub(super) const EDH_CHECKER: Block = Block {
    name: "edh-checker",
    summary: "Checks each field against its EDH packet, and every packet against its checksum",
    clause: "SMPTE RP 165, BT.1304",
    ports: &[WORD, PLACE, port::VERDICT],
    timing: per_word(EdhChecker::LATENCY),
    hardware: |_| Box::new(Strobed::new(EdhChecker::default())),
    simulated: None,
    benches: |rng, _| {
        let bench = |link: Link| {
            let coverage = Coverage::of(link.standard);
            let (name, number, word) = [
                ("a flipped picture bit", *coverage.active_picture[0].end(), link.line_words() - 1),
                ("a flipped bit in blanking", coverage.first_lines[1], CODE_WORDS),
                ("a damaged EDH packet", coverage.packet_lines[0], packet_words(link).start + 8),
                ("a missing EDH packet", coverage.packet_lines[0], packet_words(link).start),
            ][link.code()];
            let mut stream =
                with_edh(&short_fields(rng, link), link, [(); 3].map(|()| rng.u8(..32)));
            let start =
                stream.lines().find(|line| line.number == number).map_or(0, |line| line.span.start);
            stream.words[start + word] ^= 8;
            stream.expect_verdicts(Bench::new(name, stream.stimulus()), EdhChecker::LATENCY)
        };
        Link::ALL.map(bench).into()
    },
};

/// Between them, the four links try each group and each form of packet.
fn format_for(link: Link) -> Format {
    Format {
        group: link.code(),
        four_channels: link.code() & 1 == 0,
        extended: link.code() & 2 == 0,
    }
}

pub(super) const AUDIO_EMBEDDER: Block = Block {
    name: "audio-embedder",
    summary: "Embeds a group of two or four 48 kHz channels, at 20 or 24 bits",
    clause: "SMPTE 272M",
    ports: &[WORD, PLACE, port::AUDIO, port::FORMAT, OUT_WORD, OUT_PLACE, port::OVERFLOW],
    timing: per_word(AudioEmbedder::LATENCY),
    hardware: |_| Box::new(Strobed::new(AudioEmbedder::default())),
    simulated: None,
    benches: |rng, _| {
        // The first is long enough for the block number to wrap.
        let mut benches: Vec<_> = Link::ALL
            .into_iter()
            .zip([330, 80, 80, 80])
            .map(|(link, lines)| embed(rng, link, lines))
            .collect();
        let (input, flood) =
            (black(Link::ALL[0], [5]), (0..20).map(|beat| (beat, [0; 4])).collect::<Vec<_>>());
        let bench = Bench::new("too many samples", with_audio(input.stimulus(), None, &flood));
        benches.push(input.expect_words(bench.expect("overflow", (0..100).map(|beat| beat >= 15))));
        benches
    },
};

fn embed(rng: &mut Rng, link: Link, lines: usize) -> Bench {
    let (input, format, mut beat) = (black(link, 1..=lines), format_for(link), 0);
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

pub(super) const AUDIO_EXTRACTOR: Block = Block {
    name: "audio-extractor",
    summary: "Extracts a group of embedded audio, at 20 or 24 bits",
    clause: "SMPTE 272M",
    ports: &[WORD, PLACE, port::GROUP, port::SUBFRAME],
    timing: per_word(AudioExtractor::LATENCY),
    hardware: |_| Box::new(Strobed::new(AudioExtractor::default())),
    simulated: None,
    benches: |rng, _| {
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
    },
};
