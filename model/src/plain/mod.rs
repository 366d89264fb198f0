//! Plain PAL, NTSC and SECAM decoders. The design is our own, and works in floating point.
//!
//! In PAL and NTSC, a line's chrominance band is combed with up to six lines on which the subcarrier is inverted:
//! above and below in its field, in the fields either side, and in the frames either side. Each
//! counts for more where it looks more like the line itself. Where none does, the chrominance is
//! narrowed, across and down, so that it takes less of the luminance with it. Luminance is what
//! remains of the composite signal.

mod carrier;
mod comb;
mod filter;
mod output;
#[doc(hidden)]
pub mod secam;

use std::f64::consts::TAU;

use carrier::Sweep;
#[doc(hidden)]
pub use carrier::line_phase;
use comb::{Bands, Chroma, Comb};
#[doc(hidden)]
pub use filter::{nearest, windowed_sinc};
use output::Output;
use secam::Secam;
use widecast_spec::levels::C_ZERO;
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::system::{self, System};

use crate::codec::{Codec, Reach, Window};
use crate::hanover;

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
    /// Empty unless the colour is [`Colour::Composite`].
    bands: Vec<Option<Bands>>,
    /// The carrier on each line. Empty if a table holds it.
    sweeps: Vec<Sweep>,
}

enum Separator {
    Comb(Comb),
    Secam(Secam),
}

/// Decodes PAL, NTSC or SECAM to BT.601 pictures.
pub struct PlainDecoder {
    system: System,
    separator: Separator,
    output: Output,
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
            system::Colour::Secam => Separator::Secam(Secam::new(system)),
            _ => Separator::Comb(Comb::new(system)),
        };
        Self { system, separator, output: Output::new(system) }
    }

    /// [`Codec::prepare`] for a subcarrier that is not tied to the lines. `error` gives how far
    /// the burst of a line leads [`line_phase`], in radians, up to the line after the last.
    #[doc(hidden)]
    pub fn prepare_untied(
        &self,
        (frame, colour): (SignalFrame, Colour),
        error: impl Fn(usize) -> f64,
    ) -> Prepared {
        let mut prepared = Prepared { frame, colour, bands: Vec::new(), sweeps: Vec::new() };
        if let Separator::Comb(comb) = &self.separator {
            let (standard, frame) = (self.system.standard(), &prepared.frame);
            if prepared.colour == Colour::Composite {
                let split = |line| standard.row_of_line(line).map(|_| comb.split(frame, line));
                prepared.bands = (1..=standard.lines()).map(split).collect();
            }
            if !comb.has_table() {
                prepared.sweeps = Sweep::all(&self.system, frame.colour_frame, error);
            }
        }
        prepared
    }

    fn comb(&self, comb: &Comb, window: &Window<'_, Prepared>) -> Picture {
        let standard = self.system.standard();
        let (frame, rows) = (&window.current().frame, standard.picture_rows());
        let mut picture = Picture::black(standard);
        let chroma = |row| comb.separate(window, standard.line_of_row(row));
        for field in 0..2 {
            let (mut above, mut here): (Option<Chroma>, _) = (None, Some(chroma(field)));
            for row in (field..rows).step_by(2) {
                let below = (row + 2 < rows).then(|| chroma(row + 2));
                let Some(line) = &here else { break };
                let around = [above.as_ref().or(below.as_ref()), below.as_ref().or(above.as_ref())];
                let (modulated, uv) = comb.refine(line, around.map(|n| n.unwrap_or(line)));
                self.output.write(frame, row, &modulated, &uv, &mut picture);
                (above, here) = (here, below);
            }
        }
        if self.system.colour == system::Colour::Pal {
            hanover::cancel([&mut picture.cb, &mut picture.cr], 2, C_ZERO);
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
