//! The systems that have no enhancement.

use anyhow::{Result, bail, ensure};
use widecast_media::fit::Target;
use widecast_model::ntsc::{NtscEncoder, Signalling as Words};
use widecast_model::pal::PalEncoder;
use widecast_registry::ports::plain::Plain;
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::{Colour, Signalling, System};
use widecast_spec::wss625::Aspect;
use widecast_spec::{wss525, wss625};

use super::job::{Destination, Encoder, Job};
use super::options::Word;
use super::signalling;
use crate::input::Input;

pub(super) fn encode(
    job: &Job<'_>,
    input: Input,
    system: System,
    to: Destination<'_, SignalFrame>,
) -> Result<u64> {
    let (source, standard) = (job.open(input, system)?, system.standard());
    let aspect = signalling::asked_aspect(job, system).unwrap_or_else(|| {
        match (source.default_aspect(standard), system.signalling) {
            // It has no code for 14:9.
            (Aspect::Letterbox14x9, Signalling::Wss525) => Aspect::Full4x3,
            (aspect, _) => aspect,
        }
    });
    let words = match system.signalling {
        Signalling::Wss625 => {
            let flags = wss625::Flags { aspect, ..Default::default() };
            Words { wss: signalling::wss625(job, flags)?, id1: None }
        }
        Signalling::Wss525 => signalling::wss525(job, aspect, wss525::Flags::default())?,
        _ => {
            ensure!(
                !matches!(job.options.wss, Word::Raw(_)),
                "--wss does not apply to --system {}, unless it is `off`",
                system.name
            );
            Words::default()
        }
    };
    let (adapter, fit) = (Plain { system, words }, (source, Target::new(standard, aspect)));
    match system.colour {
        Colour::Pal => {
            let model = PalEncoder::of(system, words.wss);
            job.composite(Encoder { model, adapter }, fit, |pictures| pictures, to)
        }
        Colour::Ntsc => {
            let model = NtscEncoder::new(system.setup, words);
            job.composite(Encoder { model, adapter }, fit, |pictures| pictures, to)
        }
        _ => bail!("{} has no encoder", system.title),
    }
}
