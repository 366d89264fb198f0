//! Word streams for benches, and what the models say a receiver makes of them.

use std::ops::Range;

use fastrand::Rng;
use widecast_model::codec::run_all;
use widecast_model::studio::anc::{self, Found};
use widecast_model::studio::audio::{self, Format};
use widecast_model::studio::convert::unreserved;
use widecast_model::studio::edh::Checker;
use widecast_model::studio::encoder::{Encoder, Programme};
use widecast_model::studio::flywheel::{Flywheel, Place};
use widecast_model::studio::inserter::AfdHold;
use widecast_sim::{Bench, Stimulus};
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::studio::afd::Afd;
use widecast_spec::studio::audio::samples_before;
use widecast_spec::studio::link::{BLANKING, Fields, Link};

/// Noise in every code, reserved ones included, at a link's sampling rate.
pub(super) fn noisy_picture(rng: &mut Rng, link: Link) -> Picture {
    let mut plane =
        |width| Plane::from_fn(width, link.standard.picture_rows(), |_, _| rng.i16(0..1024));
    Picture { y: plane(link.width()), cb: plane(link.width() / 2), cr: plane(link.width() / 2) }
}

pub(super) fn audio_noise(rng: &mut Rng) -> audio::Sample {
    [(); 4].map(|()| rng.i32(..) >> 8)
}

pub(super) fn programmes(rng: &mut Rng, link: Link, frames: u64) -> Vec<Programme> {
    let programme = |index| {
        let samples =
            samples_before(link.standard, index)..samples_before(link.standard, index + 1);
        Programme {
            sound: samples.map(|_| audio_noise(rng)).collect(),
            picture: noisy_picture(rng, link),
        }
    };
    (0..frames).map(programme).collect()
}

/// Between them, the four links try each group and each form of packet.
pub(super) fn format_for(link: Link) -> Format {
    Format {
        group: link.code(),
        four_channels: link.code() & 1 == 0,
        extended: link.code() & 2 == 0,
    }
}

/// An encoder that sends everything.
pub(super) fn laden(link: Link) -> Encoder {
    let audio = Format { group: 0, four_channels: true, extended: true };
    Encoder { audio: Some(audio), afd: Some(Afd { code: 11, wide: false }), ..Encoder::new(link) }
}

/// Lines of noise. They count from 0 at the last line of a frame, so that line 1 follows a whole field.
/// The first may be negative.
pub(super) fn excerpt(rng: &mut Rng, encoder: Encoder, lines: Range<isize>) -> Vec<u16> {
    let link = encoder.link;
    let word = |line: isize| {
        link.frame_words().wrapping_add_signed((line - 1) * link.line_words() as isize)
    };
    let count = word(lines.end).div_ceil(link.frame_words()) as u64;
    let frames = run_all(&encoder, programmes(rng, link, count)).into_iter();
    frames.flat_map(|frame| frame.words).take(word(lines.end)).skip(word(lines.start)).collect()
}

/// Words with their places.
#[derive(Clone, Default)]
pub(super) struct Stream {
    pub words: Vec<u16>,
    pub places: Vec<Place>,
}

/// A whole line under lock.
pub(super) struct Line {
    pub link: Link,
    pub number: usize,
    /// Its beats in the stream.
    pub span: Range<usize>,
}

impl Stream {
    /// Words as the receiver places them.
    pub fn received(mut words: Vec<u16>) -> Self {
        let places = Flywheel::follow(&words);
        words.truncate(places.len());
        Self { words, places }
    }

    /// Adds a line under lock.
    pub fn push(&mut self, link: Link, line: usize, words: &[u16]) {
        self.words.extend(words);
        let place = |index| Place { link, line, index, aligned: true, locked: true };
        self.places.extend((0..words.len()).map(place));
    }

    /// Ends with one of its lines again, without lock. No block may act on that.
    pub fn and_unlocked(mut self, number: usize) -> Self {
        let line = self.lines().find(|line| line.number == number).expect("it has that line");
        self.words.extend_from_within(line.span.clone());
        self.places.extend_from_within(line.span.clone());
        self.places.iter_mut().rev().take(line.span.len()).for_each(|place| place.locked = false);
        self
    }

    /// Whether a block takes its settings at a word: at the start of a frame, or without lock.
    pub fn takes_settings(&self, beat: usize) -> bool {
        self.places
            .get(beat)
            .is_none_or(|place| !place.locked || (place.line, place.index) == (1, 0))
    }

    /// Loses lock for some of its lines, counted from 0.
    pub fn unlocked_in(mut self, is_lost: impl Fn(usize) -> bool) -> Self {
        let lost = Vec::from_iter(self.lines().enumerate().filter(|(n, _)| is_lost(*n)));
        for (_, line) in lost {
            self.places[line.span].iter_mut().for_each(|place| place.locked = false);
        }
        self
    }

    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let whole = |(start, place): (usize, &Place)| {
            let span = start..start + place.link.line_words();
            let is_whole = place.index == 0
                && place.locked
                && self.places.get(span.end - 1)?.index == span.len() - 1;
            is_whole.then_some(Line { link: place.link, number: place.line, span })
        };
        self.places.iter().enumerate().filter_map(whole)
    }

    /// Each whole line with its packets, and whether it follows a break.
    pub fn packets(&self) -> impl Iterator<Item = (Line, Vec<Found>, bool)> {
        let mut end = 0;
        self.lines().map(move |line| {
            let follows_break = std::mem::replace(&mut end, line.span.end) != line.span.start;
            let packets = anc::find(line.link, &self.words[line.span.clone()]);
            (line, packets, follows_break)
        })
    }

    /// The ports `word` and `place`.
    pub fn stimulus(&self) -> Stimulus {
        let ports = ["place_link", "place_line", "place_index", "place_locked"];
        let places = self.places.iter().map(|p| [p.link.code(), p.line, p.index, p.locked.into()]);
        Stimulus::default().input("word", &self.words).rows(ports, places)
    }

    /// Expects `out_word` and `out_place`. Until the flywheel is aligned, only `locked` has a meaning.
    pub fn expect_words(&self, bench: Bench) -> Bench {
        let places =
            self.places.iter().map(|p| p.aligned.then(|| [p.link.code(), p.line, p.index]));
        bench
            .expect("out_word", &self.words)
            .expect_rows(["out_place_link", "out_place_line", "out_place_index"], places)
            .expect("out_place_locked", self.places.iter().map(|place| place.locked))
    }

    /// Expects the 4:2:2 stream that a receiver makes of the words.
    pub fn expect_samples(&self, bench: Bench) -> Bench {
        let (mut samples, mut frames, mut line) = (Vec::new(), 0, None);
        for (n, place) in self.places.iter().enumerate() {
            let (link, standard) = (place.link, place.link.standard);
            let sample = (link.eav_sample() + place.index / 2) % link.raster().line_samples;
            if !place.locked {
                (frames, line) = (0, None);
            } else if sample == 0 && place.index % 2 == 1 {
                frames += usize::from(place.line == 1);
                line = Some(link.raster().position(
                    frames * link.raster().frame_samples()
                        + (place.line - 1) * link.raster().line_samples,
                ));
            }
            let shown = place.locked
                && link.active().contains(&place.index)
                && !Fields::of(standard).v(place.line);
            let code = |word: usize| {
                if shown {
                    unreserved(self.words[n + word - 1] as i16) as u16
                } else {
                    BLANKING[word]
                }
            };
            samples.push(
                (place.aligned && place.index % 2 == 1).then(|| ([0, 1].map(code), line, sample)),
            );
        }
        let valid = self.places.iter().map(|place| place.aligned.then_some(place.index % 2));
        let lines = samples.iter().map(|s| s.as_ref()?.1.map(|at| [at.field, at.line]));
        bench
            .expect_where("out_sample_valid", valid)
            .expect_rows(["out_c", "out_y"], samples.iter().map(|s| Some(s.as_ref()?.0)))
            .expect_rows(["out_at_field", "out_at_line"], lines)
            .expect_where("out_at_sample", samples.iter().map(|s| Some(s.as_ref()?.2)))
    }

    /// What an AFD reader holds at each beat.
    pub fn afd(&self) -> Vec<Option<Afd>> {
        let (mut held, mut hold) = (vec![None; self.words.len()], AfdHold::default());
        for (line, packets, follows_break) in self.packets() {
            if follows_break {
                hold = AfdHold::default();
            }
            let before = hold;
            // The reader keeps its value through a line that is cut short.
            let locked = self.places[line.span.end..]
                .iter()
                .take(line.span.len())
                .take_while(|place| place.locked)
                .count();
            for count in 0..=packets.len() {
                hold = before;
                hold.add_line(line.link, line.number, &packets[..count]);
                let from = packets[..count].last().map_or(0, |found| found.end - 1);
                held[line.span.start + from..line.span.end + locked].fill(hold.afd);
            }
        }
        held
    }

    pub fn expect_afd(&self, bench: Bench, latency: usize) -> Bench {
        let held = self.afd();
        let row = |afd: Afd| [afd.code, afd.wide.into(), afd.aspect() as u8];
        bench
            .expect("afd_present", held.iter().map(Option::is_some))
            .expect_rows(["afd_code", "afd_wide", "aspect"], held.iter().map(|afd| afd.map(row)))
            .all_after("afd", latency)
            .all_after("aspect", latency)
    }

    /// What an EDH checker holds at each beat: whether there was a packet, the errors and the flags.
    pub fn verdicts(&self) -> Vec<[u16; 3]> {
        let (mut held, mut checker) = (vec![[0; 3]; self.words.len()], Checker::default());
        for (line, packets, follows_break) in self.packets() {
            if follows_break {
                checker = Checker::default();
            }
            if let Some(verdict) =
                checker.check_line(line.link, line.number, &self.words[line.span.clone()], &packets)
            {
                let errors = verdict.errors.iter().rfold(0, |bits, &e| bits << 1 | u16::from(e));
                let row = [verdict.present.into(), errors, pack_flags(verdict.flags())];
                held[line.span.start + line.link.sav() - 1..].fill(row);
            }
        }
        held
    }

    pub fn expect_verdicts(&self, bench: Bench, latency: usize) -> Bench {
        let ports = ["verdict_present", "verdict_errors", "verdict_flags"];
        bench
            .expect_rows(ports, self.verdicts().into_iter().map(Some))
            .all_after("verdict", latency)
    }

    pub fn expect_subframes(&self, bench: Bench, group: usize, latency: usize) -> Bench {
        let mut heard = vec![None; self.lines().last().map_or(0, |line| line.span.end)];
        for (line, packets, _) in self.packets() {
            let subframes = audio::extract(&packets)
                .into_iter()
                .filter(|subframe| subframe.channel / 4 == group);
            heard[line.span.start + line.link.sav()..]
                .iter_mut()
                .zip(subframes)
                .for_each(|(beat, subframe)| *beat = Some(subframe));
        }
        let samples = heard.iter().map(|s| s.map(|s| [s.channel as i32 % 4, s.value & 0xff_ffff]));
        let flags = heard.iter().map(|s| s.map(|s| [s.block_start, s.parity_error]));
        bench
            .expect("subframe_valid", heard.iter().map(Option::is_some))
            .expect_rows(["subframe_channel", "subframe_value"], samples)
            .expect_rows(["subframe_block_start", "subframe_parity_error"], flags)
            .expect_where("subframe_vuc", heard.iter().map(|s| s.map(|s| s.vuc)))
            .all_after("subframe", latency)
    }
}

/// EDH's three sets of flags, as a port has them.
pub(super) fn pack_flags(flags: [u8; 3]) -> u16 {
    flags.iter().rev().fold(0, |bits, &five| bits << 5 | u16::from(five))
}
