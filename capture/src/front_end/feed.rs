//! The first stage of the front end: frames as they are found, with their echoes cancelled.

use anyhow::Result;
use widecast_host::ahead::Ahead;
use widecast_spec::machine;

use crate::carried::Carried;
use crate::echo::{Canceller, Echoes};
use crate::lock::{Framer, Next};
use crate::tbc;

pub(super) enum Source {
    Stream(Box<Framer>),
    Tbc(Box<tbc::Reader>),
}

pub(super) struct Finder {
    pub source: Source,
    pub canceller: Canceller,
}

type Found = Result<(Next, Echoes)>;

impl Finder {
    fn next(&mut self) -> Found {
        let next = self.canceller.next(|| match &mut self.source {
            Source::Stream(framer) => framer.next(),
            Source::Tbc(reader) => reader.next(),
        })?;
        Ok((next, self.canceller.echoes()))
    }

    /// Whether it holds nothing that it has read and not given.
    pub fn is_between_frames(&self) -> bool {
        self.canceller.is_empty()
            && !matches!(&self.source, Source::Stream(framer) if framer.repeats())
    }

    /// It gives false, and changes nothing, if its file cannot go to where it is to be restored.
    pub fn carry(&mut self, carried: &mut Carried<'_>) -> Result<bool> {
        match &mut self.source {
            Source::Stream(framer) => {
                if !framer.carry(carried)? {
                    return Ok(false);
                }
            }
            Source::Tbc(reader) => reader.carry(carried),
        }
        self.canceller.carry(carried);
        Ok(true)
    }
}

/// With fewer threads than this, finding frames and locking to them take turns on one.
const THREADS_FOR_STAGES: usize = 3;

/// A [`Finder`], on this thread or on its own.
pub(super) struct Feed {
    pub finder: Option<Finder>,
    ahead: Option<Ahead<Found>>,
}

impl Feed {
    pub fn new(source: Source, canceller: Canceller) -> Self {
        Self { finder: Some(Finder { source, canceller }), ahead: None }
    }

    pub fn next(&mut self) -> Found {
        let ahead = || self.ahead.as_mut()?.next();
        self.finder.as_mut().map(Finder::next).or_else(ahead).unwrap_or(Ok((Next::End(None), None)))
    }

    /// Gives reading and finding a thread each, if there are the cores for that.
    pub fn run_ahead(&mut self) {
        let mut finder = self.finder.take_if(|_| machine::threads() >= THREADS_FOR_STAGES);
        if let Some(Finder { source: Source::Stream(framer), .. }) = &mut finder {
            framer.read_ahead();
        }
        if finder.is_some() {
            let found = std::iter::from_fn(move || {
                let found = finder.as_mut()?.next();
                finder.take_if(|_| matches!(found, Err(_) | Ok((Next::End(_), _))));
                Some(found)
            });
            self.ahead = Some(Ahead::new(found, 1));
        }
    }
}
