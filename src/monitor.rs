//! Progress and warnings, as values.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;

/// A worn tape has no end of warnings, and memory must not grow with its length.
const KEPT_WARNINGS: usize = 100;

/// What a job gives when it succeeds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    pub value: T,
    /// The first 100. A [`Monitor`] hears of all.
    pub warnings: Vec<Warning>,
}

/// Something that did not stop a job, but that its user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    pub kind: WarningKind,
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A cut or a dropout in a composite signal, or a damaged video file.
    Damage,
    /// The first error in a studio link.
    LinkError,
    /// The pictures change shape, and their file has only one.
    ShapeChange,
    /// Samples are beyond the range of the output's format.
    Clipping,
    /// An input is shorter or longer than what was wanted of it.
    Length,
    /// Receivers will not make of the signalling what might be expected.
    Signalling,
    /// A block's test vectors are left out, or leave an output unexercised.
    Vectors,
    /// A board's constraints name a pin that no design has.
    Constraints,
    /// A stimulus has a column that names no port.
    Stimulus,
}

/// What a [`Monitor`] hears. Each stage of a job lasts until the next, or until `Finished`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A stage of unknown length starts.
    Working(&'a str),
    /// A stage that counts frames starts, with about how many there will be.
    Counting(&'a str, Option<u64>),
    /// One more frame is done.
    Frame,
    Warning(&'a Warning),
    /// The job has ended, well or badly.
    Finished,
}

/// A callback for progress and warnings. The default does nothing.
///
/// ```
/// use widecast::{EncodeOptions, Event, Input, Monitor, Pattern, System};
///
/// let (sender, ticks) = std::sync::mpsc::channel();
/// let mut options = EncodeOptions::default();
/// options.frames = Some(3);
/// options.monitor = Monitor::new(move |event| {
///     if let Event::Frame = event {
///         sender.send(()).unwrap();
///     }
/// });
/// widecast::encode(Input::pattern(Pattern::Bars), System::NTSC, &options, |_| Ok(()))?;
/// assert_eq!(ticks.try_iter().count(), 3);
/// # Ok::<_, widecast::Error>(())
/// ```
#[derive(Clone)]
pub struct Monitor(Arc<dyn Fn(Event<'_>) + Send + Sync>);

impl Monitor {
    /// `hear` may be called from any of the job's threads.
    pub fn new(hear: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self(Arc::new(hear))
    }

    /// Runs a job, and gathers its warnings.
    pub(crate) fn watch<T>(&self, job: impl FnOnce(&Reporter) -> Result<T>) -> Result<Outcome<T>> {
        let reporter = Reporter { monitor: self.clone(), warnings: Arc::default() };
        let value = job(&reporter);
        reporter.tell(Event::Finished);
        Ok(Outcome { value: value?, warnings: std::mem::take(&mut reporter.warnings()) })
    }
}

impl Default for Monitor {
    fn default() -> Self {
        Self::new(|_| ())
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Monitor")
    }
}

/// A job's end of a [`Monitor`].
#[derive(Clone)]
pub(crate) struct Reporter {
    monitor: Monitor,
    warnings: Arc<Mutex<Vec<Warning>>>,
}

impl Reporter {
    pub fn tell(&self, event: Event<'_>) {
        (self.monitor.0)(event);
    }

    pub fn warn(&self, kind: WarningKind, message: String) {
        let warning = Warning { kind, message };
        self.tell(Event::Warning(&warning));
        let mut warnings = self.warnings();
        if warnings.len() < KEPT_WARNINGS {
            warnings.push(warning);
        }
    }

    /// For the readers, which warn in plain text.
    pub fn warner(&self, kind: WarningKind) -> impl FnMut(String) + Send + use<> {
        let reporter = self.clone();
        move |message| reporter.warn(kind, message)
    }

    fn warnings(&self) -> MutexGuard<'_, Vec<Warning>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
