//! A signal to read, and the frames that are wanted of it.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, ensure};
use widecast_capture::{Capture, Frame, Hints, Options, links};

use crate::format::Format;
use crate::monitor::{Event, Reporter, WarningKind};

/// A file that holds a composite signal or a studio link. Any path converts to one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recording {
    /// `-` is standard input.
    pub path: PathBuf,
    /// Otherwise the extension says.
    pub format: Option<Format>,
    /// The sample rate of a composite signal. Otherwise its header or its sync pulses say.
    pub rate_hz: Option<f64>,
}

impl<P: AsRef<Path>> From<P> for Recording {
    fn from(path: P) -> Self {
        Self { path: path.as_ref().into(), format: None, rate_hz: None }
    }
}

impl Recording {
    /// The sample rates that can be read.
    pub const RATES_HZ: RangeInclusive<f64> = 10e6..=60e6;

    /// Whether it holds a studio link, and not a composite signal.
    pub fn is_link(&self) -> bool {
        self.link().is_some()
    }

    pub(crate) fn link(&self) -> Option<links::Format> {
        self.format.or_else(|| Format::of_path(&self.path))?.link()
    }

    /// Opens a composite signal, and starts the stage that counts its frames.
    pub(crate) fn capture(&self, reporter: &Reporter) -> Result<Capture> {
        self.capture_with(Options::default(), reporter)
    }

    pub(crate) fn capture_with(&self, options: Options, reporter: &Reporter) -> Result<Capture> {
        let (name, rates) = (self.path.display(), Self::RATES_HZ);
        ensure!(!self.is_link(), "{name} is component video; `widecast encode` makes it composite");
        ensure!(
            self.rate_hz.is_none_or(|rate| rates.contains(&rate)),
            "{name}: --rate must be from {} to {}",
            rates.start(),
            rates.end()
        );
        let hints =
            Hints { format: self.format.and_then(Format::composite), rate_hz: self.rate_hz };
        reporter.tell(Event::Counting("reading", None));
        Capture::open_with(&self.path, hints, options, reporter.warner(WarningKind::Damage))
    }
}

/// The frames that `--start` and `--frames` choose.
pub(crate) fn span(start: u64, frames: Option<u64>) -> Result<Range<u64>> {
    ensure!(frames != Some(0), "--frames must be at least 1");
    Ok(start..start.saturating_add(frames.unwrap_or(u64::MAX)))
}

pub(crate) fn past_the_end(name: &str, count: u64, start: u64) -> Error {
    anyhow!("{name} has {count} frames, so --start {start} is past its end")
}

/// A capture's frames from `lead` before `start`. It is an error if frame `start` is not there.
pub(crate) fn frames_from(
    mut capture: Capture,
    start: u64,
    lead: u64,
) -> impl Iterator<Item = Result<Frame>> {
    let mut count = 0;
    let all = std::iter::from_fn(move || match capture.next() {
        None if count <= start => {
            let error = past_the_end(&capture.description().name, count, start);
            count = u64::MAX;
            Some(Err(error))
        }
        next => {
            count = count.saturating_add(1);
            next
        }
    });
    all.filter(move |frame| frame.as_ref().map_or(true, |frame| frame.index + lead >= start))
}
