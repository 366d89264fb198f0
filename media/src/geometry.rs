//! Where a picture of a given shape lies in the BT.601 raster.

use std::ops::Range;

use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::wss625::Aspect;

/// Columns that make 4:3 or 16:9 with all the rows of a picture: 52 µs at 625 lines. At 525 lines
/// the shape spans 711 columns by 486 rows, which is 702 by 480 as well.
pub(crate) const APERTURE_WIDTH: usize = 702;
/// Those columns, in the middle of the line.
pub(crate) const APERTURE: Range<usize> =
    (PICTURE_WIDTH - APERTURE_WIDTH) / 2..(PICTURE_WIDTH + APERTURE_WIDTH) / 2;

pub(crate) const NARROW: f64 = 4.0 / 3.0;
pub(crate) const WIDE: f64 = 16.0 / 9.0;
/// How far a shape that is tagged for 720 columns is from the same shape tagged for 702, and a little more.
const TAG_TOLERANCE: f64 = 1.03;

/// The width of a sample over the height of a row, in a picture sent with an aspect code.
pub(crate) fn pixel_aspect(aspect: Aspect, rows: usize) -> f64 {
    let shape = if aspect == Aspect::Full16x9 { WIDE } else { NARROW };
    shape * rows as f64 / APERTURE_WIDTH as f64
}

/// The same, in a frame of any size that is laid out as an aspect code says.
pub(crate) fn declared_pixel_aspect(aspect: Aspect, [width, height]: [usize; 2]) -> f64 {
    let rows = if height == 486 { 480 } else { height };
    pixel_aspect(aspect, rows) * APERTURE_WIDTH as f64 / aperture([width, height])
}

/// The columns of a frame that make its shape.
fn aperture([width, height]: [usize; 2]) -> f64 {
    let is_bt601 = matches!(width, 704 | PICTURE_WIDTH) && matches!(height, 480 | 486 | 576);
    if is_bt601 { APERTURE_WIDTH as f64 } else { width as f64 }
}

/// A number of rows that every window divides exactly.
const ANY_ROWS: usize = 576;

/// The width over the height of an aspect code's window.
pub(crate) fn framed_shape(aspect: Aspect) -> f64 {
    pixel_aspect(aspect, ANY_ROWS) * APERTURE_WIDTH as f64 / window(aspect, ANY_ROWS).len() as f64
}

/// Whether two codes lay a picture out alike.
pub fn same_geometry(a: Aspect, b: Aspect) -> bool {
    window(a, ANY_ROWS) == window(b, ANY_ROWS) && (a == Aspect::Full16x9) == (b == Aspect::Full16x9)
}

fn is_top(aspect: Aspect) -> bool {
    matches!(aspect, Aspect::Top14x9 | Aspect::Top16x9)
}

/// The rows that an aspect code gives to the picture (BT.1119 table 2). 16:9 takes exactly three
/// quarters of them, 432 where the table indicates 430.
pub(crate) fn window(aspect: Aspect, rows: usize) -> Range<usize> {
    let height = match aspect {
        Aspect::Full4x3 | Aspect::Full14x9 | Aspect::Full16x9 => rows,
        Aspect::Letterbox14x9 | Aspect::Top14x9 => rows * 7 / 8,
        Aspect::Letterbox16x9 | Aspect::Top16x9 | Aspect::WiderLetterbox => rows * 3 / 4,
    };
    let top = if is_top(aspect) { 0 } else { (rows - height) / 2 };
    top..top + height
}

/// The edges of an image in the raster, where sample `i` covers `i` to `i + 1`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placement {
    pub(crate) columns: Range<f64>,
    pub(crate) rows: Range<f64>,
    /// Those of its rows that are drawn.
    pub(crate) shown: Range<f64>,
}

impl Placement {
    /// The largest undistorted image of a shape that an aspect code has room for. An image that
    /// is 720 samples wide may bring BT.601's margins with it, and then takes all 720 columns.
    pub(crate) fn of_shape(shape: f64, samples: usize, aspect: Aspect, rows: usize) -> Self {
        let window = window(aspect, rows);
        let columns_per_row = shape / pixel_aspect(aspect, rows);
        let mut height = window.len() as f64;
        let room = if samples == PICTURE_WIDTH { PICTURE_WIDTH } else { APERTURE_WIDTH };
        if height * columns_per_row > room as f64 + 0.5 {
            height = APERTURE_WIDTH as f64 / columns_per_row;
        }
        let (width, height) = ((height * columns_per_row).max(2.0), height.max(2.0));
        let slack = if is_top(aspect) { 0.0 } else { window.len() as f64 - height };
        Self::centred(width, window.start as f64 + slack / 2.0, height)
    }

    /// A whole frame that is laid out for one aspect code, placed so that its picture suits another.
    /// The bands of its letterbox are left out, unless they keep their place.
    pub(crate) fn of_framed(size: [usize; 2], from: Aspect, to: Aspect, rows: usize) -> Self {
        let picture = Self::of_shape(framed_shape(from), APERTURE_WIDTH, to, rows);
        let (own, length) = (window(from, ANY_ROWS), |range: &Range<f64>| range.end - range.start);
        let per_row = length(&picture.rows) / own.len() as f64;
        let width = length(&picture.columns) * size[0] as f64 / aperture(size);
        let top = picture.rows.start - own.start as f64 * per_row;
        let frame = Self::centred(width, top, ANY_ROWS as f64 * per_row);
        if same_geometry(from, to) { frame } else { Self { shown: picture.rows, ..frame } }
    }

    pub(crate) fn moved_down(self, rows: f64) -> Self {
        self.with_rows(|edge| edge + rows)
    }

    /// For a picture that has half as many rows.
    pub(crate) fn halved(self) -> Self {
        self.with_rows(|edge| edge / 2.0)
    }

    fn with_rows(self, moved: impl Fn(f64) -> f64) -> Self {
        let [rows, shown] = [self.rows, self.shown].map(|it| moved(it.start)..moved(it.end));
        Self { rows, shown, ..self }
    }

    /// An image at its own size, if it is BT.601 video of the shape that the aspect code carries.
    pub(crate) fn of_bt601(
        size: [usize; 2],
        tagged: f64,
        aspect: Aspect,
        rows: usize,
    ) -> Option<Self> {
        let [width, height] = size;
        let error = tagged / pixel_aspect(aspect, rows);
        let fits = matches!(width, 702 | 704 | PICTURE_WIDTH)
            && (height == rows || (height, rows) == (486, 480))
            && window(aspect, rows).len() == rows
            && error.max(1.0 / error) < TAG_TOLERANCE;
        // Of 486 rows, an even number must go from the top, or the fields would change places.
        let top = if height == rows { 0.0 } else { -4.0 };
        fits.then(|| Self::centred(width as f64, top, height as f64))
    }

    /// Moves each edge that borders on black by a row at most, to just above an odd row.
    pub(crate) fn in_whole_pairs(self, rows: usize) -> Self {
        let Range { mut start, mut end } = self.shown;
        if start.round() > 0.0 {
            start = 2.0 * (start.round() / 2.0).floor() + 1.0;
        }
        if end.round() < rows as f64 {
            end = (2.0 * (end.round() / 2.0).ceil() - 1.0).max(start + 2.0);
        }
        if self.rows == self.shown {
            return Self { rows: start..end, shown: start..end, ..self };
        }
        Self { shown: start..end, ..self }
    }

    /// The whole raster.
    pub(crate) fn whole(rows: usize) -> Self {
        Self::centred(PICTURE_WIDTH as f64, 0.0, rows as f64)
    }

    pub(crate) fn centred(width: f64, top: f64, height: f64) -> Self {
        let left = (PICTURE_WIDTH as f64 - width) / 2.0;
        Self { columns: left..left + width, rows: top..top + height, shown: top..top + height }
    }
}
