//! What shape a frame's picture is, and how it lies in the frame.

use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use super::{Kind, Look, Source};
use crate::geometry::{declared_pixel_aspect, framed_shape};

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    /// The picture's width over its height, without the bands of a letterbox.
    pub ratio: f64,
    /// The aspect code under which the frame is laid out already, if any.
    pub code: Option<Aspect>,
    /// The standard whose size the frame has, and any word that came with it.
    pub raster: Option<Standard>,
    pub word: Option<u16>,
    pub(crate) pixel_aspect: f64,
    /// Whether it could go into the target sample for sample, and whether it must.
    pub(crate) is_native: bool,
    pub(crate) stays: bool,
}

impl Shape {
    /// Its own code, or else the one that wastes least of the raster.
    pub fn default_aspect(&self) -> Aspect {
        self.code.unwrap_or(match Aspect::of_shape(self.ratio) {
            Aspect::Letterbox16x9 | Aspect::WiderLetterbox => Aspect::Full16x9,
            narrower => narrower,
        })
    }
}

impl Source {
    /// That of the first frame, on its way to interlaced pictures of a standard.
    #[doc(hidden)]
    pub fn shape(&self, standard: Standard) -> Shape {
        self.shape_of(&self.look, self.is_native(standard))
    }

    pub(crate) fn shape_of(&self, look: &Look, is_native: bool) -> Shape {
        let (format, size) = (look.format, [look.format.width, look.format.height]);
        let tagged = format.pixel_aspect * format.width as f64 / format.height as f64;
        let code = self.declared.or(look.code).or_else(|| {
            // A native Y4M is the transmitted picture, unless no raster has its shape.
            match Aspect::of_shape(tagged) {
                _ if !is_native || self.kind != Kind::Y4m => None,
                Aspect::WiderLetterbox => None,
                Aspect::Letterbox16x9 => Some(Aspect::Full16x9),
                _ => Some(Aspect::Full4x3),
            }
        });
        let untouched =
            self.keeps_native || self.declared.is_none() && code == Some(Aspect::Full4x3);
        Shape {
            ratio: code.map_or(tagged, framed_shape),
            code,
            raster: format.raster(),
            word: look.word,
            pixel_aspect: code
                .map_or(format.pixel_aspect, |code| declared_pixel_aspect(code, size)),
            is_native,
            stays: is_native && untouched,
        }
    }
}
