//! Numbered pictures, one to a frame.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use widecast_spec::picture::Picture;

use super::{FRAME_TICKS, Frames, Kind, Look, Source, Warn};
use crate::numbered::Numbered;

struct Sequence {
    names: Numbered,
    numbers: Vec<u64>,
    /// How many have been reached.
    count: usize,
    /// The last of those, once it is wanted.
    current: Option<Source>,
}

pub(super) fn open(names: Numbered, mut warn: Warn) -> Result<Source> {
    let numbers = names.found()?;
    ensure!(!numbers.is_empty(), "no file has such a name, as {} would", names.path(1).display());
    if let Some([before, _]) = numbers.array_windows().find(|[a, b]| a + 1 != *b) {
        let missing = names.path(before + 1);
        warn(format!("{} is missing, and the pictures after it close up", missing.display()));
    }
    let count = numbers.len() as u64;
    Source::new(Kind::Numbered, Some(count), Sequence { names, numbers, count: 0, current: None })
}

impl Sequence {
    fn current(&mut self) -> Result<&mut Source> {
        let path = self.names.path(self.numbers[self.count - 1]);
        let source = self.current.take().map_or_else(|| Source::open(&path), Ok)?;
        ensure!(source.is_still(), "{} is a clip, not one picture", path.display());
        Ok(self.current.insert(source))
    }
}

impl Frames for Sequence {
    fn advance(&mut self) -> Result<Option<Range<u64>>> {
        if self.count == self.numbers.len() {
            return Ok(None);
        }
        let start = self.count as u64 * FRAME_TICKS;
        (self.count, self.current) = (self.count + 1, None);
        Ok(Some(start..start + FRAME_TICKS))
    }

    fn look(&mut self) -> Result<Look> {
        Ok(self.current()?.look)
    }

    fn picture(&mut self) -> Result<Picture> {
        let source = self.current()?;
        source.frames.picture().with_context(|| format!("cannot read {}", source.name))
    }
}
