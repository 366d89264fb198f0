//! Pictures from single fields.

use widecast_media::display::to_wide_screen;
use widecast_media::fit::Scan;
use widecast_model::codec::{Codec, Reach, Window, run_all};
use widecast_model::plain::Prepared;
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::system::{Enhancement, System};
use widecast_spec::wss625::Aspect;

use super::adjust::{bob, move_left};
use super::{Decoded, Decoder, UNSEEN_SHIFT};
use crate::frame::{ChromaGain, Frame, Part};

/// A picture for a field, and the first of its rows that count, if only every other one does.
pub type Field = (Picture, Option<usize>);

impl Decoder {
    /// The pictures of a frame that is lost, or whose fields were not sent together. No other frame
    /// helps with them, and they help no other.
    pub(super) fn by_field(&self, frame: &Frame) -> Option<[Picture; 2]> {
        let Some(parts) = &frame.apart else {
            let black = || Picture::black(self.standard);
            return frame.located.is_none().then(|| [black(), black()]);
        };
        // The helpers need both fields, so the letterbox is only enlarged.
        let enhancement = self.system(frame).row().enhancement;
        let letterbox = matches!(enhancement, Enhancement::Palplus | Enhancement::Edtv2);
        let whole = |part: &Part| match self.field(part) {
            field if letterbox => {
                to_wide_screen(&field, self.standard, Scan::Progressive, Aspect::Letterbox16x9)
            }
            field => field,
        };
        let first = whole(&parts[0]);
        let second = parts.get(1).map_or_else(|| first.clone(), whole);
        Some([first, second])
    }

    /// A frame whose fields another decoder has made. Without both, an interlaced frame is black.
    #[doc(hidden)]
    pub fn of_fields(&self, frame: &Frame, fields: [Option<Field>; 2]) -> (Decoded, System) {
        let whole = fields.iter().all(Option::is_some) || self.scan == Scan::Progressive;
        let fields = fields
            .map(|field| field.filter(|_| whole).unwrap_or((Picture::black(self.standard), None)));
        let [a, b] = fields.each_ref().map(|field| field.1.unwrap_or(0));
        let [first, second] =
            fields.map(|(picture, row)| row.map(|row| bob(&picture, row)).unwrap_or(picture));
        let pictures = match self.scan {
            Scan::Progressive => vec![first, second],
            Scan::Interlaced => vec![first.woven_with(&second)],
        };
        let decoded = Decoded { pictures, system: self.system(frame), aspect: self.framing(frame) };
        (self.shaped(decoded, [a, b]), self.row(frame))
    }

    /// One field, with the rows between filled in.
    fn field(&self, part: &Part) -> Picture {
        let frame = &part.frame;
        if frame.located.is_none() {
            return Picture::black(self.standard);
        }
        let mut picture = run_all(&Alone(self, frame), [()]).remove(0);
        let shift = self.shift(frame);
        if shift.abs() > UNSEEN_SHIFT {
            move_left(&mut picture, shift, 0.0);
        }
        if !part.second {
            return bob(&picture, 0);
        }
        for plane in [&mut picture.y, &mut picture.cb, &mut picture.cr] {
            let width = plane.width();
            plane.samples_mut().rotate_right(width);
        }
        bob(&picture, 1)
    }
}

/// Decodes one frame as its plain system.
struct Alone<'a>(&'a Decoder, &'a Frame);

impl Codec for Alone<'_> {
    type Input = ();
    type Prepared = Prepared;
    type Output = Picture;

    fn reach(&self) -> Reach {
        Reach::default()
    }

    fn prepare(&self, _: u64, (): ()) -> Prepared {
        self.0.prepare_plain(self.1, self.1.signal(ChromaGain::Automatic))
    }

    fn finish(&self, index: u64, window: &Window<'_, Prepared>) -> Picture {
        self.0.plain(&self.1.system).finish(index, window)
    }
}

/// Every other row, from row 0 or 1.
pub(super) fn rows_of(picture: &Picture, field: usize) -> Picture {
    let rows = |plane: &Plane| {
        let rows = (field..plane.height()).step_by(2).flat_map(|row| plane.row(row));
        Plane::new(plane.width(), rows.copied().collect())
    };
    Picture { y: rows(&picture.y), cb: rows(&picture.cb), cr: rows(&picture.cr) }
}
