//! A frame or a field of any size, scaled onto black.

use std::ops::Range;

use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::PICTURE_WIDTH;

use crate::format::{Chroma, Format};
use crate::geometry::Placement;
use crate::scale::{Axis, scale_onto};

/// How one plane is scaled, and where it goes.
struct PlaneScaler {
    across: Axis,
    down: Axis,
    left: usize,
    top: usize,
}

impl PlaneScaler {
    fn draw(&self, from: &Plane, onto: &mut Plane) {
        scale_onto(from, [&self.across, &self.down], onto, [self.left, self.top]);
    }
}

/// The samples along one axis of the raster that an image covers.
struct Span {
    outputs: Range<usize>,
    /// Where the first of them lies, in source luma samples.
    origin: f64,
    /// Source luma samples from one to the next.
    step: f64,
}

impl Span {
    /// For `inputs` luma samples between `edges`, and outputs at every `pitch`th of `limit` places,
    /// as far as they are `shown`.
    fn new(inputs: usize, [edges, shown]: [&Range<f64>; 2], limit: usize, pitch: usize) -> Self {
        let [start, end] =
            [shown.start, shown.end].map(|edge| (edge.round() as usize).min(limit).div_ceil(pitch));
        let step = inputs as f64 / (edges.end - edges.start);
        let origin = ((start * pitch) as f64 + 0.5 - edges.start) * step - 0.5;
        Self { outputs: start..end, origin, step: step * pitch as f64 }
    }

    /// The axis over `inputs` samples that lie `pitch` luma samples apart, from luma sample `first`.
    fn axis(&self, inputs: usize, first: f64, pitch: usize, bandwidth: f64) -> Axis {
        let (origin, step) = ((self.origin - first) / pitch as f64, self.step / pitch as f64);
        Axis::softened(inputs, self.outputs.len(), origin, step, bandwidth)
    }
}

pub(crate) struct Scaled {
    rows: usize,
    luma: PlaneScaler,
    chroma: PlaneScaler,
}

impl Scaled {
    /// Reads the rows of the `field` with that parity, or else all the rows.
    pub(crate) fn new(
        format: &Format,
        field: Option<usize>,
        placement: &Placement,
        picture_rows: usize,
        vertical_bandwidth: f64,
    ) -> Self {
        let scaler = |sampling: Chroma, output_pitch: usize| {
            let [width, height] = Format { chroma: sampling, ..*format }.chroma_size();
            let columns =
                Span::new(format.width, [&placement.columns; 2], PICTURE_WIDTH, output_pitch);
            let rows =
                Span::new(format.height, [&placement.rows, &placement.shown], picture_rows, 1);
            let (parity, fields) = field.map_or((0, 1), |parity| (parity, 2));
            let (first, pitch) = (sampling.first_row(parity), fields * sampling.pitch[1]);
            let down =
                rows.axis((height - parity).div_ceil(fields), first, pitch, vertical_bandwidth);
            PlaneScaler {
                across: columns.axis(width, sampling.first_column(), sampling.pitch[0], 1.0),
                down: if field.is_some() { down.in_field(parity) } else { down },
                left: columns.outputs.start,
                top: rows.outputs.start,
            }
        };
        Self { rows: picture_rows, luma: scaler(Chroma::C444, 1), chroma: scaler(format.chroma, 2) }
    }

    pub(crate) fn render(&self, frame: &Picture) -> Picture {
        let [cb, cr] = [(); 2].map(|()| Plane::filled(PICTURE_WIDTH / 2, self.rows, C_ZERO));
        let mut picture = Picture { y: Plane::filled(PICTURE_WIDTH, self.rows, Y_BLACK), cb, cr };
        self.luma.draw(&frame.y, &mut picture.y);
        self.chroma.draw(&frame.cb, &mut picture.cb);
        self.chroma.draw(&frame.cr, &mut picture.cr);
        picture
    }
}
