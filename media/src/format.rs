//! What a source says about a frame.

use anyhow::{Result, ensure};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::colour::Matrix;
use crate::tone::Hdr;

const MAX_SIDE: usize = 16_384;
const MAX_PIXELS: usize = 8192 * 8192;

/// The order in time of a frame's rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldOrder {
    Progressive,
    TopFirst,
    BottomFirst,
}

/// How the chroma samples lie among the luma samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chroma {
    /// Luma samples to each chroma sample, across and down.
    pub(crate) pitch: [usize; 2],
    /// Whether chroma lies midway between its luma samples and not on the first, across and down.
    pub(crate) centred: [bool; 2],
}

impl Chroma {
    pub(crate) const C444: Self = Self::cosited(1, 1);
    pub(crate) const C422: Self = Self::cosited(2, 1);

    pub(crate) const fn cosited(across: usize, down: usize) -> Self {
        Self { pitch: [across, down], centred: [false; 2] }
    }

    /// The luma column of chroma column 0.
    pub(crate) fn first_column(self) -> f64 {
        if self.centred[0] { (self.pitch[0] - 1) as f64 / 2.0 } else { 0.0 }
    }

    /// The luma row of the first chroma row of a field. A progressive frame counts as field 0.
    pub(crate) fn first_row(self, parity: usize) -> f64 {
        if self.centred[1] { 0.5 + 2.0 * parity as f64 } else { parity as f64 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Format {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) chroma: Chroma,
    pub(crate) matrix: Matrix,
    pub(crate) hdr: Option<Hdr>,
    /// The width of a pixel over its height.
    pub(crate) pixel_aspect: f64,
    /// Frames a second where the source is steady, as numerator and denominator.
    pub(crate) rate: (u32, u32),
    pub(crate) order: FieldOrder,
}

impl Format {
    /// Progressive BT.601 with square pixels.
    pub(crate) fn still(width: usize, height: usize, chroma: Chroma) -> Self {
        let (matrix, order) = (Matrix::BT601, FieldOrder::Progressive);
        Self { width, height, chroma, matrix, hdr: None, pixel_aspect: 1.0, rate: (1, 1), order }
    }

    pub(crate) fn chroma_size(&self) -> [usize; 2] {
        [self.width.div_ceil(self.chroma.pitch[0]), self.height.div_ceil(self.chroma.pitch[1])]
    }

    /// A frame too short to give each field a row of chroma stays progressive.
    pub(crate) fn set_order(&mut self, order: FieldOrder) {
        if self.chroma_size()[1] >= 2 {
            self.order = order;
        }
    }

    pub(crate) fn is_interlaced(&self) -> bool {
        self.order != FieldOrder::Progressive
    }

    /// Moments in time that a frame shows.
    pub(crate) fn moments(&self) -> u64 {
        1 + u64::from(self.is_interlaced())
    }

    /// The standard whose picture is this size.
    pub(crate) fn raster(&self) -> Option<Standard> {
        let fits = |s: &Standard| (self.width, self.height) == (PICTURE_WIDTH, s.picture_rows());
        [Standard::Lines625, Standard::Lines525].into_iter().find(fits)
    }

    /// Whether the frame rate is `multiple` times a standard's.
    pub(crate) fn has_rate(&self, standard: Standard, multiple: u32) -> bool {
        let (frames, seconds) = standard.frame_rate();
        u64::from(self.rate.0) * u64::from(seconds)
            == u64::from(self.rate.1) * u64::from(frames * multiple)
    }
}

pub(crate) fn check_size(width: usize, height: usize) -> Result<()> {
    ensure!(width > 0 && height > 0, "its size is {width}x{height}, which holds no picture");
    ensure!(
        width.max(height) <= MAX_SIDE && width * height <= MAX_PIXELS,
        "its size is {width}x{height}, and the limit is {MAX_SIDE} pixels a side and 8192x8192 in area"
    );
    Ok(())
}

/// Checks a frame rate, and takes a rounded one such as 29.97 for the rate that it stands for.
pub(crate) fn checked_rate(frames: u32, seconds: u32) -> Result<(u32, u32)> {
    let rate = f64::from(frames) / f64::from(seconds);
    ensure!(
        (0.01..=1000.0).contains(&rate),
        "its frame rate is {frames}:{seconds}, and it must be from 0.01 to 1000 frames a second"
    );
    let is_meant = |&(n, d): &(u32, u32)| (rate * f64::from(d) / f64::from(n) - 1.0).abs() < 1e-4;
    let usual = [(25, 1), (50, 1), (24_000, 1001), (30_000, 1001), (60_000, 1001)];
    Ok(usual.into_iter().find(is_meant).unwrap_or((frames, seconds)))
}
