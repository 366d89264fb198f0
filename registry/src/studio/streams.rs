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
    let frames = run_all(
        &encoder,
        programmes(rng, link, word(lines.end).div_ceil(link.frame_words()) as u64),
    );
    frames
        .into_iter()
        .flat_map(|frame| frame.words)
        .take(word(lines.end))
        .skip(word(lines.start))
        .collect()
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
        self.places.extend((0..words.len()).map(|index| Place {
            link,
            line,
            index,
            aligned: true,
            locked: true,
        }));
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

    fn place_columns(&self) -> [(&'static str, Vec<usize>); 4] {
        let column = |value: fn(&Place) -> usize| self.places.iter().map(value).collect();
        [
            ("link", column(|place| place.link.code())),
            ("line", column(|place| place.line)),
            ("index", column(|place| place.index)),
            ("locked", column(|place| place.locked.into())),
        ]
    }

    /// The ports `word` and `place`.
    pub fn stimulus(&self) -> Stimulus {
        let add = |stimulus: Stimulus, (field, values): (&str, Vec<usize>)| {
            stimulus.input(&format!("place_{field}"), values)
        };
        self.place_columns().into_iter().fold(Stimulus::default().input("word", &self.words), add)
    }

    /// Expects `out_word` and `out_place`. Until the flywheel is aligned, only `locked` has a meaning.
    pub fn expect_words(&self, bench: Bench) -> Bench {
        let add = |bench: Bench, (field, values): (&str, Vec<usize>)| {
            let known = values
                .into_iter()
                .zip(&self.places)
                .map(|(value, place)| (place.aligned || field == "locked").then_some(value));
            bench.expect_where(&format!("out_place_{field}"), known)
        };
        self.place_columns().into_iter().fold(bench.expect("out_word", &self.words), add)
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
        bench
            .expect_where(
                "out_sample_valid",
                self.places.iter().map(|place| place.aligned.then_some(place.index % 2)),
            )
            .expect_where("out_c", samples.iter().map(|s| Some(s.as_ref()?.0[0])))
            .expect_where("out_y", samples.iter().map(|s| Some(s.as_ref()?.0[1])))
            .expect_where("out_at_field", samples.iter().map(|s| Some(s.as_ref()?.1?.field)))
            .expect_where("out_at_line", samples.iter().map(|s| Some(s.as_ref()?.1?.line)))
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
        let column = |bench: Bench, port, value: fn(Afd) -> u8| {
            bench.expect_where(port, held.iter().map(|afd| afd.map(value))).after(latency)
        };
        let bench = bench.expect("afd_present", held.iter().map(Option::is_some)).after(latency);
        let bench = column(bench, "afd_code", |afd| afd.code);
        let bench = column(bench, "afd_wide", |afd| afd.wide.into());
        column(bench, "aspect", |afd| afd.aspect() as u8)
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
                let errors = verdict
                    .errors
                    .iter()
                    .rev()
                    .fold(0, |bits, &error| bits << 1 | u16::from(error));
                held[line.span.start + line.link.sav() - 1..].fill([
                    verdict.present.into(),
                    errors,
                    pack_flags(verdict.flags()),
                ]);
            }
        }
        held
    }

    pub fn expect_verdicts(&self, bench: Bench, latency: usize) -> Bench {
        let held = self.verdicts();
        let add = |bench: Bench, (n, port): (usize, _)| {
            bench.expect(port, held.iter().map(|verdict| verdict[n])).after(latency)
        };
        ["verdict_present", "verdict_errors", "verdict_flags"]
            .into_iter()
            .enumerate()
            .fold(bench, add)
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
        type Part = fn(audio::Subframe) -> i32;
        let columns: [(_, Part); 5] = [
            ("subframe_channel", |s| s.channel as i32 % 4),
            ("subframe_value", |s| s.value & 0xff_ffff),
            ("subframe_block_start", |s| s.block_start.into()),
            ("subframe_vuc", |s| s.vuc.into()),
            ("subframe_parity_error", |s| s.parity_error.into()),
        ];
        let bench =
            bench.expect("subframe_valid", heard.iter().map(Option::is_some)).after(latency);
        columns.into_iter().fold(bench, |bench, (port, value)| {
            bench.expect_where(port, heard.iter().map(|s| s.map(value))).after(latency)
        })
    }
}

/// EDH's three sets of flags, as a port has them.
pub(super) fn pack_flags(flags: [u8; 3]) -> u16 {
    flags.iter().rev().fold(0, |bits, &five| bits << 5 | u16::from(five))
}
