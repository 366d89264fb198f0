//! What a source is fitted to.

use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

/// How pictures are scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scan {
    /// One picture a frame, with row 0 in the earlier field.
    Interlaced,
    /// One whole picture a field, and so two a frame.
    Progressive,
}

/// What an encoder takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub standard: Standard,
    pub scan: Scan,
    /// The shape of the raster and the part of it to fill. PALplus and EDTV-II encoders make their
    /// own letterbox, and take [`Aspect::Full16x9`].
    pub framing: Aspect,
    /// Softens the finest vertical detail of a source that is scaled, or is 525p (BT.1298 Appendix 1).
    pub vertical_prefilter: bool,
    /// Makes a scaled letterbox start on an odd row and end on an even one, so that Colour Plus
    /// never pairs picture with black (BT.1197 Appendix 4, 6).
    pub paired_rows: bool,
    /// Takes both fields of a frame from one moment, as film mode needs, unless the source's fields
    /// are the target's.
    pub whole_frames: bool,
}

impl Target {
    /// Interlaced, with no prefilter.
    pub fn new(standard: Standard, framing: Aspect) -> Self {
        Self {
            standard,
            scan: Scan::Interlaced,
            framing,
            vertical_prefilter: false,
            paired_rows: false,
            whole_frames: false,
        }
    }
}
