//! Fitting a source to a raster, in space and in time.
//!
//! A source is a run of moments: frames if it is progressive, fields if it is interlaced. Each
//! output field shows the latest moment at the time when the field starts.

mod native;
pub(crate) mod scaled;

use anyhow::{Context, Result};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use self::native::Native;
use self::scaled::Scaled;
use crate::colour::{Matrix, to_bt601};
use crate::format::{FieldOrder, Format};
use crate::geometry::Placement;
use crate::source::Source;

/// The vertical prefilter's cut-off, as a share of the raster's limit: 400 of 480 lines.
const PREFILTER_BANDWIDTH: f64 = 400.0 / 480.0;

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
    /// Takes both fields of a frame from one frame of a progressive source, as film mode needs.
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

impl Source {
    /// The source as pictures of the target's size, shape and rate.
    pub fn fit(self, target: Target) -> Fitted {
        Fitted::new(self, target)
    }

    /// How an EDTV-II encoder should take this source: progressive, which gives the VT helper
    /// something to carry, unless it is native or its fields have too few rows.
    pub fn best_scan(&self) -> Scan {
        let coarse = self.format.height / 2 < Standard::Lines525.picture_rows();
        let interlaced =
            self.format.is_interlaced() && coarse || self.is_native(Standard::Lines525);
        if interlaced { Scan::Interlaced } else { Scan::Progressive }
    }

    /// Whether it is 525p, which an EDTV-II encoder can take sample for sample.
    #[doc(hidden)]
    pub fn is_525p(&self) -> bool {
        !self.format.is_interlaced() && self.is_raster_at(Standard::Lines525, 2)
    }

    /// Whether a target takes this source sample for sample.
    fn is_native_for(&self, target: &Target) -> bool {
        self.is_native(target.standard)
            || target.scan == Scan::Progressive && self.is_raster_at(target.standard, 2)
    }
}

enum Renderer {
    /// Both fields of a frame stay together.
    Native(Native),
    /// One scaler for each moment of a frame.
    Scaled(Vec<Scaled>),
}

impl Renderer {
    fn new(source: &Source, target: &Target) -> Self {
        let (format, rows) = (&source.format, target.standard.picture_rows());
        let size = [format.width, format.height];
        let unscaled = match source.is_native_for(target) {
            true => Some(Placement::whole(rows)),
            false => Placement::of_bt601(size, format.pixel_aspect, target.framing, rows),
        };
        let keeps_fields = target.scan == Scan::Interlaced && format.has_rate(target.standard, 1);
        let softens =
            target.vertical_prefilter && target.scan == Scan::Progressive && source.is_525p();
        let whole = unscaled == Some(Placement::whole(rows));
        if whole && !softens && (keeps_fields || !format.is_interlaced()) {
            return Self::Native(Native::new(format));
        }
        let (placement, bandwidth) = match unscaled {
            Some(mut placement) => {
                if keeps_fields && format.order == FieldOrder::BottomFirst {
                    placement.rows = placement.rows.start + 1.0..placement.rows.end + 1.0;
                }
                (placement, if softens { PREFILTER_BANDWIDTH } else { 1.0 })
            }
            None => {
                let fitted = Placement::of_shape(
                    source.display_aspect(),
                    format.width,
                    target.framing,
                    rows,
                );
                (
                    if target.paired_rows { fitted.in_whole_pairs(rows) } else { fitted },
                    if target.vertical_prefilter { PREFILTER_BANDWIDTH } else { 1.0 },
                )
            }
        };
        let fields: &[_] = match format.order {
            FieldOrder::Progressive => &[None],
            FieldOrder::TopFirst => &[Some(0), Some(1)],
            FieldOrder::BottomFirst => &[Some(1), Some(0)],
        };
        let scaled = |&field| Scaled::new(format, field, &placement, target.standard, bandwidth);
        Self::Scaled(fields.iter().map(scaled).collect())
    }
}

/// A source's pictures, fitted to a [`Target`]. It ends after the first error.
pub struct Fitted {
    source: Source,
    target: Target,
    renderer: Renderer,
    /// The next output field.
    field: u64,
    /// The field at which the output stops, whatever the source holds.
    end: u64,
    /// The frame that the source is on.
    source_frame: u64,
    /// That frame, unpacked for the scalers.
    unpacked: Option<Picture>,
    /// A picture that will be wanted again, with its [`key`](Self::key).
    kept: Option<(u64, Picture)>,
}

impl Fitted {
    fn new(source: Source, target: Target) -> Self {
        let renderer = Renderer::new(&source, &target);
        let end = if source.is_still() { 2 } else { u64::MAX };
        Self {
            source,
            target,
            renderer,
            field: 0,
            end,
            source_frame: 0,
            unpacked: None,
            kept: None,
        }
    }

    /// Makes a still last for ever, and not for one frame. It does nothing to a clip.
    pub fn repeat_still(mut self) -> Self {
        self.end = u64::MAX;
        self
    }

    /// Passes over whole output frames without scaling them, and in a Y4M file without reading
    /// them. A still is the same at any time, so it loses nothing.
    pub fn skip_frames(mut self, frames: u64) -> Self {
        if !self.source.is_still() {
            self.field = self.field.saturating_add(frames.saturating_mul(2));
        }
        self
    }

    /// About how many output frames remain.
    pub fn frames_hint(&self) -> Option<u64> {
        if self.source.is_still() {
            return (self.end < u64::MAX).then(|| self.end.saturating_sub(self.field).div_ceil(2));
        }
        let (moments, fields) = self.pace();
        let total = u128::from(self.source.frames_hint()?) * u128::from(self.format().moments());
        let frames = u64::try_from((total * fields).div_ceil(2 * moments)).ok()?;
        Some(frames.saturating_sub(self.field / 2))
    }

    fn format(&self) -> &Format {
        &self.source.format
    }

    /// A number of source moments, and the output fields that take as long.
    fn pace(&self) -> (u128, u128) {
        let (rate, (frames, seconds)) = (self.format().rate, self.target.standard.frame_rate());
        let moments =
            u128::from(self.format().moments()) * u128::from(rate.0) * u128::from(seconds);
        (
            if self.source.is_still() { 0 } else { moments },
            2 * u128::from(frames) * u128::from(rate.1),
        )
    }

    fn moment(&self, field: u64) -> u64 {
        let (moments, fields) = self.pace();
        let together = self.target.whole_frames && !self.format().is_interlaced();
        let field = if together { field & !1 } else { field };
        (u128::from(field) * moments / fields).try_into().unwrap_or(u64::MAX)
    }

    /// A number that moments share if they give the same picture.
    fn key(&self, moment: u64) -> u64 {
        match self.renderer {
            Renderer::Native(_) => moment / self.format().moments(),
            Renderer::Scaled(_) => moment,
        }
    }

    /// Moves the source on to a moment, and returns it, or else the source's last moment.
    fn seek(&mut self, moment: u64) -> Result<u64> {
        let per_frame = self.format().moments();
        while self.source_frame < moment / per_frame && self.source.frames.advance()? {
            self.source_frame += 1;
            self.unpacked = None;
        }
        Ok(moment.min((self.source_frame + 1) * per_frame - 1))
    }

    /// A whole picture of a moment in the current frame. `next_field` is the next to be drawn.
    fn render(&mut self, moment: u64, next_field: u64) -> Result<Picture> {
        let key = self.key(moment);
        let picture = match self.kept.take() {
            Some((kept, picture)) if kept == key => picture,
            _ => {
                let mut picture = match &self.renderer {
                    Renderer::Native(native) => native.render(self.source.frames.picture()?),
                    Renderer::Scaled(scalers) => {
                        let frame = self
                            .unpacked
                            .take()
                            .map_or_else(|| self.source.frames.picture(), Ok)?;
                        scalers[moment as usize % scalers.len()].render(self.unpacked.insert(frame))
                    }
                };
                if self.format().matrix != Matrix::BT601 {
                    to_bt601(&mut picture, self.format().matrix);
                }
                picture
            }
        };
        if self.key(self.moment(next_field)) == key {
            self.kept = Some((key, picture.clone()));
        }
        Ok(picture)
    }

    /// The picture for the second field of a frame. The last field of all shows the last moment,
    /// even if the source is so fast that moments are being dropped.
    fn second_field(&mut self, field: u64) -> Result<Picture> {
        let moment = self.seek(self.moment(field))?;
        let picture = self.render(moment, field + 1)?;
        let next = self.moment(field + 1);
        if next > moment + 1 {
            let last = self.seek(next)?;
            if moment < last && last < next {
                return self.render(last, field + 1);
            }
        }
        Ok(picture)
    }

    fn next_picture(&mut self) -> Result<Option<Picture>> {
        let field = self.field;
        if field >= self.end {
            return Ok(None);
        }
        if field % 2 == 1 {
            self.field += 1;
            return self.second_field(field).map(Some);
        }
        let moment = self.moment(field);
        if self.seek(moment)? < moment {
            return Ok(None);
        }
        if self.target.scan == Scan::Progressive {
            self.field += 1;
            return self.render(moment, field + 1).map(Some);
        }
        self.field += 2;
        if self.key(moment) == self.key(self.moment(field + 1)) {
            return self.render(moment, field + 2).map(Some);
        }
        Ok(Some(self.render(moment, field + 1)?.woven_with(&self.second_field(field + 1)?)))
    }
}

impl Iterator for Fitted {
    type Item = Result<Picture>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_picture();
        if !matches!(next, Ok(Some(_))) {
            self.end = 0;
        }
        next.with_context(|| format!("cannot read {}", self.source.name)).transpose()
    }
}
