//! Ancillary packets, AFD, EDH and audio.

use std::iter::repeat_n;

use fastrand::Rng;
use widecast_model::studio::anc::{self, Found, Packet};
use widecast_model::studio::audio::{Embedder, Format};
use widecast_model::studio::edh::{self, Crcs};
use widecast_model::studio::encoder::Encoder;
use widecast_model::studio::multiplex::Multiplex;
use widecast_rtl_studio::anc::{AfdReader, AudioExtractor, EdhChecker};
use widecast_sim::Bench;
use widecast_spec::raster::Standard;
use widecast_spec::studio::afd::{self, Afd};
use widecast_spec::studio::anc::{FLAG, HEADER_WORDS, OVERHEAD_WORDS};
use widecast_spec::studio::audio::{DATA_DIDS, EXTENDED_DIDS, silent_lines};
use widecast_spec::studio::edh::{Coverage, packet_words};
use widecast_spec::studio::link::{CODE_WORDS, Fields, Link};
use widecast_spec::wss625::Aspect;

use super::packets::{mangled, nine_bit_words, place, random_packet};
use super::streams::{Line, Stream, audio_noise, excerpt, format_for, laden, pack_flags};
use crate::ports::studio::{with_afd, with_audio};
use crate::stimuli::both_ways;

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

/// The lines of a frame that are an edge in either standard, or next to one.
fn around<E: IntoIterator<Item = usize>>(link: Link, edges: impl Fn(Standard) -> E) -> Vec<usize> {
    let edges =
        Vec::from_iter([Standard::Lines625, Standard::Lines525].into_iter().flat_map(edges));
    let is_near = |number: &usize| edges.iter().any(|edge| edge.abs_diff(*number) <= 1);
    (1..=link.standard.lines()).filter(is_near).collect()
}

/// Forty lines round the start of a frame, with a few packets in each space, and one more without lock.
fn cluttered(rng: &mut Rng, link: Link) -> Stream {
    let last = link.standard.lines();
    edited(&black(link, (last - 18..=last).chain(1..=21)), |_, line| {
        for space in [link.hanc(), link.active()] {
            for _ in 0..rng.usize(..8) {
                random_packet(rng, 255).append(&mut line[space.clone()]);
            }
        }
    })
    .and_unlocked(3)
}

/// Leaves a space with room for just this packet, or for a word more or less, or ends its packets
/// with a flag that is changed a little.
fn crowd(rng: &mut Rng, packet: &Packet, space: &mut [u16]) {
    let Some(mut start) = Packet::of_bytes(0, 0, &[]).append(&mut space.to_vec()) else { return };
    if rng.bool() {
        space[start..][..FLAG.len()].copy_from_slice(&FLAG);
        space[start + rng.usize(..FLAG.len())] ^= rng.choice([3, 4, 7, 0x200]).unwrap_or(0);
        return;
    }
    let end = space.len() - packet.words().len() + rng.usize(..3) - 1;
    while let Some(room) = end.checked_sub(start + OVERHEAD_WORDS) {
        let filler = vec![0; if room > 255 { 200 } else { room }];
        start = Packet::of_bytes(0x50, 0, &filler).write(space, start);
    }
}

pub fn packet_inserter(rng: &mut Rng) -> Vec<Bench> {
    let ids = both_ways::<4>(rng, 15);
    let bench = |link: Link| {
        let (vanc, n) = (link.code().is_multiple_of(3), link.code());
        let count = [rng.usize(128..=255), rng.usize(1..128), 0, 255][n];
        let bytes: Vec<_> = (0..count.max(1)).map(|_| rng.u8(..)).collect();
        let packet = Packet::of_bytes(ids[n] as u8, (ids[n] >> 7) as u8, &bytes[..count]);
        let space = if vanc { link.active() } else { link.hanc() };
        let input = edited(&cluttered(rng, link), |number, line| {
            if number % 4 < 2 {
                crowd(rng, &packet, &mut line[space.clone()]);
            }
        });
        // The data is loaded during the first line. After that, most lines are chosen in turn.
        let first = input.places[0].line;
        let chosen = |line: usize| {
            if line == first || line % 6 == 2 { line ^ 1 << (line % 5) } else { line }
        };
        let (mut inserted, mut lines) = (vec![false; input.words.len()], input.lines());
        let output = edited(&input, |number, line| {
            let first_word = lines.next().map_or(0, |line| line.span.start);
            if chosen(number) == number
                && let Some(start) = packet.append(&mut line[space.clone()])
            {
                inserted[first_word + space.start + start] = true;
            }
        });
        let lines = input.places.iter().map(|place| chosen(place.line));
        let stimulus = input
            .stimulus()
            .input("line", repeat_n(0, HEADER_WORDS).chain(lines).take(input.words.len()))
            .constant("vanc", vanc)
            .constant("did", packet.did)
            .constant("sdid", packet.sdid)
            .constant("count", count)
            .input("load", repeat_n(true, bytes.len()).chain([false]))
            .input("load_item", 0..bytes.len())
            .input("load_data", &bytes)
            .garbled(&["load_"], |beat| beat < bytes.len());
        output.expect_words(Bench::new(link.name(), stimulus).expect("inserted", inserted))
    };
    Link::ALL.map(bench).into()
}

pub fn packet_reader(rng: &mut Rng, link: Link) -> Bench {
    let stream = edited(&cluttered(rng, link), |number, line| {
        for start in [link.active().start, link.line_words() - 600, link.line_words() - 300] {
            let packet = random_packet(rng, 20);
            let words = mangled(rng, packet);
            place(rng, &words, &mut line[start..][..290]);
        }
        // Headers at every distance from the end of a space, and errors in headers and elsewhere.
        for end in [link.sav(), link.line_words()] {
            let words = random_packet(rng, 255).words();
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
    let afds = both_ways::<2>(rng, 8).map(|byte| Some(Afd::from_byte(byte as u8)));
    let given = [(None, None), (afds[0], None), (afds[1], Some(Aspect::ALL[0]))];
    let settings = Aspect::ALL.map(|aspect| (None, Some(aspect))).into_iter().chain(given);
    let bench = |((afd, aspect), link): ((Option<Afd>, Option<Aspect>), Link)| {
        let lines = afd::lines(link.standard);
        let input =
            black(link, [vec![1], around(link, afd::lines)].concat()).and_unlocked(lines[0]);
        let packet = afd.or(aspect.map(Afd::from_aspect)).map(Packet::of_afd);
        let output = edited(&input, |number, line| {
            packet
                .as_ref()
                .filter(|_| lines.contains(&number))
                .map(|packet| packet.write(line, link.active().start));
        });
        let code = aspect.map(|aspect| aspect as u8);
        let stimulus = with_afd(input.stimulus(), afd).optional("from_wss", "aspect", code);
        let stimulus =
            stimulus.garbled(&["afd", "from_wss", "aspect"], |n| input.takes_settings(n));
        output.expect_words(Bench::new(&format!("{afd:?}, {aspect:?}"), stimulus))
    };
    settings.zip(Link::ALL.into_iter().cycle()).map(bench).collect()
}

pub fn afd_reader(rng: &mut Rng) -> Vec<Bench> {
    let mut sent = 0_u8;
    let bench = |link: Link| {
        let starts = Fields::of(link.standard).first_lines;
        let frame = [starts[0], starts[0] + 1, starts[1] - 1, starts[1], starts[1] + 1];
        // Every code in turn, whole and otherwise. Some fields have none, and lock comes and goes.
        let mut count = 0;
        let stream = edited(&black(link, frame.repeat(12)), |_, line| {
            count += 1;
            for space in [link.hanc(), link.active()].into_iter().filter(|_| count % 17 < 11) {
                sent = sent.wrapping_add(1);
                let words = mangled(rng, Packet::of_afd(Afd::from_byte(sent << 2)));
                place(rng, &words, &mut line[space]);
            }
        });
        let stream = stream.unlocked_in(|line| line % 23 == 22);
        stream.expect_afd(Bench::new(link.name(), stream.stimulus()), AfdReader::LATENCY)
    };
    let mut benches = Vec::from(Link::ALL.map(bench));
    let codes = edited(&black(Link::ALL[0], [15]), |_, line| {
        let write = |start, code: u8| Packet::of_afd(Afd::from_byte(code << 2)).write(line, start);
        (0..32).fold(Link::ALL[0].active().start, write);
    });
    benches.push(codes.expect_afd(Bench::new("every code", codes.stimulus()), AfdReader::LATENCY));
    benches
}

/// Four fields of noise, cut down to the lines on each side of EDH's boundaries.
fn short_fields(rng: &mut Rng, link: Link) -> Stream {
    let frame = around(link, |standard| {
        let Coverage { active_picture, first_lines, packet_lines, .. } = Coverage::of(standard);
        let edges = active_picture.map(|lines| [*lines.start(), *lines.end()]);
        [edges[0], edges[1], first_lines, packet_lines].concat()
    });
    let fields = black(link, [&frame[..], &frame, &frame[..8]].concat());
    edited(&fields, |_, line| line[link.active()].fill_with(|| rng.u16(4..1024)))
}

fn with_edh(stream: &Stream, link: Link, mut flags: impl FnMut() -> Option<[u8; 3]>) -> Stream {
    let mut crcs = Crcs::default();
    edited(stream, |number, line| edh::write_line(&mut crcs, link, number, line, flags()))
}

fn any_flags(rng: &mut Rng) -> [u8; 3] {
    [(); 3].map(|()| rng.u8(..32))
}

pub fn edh_inserter(rng: &mut Rng) -> Vec<Bench> {
    let bench = |link: Link| {
        let input =
            short_fields(rng, link).and_unlocked(Coverage::of(link.standard).packet_lines[0]);
        // The flags differ from line to line, and one link goes without a packet in one field.
        let has_packet = |line: &Line| link.code() != 1 || line.number < 100;
        let flags =
            Vec::from_iter(input.lines().map(|line| has_packet(&line).then(|| any_flags(rng))));
        let of_beat = |beat: usize| {
            flags.get(beat / link.line_words()).unwrap_or(&Some([0; 3])).map(pack_flags)
        };
        let beats = 0..input.words.len();
        let stimulus = input
            .stimulus()
            .input("insert", beats.clone().map(|beat| of_beat(beat).is_some()))
            .input("flags", beats.map(|beat| of_beat(beat).unwrap_or(0)))
            .garbled(&["insert", "flags"], |n| input.places[n].index == packet_words(link).start);
        let mut flags = flags.iter().copied();
        with_edh(&input, link, || flags.next()?).expect_words(Bench::new(link.name(), stimulus))
    };
    Link::ALL.map(bench).into()
}

/// Fields of three lines, most of which have something wrong.
fn upset_fields(rng: &mut Rng, link: Link) -> Bench {
    let coverage = Coverage::of(link.standard);
    let field = |n: usize| {
        let picture = *coverage.active_picture[n % 2].start();
        [coverage.first_lines[n % 2], picture, coverage.packet_lines[n % 2]]
    };
    let sound = edited(&black(link, (0..36).flat_map(field)), |number, line| {
        if coverage.first_lines.contains(&number) && rng.u8(..3) == 0 {
            let (packet, space) = (random_packet(rng, 255), [link.hanc(), link.active()]);
            let words = mangled(rng, packet);
            let space = space[rng.usize(..2)].clone();
            place(rng, &words, &mut line[space]);
        }
    });
    let stream = edited(&with_edh(&sound, link, || Some(any_flags(rng))), |number, line| {
        let found = anc::find(link, line).pop().filter(|_| coverage.packet_lines.contains(&number));
        if let Some(Found { mut packet, end, .. }) = found {
            // One of the CRCs is marked as not valid, or is wrong in a bit.
            let mut bytes = Vec::from_iter(packet.data.iter().map(|&word| word as u8));
            match rng.u8(..4) {
                0 => bytes[2 + 3 * rng.usize(..2)] ^= 0x84,
                1 => bytes[3 * rng.usize(..2) + rng.usize(..3)] ^= 4 << rng.u8(..4),
                _ => {}
            }
            packet = Packet::of_bytes(packet.did, packet.sdid, &bytes);
            let words = mangled(rng, packet);
            line[packet_words(link)].fill(0x200);
            let end = end - usize::from(rng.u8(..12) == 0);
            line[end - words.len()..end].copy_from_slice(&words);
        } else if rng.u8(..6) == 0 {
            line[rng.usize(..link.line_words())] ^= 1 << rng.u8(..10);
        }
    });
    let stream = stream.unlocked_in(|line| line % 38 == 37);
    let bench = Bench::new(&format!("upset fields on {}", link.name()), stream.stimulus());
    stream.expect_verdicts(bench, EdhChecker::LATENCY)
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
        let mut stream = with_edh(&short_fields(rng, link), link, || Some(any_flags(rng)));
        let start =
            stream.lines().find(|line| line.number == number).map_or(0, |line| line.span.start);
        stream.words[start + word] ^= 8;
        stream.expect_verdicts(Bench::new(name, stream.stimulus()), EdhChecker::LATENCY)
    };
    let mut benches = Vec::from(Link::ALL.map(bench));
    benches.extend(Link::ALL.map(|link| upset_fields(rng, link)));
    benches
}

pub fn audio_embedder(rng: &mut Rng) -> Vec<Bench> {
    // The first is long enough for the block number to wrap.
    let lengths = Link::ALL.into_iter().zip([300, 50, 50, 50]);
    let mut benches: Vec<_> =
        lengths.map(|(link, lines)| embed(rng, link, lines, Some(format_for(link)))).collect();
    benches.push(embed(rng, Link::ALL[1], 20, None));
    let (input, flood) =
        (black(Link::ALL[0], [5]), (0..20).map(|beat| (beat, [0; 4])).collect::<Vec<_>>());
    let bench = Bench::new("too many samples", with_audio(input.stimulus(), None, &flood));
    benches.push(input.expect_words(bench.expect("overflow", (0..100).map(|beat| beat >= 15))));
    benches
}

/// The first `lines` of a frame, and then those round each later line that carries no sound.
fn embed(rng: &mut Rng, link: Link, lines: usize, format: Option<Format>) -> Bench {
    let edges = |standard: Standard| silent_lines(standard).into_iter().chain([standard.lines()]);
    let later = around(link, edges).into_iter().filter(|&number| number > lines);
    let (input, mut beat) =
        (black(link, (1..=lines).chain(later).chain(1..4)).and_unlocked(lines), 0);
    let mut arrival = || {
        // 48 kHz on average, with a pause that leaves some lines empty.
        beat += link.line_words() * if rng.u8(..60) == 0 { 200 } else { rng.usize(20..44) } / 100;
        Some((beat, audio_noise(rng))).filter(|_| beat < input.words.len() - 1)
    };
    let arrivals: Vec<_> = std::iter::from_fn(&mut arrival).collect();
    let (mut embedder, mut coming) = (Embedder::default(), arrivals.iter().peekable());
    let mut lines = input.lines();
    let output = edited(&input, |number, line| {
        let deadline = lines.next().map_or(0, |line| line.span.start + CODE_WORDS);
        while let Some((_, sample)) = coming.next_if(|(beat, _)| *beat < deadline) {
            embedder.waiting.push(*sample);
        }
        if let Some(format) = format {
            embedder.embed_line(format, link.standard, number, line);
        }
    });
    let stimulus = with_audio(input.stimulus(), format, &arrivals);
    let bench = Bench::new(link.name(), stimulus.garbled(&["format"], |n| input.takes_settings(n)));
    output.expect_words(bench.expect("overflow", repeat_n(false, input.words.len())))
}

pub fn audio_extractor(rng: &mut Rng) -> Vec<Bench> {
    let bench = |link: Link| {
        let (format, mut stream) = (format_for(link), Stream::default());
        let words = excerpt(rng, Encoder { audio: Some(format), ..laden(link) }, 1..30);
        (1..)
            .zip(words.chunks(link.line_words()))
            .for_each(|(number, line)| stream.push(link, number, line));
        // Another group follows, and now and then a bit is wrong.
        let stream = edited(&stream, |number, line| {
            let other = Format { group: (format.group + 1) % 4, ..format };
            other.write(0, 0, &[audio_noise(rng)], &mut line[100..]);
            line[CODE_WORDS + HEADER_WORDS + 1] ^= u16::from(number % 9 == 0);
        });
        let stream = and_odd_audio(rng, stream, link, format.group).unlocked_in(|line| line == 40);
        let bench = Bench::new(link.name(), stream.stimulus().constant("group", format.group));
        stream.expect_subframes(bench, format.group, AudioExtractor::LATENCY)
    };
    Link::ALL.map(bench).into()
}

/// Adds lines whose packets have any bits and any length, and are often damaged.
fn and_odd_audio(rng: &mut Rng, mut stream: Stream, link: Link, group: usize) -> Stream {
    let black = Multiplex::black(link);
    for number in 30..70 {
        let mut line = black.line(number).to_vec();
        let samples = if number % 4 == 0 { rng.usize(50..=74) } else { rng.usize(..12) };
        let mut packet = |did, count| Packet { did, sdid: 1, data: nine_bit_words(rng, count) };
        let data = packet(DATA_DIDS[group], 3 * samples);
        let extension = packet(EXTENDED_DIDS[group], samples / [2, 2, 3][number % 3]);
        let mut words = mangled(rng, data);
        words.extend(extension.words().into_iter().filter(|_| number % 5 > 0));
        place(rng, &words, &mut line[link.hanc()]);
        stream.push(link, number, &line);
    }
    stream
}
