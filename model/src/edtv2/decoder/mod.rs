//! The decoder. BT.1298 leaves its design open, so all of this is ours.
//!
//! It works at 4fsc on the 360 rows of both fields woven together, and converts to 480 rows of 720
//! columns last.

mod evidence;
mod helpers;
mod motion;
mod scale;
mod separate;

use std::iter::once;

use widecast_spec::edtv2::filters::Filter;
use widecast_spec::edtv2::guesses::{E_IN_UNITS_IRE, Guesses, HhCarrier, NL_ENTRIES, gains};
use widecast_spec::edtv2::{
    FIELD_LINES, GAIN_ENTRIES, Grid, LETTERBOX_ROWS, LEVEL_FRACTION_BITS, PICTURE_LINE,
};
use widecast_spec::levels::Levels;
use widecast_spec::ntsc::sample_of_pixel;
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::system::System;
use widecast_spec::wss525::Flags;

use self::motion::Stillness;
use self::scale::Scaler;
use self::separate::Separated;
use super::Pictures;
use super::horizontal;
use super::lines::{LONG_LINE, filter_rows, plane_of, saturate};
use super::multiplex;
use crate::codec::{Codec, Reach, Window};
use crate::dsp::{Line, gate, merge};
use crate::plain::{self, FOLLOWED_FRAMES, Meter, Tracker};

/// The samples of a line that blanking leaves whole.
const WHOLE_SAMPLES: std::ops::Range<usize> = sample_of_pixel(10)..sample_of_pixel(761);

/// The power of the noise in each helper, as a share of the signal's. They were tuned for PSNR.
const HH_NOISE: f32 = 0.3;
const VT_NOISE: f32 = 0.8;
const VH_NOISE: f32 = 0.2;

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
    /// The power of the noise, in levels squared, or zero if there is too little to matter.
    noise: f32,
    tracked: Option<plain::Prepared>,
}

/// Decodes EDTV-II to 480 rows: progressive when VT is signalled, and otherwise interlaced.
///
/// Each frame comes with the flags of its wide-screen signalling. Neighbours may be missing.
pub struct Edtv2Decoder {
    use_helpers: bool,
    /// The candidates, with the guess first, and a table for each.
    hh: Vec<HhCarrier>,
    carriers: Vec<Vec<i16>>,
    units_ire: Vec<f64>,
    gains: Vec<Gains>,
    nl: [i16; NL_ENTRIES],
    scaler: Scaler,
    meter: Meter,
    /// If it follows motion.
    tracker: Option<Tracker>,
}

type Gains = [i16; GAIN_ENTRIES];

/// The choices that a frame settles.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub hh: Option<HhCarrier>,
    pub e_in_unit_ire: Option<f64>,
}

impl Edtv2Decoder {
    /// Without `use_helpers` the pictures have the same form, and HH is removed, but no helper adds
    /// to them.
    pub fn new(use_helpers: bool) -> Self {
        Self::guessing(use_helpers, &Guesses::default())
    }

    #[doc(hidden)]
    pub fn guessing(use_helpers: bool, guesses: &Guesses) -> Self {
        let others = HhCarrier::ZERO_PIXELS.into_iter().filter(|&it| it != guesses.hh.zero_pixel);
        let hh = once(guesses.hh).chain(others.map(|zero_pixel| HhCarrier { sign: 1, zero_pixel }));
        let hh = Vec::from_iter(hh.flat_map(|hh| [hh, hh.inverted()]));
        let others = E_IN_UNITS_IRE.into_iter().filter(|&it| it != guesses.e_in_unit_ire);
        let units_ire = Vec::from_iter(once(guesses.e_in_unit_ire).chain(others));
        Self {
            use_helpers,
            carriers: hh.iter().copied().map(horizontal::carrier).collect(),
            hh,
            gains: units_ire.iter().copied().map(gains).collect(),
            units_ire,
            nl: guesses.nl_table(),
            scaler: Scaler::new(),
            meter: Meter::new(&System::NTSC_J),
            tracker: None,
        }
    }

    /// Whether it follows motion, and whether that leaves the noise in.
    #[doc(hidden)]
    pub fn with_care(self, best: bool, keeps_noise: bool) -> Self {
        Self { tracker: best.then(|| Tracker::new(System::NTSC_J, keeps_noise)), ..self }
    }

    #[doc(hidden)]
    pub fn examine(&self, window: &Window<'_, Received>) -> Evidence {
        let still = Stillness::detect(window);
        let Separated { luma, hh, .. } = separate::separate(window, &still, None);
        let hh = hh.and_then(|hh| evidence::hh(&luma, &hh, &self.carriers).winner());
        let unit = evidence::e_in_unit(window, &still, &luma, &self.gains).winner();
        Evidence { hh: hh.map(|n| self.hh[n]), e_in_unit_ire: unit.map(|n| self.units_ire[n]) }
    }

    /// How far a frame's set-up sinks, as a share of what the guess of NL would do.
    #[doc(hidden)]
    pub fn setup_share(&self, frame: &SignalFrame) -> Option<f64> {
        evidence::setup_share(frame, &self.nl)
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
        let noise = Some(self.meter.measure(&frame)).filter(|noise| noise.matters());
        let noise =
            noise.map_or(0.0, |noise| noise.power() * (1 << (2 * LEVEL_FRACTION_BITS)) as f32);
        let tracked = self.tracker.as_ref().map(|tracker| tracker.prepare(frame));
        Received {
            flags,
            colour_frame,
            helper_frame,
            composite,
            references,
            segments,
            noise,
            tracked,
        }
    }
}

const fn line_of_row(row: usize) -> usize {
    PICTURE_LINE + FIELD_LINES * (row % 2) + row / 2
}

/// A line in levels, with its first and last whole subcarrier cycles repeated outwards.
fn continued(codes: &[i16]) -> Line {
    let (first, last_cycle) = (WHOLE_SAMPLES.start, WHOLE_SAMPLES.end - 4);
    let level = |code: i16| (code - Levels::NTSC.blanking) << LEVEL_FRACTION_BITS;
    Line::made(LONG_LINE, |line| {
        merge(&mut line[WHOLE_SAMPLES], &codes[WHOLE_SAMPLES], |_, code| level(code));
        (0..first)
            .for_each(|sample| line[sample] = level(codes[first + 3 - (first - 1 - sample) % 4]));
        let cycle: [i16; 4] = std::array::from_fn(|n| level(codes[last_cycle + n]));
        let (cycles, rest) = line[WHOLE_SAMPLES.end..].as_chunks_mut();
        cycles.fill(cycle);
        rest.copy_from_slice(&cycle[..rest.len()]);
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
        let frames = if self.tracker.is_some() { FOLLOWED_FRAMES } else { 2 };
        Reach { past: frames, future: frames }
    }

    fn prepare(&self, _: u64, (frame, flags): Self::Input) -> Received {
        self.prepare_on(Grid::default(), frame, flags)
    }

    fn finish(&self, _: u64, window: &Window<'_, Received>) -> Pictures {
        let current = window.current();
        let still = Stillness::detect(window);
        let tracked = self.tracker.as_ref().zip(window.filter_map(|it| it.tracked.as_ref()));
        let tracked = tracked.map(|(tracker, window)| tracker.track(&window, LEVEL_FRACTION_BITS));
        let Separated { mut luma, chroma, hh } =
            separate::separate(window, &still, tracked.as_ref());
        if let Some(hh) = hh.filter(|_| self.use_helpers) {
            let carrier = &self.carriers[evidence::hh(&luma, &hh, &self.carriers).choice()];
            for row in 0..LETTERBOX_ROWS {
                let mut detail = separate::detail(hh.row(row), carrier);
                gate(HH_NOISE * current.noise, &mut detail);
                merge(luma.row_mut(row), &detail, |luma, detail| saturate(luma + detail));
            }
        }
        for line in luma.samples_mut().chunks_mut(LONG_LINE) {
            let (first, last) = (line[WHOLE_SAMPLES.start], line[WHOLE_SAMPLES.end - 1]);
            line[..WHOLE_SAMPLES.start].fill(first);
            line[WHOLE_SAMPLES.end..].fill(last);
        }
        let chroma = self.scaler.chroma(&chroma, current.colour_frame);
        let gains = &self.gains[evidence::e_in_unit(window, &still, &luma, &self.gains).choice()];
        let (vt, vh) = helpers::separate(window, &still, gains);
        let vh = vh.map(|vh| self.scaler.vh(&vh));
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
fn fill<'a>(woven: &Plane, field: usize, still: impl Fn(usize) -> &'a [i16]) -> Plane {
    plane_of(LETTERBOX_ROWS, |row| match row % 2 == field {
        true => Line::of(woven.row(row)),
        false => motion::mix(still(row), woven.row(row), filter_rows(woven, row, &BETWEEN)),
    })
}
