//! The orientation tag of Exif and TIFF.

use std::io::{BufRead, Seek};
use std::ops::Range;

use anyhow::Result;
use exif::{In, Tag};
use widecast_spec::picture::{Picture, Plane};

use super::{Frames, Look, Source};

/// From 2 to 8. Tag 1 is upright.
#[derive(Clone, Copy)]
pub(super) struct Orientation(u32);

impl Orientation {
    /// `None` if the file is upright, or has no tag that can be read.
    pub(super) fn read(file: &mut (impl BufRead + Seek)) -> Option<Self> {
        let tags = exif::Reader::new().continue_on_error(true).read_from_container(file);
        let tags = tags.or_else(|error| error.distill_partial_result(drop)).ok()?;
        let tag = tags.get_field(Tag::Orientation, In::PRIMARY)?.value.get_uint(0)?;
        (2..=8).contains(&tag).then_some(Self(tag))
    }

    /// Turns a source whose chroma is 4:4:4.
    pub(super) fn apply(self, source: Source) -> Source {
        let frames = Box::new(Turned { orientation: self, stored: source.frames });
        Source { look: self.look(source.look), frames, ..source }
    }

    fn transposes(self) -> bool {
        self.0 >= 5
    }

    fn look(self, mut look: Look) -> Look {
        if self.transposes() {
            let format = &mut look.format;
            (format.width, format.height) = (format.height, format.width);
            format.pixel_aspect = format.pixel_aspect.recip();
        }
        look
    }

    fn plane(self, stored: &Plane) -> Plane {
        let (width, height) = (stored.width(), stored.height());
        let sample = |x: usize, y: usize| {
            let x = if matches!(self.0, 2 | 3 | 7 | 8) { width - 1 - x } else { x };
            let y = if matches!(self.0, 3 | 4 | 6 | 7) { height - 1 - y } else { y };
            stored.row(y)[x]
        };
        match self.transposes() {
            true => Plane::from_fn(height, width, |column, row| sample(row, column)),
            false => Plane::from_fn(width, height, sample),
        }
    }
}

struct Turned {
    orientation: Orientation,
    stored: Box<dyn Frames>,
}

impl Frames for Turned {
    fn advance(&mut self) -> Result<Option<Range<u64>>> {
        self.stored.advance()
    }

    fn look(&mut self) -> Result<Look> {
        Ok(self.orientation.look(self.stored.look()?))
    }

    fn picture(&mut self) -> Result<Picture> {
        let Picture { y, cb, cr } = self.stored.picture()?;
        let [y, cb, cr] = [y, cb, cr].map(|plane| self.orientation.plane(&plane));
        Ok(Picture { y, cb, cr })
    }
}
