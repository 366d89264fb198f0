//! What a 16:9 receiver shows for each aspect code (BT.1119 Annex 1, Appendix 1).

use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

use crate::fit::Scan;
use crate::fit::scaled::Scaled;
use crate::format::{Chroma, Format};
use crate::geometry::{NARROW, Placement, WIDE, window};

/// Crops a picture to the rows that its aspect code names, and scales them to the full height of
/// an [`Aspect::Full16x9`] picture, with black at the sides of anything narrower. The fields of an
/// interlaced picture are scaled apart.
pub fn to_wide_screen(
    picture: &Picture,
    standard: Standard,
    scan: Scan,
    aspect: Aspect,
) -> Picture {
    let rows = standard.picture_rows();
    let shown = match aspect {
        Aspect::Full16x9 => return picture.clone(),
        // The protected 14:9 part of a 4:3 picture.
        Aspect::Full14x9 => window(Aspect::Letterbox14x9, rows),
        _ => window(aspect, rows),
    };
    let crop = |plane: &Plane| {
        let width = plane.width();
        Plane::new(width, plane.samples()[shown.start * width..shown.end * width].to_vec())
    };
    let cropped = Picture { y: crop(&picture.y), cb: crop(&picture.cb), cr: crop(&picture.cr) };
    let format = Format::still(PICTURE_WIDTH, shown.len(), Chroma::C422);
    let zoom = rows as f64 / shown.len() as f64;
    let placement =
        Placement::centred(PICTURE_WIDTH as f64 * zoom * NARROW / WIDE, 0.0, rows as f64);
    let scaled = |field| Scaled::new(&format, field, &placement, rows, 1.0).render(&cropped);
    match scan {
        Scan::Progressive => scaled(None),
        Scan::Interlaced => scaled(Some(0)).woven_with(&scaled(Some(1))),
    }
}
