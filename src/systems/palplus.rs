//! `encode --system palplus` and `--system pal-macp`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use widecast_capture::decode::System::Palplus;
use widecast_host::output::refuse_same_file;
use widecast_media::fit::Target;
use widecast_model::codec::Codec;
use widecast_model::palplus::{PalplusEncoder, Schedule};
use widecast_registry::Parameters;
use widecast_registry::ports::palplus::frame_stimulus;
use widecast_spec::palplus::{Coefficients, Format, Mode, SETTLING_FRAMES, Settings};
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::wss625::{Aspect, Flags};

use super::System;
use crate::job::{Encoder, Job};
use crate::signalling::{self, SignallingOptions};

/// The widest source that is still called 16:9 (BT.1197 Appendix 4, 1).
const WIDEST_16X9: f64 = 1.90;
/// b4 of the word on line 23.
const FILM_BIT: u16 = 1 << 4;

#[derive(clap::Args)]
pub struct PalplusOptions {
    /// Replaces tables of the model and the RTL. `widecast coefficients` prints the built-in ones
    #[arg(long, value_name = "FILE")]
    coefficients: Option<PathBuf>,
    /// Changes mode from an output frame on, as in 250=film. The helper is black for 8 frames
    #[arg(long, value_name = "FRAME=MODE", value_delimiter = ',', value_parser = mode_change)]
    mode_at: Vec<(u64, Mode)>,
}

fn mode(name: signalling::Mode) -> Mode {
    match name {
        signalling::Mode::Camera => Mode::Camera,
        signalling::Mode::Film => Mode::Film,
    }
}

fn mode_change(text: &str) -> Result<(u64, Mode), &'static str> {
    let parsed = text.split_once(['=', ':']).and_then(|(frame, name)| {
        Some((frame.trim().parse().ok()?, mode(ValueEnum::from_str(name.trim(), true).ok()?)))
    });
    parsed.ok_or("give a frame and a mode, such as 250=film or 900=camera")
}

pub fn encode(
    job: &Job,
    signalling: &SignallingOptions,
    gcr: bool,
    options: &PalplusOptions,
) -> Result<()> {
    let mut tables = Coefficients::default();
    if let Some(path) = &options.coefficients {
        refuse_same_file(path, &job.output)?;
        tables = Coefficients::read(path)?;
    }
    let source = job.open(Lines625)?;
    let helper = job.system == System::Composite(Palplus);
    let aspect = job.aspect.or(signalling.raw_aspect(Lines625)).unwrap_or_else(|| match helper {
        true if source.display_aspect() > WIDEST_16X9 => Aspect::WiderLetterbox,
        true => Aspect::Letterbox16x9,
        false => source.default_aspect(Lines625),
    });
    let wss = signalling.wss625(Flags { aspect, colour_plus: true, helper, ..Flags::default() })?;
    let (format, framing) =
        if helper { (Format::Letterbox, Aspect::Full16x9) } else { (Format::FullHeight, aspect) };

    // The coding follows b4, even that of a raw word, and b4 follows each change.
    let settings = |mode| {
        let film = if mode == Mode::Film { FILM_BIT } else { 0 };
        Settings {
            format,
            mode,
            wss: wss.map(|word| word & !FILM_BIT | film),
            ghost_reference: gcr,
        }
    };
    let first_mode = match wss {
        Some(word) if word & FILM_BIT != 0 => Mode::Film,
        Some(_) => Mode::Camera,
        None => mode(signalling.mode),
    };
    let change = |schedule: Schedule, &(frame, mode)| schedule.change(frame, settings(mode));
    let schedule = options.mode_at.iter().fold(settings(first_mode).into(), change);

    let model = PalplusEncoder::new(&tables, schedule.clone());
    // Hardware starts from reset, so it cannot know of a change that came before its first frame.
    let first = job.start.saturating_sub(model.reach().past as u64);
    ensure!(
        job.engine().is_none() || !schedule.settling(first, |settings| settings.mode),
        "--start {} is too soon after a change of mode for a hardware engine: start no more than {} \
         frame after the change, or {} or more",
        job.start,
        model.reach().past - 1,
        model.reach().past as u64 + SETTLING_FRAMES,
    );
    let encoder = Encoder {
        model: &model,
        block: &widecast_registry::block("palplus-encoder")?
            .with(Parameters { coefficients: tables }),
        stimulus: &|index, picture| frame_stimulus(index, picture, schedule.at(index)),
    };
    let whole_frames =
        first_mode == Mode::Film || options.mode_at.iter().any(|at| at.1 == Mode::Film);
    let target = Target { paired_rows: !helper, whole_frames, ..Target::new(Lines625, framing) };
    job.encode(encoder, source, target, |pictures| pictures)
}
