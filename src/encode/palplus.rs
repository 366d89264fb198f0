//! PALplus, and PAL with Colour Plus alone.

use anyhow::{Result, ensure};
use widecast_media::fit::Target;
use widecast_model::codec::Codec;
use widecast_model::palplus::{PalplusEncoder, Schedule};
use widecast_registry::Parameters;
use widecast_registry::ports::palplus::Palplus;
use widecast_spec::palplus::{Format, Mode, SETTLING_FRAMES, Settings};
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::System;
use widecast_spec::wss625::{Aspect, Flags};

use super::job::{Destination, Encoder, Job};
use super::signalling;
use crate::engine::Engine;
use crate::input::Input;

/// The widest source that is still called 16:9 (BT.1197 Appendix 4, 1).
const WIDEST_16X9: f64 = 1.90;
/// b4 of the word on line 23.
const FILM_BIT: u16 = 1 << 4;

pub(super) fn encode(
    job: &Job<'_>,
    input: Input,
    system: System,
    to: Destination<'_, SignalFrame>,
) -> Result<u64> {
    let (options, helper, standard) = (job.options, system.has_helpers(), system.standard());
    let source = job.open(input, system)?;
    let aspect = signalling::asked_aspect(job, system).unwrap_or_else(|| match helper {
        true if source.display_aspect() > WIDEST_16X9 => Aspect::WiderLetterbox,
        true => Aspect::Letterbox16x9,
        false => source.default_aspect(standard),
    });
    let flags = Flags { aspect, colour_plus: true, helper, ..Flags::default() };
    let wss = signalling::wss625(job, flags)?;
    let (format, framing) =
        if helper { (Format::Letterbox, Aspect::Full16x9) } else { (Format::FullHeight, aspect) };

    // The coding follows b4, even that of a raw word, and b4 follows each change.
    let settings = |mode| {
        let film = if mode == Mode::Film { FILM_BIT } else { 0 };
        Settings {
            format,
            mode,
            wss: wss.map(|word| word & !FILM_BIT | film),
            ghost_reference: options.gcr,
        }
    };
    let first_mode = match wss {
        Some(word) if word & FILM_BIT != 0 => Mode::Film,
        Some(_) => Mode::Camera,
        None => options.mode,
    };
    let change = |schedule: Schedule, &(frame, mode)| schedule.change(frame, settings(mode));
    let schedule = options.mode_at.iter().fold(settings(first_mode).into(), change);

    let parameters = Parameters::new(options.coefficients.clone());
    let model = PalplusEncoder::new(&parameters.coefficients, schedule.clone());
    // Hardware starts from reset, so it cannot know of a change that came before its first frame.
    ensure!(
        options.engine == Engine::Model
            || !schedule.settling(job.first_for(&model), |settings| settings.mode),
        "--start {} is too soon after a change of mode for a hardware engine: start no more than {} \
         frame after the change, or {} or more",
        options.start,
        model.reach().past - 1,
        model.reach().past as u64 + SETTLING_FRAMES,
    );
    let whole_frames =
        first_mode == Mode::Film || options.mode_at.iter().any(|at| at.1 == Mode::Film);
    let target = Target { paired_rows: !helper, whole_frames, ..Target::new(standard, framing) };
    let encoder = Encoder { model, adapter: Palplus { system, schedule, parameters } };
    job.composite(encoder, (source, target), |pictures| pictures, to)
}
