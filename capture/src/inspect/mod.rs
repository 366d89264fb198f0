//! What a capture is, what it signals, and how it measures up to the standards.

mod guesses;
mod measure;
mod plots;
mod report;
mod text;
mod trace;
mod words;

use std::fmt;

use anyhow::Result;
pub use guesses::Guessed;
use guesses::Survey;
pub use measure::Measurement;
use measure::Meter;
use serde::Serialize;
use widecast_model::codec::run_all;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::system::System as Row;
use widecast_spec::wss625::Aspect;

use crate::decode::{Decoder, Settings, System};
pub use crate::echo::Echo;
use crate::frame::{ChromaGain, Frame};
use crate::front_end::{Capture, Description};
use crate::lock::{Located, SyncShape};

/// The report shows the middle one of this many frames, which its decoder can comb.
const SHOWN_FRAMES: usize = 5;

/// The word that a frame's first field carries, before any debouncing.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Reading {
    pub frame: u64,
    pub word: Option<u16>,
}

/// What the receiver acts on from a frame onward.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Change {
    pub frame: u64,
    #[serde(serialize_with = "named")]
    pub system: Row,
    pub aspect: Option<&'static str>,
    pub wss: Option<u16>,
    pub id1: Option<u16>,
    /// The flags in plain words.
    pub meaning: String,
}

fn named<S: serde::Serializer>(system: &Row, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(system.name)
}

/// All that `inspect` finds. It serialises as the `--json` object, and displays as plain words.
#[derive(Serialize)]
pub struct Inspection {
    pub lines: usize,
    /// The system of the most frames.
    #[serde(serialize_with = "named")]
    pub system: Row,
    pub sample_rate: u64,
    pub frames: u64,
    pub format: &'static str,
    /// `interlaced`, or `progressive` if each field is a picture.
    pub scan: &'static str,
    pub colour: bool,
    /// The field of the colour sequence that the first frame starts with, from 1.
    pub first_field: usize,
    pub damaged_frames: Vec<u64>,
    /// Frames whose ghost-cancellation reference could be read, and those in which it shows echoes.
    pub reference_frames: u64,
    pub echoed_frames: u64,
    /// Those of the first such frame.
    pub echoes: Vec<Echo>,
    /// What EDTV-II shows of the choices that its texts leave open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edtv2: Option<Guessed>,
    pub changes: Vec<Change>,
    pub measurements: Vec<Measurement>,
    pub wss: Vec<Reading>,
    /// Empty at 625 lines.
    pub id1: Vec<Reading>,
    #[serde(skip)]
    description: Description,
    #[serde(skip)]
    levels_from_sync: bool,
    /// The first that was shallow or busy.
    #[serde(skip)]
    odd_sync: Option<SyncShape>,
    #[serde(skip)]
    shown: Vec<Frame>,
}

/// The frame that the report shows.
struct Shown {
    index: u64,
    /// With the raster that the signal is on.
    system: Row,
    signal: SignalFrame,
    picture: Picture,
    aspect: Aspect,
}

impl Inspection {
    /// Reads a capture to its end. `progress` hears of each frame.
    pub fn of(capture: Capture, mut progress: impl FnMut()) -> Result<Self> {
        let description = capture.description().clone();
        let (mut meter, mut survey) = (Meter::new(&description), Survey::default());
        let mut inspection = Self {
            lines: description.standard.lines(),
            system: description.system,
            sample_rate: 0,
            frames: 0,
            format: if description.cvbs { "cvbs" } else { description.format.name() },
            scan: if description.progressive { "progressive" } else { "interlaced" },
            colour: false,
            first_field: capture.peek().map_or(0, |frame| 2 * frame.colour_frame) + 1,
            damaged_frames: Vec::new(),
            reference_frames: 0,
            echoed_frames: 0,
            echoes: Vec::new(),
            edtv2: None,
            changes: Vec::new(),
            measurements: Vec::new(),
            wss: Vec::new(),
            id1: Vec::new(),
            description,
            levels_from_sync: false,
            odd_sync: None,
            shown: Vec::new(),
        };
        let mut counts: Vec<_> = Row::ALL.iter().map(|&row| (row, 0)).collect();
        for frame in capture {
            let frame = frame?;
            let system = System::of(&frame, inspection.description.setup);
            let row = system.row_for(&frame);
            // A frame without colour says little of the system, unless all are so.
            let weight: u128 =
                if frame.lock().is_some_and(|lock| lock.burst.is_some()) { 1 << 64 } else { 1 };
            counts.iter_mut().filter(|(known, _)| *known == row).for_each(|(_, n)| *n += weight);
            meter.add(&frame, system);
            if system == System::Edtv2 {
                survey.add(&frame);
            }
            inspection.add(frame, row);
            progress();
        }
        inspection.system = counts.iter().max_by_key(|(_, count)| count).map_or(Row::PAL, |c| c.0);
        inspection.sample_rate = meter.sample_rate_hz().round() as u64;
        inspection.edtv2 = survey.finish();
        inspection.measurements = meter.finish();
        Ok(inspection)
    }

    fn add(&mut self, frame: Frame, system: Row) {
        let index = frame.index;
        let reading = |signalled: crate::Signalled| Reading {
            frame: index,
            word: signalled.fields[0].map(|sliced| sliced.word),
        };
        self.frames += 1;
        self.wss.push(reading(frame.wss));
        self.id1.extend((frame.standard == Standard::Lines525).then(|| reading(frame.id1)));
        self.damaged_frames.extend(frame.damaged.then_some(index));
        if let Some(Located { lock, sync, .. }) =
            frame.timed().filter(|_| !frame.damaged || index == 0)
        {
            self.odd_sync = self.odd_sync.or(Some(*sync).filter(|it| it.busy || it.is_shallow()));
            self.colour |= lock.burst.is_some();
            self.levels_from_sync |= lock.levels_from_sync;
        }
        if let Some(echoes) = &frame.echoes {
            self.reference_frames += 1;
            self.echoed_frames += u64::from(!echoes.is_empty());
            if self.echoes.is_empty() {
                self.echoes = echoes.iter().map(Echo::rounded).collect();
            }
        }
        let (wss, id1) = (frame.wss.word, frame.id1.word);
        if self
            .changes
            .last()
            .is_none_or(|last| (last.wss, last.id1, last.system) != (wss, id1, system))
        {
            let (aspect, meaning) = (frame.aspect().map(Aspect::name), words::meaning(&frame));
            self.changes.push(Change { frame: index, system, aspect, wss, id1, meaning });
        }
        // Recordings often open in black, so later frames take over, up to the tenth second.
        if matches!(index, 25 | 250) && !frame.damaged {
            self.shown.clear();
        }
        if self.shown.len() < SHOWN_FRAMES {
            self.shown.push(frame);
        }
    }

    /// One self-contained HTML page.
    pub fn report(mut self) -> Result<String> {
        let frames = std::mem::take(&mut self.shown);
        let middle = frames.len() / 2;
        let (index, (signal, _)) =
            (frames[middle].index, frames[middle].signal(ChromaGain::AsRecorded));
        let system = frames[middle].system;
        let decoder = Decoder::new(&self.description, &frames[middle], Settings::default());
        let mut decoded = run_all(&decoder, frames).swap_remove(middle);
        let picture = decoded.pictures.swap_remove(0);
        report::page(&self, &Shown { index, system, signal, picture, aspect: decoded.aspect })
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::write(self, f)
    }
}
