//! The studio links.

use std::io::Write;

use anyhow::{Result, bail, ensure};
use widecast_host::output::Output;
use widecast_media::fit::Target;
use widecast_media::sound::Sound;
use widecast_model::studio::audio;
use widecast_model::studio::encoder::{self as model, Beside, Programme, Signalled};
use widecast_model::studio::inserter::data_line_luma;
use widecast_registry::ports::studio::Transmitter;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::pattern::Pattern;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::studio::afd::{Afd, id1_shape};
use widecast_spec::studio::audio::samples_before;
use widecast_spec::studio::data_line::DataLine;
use widecast_spec::studio::link::{Depth, Link};
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

use super::job::{Clip, Destination, Encoder, Job};
use super::options::Word;
use super::signalling::{Shot, Signaller, shots};
use crate::engine::Engine;
use crate::format::Format;
use crate::input::Input;
use crate::monitor::WarningKind;

pub(super) fn encode(
    job: &Job<'_>,
    input: Input,
    link: Link,
    to: Destination<'_, Vec<u8>>,
) -> Result<u64> {
    let (options, standard) = (job.options, link.standard);
    let (place, format) = match to {
        Destination::File(path, format) => (format!("{}: ", path.display()), format),
        Destination::Caller(_) => (String::new(), options.format.unwrap_or(Format::Bt656)),
    };
    let serial = match format {
        Format::Bt656 => false,
        Format::Sdi => true,
        _ => bail!("{place}{} is written as .656 or .sdi", link.name()),
    };
    // The check field is no picture, so another pattern keeps time for it.
    let check_field = input.pattern_name() == Some("check-field");
    let input = if check_field { Input::pattern(Pattern::Bars) } else { input };
    let source = job.open(input, System::usual(standard))?;
    let mut sound = options.audio.as_deref().map(Sound::open).transpose()?;
    let audio = sound.as_ref().map(|sound| audio::Format {
        group: usize::from(options.audio_group - 1),
        four_channels: sound.channels > 2,
        extended: sound.bits > 20,
    });
    let (depth, edh) = (options.depth, !options.no_edh);
    let model = model::Encoder { link, depth, check_field, audio, afd: None, edh };
    let encoder =
        Encoder { model: Signalled(model), adapter: Transmitter { encoder: model, serial } };

    // The scrambler remembers every word before, and the hardware counts audio from its reset.
    let first = if serial || options.engine != Engine::Model { 0 } else { job.first_for(&model) };
    let framing = job.framer.framing(&source.shape(standard));
    let target = Target { whole_frames: job.is_film(), ..Target::new(standard, framing) };
    let mut signaller = Signaller::new(job);
    let programme = |(index, shot): (u64, Result<Shot>)| {
        let samples = samples_before(standard, index)..samples_before(standard, index + 1);
        let sound = sound.as_mut().map(|sound| sound.read(samples)).transpose()?;
        let (picture, beside) = signalled(job, &mut signaller, standard, shot?)?;
        ensure!(!check_field || beside.id1.is_none(), "the check field leaves no room for ID-1");
        Ok((Programme { picture, sound: sound.unwrap_or_default() }, beside))
    };
    let clip = job.clip(source, target, first, |pictures| {
        (first..).zip(shots(pictures, job.framer, job.checks_film())).map(programme)
    });
    let clip = Clip { made_from: first, ..clip };

    let mut file = None;
    let written = match to {
        Destination::Caller(each) => job.run(encoder, clip, each)?,
        Destination::File(path, _) => {
            let file = file.insert(Output::create_binary(path)?);
            job.run(encoder, clip, |bytes| Ok(file.write_all(&bytes)?))?
        }
    };
    if let Some(mut sound) = sound.filter(|_| options.frames.is_none())
        && sound.is_unfinished()
    {
        let message = format!("{} lasts longer than the pictures, and was cut short", sound.name);
        job.reporter.warn(WarningKind::Length, message);
    }
    file.map_or(Ok(()), Output::commit)?;
    Ok(written)
}

/// AFD gives the shape. WSS or ID-1 is added only if there is more to say, or the source had it.
fn signalled(
    job: &Job<'_>,
    signaller: &mut Signaller<'_>,
    standard: Standard,
    mut shot: Shot,
) -> Result<(Picture, Beside)> {
    let (options, aspect, source) = (job.options, signaller.aspect(&shot), shot.framed.shape);
    let (mut wss, mut id1) = (None, None);
    if standard == Standard::Lines525 {
        id1 = signaller.id1(&source, id1_shape(aspect), false)?;
    } else {
        // Line 23 is the picture's first row.
        let there = source.word.filter(|_| shot.framed.is_unmoved);
        let is_wanted = |word: &u16| word >> 4 != 0 || there.is_some() || options.wss != Word::Auto;
        wss = signaller.wss625(&shot, Default::default())?.filter(is_wanted);
        if wss != there {
            let black = || vec![Y_BLACK; DataLine::of(standard).end_column];
            let luma = wss.map_or_else(black, |word| data_line_luma(standard, word));
            let Picture { y, cb, cr } = &mut shot.framed.picture;
            y.row_mut(0)[..luma.len()].copy_from_slice(&luma);
            for plane in [cb, cr] {
                plane.row_mut(0)[..luma.len() / 2].fill(C_ZERO);
            }
        }
    }
    let afd = match options.afd {
        Some(Word::Raw(code)) => Some(Afd { code: code as u8, ..Afd::from_aspect(aspect) }),
        Some(Word::Off) => None,
        None if options.depth == Depth::Eight => {
            if aspect != Aspect::Full4x3 && wss.or(id1).is_none() {
                signaller.warn(format!(
                    "nothing signals {aspect}, as AFD cannot cross an 8-bit bus; --afd auto sends it anyway"
                ));
            }
            None
        }
        None | Some(Word::Auto) => Some(Afd::from_aspect(aspect)),
    };
    Ok((shot.framed.picture, Beside { afd, id1 }))
}
