//! PALplus, and PAL with Colour Plus alone.

use anyhow::{Result, ensure};
use widecast_media::fit::Target;
use widecast_model::codec::{Codec, Reach, Window};
use widecast_model::palplus::{PalplusEncoder, Schedule};
use widecast_registry::Parameters;
use widecast_registry::ports::palplus::Palplus;
use widecast_spec::palplus::{Format, Mode, SETTLING_FRAMES, Settings};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::system::System;
use widecast_spec::wss625::Flags;

use super::job::{Destination, Encoder, FILM_BIT, Job};
use super::signalling::{Shot, Signaller, shots};
use crate::engine::Engine;
use crate::input::Input;

/// The encoder, with a word for each picture.
struct Signalled(PalplusEncoder);

impl Codec for Signalled {
    type Input = (Picture, Option<u16>);
    type Prepared = (<PalplusEncoder as Codec>::Prepared, Option<u16>);
    type Output = SignalFrame;

    fn reach(&self) -> Reach {
        self.0.reach()
    }

    fn prepare(&self, index: u64, (picture, wss): Self::Input) -> Self::Prepared {
        (self.0.prepare(index, picture), wss)
    }

    fn finish(&self, index: u64, window: &Window<'_, Self::Prepared>) -> SignalFrame {
        let pictures = window.filter_map(|(picture, _)| Some(picture)).expect("each has a picture");
        self.0.signalled(index, &pictures, window.current().1)
    }
}

pub(super) fn encode(
    job: &Job<'_>,
    input: Input,
    system: System,
    to: Destination<'_, SignalFrame>,
) -> Result<u64> {
    let (options, helper, standard) = (job.options, system.has_helpers(), system.standard());
    let source = job.open(input, system)?;
    let format = if helper { Format::Letterbox } else { Format::FullHeight };
    // The coding follows b4, even that of a raw word, and b4 follows each change.
    let settings = |mode| Settings { format, mode, wss: None, ghost_reference: options.gcr };
    let first_mode = if job.is_film() { Mode::Film } else { Mode::Camera };
    let change = |schedule: Schedule, &(frame, mode)| schedule.change(frame, settings(mode));
    let schedule = options.mode_at.iter().fold(settings(first_mode).into(), change);

    let tables = options.coefficients.clone().unwrap_or_default();
    let tables = if options.no_colour_plus { tables.without_colour_plus() } else { tables };
    let model = Signalled(PalplusEncoder::new(&tables, schedule.clone()));
    let first = job.first_for(&model);
    // Hardware starts from reset, so it cannot know of a change that came before its first frame.
    ensure!(
        options.engine == Engine::Model || !schedule.settling(first, |settings| settings.mode),
        "--start {} is too soon after a change of mode for a hardware engine: start no more than {} \
         frame after the change, or {} or more",
        options.start,
        model.reach().past - 1,
        model.reach().past as u64 + SETTLING_FRAMES,
    );
    let whole_frames = job.is_film() || options.mode_at.iter().any(|at| at.1 == Mode::Film);
    let framing = job.framer.framing(&source.shape(standard));
    let target = Target { paired_rows: !helper, whole_frames, ..Target::new(standard, framing) };

    let coding = Flags { colour_plus: !options.no_colour_plus, helper, ..Flags::default() };
    let mut signaller = Signaller::new(job);
    let signalled = |(index, shot): (u64, Result<Shot>)| {
        let (mut shot, is_film) = (shot?, schedule.at(index).mode == Mode::Film);
        shot.is_video &= is_film;
        let wss = signaller.wss625(&shot, coding)?;
        let film = if is_film { FILM_BIT } else { 0 };
        Ok((shot.framed.picture, wss.map(|word| word & !FILM_BIT | film)))
    };
    let clip = job.clip(source, target, first, |pictures| {
        (first..).zip(shots(pictures, job.framer, whole_frames && !job.is_pattern)).map(signalled)
    });
    let parameters = Parameters::new(Some(tables));
    let encoder =
        Encoder { model, adapter: Palplus { system, schedule: schedule.clone(), parameters } };
    job.deliver(system, framing, to, |write| job.run(encoder, clip, |frame| write(frame.into())))
}
