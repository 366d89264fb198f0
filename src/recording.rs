//! A signal to read, and the frames that are wanted of it.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, ensure};
use widecast_capture::names::Names;
use widecast_capture::{Capture, Frame, Hints, Options, links};
use widecast_host::output::refuse_same_file;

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
    /// Leaves the dropouts that a sidecar lists as they are. Otherwise they are concealed.
    pub keep_dropouts: bool,
}

impl<P: AsRef<Path>> From<P> for Recording {
    fn from(path: P) -> Self {
        Self { path: path.as_ref().into(), format: None, rate_hz: None, keep_dropouts: false }
    }
}

impl Recording {
    /// The sample rates that can be read.
    pub const RATES_HZ: RangeInclusive<f64> = 10e6..=60e6;

    /// Whether it holds a studio link, and not a composite signal.
    pub fn is_link(&self) -> bool {
        self.link().is_some()
    }

    /// Fails if writing `output` would replace the recording or a file that belongs to it, or be
    /// taken for one.
    #[doc(hidden)]
    pub fn refuse_as_output(&self, output: &Path) -> Result<()> {
        refuse_same_file(&self.path, output)?;
        let parts = match self.format.or_else(|| Format::of_path(&self.path)) {
            Some(Format::Tbc) => Names::of_tbc(&self.path).all(),
            Some(Format::Cvbs) => Names::of_cvbs(&self.path).all(),
            _ => [self.path.with_extension("pcm")].into_iter().filter(|it| it.exists()).collect(),
        };
        // Only the sound may be supplied later.
        let claimed = |part: &Path| {
            let is_sound = Format::of_path(part) == Some(Format::Wav);
            refuse_same_file(part, output).is_err() || !is_sound && same_name(part, output)
        };
        ensure!(
            !parts.iter().any(|part| claimed(part)),
            "{} belongs to the input {}: choose another name for the output",
            output.display(),
            self.path.display()
        );
        Ok(())
    }

    pub(crate) fn link(&self) -> Option<links::Format> {
        self.format.or_else(|| Format::of_path(&self.path))?.link()
    }

    /// Opens a composite signal, and starts the stage that counts its frames.
    pub(crate) fn capture(&self, reporter: &Reporter) -> Result<Capture> {
        self.capture_with(Options::default(), reporter)
    }

    pub(crate) fn capture_with(
        &self,
        mut options: Options,
        reporter: &Reporter,
    ) -> Result<Capture> {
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
        options.cvbs = self.format == Some(Format::Cvbs);
        options.keep_dropouts = self.keep_dropouts;
        Capture::open_with(&self.path, hints, options, reporter.warner(WarningKind::Damage))
    }
}

/// Whether two paths name one place, whether or not a file is there.
pub(crate) fn same_name(a: &Path, b: &Path) -> bool {
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    place(a).is_some_and(|a| Some(a) == place(b))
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
    let failed = capture.go_towards(start.saturating_sub(lead)).err();
    let mut count = capture.frames_gone();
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
    failed
        .map(Err)
        .into_iter()
        .chain(all)
        .filter(move |frame| frame.as_ref().map_or(true, |frame| frame.index + lead >= start))
}
