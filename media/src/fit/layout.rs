//! How the frames of one format become pictures of a target.

use std::sync::Arc;

use widecast_spec::levels::Y_BLACK;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::studio::data_line::DataLine;

use super::native::Native;
use super::scaled::Scaled;
use super::target::{Scan, Target};
use crate::colour::{Matrix, to_bt601};
use crate::format::{FieldOrder, Format};
use crate::geometry::{Placement, same_geometry};
use crate::source::Shape;

/// The vertical prefilter's cut-off, as a share of the raster's limit: 400 of 480 lines.
const PREFILTER_BANDWIDTH: f64 = 400.0 / 480.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layout {
    pub format: Format,
    pub shape: Shape,
    pub target: Target,
    /// Whether a picture has the rows of one field.
    pub halved: bool,
    /// Whether the frame starts in the second field of an output frame.
    pub starts_late: bool,
}

enum Route {
    /// Both fields of a frame stay together.
    Native(Native),
    /// One scaler for each moment of a frame.
    Scaled(Vec<Scaled>),
}

pub(super) struct Renderer {
    pub layout: Layout,
    route: Route,
}

impl Layout {
    /// Whether each field of the source is a field of the target.
    pub fn keeps_fields(&self) -> bool {
        self.target.scan == Scan::Interlaced && self.format.has_rate(self.target.standard, 1)
    }

    /// Whether the picture keeps its place in the raster.
    pub fn is_unmoved(&self) -> bool {
        let same = |code| same_geometry(code, self.target.framing);
        self.shape.is_native && (self.shape.stays || self.shape.code.is_some_and(same))
    }

    pub fn renderer(self) -> Renderer {
        let Self { format, shape, target, halved, starts_late } = self;
        let (size, rows) = ([format.width, format.height], target.standard.picture_rows());
        let unscaled = match shape.code {
            _ if self.is_unmoved() => Some(Placement::whole(rows)),
            Some(code) if !same_geometry(code, target.framing) => None,
            _ => Placement::of_bt601(size, shape.pixel_aspect, target.framing, rows),
        };
        let softens = target.vertical_prefilter
            && target.scan == Scan::Progressive
            && shape.is_native
            && !format.is_interlaced()
            && format.has_rate(Standard::Lines525, 2);
        // Each field must go out on lines of its own parity.
        let moves_down = self.keeps_fields()
            && format.is_interlaced()
            && (format.order == FieldOrder::BottomFirst) != starts_late;
        let whole = unscaled == Some(Placement::whole(rows)) && !halved;
        if whole && !softens && (self.keeps_fields() || !format.is_interlaced()) {
            return Renderer {
                layout: self,
                route: Route::Native(Native::new(&format, moves_down)),
            };
        }
        let (placement, prefiltered) = match unscaled {
            Some(placement) => (placement.moved_down(f64::from(moves_down)), softens),
            None => {
                let fitted = match shape.code {
                    Some(code) => Placement::of_framed(size, code, target.framing, rows),
                    None => Placement::of_shape(shape.ratio, format.width, target.framing, rows),
                };
                let pairs = target.paired_rows;
                (
                    if pairs { fitted.in_whole_pairs(rows) } else { fitted },
                    target.vertical_prefilter,
                )
            }
        };
        let (placement, rows) =
            if halved { (placement.halved(), rows / 2) } else { (placement, rows) };
        let bandwidth = if prefiltered { PREFILTER_BANDWIDTH } else { 1.0 };
        let fields: &[_] = match format.order {
            FieldOrder::Progressive => &[None],
            FieldOrder::TopFirst => &[Some(0), Some(1)],
            FieldOrder::BottomFirst => &[Some(1), Some(0)],
        };
        let scaled = |&field| Scaled::new(&format, field, &placement, rows, bandwidth);
        Renderer { layout: self, route: Route::Scaled(fields.iter().map(scaled).collect()) }
    }
}

impl Renderer {
    /// Whether both moments of a frame give one picture.
    pub fn is_native(&self) -> bool {
        matches!(self.route, Route::Native(_))
    }

    /// The picture of a frame's first or second moment.
    pub fn render(&self, mut frame: Arc<Picture>, moment: usize) -> Picture {
        let Layout { format, shape, .. } = self.layout;
        if shape.word.is_some()
            && shape.raster == Some(Standard::Lines625)
            && !self.layout.is_unmoved()
        {
            // Row 0 is line 23, whose signalling is no part of the picture.
            let end = DataLine::of(Standard::Lines625).end_column;
            Arc::make_mut(&mut frame).y.row_mut(0)[..end].fill(Y_BLACK);
        }
        let mut picture = match &self.route {
            Route::Native(native) => native.render(Arc::unwrap_or_clone(frame)),
            Route::Scaled(scalers) => scalers[moment].render(&frame),
        };
        match format.hdr {
            Some(hdr) => hdr.tone_map(&mut picture, format.matrix),
            None if format.matrix != Matrix::BT601 => to_bt601(&mut picture, format.matrix),
            None => {}
        }
        picture
    }
}
