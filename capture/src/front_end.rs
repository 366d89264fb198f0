//! The front end: from a file to frames, each with its timing and its signalling.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use widecast_host::output::is_standard_stream;
use widecast_model::slicer::{Receiver, Slicer};
use widecast_spec::levels::Levels;
use widecast_spec::ntsc::Setup;
use widecast_spec::raster::Standard;
use widecast_spec::slicer::Service;
use widecast_spec::system::{Signalling, System};

use crate::echo::Canceller;
use crate::frame::{Frame, Signalled};
use crate::lock::{Framed, Framer, Located, Next, TimeBase, mean, probe, quantile};
use crate::lock::{colour_systems, on_raster_of, recognise, same_colour};
use crate::resample::Resampler;
use crate::source::{self, Format, Tape};
use crate::tbc;

/// What the user knows of a file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// Otherwise the extension says.
    pub format: Option<Format>,
    /// Otherwise the header or the sync pulses say.
    pub rate_hz: Option<f64>,
}

/// What the user asks of the front end.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Takes every frame to have this system's colour. Otherwise its bursts say.
    pub colour: Option<System>,
    /// Only measures the echoes that a ghost-cancellation reference shows.
    pub keep_echoes: bool,
}

/// What holds for a whole capture.
#[derive(Clone, Debug)]
pub struct Description {
    /// The file, as messages name it.
    pub name: String,
    pub format: Format,
    pub standard: Standard,
    /// The plain system of its first frame, which sets the raster.
    pub(crate) system: System,
    /// The sample rate that the user, a header or a sidecar gave.
    pub stated_rate_hz: Option<f64>,
    /// Whether sync points up in the file.
    pub inverted: bool,
    /// The level of black. Always none at 625 lines.
    pub setup: Setup,
    /// Whether a sidecar calls the picture 16:9.
    pub widescreen: bool,
    /// Columns by which the first row of the picture lies to the right, and the change each row.
    pub(crate) misplacement: [f64; 2],
}

impl Description {
    /// The plain system of the first frame, with the set-up that the capture has. Every frame is
    /// put on its raster.
    pub fn system(&self) -> System {
        let mut system = self.system;
        system.setup = self.setup;
        system
    }
}

enum Source {
    Stream(Framer),
    Tbc(Box<tbc::Reader>),
}

/// Slices one service, and holds back the frames that its receiver has yet to decide on. That way
/// a change takes effect on the frame that first carried it.
struct Watcher {
    slicer: Slicer,
    part: fn(&mut Frame) -> &mut Signalled,
    mask: u16,
    receiver: Receiver,
    undecided: usize,
}

impl Watcher {
    fn new(service: Service) -> Self {
        let part: fn(&mut Frame) -> &mut Signalled = match service {
            Service::Wss625 | Service::Wss525 => |frame| &mut frame.wss,
            Service::Id1 => |frame| &mut frame.id1,
        };
        let mask = service.steady_bits();
        Self {
            slicer: Slicer::new(service),
            part,
            mask,
            receiver: Receiver::default(),
            undecided: 0,
        }
    }

    /// Reads the newest frame.
    fn watch(&mut self, frames: &mut VecDeque<Frame>) {
        let Some(frame) = frames.back_mut() else { return };
        let slice =
            |field: usize| self.slicer.slice(&frame.line(*self.slicer.lines().get(field)?)?);
        let fields = [slice(0), slice(1)];
        let reading = fields[0].or(fields[1]).map(|sliced| sliced.word & self.mask);
        let word = self.receiver.push(reading);
        // If the capture ends before the receiver decides, a reading is better than none.
        *(self.part)(frame) = Signalled { fields, word: reading.or(word) };
        self.undecided += 1;
        // One frame without a word is too little to say that the capture starts without any.
        if self.receiver.is_settled() && frame.index > 0 {
            for frame in frames.iter_mut().rev().take(std::mem::take(&mut self.undecided)) {
                (self.part)(frame).word = word;
            }
        }
    }
}

/// A capture, as an iterator over its whole frames.
pub struct Capture {
    description: Description,
    source: Source,
    canceller: Canceller,
    /// The plain system that is locked to, and any that the user chose.
    system: System,
    chosen: Option<System>,
    time_base: TimeBase,
    resampler: Arc<Resampler>,
    watchers: Vec<Watcher>,
    queue: VecDeque<Frame>,
    count: u64,
    /// Lost frames that have yet to be stood in for.
    owed: u64,
    ended: bool,
    warn: Box<dyn FnMut(String) + Send>,
}

impl Capture {
    /// Opens a file, or standard input for `-`, and reads as far as its first whole frame. `warn`
    /// hears of each cut and dropout.
    pub fn open(
        path: &Path,
        hints: Hints,
        warn: impl FnMut(String) + Send + 'static,
    ) -> Result<Self> {
        Self::open_with(path, hints, Options::default(), warn)
    }

    /// The same, with options.
    pub fn open_with(
        path: &Path,
        hints: Hints,
        options: Options,
        warn: impl FnMut(String) + Send + 'static,
    ) -> Result<Self> {
        let name = if is_standard_stream(path) {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        Self::start(path, name.clone(), hints, options, Box::new(warn)).context(name)
    }

    fn start(
        path: &Path,
        name: String,
        hints: Hints,
        options: Options,
        warn: Box<dyn FnMut(String) + Send>,
    ) -> Result<Self> {
        let bytes = source::open_bytes(path)?;
        let Some(format) = hints.format.or_else(|| Format::of_path(path)) else {
            bail!(
                "its name does not say what it holds; give --format u8, s8, u16, s16, wav, flac or tbc"
            );
        };
        let (source, time_base, period, description, setup);
        let describe = |system: System, stated_rate_hz| Description {
            name,
            format,
            standard: system.standard(),
            system,
            stated_rate_hz,
            inverted: false,
            setup: Setup::None,
            widescreen: false,
            misplacement: [0.0; 2],
        };
        if format == Format::Tbc {
            let reader = tbc::Reader::open(path, bytes)?;
            let video = reader.video();
            let system = video.layout.system;
            (period, setup) = (video.period(), Some(video.setup()));
            time_base = TimeBase::new(system, Some(video.scale()), true);
            let rate_hz = hints.rate_hz.or(Some(period * system.line_hz()));
            description = Description {
                widescreen: video.widescreen,
                misplacement: video.misplacement(),
                ..describe(system, rate_hz)
            };
            source = Source::Tbc(Box::new(reader));
        } else {
            let (samples, header_hz) = source::open(bytes, format)?;
            ensure!(
                header_hz != Some(0) || hints.rate_hz.is_some(),
                "its header gives a sample rate of zero; give the true one with --rate"
            );
            let mut tape = Tape::new(samples);
            let probed = probe(&mut tape)?;
            let system = System::usual(probed.standard);
            (period, setup) = (probed.period, (system.setup == Setup::None).then_some(Setup::None));
            let rate_hz = stated_rate(hints.rate_hz, header_hz, period * system.line_hz())?;
            time_base = TimeBase::new(system, format.scale(system.standard()), false);
            description = Description { inverted: probed.inverted, ..describe(system, rate_hz) };
            source = Source::Stream(Framer::new(tape, probed));
        }
        let system = description.system;
        let chosen = |row: &System| options.colour.is_some_and(|given| same_colour(&given, row));
        let step = period / description.system.raster.line_samples as f64;
        let mut capture = Self {
            description,
            source,
            canceller: Canceller::new(system.standard(), !options.keep_echoes),
            system,
            chosen: colour_systems(system.standard()).find(chosen),
            time_base,
            resampler: Arc::new(Resampler::new(step)),
            watchers: watchers(&system),
            queue: VecDeque::new(),
            count: 0,
            owed: 0,
            ended: false,
            warn,
        };
        capture.fill()?;
        let first = capture.queue.front().context("it is cut short: it holds no whole frame")?;
        capture.description.setup = setup.unwrap_or_else(|| find_setup(first));
        Ok(capture)
    }

    pub fn description(&self) -> &Description {
        &self.description
    }

    /// The frame that comes next. There is one until the first has been taken.
    pub fn peek(&self) -> Option<&Frame> {
        self.queue.front()
    }

    /// Reads until the oldest frame's signalling is decided.
    fn fill(&mut self) -> Result<()> {
        while !self.ended
            && (self.queue.is_empty()
                || self.watchers.iter().any(|w| w.undecided >= self.queue.len()))
        {
            if self.owed > 0 {
                self.owed -= 1;
                self.push(None, true);
                continue;
            }
            let next = self.canceller.next(|| match &mut self.source {
                Source::Stream(framer) => framer.next(),
                Source::Tbc(reader) => reader.next(),
            })?;
            let (name, index) = (self.description.name.clone(), self.count);
            let warning = match next {
                Next::Frame(framed, fault) => {
                    self.follow_colour(&framed);
                    let located = self.time_base.locate(framed);
                    self.push(Some(located), fault.is_some());
                    fault.map(|fault| format!("frame {index} is damaged: {fault}"))
                }
                Next::Gap(0, cause) => Some(format!("a cut before frame {index}: {cause}")),
                Next::Gap(frames, cause) => {
                    self.owed = frames;
                    Some(format!(
                        "frame {index} is lost: {cause}, so {frames} blank frames stand in"
                    ))
                }
                Next::End(rest) => {
                    self.ended = true;
                    rest.filter(|_| index > 0)
                }
            };
            warning.into_iter().for_each(|warning| (self.warn)(format!("{name}: {warning}")));
        }
        Ok(())
    }

    /// Takes up a frame's colour system. Only the first frame can bring a raster with it.
    fn follow_colour(&mut self, framed: &Framed) {
        let found = self.chosen.or_else(|| recognise(framed, &self.system));
        let Some(found) = found.filter(|found| !same_colour(found, &self.system)) else { return };
        if self.count == 0 {
            let samples = framed.starts[found.standard().lines()] - framed.starts[0];
            self.resampler =
                Arc::new(Resampler::new(samples / found.raster.frame_samples() as f64));
            (self.description.system, self.watchers) = (found, watchers(&found));
        }
        self.system = on_raster_of(found, &self.description.system);
        self.time_base.set_system(self.system);
    }

    fn push(&mut self, located: Option<Located>, damaged: bool) {
        self.queue.push_back(Frame {
            standard: self.description.standard,
            system: self.system,
            echoes: self.canceller.echoes(),
            index: self.count,
            wss: Signalled::default(),
            id1: Signalled::default(),
            damaged,
            colour_frame: located
                .as_ref()
                .map_or_else(|| self.time_base.advance(), |l| l.colour_frame),
            located,
            resampler: self.resampler.clone(),
        });
        self.count += 1;
        self.watchers.iter_mut().for_each(|watcher| watcher.watch(&mut self.queue));
    }
}

impl Iterator for Capture {
    type Item = Result<Frame>;

    fn next(&mut self) -> Option<Result<Frame>> {
        if let Err(error) = self.fill() {
            self.ended = true;
            return Some(Err(error.context(self.description.name.clone())));
        }
        self.queue.pop_front().map(Ok)
    }
}

fn watchers(system: &System) -> Vec<Watcher> {
    let services: &[Service] = match system.signalling {
        Signalling::Wss625 => &[Service::Wss625],
        Signalling::Wss525 => &[Service::Wss525, Service::Id1],
        _ => &[],
    };
    services.iter().map(|&service| Watcher::new(service)).collect()
}

/// The user's rate, which must fit the signal, or else the header's if it does. Headers often
/// hold kilohertz, since FLAC cannot state a video rate.
fn stated_rate(user_hz: Option<f64>, header_hz: Option<u32>, found_hz: f64) -> Result<Option<f64>> {
    let fits = |rate_hz: &f64| (rate_hz / found_hz - 1.0).abs() < 0.05;
    if let Some(rate_hz) = user_hz {
        ensure!(
            fits(&rate_hz),
            "--rate {rate_hz} does not fit its sync pulses, which give about {found_hz:.0} Hz"
        );
    }
    let header = header_hz.into_iter().flat_map(|hz| [f64::from(hz), f64::from(hz) * 1e3]);
    Ok(user_hz.into_iter().chain(header).find(fits))
}

/// NTSC has set-up unless a good part of the picture, or the half line after it, is at blanking.
fn find_setup(frame: &Frame) -> Setup {
    const BLOCK: usize = 48;
    let levels = Levels::NTSC;
    let blocks = |line: usize, end: usize| {
        let codes = frame.line(line).unwrap_or_default();
        let level =
            |block: &[i16]| mean(block.iter().map(|&code| f64::from(code - levels.blanking)));
        codes
            .get(160..end * codes.len() / 910)
            .unwrap_or_default()
            .chunks_exact(BLOCK)
            .map(level)
            .collect::<Vec<_>>()
    };
    let half_line = mean(blocks(263, 420));
    let darkest = quantile((23..=262).flat_map(|line| blocks(line, 870)), 0.01);
    let ire = levels.codes_per_ire();
    let pedestal = (6.0..9.0).contains(&(half_line / ire)) || half_line.min(darkest) > 3.0 * ire;
    if pedestal { Setup::Ire7_5 } else { Setup::None }
}
