//! What a signal is, what it signals, and how it measures up.

use std::fmt;

use anyhow::{Context, Result, bail};
use serde::{Serialize, Serializer};
use widecast_capture::{inspect as composite, links};

use crate::monitor::{Event, Monitor, Outcome};
use crate::recording::Recording;
use crate::systems::AnySystem;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InspectOptions {
    pub monitor: Monitor,
}

/// All that [`inspect`] finds. It displays as the command's text, and serialises as its `--json`
/// object, which has the measurements, the errors and the word of every frame.
pub struct Inspection {
    /// Of a composite signal, that of the most frames. Of a link, that of the first.
    pub system: AnySystem,
    pub frames: u64,
    pub sample_rate_hz: u64,
    details: Details,
}

enum Details {
    Composite(Box<composite::Inspection>),
    Link(Box<links::Report>),
}

/// Reads a signal to its end, and describes it.
///
/// ```
/// use widecast::{EncodeOptions, Input, InspectOptions, Link, Pattern, Standard};
///
/// let folder = tempfile::tempdir()?;
/// let (file, link) = (folder.path().join("bars.656"), Link::bt656(Standard::Lines525));
/// widecast::encode_file(Input::pattern(Pattern::Bars), link, &file, &EncodeOptions::default())?;
///
/// let found = widecast::inspect(&file, &InspectOptions::default())?.value;
/// assert_eq!((found.system.name(), found.frames), ("bt656-525", 2));
/// assert_eq!(serde_json::to_value(&found)?["afd"][0]["aspect"], "4:3");
/// # Ok::<_, widecast::Error>(())
/// ```
pub fn inspect(
    input: impl Into<Recording>,
    options: &InspectOptions,
) -> Result<Outcome<Inspection>> {
    let input = input.into();
    options.monitor.watch(|reporter| {
        let progress = || reporter.tell(Event::Frame);
        let Some(format) = input.link() else {
            let found = composite::Inspection::of(input.capture(reporter)?, progress)?;
            return Ok(Inspection {
                system: found.system.into(),
                frames: found.frames,
                sample_rate_hz: found.sample_rate,
                details: Details::Composite(Box::new(found)),
            });
        };
        reporter.tell(Event::Counting("reading", None));
        let found = links::Report::of(links::Frames::open(&input.path, format)?, progress)?;
        Ok(Inspection {
            system: AnySystem::named(found.system).context("a link has a frame")?,
            frames: found.frames,
            sample_rate_hz: found.sample_rate.into(),
            details: Details::Link(Box::new(found)),
        })
    })
}

impl Inspection {
    /// One HTML page, with the picture, the signalling lines, a vectorscope and a spectrum. Only a
    /// composite signal has one.
    pub fn into_page(self) -> Result<String> {
        match self.details {
            Details::Composite(found) => found.report(),
            Details::Link(_) => bail!("a link is component video, and the page plots composite"),
        }
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.details {
            Details::Composite(found) => found.fmt(f),
            Details::Link(found) => found.fmt(f),
        }
    }
}

impl fmt::Debug for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Inspection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.details {
            Details::Composite(found) => found.serialize(serializer),
            Details::Link(found) => found.serialize(serializer),
        }
    }
}
