//! `encode` for the studio links.

mod engine;
mod sound;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use widecast_host::output::{Output, refuse_same_file};
use widecast_media::fit::Target;
use widecast_model::codec::{self, Codec};
use widecast_model::studio::audio;
use widecast_model::studio::encoder::{Encoder, Programme};
use widecast_model::studio::sdi::Serialiser;
use widecast_spec::studio::afd::Afd;
use widecast_spec::studio::audio::samples_before;
use widecast_spec::studio::link::{Depth, Link};
use widecast_spec::wss625::Aspect;

use self::engine::Hardware;
use self::sound::Sound;
use crate::job::{Format, Job};
use crate::{input, progress};

#[derive(clap::Args)]
pub struct StudioOptions {
    /// Sound to embed, of one to four channels: 48 kHz WAV as it is, and anything else through ffmpeg
    #[arg(long, value_name = "FILE.wav")]
    audio: Option<PathBuf>,
    /// The audio group that carries it
    #[arg(long, value_name = "1-4", default_value_t = 1, requires = "audio", value_parser = clap::value_parser!(u8).range(1..=4))]
    audio_group: u8,
    /// The AFD code, from 0 to 15, `auto` for the one that stands for the aspect, or `off` [default: auto, but off at 8 bits]
    #[arg(long, value_name = "CODE", value_parser = afd_choice)]
    afd: Option<AfdChoice>,
    /// Leaves the EDH packets out
    #[arg(long)]
    no_edh: bool,
    /// Bits in each picture sample. Audio and AFD always need all ten bits of a word
    #[arg(long, default_value = "10", value_parser = PossibleValuesParser::new(["8", "10"]).map(|bits| if bits == "8" { Depth::Eight } else { Depth::Ten }))]
    depth: Depth,
}

#[derive(Clone, Copy)]
enum AfdChoice {
    Auto,
    Off,
    Code(u8),
}

fn afd_choice(text: &str) -> Result<AfdChoice, &'static str> {
    match (text, text.parse()) {
        ("auto", _) => Ok(AfdChoice::Auto),
        ("off", _) => Ok(AfdChoice::Off),
        (_, Ok(code @ 0..16)) => Ok(AfdChoice::Code(code)),
        _ => Err("give a code from 0 to 15, `auto` or `off`"),
    }
}

impl StudioOptions {
    fn afd(&self, aspect: Aspect) -> Option<Afd> {
        match self.afd {
            Some(AfdChoice::Code(code)) => Some(Afd { code, ..Afd::from_aspect(aspect) }),
            Some(AfdChoice::Off) => None,
            None if self.depth == Depth::Eight => {
                if aspect != Aspect::Full4x3 {
                    eprintln!(
                        "widecast: warning: nothing signals {aspect}, as AFD cannot cross an 8-bit bus; --afd auto sends it anyway"
                    );
                }
                None
            }
            None | Some(AfdChoice::Auto) => Some(Afd::from_aspect(aspect)),
        }
    }
}

pub fn encode(job: &Job, link: Link, options: &StudioOptions) -> Result<()> {
    let serial = match job.format()? {
        Format::Bt656 => false,
        Format::Sdi => true,
        _ => bail!("{}: {} is written as .656 or .sdi", job.output.display(), link.name()),
    };
    // The check field is no picture, so another pattern keeps time for it.
    let check_field = input::pattern_name(&job.input) == Some("check-field");
    let source = match check_field {
        true => input::open(Path::new("pattern:bars"), link.standard, job.frames.is_some())?,
        false => job.open(link.standard)?,
    };
    let open_sound = |path| refuse_same_file(path, &job.output).and_then(|()| Sound::open(path));
    let mut sound = options.audio.as_deref().map(open_sound).transpose()?;
    let aspect = job.aspect.unwrap_or_else(|| source.default_aspect(link.standard));
    let audio = sound.as_ref().map(|sound| audio::Format {
        group: usize::from(options.audio_group - 1),
        four_channels: sound.channels > 2,
        extended: sound.bits > 20,
    });
    let encoder = Encoder {
        link,
        depth: options.depth,
        check_field,
        audio,
        afd: options.afd(aspect),
        edh: !options.no_edh,
    };

    // The scrambler remembers every word before, and the hardware counts audio from its reset.
    let from_the_start = serial || job.engine().is_some();
    let first =
        if from_the_start { 0 } else { job.start.saturating_sub(encoder.reach().past as u64) };
    let pictures = job.pictures(source, Target::new(link.standard, aspect), first);
    let (wanted, remaining) = (job.wanted(), pictures.frames_hint());
    let programmes = (first..).zip(pictures).map(|(index, picture)| {
        let samples =
            samples_before(link.standard, index)..samples_before(link.standard, index + 1);
        let sound = sound.as_mut().map(|sound| sound.read(samples)).transpose()?;
        Ok(Programme { picture: picture?, sound: sound.unwrap_or_default() })
    });

    let mut output = Output::create_binary(&job.output)?;
    let hardware =
        job.engine().map(|engine| Hardware::new(job, engine, link, serial)).transpose()?;
    let total = job.frames.map(|_| wanted.end - first).into_iter().chain(remaining).min();
    let (bar, mut written) = (progress::frames("encoding", total), 0);
    let mut write = |index: u64, bytes: Vec<u8>| {
        bar.inc(1);
        if index >= wanted.start {
            written += 1;
            output.write_all(&bytes)?;
        }
        Ok(())
    };
    let mut serialiser = Serialiser::default();
    match hardware {
        Some(hardware) => hardware.encode(&encoder, programmes, wanted.end, write)?,
        None => codec::run(&encoder, first, programmes, first..wanted.end, |index, frame| {
            write(
                index,
                if serial { serialiser.push(&frame.words) } else { parallel_bytes(&frame.words) },
            )
        })?,
    }
    drop(bar);
    job.check_length(written)?;
    if let Some(sound) = sound.filter(|_| job.frames.is_none()) {
        sound.warn_if_unfinished();
    }
    output.commit()
}

fn parallel_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().map(|word| word.to_le_bytes()).collect::<Vec<_>>().into_flattened()
}
