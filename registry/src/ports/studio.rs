//! The ports of the studio links' blocks.

use std::ops::Range;

use anyhow::Result;
use widecast_model::studio::audio::{self, Format, schedule};
use widecast_model::studio::encoder::{Beside, Encoder, Programme, Signalled};
use widecast_model::studio::multiplex::Multiplex;
use widecast_model::studio::sdi::{self, Serialiser};
use widecast_sim::Stimulus;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Raster;
use widecast_spec::studio::afd::Afd;
use widecast_spec::studio::link::{BLANKING, Depth, Fields, Link};

use super::adapter::{Adapter, Readout, column};
use crate::{Block, Configured};

/// `sdi-transmitter`, read at its words or at the bits of its serial line.
pub struct Transmitter {
    pub encoder: Encoder,
    pub serial: bool,
}

impl Adapter for Transmitter {
    type Input = (Programme, Beside);
    type Readout = Bytes;

    fn block(&self) -> Result<Configured<Block>> {
        crate::block("sdi-transmitter")
    }

    fn readout(&self) -> Bytes {
        Bytes { link: self.encoder.link, serialiser: self.serial.then(Serialiser::default) }
    }

    fn stimulus(&self, _: u64, (programme, beside): &Self::Input, most_beats: usize) -> Stimulus {
        let Programme { picture, sound } = programme.clone();
        let programme = Programme { picture: self.encoder.sampled(picture), sound };
        let encoder = Encoder { afd: beside.afd, ..self.encoder };
        let id1 = beside.id1.map(|payload| Signalled(encoder).id1_row(payload));
        first_words(&encoder, &programme, id1.as_ref(), most_beats.min(encoder.link.frame_words()))
    }
}

/// A link's frames, as a `.656` or `.sdi` file holds them.
pub struct Bytes {
    link: Link,
    /// For a serial link.
    serialiser: Option<Serialiser>,
}

impl Readout for Bytes {
    type Model = Multiplex;
    type Frame = Vec<u8>;

    fn ports(&self) -> &'static [&'static str] {
        if self.serialiser.is_some() { &["out_bits"] } else { &["out_word"] }
    }

    fn raster(&self) -> Raster {
        word_raster(self.link)
    }

    fn modelled(&mut self, frame: Multiplex) -> Vec<u8> {
        match &mut self.serialiser {
            Some(serialiser) => serialiser.push(&frame.words),
            None => parallel_bytes(&frame.words),
        }
    }

    fn expected(&self, bytes: &Vec<u8>) -> Vec<Vec<Option<i32>>> {
        vec![match self.serialiser {
            Some(_) => column(sdi::tens(bytes)),
            None => column(bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes)),
        }]
    }

    fn frame(&self, _: u64, values: &[&[i32]]) -> Vec<u8> {
        let words: Vec<u16> = values[0].iter().map(|&value| value as u16).collect();
        if self.serialiser.is_some() { sdi::bytes(&words) } else { parallel_bytes(&words) }
    }
}

fn parallel_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().map(|word| word.to_le_bytes()).collect::<Vec<_>>().into_flattened()
}

/// A link's lines, with a word for each sample.
pub fn word_raster(link: Link) -> Raster {
    Raster { standard: link.standard, line_samples: link.line_words() }
}

/// One frame on the inputs of `sdi-transmitter`. The picture is at the link's sampling rate.
pub fn transmitter_stimulus(encoder: &Encoder, programme: &Programme) -> Stimulus {
    first_words(encoder, programme, None, encoder.link.frame_words())
}

fn first_words(
    encoder: &Encoder,
    programme: &Programme,
    id1: Option<&Picture>,
    words: usize,
) -> Stimulus {
    let link = encoder.link;
    // Each line's samples come just in time for its packet.
    let shares = schedule(link.standard, programme.sound.len()).into_iter();
    let arrivals = shares.flat_map(|(number, share)| {
        ((number - 1) * link.line_words()..).zip(programme.sound[share].iter().copied())
    });
    let arrivals: Vec<_> = arrivals.filter(|&(beat, _)| beat < words).collect();
    let video =
        samples_under(link, &programme.picture, id1, 0..words, BLANKING.map(|word| word as i16));
    with_afd(with_audio(video, encoder.audio, &arrivals), encoder.afd)
        .constant("settings_link", link.code())
        .constant("settings_eight_bits", encoder.depth == Depth::Eight)
        .constant("settings_check_field", encoder.check_field)
        .constant("settings_edh", encoder.edh)
}

/// Adds the ports `audio`, from the beats at which samples arrive, and `format`.
pub(crate) fn with_audio(
    stimulus: Stimulus,
    format: Option<Format>,
    arrivals: &[(usize, audio::Sample)],
) -> Stimulus {
    let beats = arrivals.last().map_or(0, |(beat, _)| beat + 1) + 1;
    let column = |value: &dyn Fn(&audio::Sample) -> i32| {
        let mut column = vec![0; beats];
        arrivals.iter().for_each(|(beat, sample)| column[*beat] = value(sample));
        column
    };
    let Format { group, four_channels, extended } = format.unwrap_or_default();
    let channel = |stimulus: Stimulus, n: usize| {
        stimulus.input(&format!("audio_channel{}", n + 1), column(&|sample| sample[n]))
    };
    (0..4)
        .fold(stimulus, channel)
        .input("audio_valid", column(&|_| 1))
        .constant("format_on", format.is_some())
        .constant("format_group", group)
        .constant("format_four_channels", four_channels)
        .constant("format_extended", extended)
}

/// Adds the port `afd`.
pub(crate) fn with_afd(stimulus: Stimulus, afd: Option<Afd>) -> Stimulus {
    stimulus
        .optional("afd_present", "afd_code", afd.map(|afd| afd.code))
        .constant("afd_wide", afd.is_some_and(|afd| afd.wide))
}

/// A picture on `sample_valid`, `at`, `y` and `c`, for some words of a frame. `filler` is in the blanking.
pub(crate) fn samples(
    link: Link,
    picture: &Picture,
    words: Range<usize>,
    filler: [i16; 2],
) -> Stimulus {
    samples_under(link, picture, None, words, filler)
}

/// The same, with a row for the lines of ID-1.
fn samples_under(
    link: Link,
    picture: &Picture,
    id1: Option<&Picture>,
    words: Range<usize>,
    filler: [i16; 2],
) -> Stimulus {
    let raster = link.raster();
    let beats = words.clone().map(|word| {
        (word / 2 + link.eav_sample() + raster.frame_samples() - raster.line_samples)
            % raster.frame_samples()
    });
    let pixel = |beat: usize| {
        let at = raster.position(beat);
        let column = at
            .sample
            .checked_sub(link.first_picture_sample())
            .filter(|&column| column < link.width());
        let above =
            id1.filter(|_| widecast_spec::id1::LINES.contains(&at.line)).map(|row| (row, 0));
        match (link.standard.row_of_line(at.line).map(|row| (picture, row)).or(above), column) {
            (Some((picture, row)), Some(column)) => [
                [&picture.cb, &picture.cr][column % 2].row(row)[column / 2],
                picture.y.row(row)[column],
            ],
            (None, Some(_)) if !Fields::of(link.standard).v(at.line) => {
                BLANKING.map(|word| word as i16)
            }
            _ => filler,
        }
    };
    let pixels: Vec<_> = beats.clone().map(pixel).collect();
    Stimulus::default()
        .input("sample_valid", words.map(|word| word % 2 == 0))
        .positions("at", raster, beats)
        .input("c", pixels.iter().map(|pixel| pixel[0]))
        .input("y", pixels.iter().map(|pixel| pixel[1]))
}
