//! Fitting a source to a raster, in space and in time.
//!
//! A source is a run of moments: frames if it is progressive, fields if it is interlaced. Each
//! output field shows the latest moment at the time when the field starts.

mod later;
mod layout;
mod native;
pub(crate) mod scaled;
mod target;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result};
use widecast_host::ahead::joined;
use widecast_spec::machine;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use self::later::Later;
use self::layout::{Layout, Renderer};
pub use self::target::{Scan, Target};
#[doc(hidden)]
pub use crate::geometry::same_geometry;
use crate::geometry::window;
use crate::source::{FRAME_TICKS, Shape, Source};

/// A source may go back and forth between a few formats, as a DVD does.
const KEPT_RENDERERS: usize = 6;
/// The frames that are scaled at once may have this many pixels: four of 1080p.
const MOST_PIXELS_AHEAD: usize = 4 * 1920 * 1088;
/// Reading a native frame holds up no fewer threads than this.
const THREADS_TO_READ_AHEAD: usize = 3;

impl Source {
    /// The source as pictures of the target's size, shape and rate.
    pub fn fit(self, target: Target) -> Fitted {
        Fitted::new(self, target)
    }

    /// How an EDTV-II encoder should take this source: progressive, which gives the VT helper
    /// something to carry, unless it is native or its fields have too few rows.
    pub fn best_scan(&self) -> Scan {
        let coarse = self.look.format.height / 2 < Standard::Lines525.picture_rows();
        let interlaced =
            self.look.format.is_interlaced() && coarse || self.is_native(Standard::Lines525);
        if interlaced { Scan::Interlaced } else { Scan::Progressive }
    }

    /// Whether it is 525p, which an EDTV-II encoder can take sample for sample.
    #[doc(hidden)]
    pub fn is_525p(&self) -> bool {
        !self.look.format.is_interlaced() && self.is_raster_at(Standard::Lines525, 2)
    }

    /// Whether a target takes this source sample for sample.
    fn is_native_for(&self, target: &Target) -> bool {
        self.is_native(target.standard)
            || target.scan == Scan::Progressive && self.is_raster_at(target.standard, 2)
    }
}

/// A picture, and what its signalling must know of it.
#[doc(hidden)]
pub struct Framed<P = Picture> {
    pub picture: P,
    pub framing: Aspect,
    /// That of its source.
    pub shape: Shape,
    /// Whether it has its source's samples in their places.
    pub is_unmoved: bool,
    /// Whether it may show two moments.
    pub is_interlaced: bool,
}

impl Framed<Later> {
    fn made(self) -> Result<Framed> {
        let Self { picture, framing, shape, is_unmoved, is_interlaced } = self;
        Ok(Framed { picture: picture.owned()?, framing, shape, is_unmoved, is_interlaced })
    }
}

impl Framed {
    /// The code that would describe it, if it was left as it was and its framing does not.
    pub fn misfit(&self) -> Option<Aspect> {
        self.shape.code.filter(|&code| self.is_unmoved && !same_geometry(code, self.framing))
    }

    /// Whether its framing leaves bands above or below it.
    pub fn is_letterbox(&self) -> bool {
        window(self.framing, self.picture.y.height()).len() < self.picture.y.height()
    }
}

/// A frame of the source by its start, and which of its fields if it is interlaced.
type Moment = (u64, usize);

/// Chooses the framing for a shape.
type Framer = dyn Fn(&Shape) -> Aspect + Send;

/// A source's pictures, fitted to a [`Target`]. It ends after the first error.
pub struct Fitted {
    source: Source,
    target: Target,
    halved: bool,
    /// Chooses the framing of each output frame.
    framer: Option<Box<Framer>>,
    renderers: Vec<Arc<Renderer>>,
    /// The next output field.
    field: u64,
    /// The field at which the output stops, whatever the source holds.
    end: u64,
    /// Whether both fields of this output frame show the first one's moment.
    together: bool,
    /// The source's current frame, unpacked for the scalers.
    unpacked: Option<Later>,
    /// A picture that will be wanted again.
    kept: Option<(Moment, Layout, Later)>,
    /// The threads that may make pictures before they are wanted, and those that are doing so.
    threads: usize,
    ahead: VecDeque<JoinHandle<Result<Framed>>>,
}

impl Fitted {
    fn new(mut source: Source, target: Target) -> Self {
        let end = if source.is_still() { 2 } else { u64::MAX };
        if source.is_still() {
            source.shown = 0..u64::MAX;
        }
        Self {
            source,
            target,
            halved: false,
            framer: None,
            renderers: Vec::new(),
            field: 0,
            end,
            together: false,
            unpacked: None,
            kept: None,
            threads: 1,
            ahead: VecDeque::new(),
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

    /// Frames each picture as its own shape calls for, in place of the target's framing.
    #[doc(hidden)]
    pub fn framed_by(self, framer: impl Fn(&Shape) -> Aspect + Send + 'static) -> Self {
        Self { framer: Some(Box::new(framer)), ..self }
    }

    /// Makes the next few pictures on other threads. The source is then read a little ahead.
    #[doc(hidden)]
    pub fn in_parallel(self) -> Self {
        let threads = if self.source.is_still() { 1 } else { machine::threads() };
        Self { threads, ..self }
    }

    /// Gives progressive pictures of 288 or 240 rows.
    #[doc(hidden)]
    pub fn halved(self) -> Self {
        Self { halved: true, ..self }
    }

    /// About how many output frames remain.
    pub fn frames_hint(&self) -> Option<u64> {
        if self.source.is_still() {
            return (self.end < u64::MAX).then(|| self.end.saturating_sub(self.field).div_ceil(2));
        }
        let (frames, fields) = self.pace();
        let total = (u128::from(self.source.frames_hint()?) * fields).div_ceil(2 * frames);
        Some(u64::try_from(total).ok()?.saturating_sub(self.field / 2))
    }

    /// A number of source frames at its own rate, and the output fields that take as long.
    fn pace(&self) -> (u128, u128) {
        let standard = self.target.standard;
        let (rate, (frames, seconds)) = (self.source.rate(standard), standard.frame_rate());
        (u128::from(rate.0) * u128::from(seconds), 2 * u128::from(frames) * u128::from(rate.1))
    }

    /// When an output field starts.
    fn tick(&self, field: u64) -> u64 {
        let (frames, fields) = self.pace();
        let ticks = u128::from(field).saturating_mul(frames * u128::from(FRAME_TICKS)) / fields;
        if self.source.is_still() { 0 } else { ticks.try_into().unwrap_or(u64::MAX) }
    }

    /// Moves the source on to a time. It gives false if the source ends before that.
    fn seek(&mut self, tick: u64) -> Result<bool> {
        while self.source.shown.end <= tick {
            let Some(shown) = self.source.frames.advance()? else { return Ok(false) };
            (self.source.shown, self.unpacked) = (shown, None);
        }
        Ok(true)
    }

    /// That of the current frame.
    fn layout(&mut self) -> Result<Layout> {
        let (look, target) = (self.source.frames.look()?, self.target);
        let shape = self.source.shape_of(&look, self.source.is_native_for(&target));
        let starts_late = self.source.shown.start.div_ceil(FRAME_TICKS / 2) % 2 == 1;
        let starts_late = starts_late && look.format.is_interlaced();
        Ok(Layout { format: look.format, shape, target, halved: self.halved, starts_late })
    }

    /// The moment of the current frame at a time, and when that moment is shown.
    fn moment(&self, layout: &Layout, tick: u64) -> (Moment, Range<u64>) {
        let Range { start, end } = self.source.shown;
        let middle = start + (end - start).min(FRAME_TICKS) / 2;
        match layout.format.is_interlaced() {
            true if tick < middle => ((start, 0), start..middle),
            true => ((start, 1), middle..end),
            false => ((start, 0), start..end),
        }
    }

    /// A whole picture of the current frame at a time, and when it ceases to be shown. Given that
    /// time, `next_tick` says when a picture is next wanted.
    fn render(&mut self, tick: u64, next_tick: impl Fn(u64) -> u64) -> Result<(Later, u64)> {
        let layout = self.layout()?;
        let (mut moment, mut shown) = self.moment(&layout, tick);
        let known = self.renderers.iter().position(|renderer| renderer.layout == layout);
        let place = known.unwrap_or_else(|| {
            self.renderers.truncate(KEPT_RENDERERS - 1);
            self.renderers.insert(0, Arc::new(layout.renderer()));
            0
        });
        let renderer = self.renderers[place].clone();
        if renderer.is_native() {
            (moment.1, shown) = (0, self.source.shown.clone());
        }
        let picture = match self.kept.take() {
            Some((kept, laid_out, picture)) if (kept, laid_out) == (moment, layout) => picture,
            _ => {
                let frame = match self.unpacked.take() {
                    Some(frame) => frame,
                    None => Later::new(self.source.frames.recipe()?),
                };
                // A scaler may need it again, for its other field.
                let again = !renderer.is_native() && layout.format.is_interlaced();
                self.unpacked = again.then(|| frame.clone());
                Later::new(move || Ok(renderer.render(frame.shared()?, moment.1)))
            }
        };
        if next_tick(shown.end) < shown.end {
            self.kept = Some((moment, layout, picture.clone()));
        }
        Ok((picture, shown.end))
    }

    /// The picture for the second field of a frame. The last field of all shows the last moment,
    /// even if the source is so fast that moments are being dropped.
    fn second_field(&mut self, field: u64) -> Result<Later> {
        let (tick, next) = (self.tick(field - u64::from(self.together)), self.tick(field + 1));
        self.seek(tick)?;
        let (picture, _) = self.render(tick, |_| next)?;
        let layout = self.layout()?;
        let (moment, shown) = self.moment(&layout, tick);
        let drops = next.saturating_sub(shown.end) >= shown.end - shown.start;
        if drops && !self.together && !self.seek(next)? {
            let layout = self.layout()?;
            if self.moment(&layout, next).0 != moment {
                return Ok(self.render(next, |end| end)?.0);
            }
        }
        Ok(picture)
    }

    fn next_picture(&mut self) -> Result<Option<Framed<Later>>> {
        let (field, tick) = (self.field, self.tick(self.field));
        let is_first = field.is_multiple_of(2);
        if field >= self.end || is_first && !self.seek(tick)? {
            return Ok(None);
        }
        let mut layout = self.layout()?;
        if is_first {
            if let Some(framer) = &self.framer {
                self.target.framing = framer(&layout.shape);
                layout.target = self.target;
            }
            let has_own_fields = layout.format.is_interlaced() && layout.keeps_fields();
            self.together = self.target.whole_frames && !has_own_fields;
        }
        let second = if self.together { tick } else { self.tick(field + 1) };
        let (picture, is_woven) = match self.target.scan {
            Scan::Progressive if is_first => (self.render(tick, |_| second)?.0, false),
            Scan::Progressive => (self.second_field(field)?, false),
            Scan::Interlaced => {
                let next = self.tick(field + 2);
                match self.render(tick, |end| if second < end { next } else { end })? {
                    (picture, end) if second < end => (picture, false),
                    (first, _) => {
                        let second = self.second_field(field + 1)?;
                        (Later::new(|| Ok(first.owned()?.woven_with(&*second.shared()?))), true)
                    }
                }
            }
        };
        self.field += if self.target.scan == Scan::Interlaced { 2 } else { 1 };
        Ok(Some(Framed {
            picture,
            framing: self.target.framing,
            shape: layout.shape,
            is_unmoved: layout.is_unmoved(),
            is_interlaced: !self.together && (is_woven || layout.format.is_interlaced()),
        }))
    }

    fn next_later(&mut self) -> Option<Result<Framed<Later>>> {
        let next = self.next_picture();
        if !matches!(next, Ok(Some(_))) {
            self.end = 0;
        }
        next.transpose()
    }

    /// How many pictures are worth making at once, going by the latest.
    fn depth(&self) -> usize {
        let Some(renderer) = self.renderers.first() else { return 1 };
        let format = renderer.layout.format;
        match renderer.is_native() && self.threads < THREADS_TO_READ_AHEAD {
            true => 1,
            false => self.threads.min(MOST_PIXELS_AHEAD / (format.width * format.height)),
        }
    }

    /// [`Iterator::next`], with what is known of the picture.
    #[doc(hidden)]
    pub fn next_framed(&mut self) -> Option<Result<Framed>> {
        while self.depth() > 1 && self.ahead.len() < self.depth() {
            let Some(later) = self.next_later() else { break };
            self.ahead.push_back(thread::spawn(|| later?.made()));
        }
        let next = match self.ahead.pop_front() {
            Some(thread) => joined(thread),
            None => self.next_later()?.and_then(Framed::made),
        };
        if next.is_err() {
            (self.end, self.ahead) = (0, VecDeque::new());
        }
        Some(next.with_context(|| format!("cannot read {}", self.source.name)))
    }
}

impl Iterator for Fitted {
    type Item = Result<Picture>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_framed()?.map(|framed| framed.picture))
    }
}
