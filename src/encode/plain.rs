//! The systems that have no enhancement.

use std::sync::mpsc;

use anyhow::{Context, Result, ensure};
use widecast_media::fit::Target;
use widecast_model::codec::Memoryless;
use widecast_model::ntsc::{NtscEncoder, Signalling as Words};
use widecast_model::pal::PalEncoder;
use widecast_model::secam::SecamEncoder;
use widecast_registry::ports::plain::Plain;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::system::{Colour, Signalling, System};
use widecast_spec::wss625::Aspect;

use super::job::{Destination, Encoder, Job};
use super::options::Word;
use super::signal_file::Signal;
use super::signalling::{Shot, Signaller, shots};
use crate::input::Input;

enum Model {
    Pal(PalEncoder),
    Ntsc(Box<NtscEncoder>),
    Secam(SecamEncoder),
}

impl Model {
    fn of(system: System) -> Self {
        match system.colour {
            Colour::Pal => Self::Pal(PalEncoder::of(system, None)),
            Colour::Ntsc => Self::Ntsc(Box::new(NtscEncoder::new(system.setup, Words::default()))),
            _ => Self::Secam(SecamEncoder::default()),
        }
    }

    fn luminance(&self, index: u64, (picture, words): &(Picture, Words)) -> SignalFrame {
        match self {
            Self::Pal(model) => model.luminance(index, picture, words.wss),
            Self::Ntsc(model) => model.luminance(index, picture, *words),
            Self::Secam(model) => model.luminance(index, picture, words.wss),
        }
    }
}

impl Memoryless for &Model {
    type Input = (Picture, Words);
    type Output = SignalFrame;

    fn frame(&self, index: u64, (picture, words): &Self::Input) -> SignalFrame {
        match self {
            Model::Pal(model) => model.signalled(index, picture, words.wss),
            Model::Ntsc(model) => model.signalled(index, picture, *words),
            Model::Secam(model) => model.encode(index, picture, words.wss),
        }
    }
}

pub(super) fn encode(
    job: &Job<'_>,
    input: Input,
    system: System,
    to: Destination<'_, SignalFrame>,
) -> Result<u64> {
    let (source, standard) = (job.open(input, system)?, system.standard());
    let framing = job.framer.framing(&source.shape(standard));
    let target = Target { whole_frames: job.is_film(), ..Target::new(standard, framing) };
    let (model, mut signaller) = (Model::of(system), Signaller::new(job));
    // For S-Video, each input is kept until its frame comes out.
    let (keep, kept) = mpsc::channel();
    let is_apart = job.options.chroma_output.is_some();
    let clip = job.clip(source, target, job.options.start, |pictures| {
        shots(pictures, job.framer, job.checks_film()).map(move |shot| {
            let shot = shot?;
            let words = words(job, &mut signaller, system, &shot)?;
            if is_apart {
                keep.send((shot.framed.picture.clone(), words))?;
            }
            Ok((shot.framed.picture, words))
        })
    });
    let (model, mut index) = (&model, job.options.start);
    job.deliver(system, framing, to, |write| {
        job.run(Encoder { model, adapter: Plain(system) }, clip, move |frame| {
            if !is_apart {
                return write(frame.into());
            }
            let luma = model.luminance(index, &kept.try_recv().ok().context("a picture was lost")?);
            index += 1;
            write(Signal::parted(frame, luma.codes))
        })
    })
}

pub(super) fn words(
    job: &Job<'_>,
    signaller: &mut Signaller<'_>,
    system: System,
    shot: &Shot,
) -> Result<Words> {
    match system.signalling {
        Signalling::Wss625 => {
            Ok(Words { wss: signaller.wss625(shot, Default::default())?, id1: None })
        }
        Signalling::Wss525 => {
            let aspect = signaller.aspect(shot);
            signaller.wss525(aspect, &shot.framed.shape, Default::default())
        }
        _ => {
            ensure!(
                !matches!(job.options.wss, Word::Raw(_)),
                "--wss does not apply to --system {}, unless it is `off`",
                system.name
            );
            if signaller.aspect(shot) == Aspect::Full16x9 && !job.is_pattern {
                signaller.warn(format!(
                    "{} has no signalling, so 16:9 is sent squeezed and unmarked; --aspect \
                     16:9-letterbox suits a 4:3 set",
                    system.title
                ));
            }
            Ok(Words::default())
        }
    }
}
