//! Pictures and composite frames, as they pass between files, models and benches.

use crate::levels::{C_ZERO, Levels, Y_BLACK};
use crate::raster::{PICTURE_WIDTH, Standard};

/// A rectangle of samples, row after row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plane {
    width: usize,
    height: usize,
    samples: Vec<i16>,
}

impl Plane {
    pub fn filled(width: usize, height: usize, value: i16) -> Self {
        Self::new(width, vec![value; width * height])
    }

    /// # Panics
    /// If `samples` is not a whole number of rows.
    pub fn new(width: usize, samples: Vec<i16>) -> Self {
        assert!(width > 0 && samples.len().is_multiple_of(width), "a plane has whole rows");
        Self { width, height: samples.len() / width, samples }
    }

    /// Builds a plane from a function of column and row.
    pub fn from_fn(width: usize, height: usize, mut f: impl FnMut(usize, usize) -> i16) -> Self {
        let mut samples = Vec::with_capacity(width * height);
        for row in 0..height {
            samples.extend((0..width).map(|column| f(column, row)));
        }
        Self::new(width, samples)
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[i16] {
        &self.samples[row * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [i16] {
        &mut self.samples[row * self.width..][..self.width]
    }

    #[inline]
    pub fn samples(&self) -> &[i16] {
        &self.samples
    }

    #[inline]
    pub fn samples_mut(&mut self) -> &mut [i16] {
        &mut self.samples
    }
}

/// A BT.601 4:2:2 picture in 10-bit codes, 720 samples wide. If interlaced, row 0 is in the
/// earlier field. Chroma is co-sited with the even luma columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub y: Plane,
    pub cb: Plane,
    pub cr: Plane,
}

impl Picture {
    /// One colour all over, as Y, Cb, Cr.
    pub fn flat(standard: Standard, [y, cb, cr]: [i16; 3]) -> Self {
        let rows = standard.picture_rows();
        Self {
            y: Plane::filled(PICTURE_WIDTH, rows, y),
            cb: Plane::filled(PICTURE_WIDTH / 2, rows, cb),
            cr: Plane::filled(PICTURE_WIDTH / 2, rows, cr),
        }
    }

    pub fn black(standard: Standard) -> Self {
        Self::flat(standard, [Y_BLACK, C_ZERO, C_ZERO])
    }

    /// Builds a picture from Y, Cb, Cr as a function of column and row. Chroma is taken at the
    /// even columns, unfiltered.
    pub fn from_fn(standard: Standard, mut f: impl FnMut(usize, usize) -> [i16; 3]) -> Self {
        let mut picture = Self::black(standard);
        for row in 0..standard.picture_rows() {
            for column in 0..PICTURE_WIDTH {
                let [y, cb, cr] = f(column, row);
                picture.y.row_mut(row)[column] = y;
                if column % 2 == 0 {
                    picture.cb.row_mut(row)[column / 2] = cb;
                    picture.cr.row_mut(row)[column / 2] = cr;
                }
            }
        }
        picture
    }

    /// Its even rows, with the odd rows of another.
    pub fn woven_with(mut self, odd: &Self) -> Self {
        for (to, from) in [(&mut self.y, &odd.y), (&mut self.cb, &odd.cb), (&mut self.cr, &odd.cr)]
        {
            for row in (1..to.height()).step_by(2) {
                to.row_mut(row).copy_from_slice(from.row(row));
            }
        }
        self
    }
}

/// One frame of composite video from line 1, on its system's raster and in its 10-bit codes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignalFrame {
    pub standard: Standard,
    /// Frame in the colour sequence, from 0. It fixes the subcarrier phase and the PAL switch.
    pub colour_frame: usize,
    /// Row 0 is line 1.
    pub codes: Plane,
}

impl SignalFrame {
    /// Frame `index` of a PAL or NTSC clip that starts the colour sequence, all at blanking level.
    pub fn blank(standard: Standard, index: u64) -> Self {
        let line_samples = standard.composite().line_samples;
        Self {
            standard,
            colour_frame: standard.colour_frame(index),
            codes: Plane::filled(line_samples, standard.lines(), Levels::of(standard).blanking),
        }
    }

    /// A line, by the standard's number.
    #[inline]
    pub fn line(&self, line: usize) -> &[i16] {
        self.codes.row(line - 1)
    }

    #[inline]
    pub fn line_mut(&mut self, line: usize) -> &mut [i16] {
        self.codes.row_mut(line - 1)
    }
}
