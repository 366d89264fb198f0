//! Plain PAL, NTSC and SECAM decoders. The design is our own.
//!
//! In PAL and NTSC, a line's chrominance band is combed with up to six lines on which the subcarrier is inverted:
//! above and below in its field, in the fields either side, and in the frames either side. Each
//! counts for more where it looks more like the line itself. Where none does, the chrominance is
//! narrowed, across and down, so that it takes less of the luminance with it. Luminance is what
//! remains of the composite signal. `follow` may then improve on that, and `noise` comes last.

mod carrier;
mod comb;
mod filter;
mod follow;
mod groups;
mod noise;
mod output;
mod refine;
#[doc(hidden)]
pub mod secam;
mod steady;
mod strip;
mod tracker;

use std::f64::consts::TAU;

use carrier::Sweep;
#[doc(hidden)]
pub use carrier::line_phase;
use comb::{Bands, Comb};
#[doc(hidden)]
pub use filter::{nearest, windowed_sinc};
use follow::{Found, Fusion, Sheets};
use groups::SPAN;
pub(crate) use noise::Meter;
use noise::{Noise, Reducer};
use output::Output;
use refine::Chroma;
use secam::Secam;
use strip::GROUP;
pub(crate) use tracker::{Tracked, Tracker};
use widecast_spec::levels::C_ZERO;
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::system::{self, System};

use crate::codec::{Codec, Reach, Window};
use crate::dsp::{Line, merge};
use crate::hanover;

/// How many frames either way a decoder that follows motion looks at.
#[doc(hidden)]
pub const FOLLOWED_FRAMES: usize = follow::REACH;

/// What is known of a frame's colour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Colour {
    /// It is mixed with the luminance.
    Composite,
    /// There is no burst, so everything is luminance.
    Killed,
    /// It was recorded apart. This is its share of the frame's codes, with zero for none.
    Separate(Plane),
}

/// A frame that is ready to be combed.
pub struct Prepared {
    frame: SignalFrame,
    colour: Colour,
    /// By row. Empty unless the colour is [`Colour::Composite`].
    bands: Vec<Bands>,
    /// The carrier on each line. Empty if a table holds it.
    sweeps: Vec<Sweep>,
    noise: Noise,
    /// If its motion is to be followed.
    sheets: Option<Sheets>,
}

enum Separator {
    Comb(Box<Comb>),
    Secam(Box<Secam>),
}

/// Decodes PAL, NTSC or SECAM to BT.601 pictures.
pub struct PlainDecoder {
    system: System,
    separator: Separator,
    output: Output,
    meter: Meter,
    reducer: Reducer,
    keeps_noise: bool,
    /// If it follows motion.
    fusion: Option<Fusion>,
}

impl PlainDecoder {
    pub fn pal() -> Self {
        Self::of(System::PAL)
    }

    pub fn ntsc(setup: Setup) -> Self {
        Self::of(if setup == Setup::None { System::NTSC_J } else { System::NTSC })
    }

    /// It decodes the system's colour, and leaves any enhancement alone.
    pub fn of(system: System) -> Self {
        let separator = match system.colour {
            system::Colour::Secam => Separator::Secam(Box::new(Secam::new(system))),
            _ => Separator::Comb(Box::new(Comb::new(system))),
        };
        let (output, reducer) = (Output::new(system), Reducer::new(system));
        Self {
            system,
            separator,
            output,
            meter: Meter::new(&system),
            reducer,
            keeps_noise: false,
            fusion: None,
        }
    }

    /// Whether to leave the noise in the picture.
    #[doc(hidden)]
    pub fn keeping_noise(self, keeps_noise: bool) -> Self {
        Self { keeps_noise, ..self }
    }

    /// Whether to follow motion, in PAL and NTSC.
    #[doc(hidden)]
    pub fn following_motion(self, follows: bool) -> Self {
        let follows = follows && matches!(self.separator, Separator::Comb(_));
        Self { fusion: follows.then(|| Fusion::new(&self.system)), ..self }
    }

    /// [`Codec::prepare`] for a subcarrier that is not tied to the lines. `error` gives how far
    /// the burst of a line leads [`line_phase`], in radians, up to the line after the last.
    #[doc(hidden)]
    pub fn prepare_untied(
        &self,
        (frame, colour): (SignalFrame, Colour),
        error: impl Fn(usize) -> f64,
    ) -> Prepared {
        let (noise, bands, sweeps) = Default::default();
        let mut prepared = Prepared { frame, colour, bands, sweeps, noise, sheets: None };
        if let Separator::Comb(comb) = &self.separator {
            let frame = &prepared.frame;
            prepared.noise = self.meter.measure(frame);
            if prepared.colour == Colour::Composite {
                prepared.bands = comb.split(frame);
            }
            if !comb.has_table() {
                prepared.sweeps = Sweep::all(&self.system, frame.colour_frame, error);
            }
            if self.fusion.is_some() && prepared.colour == Colour::Composite {
                prepared.sheets = Some(Sheets::new(comb, &prepared));
            }
        }
        prepared
    }

    /// A field's lines and their noise, if its motion is followed.
    fn followed(
        &self,
        comb: &Comb,
        window: &Window<'_, Prepared>,
        field: usize,
    ) -> Option<(Vec<Chroma>, Found)> {
        let (fusion, sheets) = (self.fusion.as_ref()?, window.filter_map(|it| it.sheets.as_ref())?);
        let mut lines = Vec::from_iter(comb.field(window, field));
        let noise = (window.current().noise, !self.keeps_noise);
        let found = follow::follow(fusion, &sheets, noise, field, &mut lines);
        Some((lines, found))
    }

    fn comb(&self, comb: &Comb, window: &Window<'_, Prepared>) -> Picture {
        let (standard, Prepared { frame, colour, noise, .. }) =
            (self.system.standard(), window.current());
        let averages = !self.keeps_noise && noise.matters() && *colour == Colour::Composite;
        let (mut picture, mut left) = (Picture::black(standard), [Vec::new(), Vec::new()]);
        for field in 0..2 {
            let mut write = |n: usize, mut line: Chroma, noise: Option<&Line>| {
                if let Some(noise) = noise {
                    merge(&mut line.modulated, noise, i16::saturating_add);
                }
                self.output.write(frame, field + 2 * n, &line.modulated, &line.uv, &mut picture);
            };
            if let Some((lines, found)) = self.followed(comb, window, field) {
                lines
                    .into_iter()
                    .enumerate()
                    .for_each(|(n, line)| write(n, line, found.noise.get(n)));
                left[field] = found.left;
                continue;
            }
            for (n, line) in comb.field(window, field).enumerate() {
                let number = standard.line_of_row(field + 2 * n);
                let found = averages.then(|| steady::noise(comb, window, number, &line));
                left[field].extend(found.iter().flat_map(|(_, left)| left));
                write(n, line, found.as_ref().map(|(noise, _)| noise));
            }
        }
        if self.system.colour == system::Colour::Pal {
            hanover::cancel([&mut picture.cb, &mut picture.cr], 2, C_ZERO);
        }
        if !self.keeps_noise {
            let is_averaged = !left[0].is_empty();
            let (first, length) =
                (standard.first_picture_sample(), self.system.raster.line_samples);
            let left = |row: usize, column: usize| {
                let sample = (first + column) * length / standard.bt601().line_samples;
                left[row % 2][((row / 2 + 1) * SPAN + sample - length) / GROUP]
            };
            self.reducer.reduce(&mut picture, *noise, is_averaged.then_some(&left));
        }
        picture
    }
}

impl Codec for PlainDecoder {
    type Input = (SignalFrame, Colour);
    type Prepared = Prepared;
    type Output = Picture;

    fn reach(&self) -> Reach {
        let frames = match self.separator {
            _ if self.fusion.is_some() => FOLLOWED_FRAMES,
            Separator::Comb(_) => self.system.colour_frames / 2,
            Separator::Secam(_) => 0,
        };
        Reach { past: frames, future: frames }
    }

    /// A subcarrier that is not tied to the lines is taken to run on from frame 0.
    fn prepare(&self, index: u64, input: Self::Input) -> Prepared {
        let system = &self.system;
        let frames = if system.subcarrier_is_tied() {
            0.0
        } else {
            index as f64 - input.0.colour_frame as f64
        };
        let cycles = system.standard().lines() as f64 * system.subcarrier_hz() / system.line_hz();
        self.prepare_untied(input, |_| TAU * (frames * cycles).fract())
    }

    fn finish(&self, _: u64, window: &Window<'_, Prepared>) -> Picture {
        let Prepared { frame, colour, .. } = window.current();
        match &self.separator {
            Separator::Comb(comb) => self.comb(comb, window),
            Separator::Secam(secam) => secam.decode(frame, colour, &self.output),
        }
    }
}

#[cfg(test)]
mod tests;
