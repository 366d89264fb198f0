//! The decoder. BT.1298 leaves its design open, so all of this is ours.
//!
//! It works at 4fsc on the 360 rows of both fields woven together, and converts to 480 rows of 720
//! columns last.

mod helpers;
mod motion;
mod scale;
mod separate;

use widecast_spec::edtv2::filters::Filter;
use widecast_spec::edtv2::{FIELD_LINES, Grid, LETTERBOX_ROWS, LEVEL_FRACTION_BITS, PICTURE_LINE};
use widecast_spec::levels::Levels;
use widecast_spec::ntsc::sample_of_pixel;
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::wss525::Flags;

use self::motion::Stillness;
use self::scale::Scaler;
use super::Pictures;
use super::horizontal::Horizontal;
use super::lines::{LONG_LINE, filter_rows, plane_of};
use super::multiplex::{self, Multiplex};
use crate::codec::{Codec, Reach, Window};
use crate::dsp::Line;

/// The samples of a line that blanking leaves whole.
const WHOLE_SAMPLES: std::ops::Range<usize> = sample_of_pixel(10)..sample_of_pixel(761);

/// The mean of the rows above and below.
const BETWEEN: Filter<3> = Filter::mirror(&[1, 0], 1);

/// A frame as it was received. Row 2i + p of each plane belongs to picture line i of field p.
pub struct Received {
    flags: Flags,
    /// By the subcarrier's phase on the pixel grid, and by B7: 0 is the reference frame.
    colour_frame: usize,
    helper_frame: usize,
    /// In levels, continued beyond the blanking edges.
    composite: Plane,
    /// What the gain control read, for each field alone.
    references: [Plane; 2],
    /// The demodulated segments, still under gain control.
    segments: Option<Plane>,
}

/// Decodes EDTV-II to 480 rows: progressive when VT is signalled, and otherwise interlaced.
///
/// Each frame comes with the flags of its wide-screen signalling. Neighbours may be missing.
pub struct Edtv2Decoder {
    use_helpers: bool,
    horizontal: Horizontal,
    multiplex: Multiplex,
    scaler: Scaler,
}

impl Edtv2Decoder {
    /// Without `use_helpers` the pictures have the same form, and HH is removed, but no helper adds
    /// to them.
    pub fn new(use_helpers: bool) -> Self {
        Self {
            use_helpers,
            horizontal: Horizontal::default(),
            multiplex: Multiplex::default(),
            scaler: Scaler::new(),
        }
    }

    /// As `prepare`, for a signal on any legal grid. Its pictures are then placed by that, not by sync.
    #[doc(hidden)]
    pub fn prepare_on(&self, grid: Grid, mut frame: SignalFrame, flags: Flags) -> Received {
        let helper_frame = (frame.colour_frame + grid.reference_frame) % 2;
        let samples = frame.codes.samples_mut();
        samples.rotate_left(grid.late_samples.rem_euclid(samples.len() as isize) as usize);
        frame.colour_frame = (frame.colour_frame + grid.late_samples.unsigned_abs() / 2) % 2;

        let composite = plane_of(LETTERBOX_ROWS, |row| continued(frame.line(line_of_row(row))));
        let references = [0, 1].map(|field| {
            plane_of(LETTERBOX_ROWS / 2, |i| {
                multiplex::reference(&Line::of(composite.row(2 * i + field)))
            })
        });
        let wanted = self.use_helpers && (flags.vt || flags.vh);
        let (segments, colour_frame) =
            (wanted.then(|| helpers::demodulate(&frame)), frame.colour_frame);
        Received { flags, colour_frame, helper_frame, composite, references, segments }
    }
}

const fn line_of_row(row: usize) -> usize {
    PICTURE_LINE + FIELD_LINES * (row % 2) + row / 2
}

/// A line in levels, with its first and last whole subcarrier cycles repeated outwards.
fn continued(codes: &[i16]) -> Line {
    let (first, last_cycle) = (WHOLE_SAMPLES.start, WHOLE_SAMPLES.end - 4);
    let source = |sample: usize| match sample {
        _ if sample < first => first + 3 - (first - 1 - sample) % 4,
        _ if sample > last_cycle => last_cycle + (sample - last_cycle) % 4,
        _ => sample,
    };
    let level = |sample| (codes[source(sample)] - Levels::NTSC.blanking) << LEVEL_FRACTION_BITS;
    Line::made(LONG_LINE, |line| {
        line.iter_mut().enumerate().for_each(|(sample, out)| *out = level(sample))
    })
}

/// The frame `offset` away, if it continues the same signal.
fn neighbour<'a>(window: &Window<'a, Received>, offset: isize) -> Option<&'a Received> {
    let current = window.current();
    let colour_frame = (current.colour_frame + offset.unsigned_abs()) % 2;
    window
        .at(offset)
        .filter(|other| other.flags == current.flags && other.colour_frame == colour_frame)
}

impl Codec for Edtv2Decoder {
    type Input = (SignalFrame, Flags);
    type Prepared = Received;
    type Output = Pictures;

    fn reach(&self) -> Reach {
        Reach { past: 2, future: 2 }
    }

    fn prepare(&self, _: u64, (frame, flags): Self::Input) -> Received {
        self.prepare_on(Grid::default(), frame, flags)
    }

    fn finish(&self, _: u64, window: &Window<'_, Received>) -> Pictures {
        let current = window.current();
        let still = Stillness::detect(window);
        let hh = self.use_helpers.then_some(&self.horizontal);
        let (mut luma, chroma) = separate::separate(window, &still, hh);
        for line in luma.samples_mut().chunks_mut(LONG_LINE) {
            let (first, last) = (line[WHOLE_SAMPLES.start], line[WHOLE_SAMPLES.end - 1]);
            line[..WHOLE_SAMPLES.start].fill(first);
            line[WHOLE_SAMPLES.end..].fill(last);
        }
        let chroma = self.scaler.chroma(&chroma, current.colour_frame);
        let (vt, vh) = helpers::separate(window, &still, &self.multiplex);
        let picture = |field: usize| {
            let letterbox = match current.flags.vt {
                true => helpers::synthesise(&luma, vt.as_ref(), &still, field),
                false => fill(&luma, field, |row| still.at_4fsc(row)),
            };
            let [cb, cr] = chroma.each_ref().map(|c| fill(c, field, |row| still.at_chroma(row)));
            self.scaler.picture(&letterbox, vh.as_ref(), [&cb, &cr])
        };
        match current.flags.vt {
            true => Pictures::Progressive([picture(0), picture(1)]),
            false => Pictures::Interlaced(picture(0).woven_with(&picture(1))),
        }
    }
}

/// A field as 360 rows: with those of the other field where still, and else interpolated.
fn fill(woven: &Plane, field: usize, still: impl Fn(usize) -> Line) -> Plane {
    plane_of(LETTERBOX_ROWS, |row| match row % 2 == field {
        true => Line::of(woven.row(row)),
        false => motion::mix(&still(row), woven.row(row), filter_rows(woven, row, &BETWEEN)),
    })
}
