//! Pictures that are already BT.601 video, as from a studio link.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use widecast_spec::picture::Picture;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

use super::{FRAME_TICKS, Frames, Kind, Look, Source};
use crate::format::{Chroma, FieldOrder, Format};
use crate::geometry::pixel_aspect;

/// A picture, with what came beside it.
#[doc(hidden)]
pub struct Signalled {
    pub picture: Picture,
    pub aspect: Aspect,
    /// The WSS word at 625 lines, or the ID-1 payload at 525.
    pub word: Option<u16>,
}

struct Pictures<I> {
    rest: std::iter::Fuse<I>,
    current: Option<Signalled>,
    standard: Standard,
    end: u64,
}

pub(super) fn open(
    standard: Standard,
    pictures: impl Iterator<Item = Result<Signalled>> + Send + 'static,
) -> Result<Source> {
    let pictures = Pictures { rest: pictures.fuse(), current: None, standard, end: 0 };
    Source::new(Kind::Pictures, None, pictures)
}

impl<I: Iterator<Item = Result<Signalled>> + Send> Frames for Pictures<I> {
    fn advance(&mut self) -> Result<Option<Range<u64>>> {
        let Some(next) = self.rest.next().transpose()? else { return Ok(None) };
        ensure!(
            next.picture.y.height() == self.standard.picture_rows(),
            "it changes between 625 and 525 lines"
        );
        (self.current, self.end) = (Some(next), self.end + FRAME_TICKS);
        Ok(Some(self.end - FRAME_TICKS..self.end))
    }

    fn look(&mut self) -> Result<Look> {
        let &Signalled { aspect, word, .. } =
            self.current.as_ref().context("it holds no frames")?;
        let rows = self.standard.picture_rows();
        let format = Format {
            pixel_aspect: pixel_aspect(aspect, rows),
            rate: self.standard.frame_rate(),
            order: FieldOrder::TopFirst,
            ..Format::still(PICTURE_WIDTH, rows, Chroma::C422)
        };
        Ok(Look { format, code: Some(aspect), word })
    }

    fn picture(&mut self) -> Result<Picture> {
        Ok(self.current.as_ref().context("it holds no frames")?.picture.clone())
    }
}
