//! The front end: from a file to frames, each with its timing and its signalling.

mod feed;
mod index;
mod seek;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use widecast_host::output::is_standard_stream;
use widecast_spec::ntsc::Setup;
use widecast_spec::raster::Standard;
use widecast_spec::slicer::Service;
use widecast_spec::system::{Signalling, System};

use self::feed::{Feed, Finder, Source};
use crate::echo::{Canceller, Echoes};
use crate::frame::{Frame, Part, Signalled};
use crate::lock::{Field, Framed, Framer, Located, Next, TimeBase, probe};
use crate::lock::{colour_systems, on_raster_of, recognise, same_colour};
use crate::open::{Contents, Opened, open};
use crate::resample::Resampler;
use crate::setup;
use crate::source::{Format, Tap, Tape};
use crate::tbc::{self, Records};
use crate::watcher::{MOST_BLANK, Watcher};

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
    /// Reads the file as the CVBS file format, whatever its name.
    pub cvbs: bool,
    /// Leaves the dropouts that a sidecar lists as they are.
    pub keep_dropouts: bool,
    /// Keeps a stream's samples for an ADC to take.
    #[doc(hidden)]
    pub keep_samples: bool,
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
    /// Whether each field is a whole picture of 288 or 240 rows, as from a console.
    pub progressive: bool,
    /// Columns by which the first row of the picture lies to the right, and the change each row.
    pub(crate) misplacement: [f64; 2],
    /// Whether it is in the CVBS file format. If so, `format` is only the nearest.
    pub(crate) cvbs: bool,
    records: Option<Arc<Records>>,
    lead_s: f64,
}

#[doc(hidden)]
impl Description {
    /// What a sidecar says of each field.
    pub fn records(&self) -> Option<&Arc<Records>> {
        self.records.as_ref()
    }

    /// How much of the file lies before frame 0.
    pub fn lead_s(&self) -> f64 {
        self.lead_s
    }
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

/// A capture, as an iterator over its whole frames.
pub struct Capture {
    description: Description,
    /// Its file, and what an index of that must agree with.
    path: Option<PathBuf>,
    identity: String,
    feed: Feed,
    /// Those of the latest frame.
    echoes: Echoes,
    tap: Option<Tap>,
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
    /// Samples in a line, for which the resampler is made.
    period: f64,
    /// What was wrong with the last frame. A run of the same fault is told of once.
    last_fault: Option<String>,
    /// Whether any frame has had a signal.
    opened: bool,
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
        mut warn: Box<dyn FnMut(String) + Send>,
    ) -> Result<Self> {
        let mut doubt = |doubt| warn(format!("{name}: {doubt}"));
        let Opened { contents, format, cvbs } = open(path, hints.format, options.cvbs, &mut doubt)?;
        let (source, time_base, period, description, setup);
        let tap =
            (options.keep_samples && matches!(contents, Contents::Stream(..))).then(Tap::default);
        let describe = |system: System, stated_rate_hz| Description {
            name,
            format,
            standard: system.standard(),
            system,
            stated_rate_hz,
            inverted: false,
            setup: Setup::None,
            widescreen: false,
            progressive: false,
            misplacement: [0.0; 2],
            cvbs,
            records: None,
            lead_s: 0.0,
        };
        match contents {
            Contents::Fields(stored) => {
                let records = Some(stored.records.clone());
                let stored =
                    if options.keep_dropouts { *stored } else { stored.with_dropouts_concealed() };
                let reader = tbc::Reader::new(stored);
                let video = reader.video();
                let system = video.layout.system;
                (period, setup) = (video.period(), Some(video.setup()));
                time_base = TimeBase::new(system, Some(video.scale()), true);
                description = Description {
                    widescreen: video.widescreen,
                    records,
                    ..describe(system, hints.rate_hz)
                };
                source = Source::Tbc(Box::new(reader));
            }
            Contents::Stream(samples, header_hz) => {
                ensure!(
                    header_hz != Some(0) || hints.rate_hz.is_some(),
                    "its header gives a sample rate of zero; give the true one with --rate"
                );
                let mut tape = Tape::new(tap.iter().fold(samples, |samples, tap| tap.on(samples)));
                let probed = probe(&mut tape)?;
                let system = System::usual(probed.standard);
                (period, setup) = (probed.period, None);
                let rate_hz = stated_rate(hints.rate_hz, header_hz, period * system.line_hz())?;
                time_base =
                    TimeBase::new(system, format.scale(system.standard()).filter(|_| !cvbs), false);
                description = Description {
                    inverted: probed.inverted,
                    progressive: probed.progressive,
                    ..describe(system, rate_hz)
                };
                source = Source::Stream(Box::new(Framer::new(tape, probed, rate_hz)));
            }
        }
        let system = description.system;
        let chosen = |row: &System| options.colour.is_some_and(|given| same_colour(&given, row));
        let step = period / description.system.raster.line_samples as f64;
        let Options { colour, keep_echoes, keep_dropouts, .. } = options;
        let (bytes, colour) = (path.metadata().map_or(0, |it| it.len()), colour.map(|it| it.name));
        let read_as = (format.name(), hints.rate_hz, colour, keep_echoes, keep_dropouts);
        let mut capture = Self {
            description,
            path: (!is_standard_stream(path)).then(|| path.into()),
            identity: format!("{bytes} bytes, {period} samples a line, read as {read_as:?}"),
            feed: Feed::new(source, Canceller::new(system.standard(), !keep_echoes)),
            echoes: None,
            tap,
            system,
            chosen: colour_systems(system.standard()).find(chosen),
            time_base,
            resampler: Arc::new(Resampler::new(step)),
            watchers: watchers(&system),
            queue: VecDeque::new(),
            count: 0,
            owed: 0,
            period,
            last_fault: None,
            opened: false,
            ended: false,
            warn,
        };
        capture.fill()?;
        let Self { description, queue, feed, .. } = &mut capture;
        let Finder { source, .. } = feed.finder.as_ref().expect("it does not run ahead yet");
        let first = queue.iter().find(|frame| frame.lock().is_some()).or(queue.front());
        let first = first.context("it is cut short: it holds no whole frame")?;
        if description.standard == Standard::Lines525 {
            description.setup = setup::find(first, setup);
        }
        let lines = description.standard.lines() as f64;
        let lead_lines = match source {
            Source::Stream(framer) => framer.lines_to_first_end() - lines,
            Source::Tbc(_) => queue[0].origin[0].unwrap_or(0) as f64 * lines / 2.0,
        };
        description.lead_s = lead_lines.max(0.0) / description.system.line_hz();
        // The rows have now been seen, and may not be as the sidecar said.
        if let Source::Tbc(reader) = source {
            let video = reader.video();
            description.misplacement = video.misplacement();
            description
                .stated_rate_hz
                .get_or_insert(video.period() * video.layout.system.line_hz());
        }
        Ok(capture)
    }

    pub fn description(&self) -> &Description {
        &self.description
    }

    pub(crate) fn tap(&self) -> Option<Tap> {
        self.tap.clone()
    }

    /// The file's samples in a line, of late.
    pub(crate) fn line_samples(&self) -> f64 {
        self.period
    }

    /// The frame that comes next. There is one until the first has been taken.
    pub fn peek(&self) -> Option<&Frame> {
        self.queue.front()
    }

    /// Whether the oldest frame waits for those after it: for its signalling to be decided, or
    /// because the capture opens with padding.
    fn waits(&self) -> bool {
        let held = self.queue.len();
        held == 0
            || self.watchers.iter().any(|watcher| watcher.undecided >= held)
            || (!self.opened && held < MOST_BLANK)
    }

    fn fill(&mut self) -> Result<()> {
        while !self.ended && self.waits() {
            if self.owed > 0 {
                self.owed -= 1;
                let frame = Frame { colour_frame: self.time_base.advance(), ..self.frame(None) };
                self.push(frame, true);
                continue;
            }
            let next;
            (next, self.echoes) = self.feed.next()?;
            let (name, index) = (self.description.name.clone(), self.count);
            let warning = match next {
                Next::Frame(framed, fault) => {
                    self.follow_colour(&framed);
                    let located = self.time_base.locate(framed);
                    let frame = if located.spliced || located.framed.lacks_a_field() {
                        let blanking = located.blanking[0] as i16;
                        self.frame_of(located.framed.split(self.description.standard, blanking))
                    } else {
                        self.frame(Some(located))
                    };
                    self.push_damaged(frame, fault)
                }
                Next::Fields(fields, fault) => {
                    if let Some(framed) = fields.iter().find_map(|field| field.framed.as_ref()) {
                        self.follow_colour(framed);
                    }
                    self.time_base.advance();
                    let frame = self.frame_of(fields);
                    self.push_damaged(frame, fault)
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

    /// Takes up a frame's colour system. Only the first with a signal can bring a raster with it.
    fn follow_colour(&mut self, framed: &Framed) {
        let found = self.chosen.or_else(|| recognise(framed, &self.system));
        let Some(found) = found.filter(|found| !same_colour(found, &self.system)) else { return };
        if !self.opened {
            let samples = framed.starts[found.standard().lines()] - framed.starts[0];
            self.resampler =
                Arc::new(Resampler::new(samples / found.raster.frame_samples() as f64));
            (self.description.system, self.watchers) = (found, watchers(&found));
            self.queue.iter_mut().for_each(|frame| frame.system = found);
            self.watchers.iter_mut().for_each(|watcher| watcher.undecided = self.queue.len());
        }
        self.system = on_raster_of(found, &self.description.system);
        self.time_base.set_system(self.system);
    }

    fn frame(&mut self, located: Option<Located>) -> Frame {
        let system = self.system;
        // The recording may open at the wrong speed.
        let period = located.as_ref().map_or(self.period, |located| located.lock.period);
        if (period / self.period - 1.0).abs() > 0.01 {
            self.resampler = Arc::new(Resampler::new(period / system.raster.line_samples as f64));
            self.period = period;
        }
        Frame {
            grid: Default::default(),
            crc: Default::default(),
            standard: self.description.standard,
            system,
            echoes: self.echoes.clone(),
            index: self.count,
            wss: Signalled::default(),
            id1: Signalled::default(),
            damaged: false,
            colour_frame: located.as_ref().map_or(0, |located| located.colour_frame),
            origin: located.as_ref().map_or([None; 2], |located| located.framed.origin),
            located,
            apart: None,
            resampler: self.resampler.clone(),
        }
    }

    fn frame_of(&mut self, fields: Vec<Field>) -> Frame {
        let origin = match &fields[..] {
            [lone] if lone.second => [None, lone.origin],
            fields => [0, 1].map(|n| fields.get(n)?.origin),
        };
        let part = |Field { framed, second, .. }| {
            let located = framed.map(|framed| self.time_base.locate_alone(framed));
            Part { frame: self.frame(located), second }
        };
        let parts: Vec<Part> = fields.into_iter().map(part).collect();
        let colour_frame = parts[0].frame.colour_frame;
        let apart = parts.iter().any(|part| part.frame.lock().is_some()).then_some(parts);
        Frame { origin, colour_frame, apart, ..self.frame(None) }
    }

    /// Gives the warning, if one is due.
    fn push_damaged(&mut self, frame: Frame, fault: Option<String>) -> Option<String> {
        let (index, again) = (frame.index, fault == self.last_fault);
        self.push(frame, fault.is_some());
        self.last_fault = fault;
        let fault = self.last_fault.as_ref().filter(|_| !again)?;
        Some(format!("frame {index} is damaged: {fault}"))
    }

    fn push(&mut self, frame: Frame, damaged: bool) {
        self.opened |= frame.lock().is_some();
        self.queue.push_back(Frame { damaged, ..frame });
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
