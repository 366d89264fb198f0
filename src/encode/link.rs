//! The studio links.

use std::io::Write;

use anyhow::{Result, bail};
use widecast_host::output::Output;
use widecast_media::fit::Target;
use widecast_media::sound::Sound;
use widecast_model::studio::audio;
use widecast_model::studio::encoder::{self as model, Programme};
use widecast_registry::ports::studio::Transmitter;
use widecast_spec::pattern::Pattern;
use widecast_spec::studio::afd::Afd;
use widecast_spec::studio::audio::samples_before;
use widecast_spec::studio::link::{Depth, Link};
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

use super::job::{Clip, Destination, Encoder, Job};
use super::options::Word;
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
    let aspect = options.aspect.unwrap_or_else(|| source.default_aspect(standard));
    let audio = sound.as_ref().map(|sound| audio::Format {
        group: usize::from(options.audio_group - 1),
        four_channels: sound.channels > 2,
        extended: sound.bits > 20,
    });
    let (depth, afd, edh) = (options.depth, afd(job, aspect), !options.no_edh);
    let model = model::Encoder { link, depth, check_field, audio, afd, edh };
    let encoder = Encoder { model, adapter: Transmitter { encoder: model, serial } };

    // The scrambler remembers every word before, and the hardware counts audio from its reset.
    let first = if serial || options.engine != Engine::Model { 0 } else { job.first_for(&model) };
    let pictures = job.pictures(source, Target::new(standard, aspect), first);
    let hint = pictures.frames_hint();
    let frames = (first..).zip(pictures).map(|(index, picture)| {
        let samples = samples_before(standard, index)..samples_before(standard, index + 1);
        let sound = sound.as_mut().map(|sound| sound.read(samples)).transpose()?;
        Ok(Programme { picture: picture?, sound: sound.unwrap_or_default() })
    });
    let clip = Clip { frames, first, hint, made_from: first };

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

fn afd(job: &Job<'_>, aspect: Aspect) -> Option<Afd> {
    match job.options.afd {
        Some(Word::Raw(code)) => Some(Afd { code: code as u8, ..Afd::from_aspect(aspect) }),
        Some(Word::Off) => None,
        None if job.options.depth == Depth::Eight => {
            if aspect != Aspect::Full4x3 {
                let message = format!(
                    "nothing signals {aspect}, as AFD cannot cross an 8-bit bus; --afd auto sends it anyway"
                );
                job.reporter.warn(WarningKind::Signalling, message);
            }
            None
        }
        None | Some(Word::Auto) => Some(Afd::from_aspect(aspect)),
    }
}
