//! A link's frames in order, each with its picture and with what it carries beside that.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use widecast_media::source::{Signalled, Source};
use widecast_model::studio::convert::resample;
use widecast_model::studio::multiplex::Multiplex;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::studio::link::{Link, Sampling};
use widecast_spec::wss625::Aspect;

use super::reader::Reader;
use super::survey::{Findings, Surveyor};
use super::{Format, signalling};

pub struct Frame {
    /// Whole frames before it.
    pub index: u64,
    pub(super) multiplex: Multiplex,
    pub(super) findings: Findings,
}

impl Frame {
    pub fn link(&self) -> Link {
        self.multiplex.link
    }

    /// What it signals, or else `default`. Failing both, 18 MHz is 16:9, as BT.601 has it.
    pub fn aspect(&self, default: Option<Aspect>) -> Aspect {
        let wide = self.link().sampling == Sampling::Mhz18;
        let usual = if wide { Aspect::Full16x9 } else { Aspect::Full4x3 };
        signalling::aspect(&self.multiplex, self.findings.afd()).or(default).unwrap_or(usual)
    }
}

/// A `.656` or `.sdi` stream.
pub struct Frames {
    reader: Reader,
    surveyor: Surveyor,
    count: u64,
    warned: bool,
}

impl Frames {
    /// `-` is standard input.
    pub fn open(path: &Path, format: Format) -> Result<Self> {
        let reader = Reader::open(path, format)?;
        Ok(Self { reader, surveyor: Surveyor::default(), count: 0, warned: false })
    }

    /// The file, as messages name it.
    pub fn name(&self) -> &str {
        self.reader.name()
    }

    /// The frames read so far.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The next frame. A stream with none at all is an error.
    pub fn read(&mut self) -> Result<Option<Frame>> {
        let Some(received) = self.reader.read()? else { return Ok(None) };
        let (index, findings) = (self.count, self.surveyor.survey(&received));
        self.count += 1;
        Ok(Some(Frame { index, multiplex: received.frame, findings }))
    }

    /// Tells of the stream's first error, for those whose business is not to list them.
    pub fn warning(&mut self, frame: &Frame) -> Option<String> {
        let error = frame.findings.errors.first().filter(|_| !self.warned)?;
        self.warned = true;
        Some(format!("{}: {error}; `widecast inspect` lists every error", self.name()))
    }

    /// A frame's picture, on the native raster of the `standard` that the frames before it had.
    pub fn picture(&self, frame: &Frame, standard: Standard) -> Result<Picture> {
        let link = frame.link();
        ensure!(
            link.standard == standard,
            "{} changes from {} to {} lines at frame {}: decode each part with --start and --frames",
            self.name(),
            standard.lines(),
            link.standard.lines(),
            frame.index
        );
        Ok(match link.sampling {
            Sampling::Mhz13_5 => frame.multiplex.picture(),
            Sampling::Mhz18 => resample(&frame.multiplex.picture(), Sampling::Mhz13_5),
        })
    }

    /// The pictures, as the input of an encoder. `warn` hears of the first error.
    pub fn into_source(mut self, mut warn: impl FnMut(String) + Send + 'static) -> Result<Source> {
        let name = self.name().to_owned();
        let first = self.read()?.with_context(|| format!("{name} has no frames"))?;
        let (standard, mut aspect, mut first) = (first.link().standard, None, Some(first));
        let pictures = std::iter::from_fn(move || {
            let frame = first.take().map(Ok).or_else(|| self.read().transpose())?;
            Some(frame.and_then(|frame| {
                self.warning(&frame).map(&mut warn);
                // A frame that has lost its signalling has not changed its shape.
                let aspect = *aspect.insert(frame.aspect(aspect));
                let word = signalling::slice(&frame.multiplex);
                Ok(Signalled { picture: self.picture(&frame, standard)?, aspect, word })
            }))
        });
        Source::from_signalled(name, standard, pictures)
    }
}
