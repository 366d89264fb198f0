//! Plain PAL and NTSC decoders. The design is our own, and works in floating point.
//!
//! A line's chrominance band is combed with up to six lines on which the subcarrier is inverted:
//! above and below in its field, in the fields either side, and in the frames either side. Each
//! counts for more where it looks more like the line itself. Where none does, the chrominance is
//! narrowed, across and down, so that it takes less of the luminance with it. Luminance is what
//! remains of the composite signal.

mod comb;
mod filter;
mod output;

use comb::{Bands, Chroma, Comb};
#[doc(hidden)]
pub use filter::{nearest, windowed_sinc};
use output::Output;
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::system::System;

use crate::codec::{Codec, Reach, Window};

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
}

/// Decodes PAL or NTSC to BT.601 pictures.
pub struct PlainDecoder {
    system: System,
    comb: Comb,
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
        Self { system, comb: Comb::new(system), output: Output::new(system) }
    }
}

impl Codec for PlainDecoder {
    type Input = (SignalFrame, Colour);
    type Prepared = Prepared;
    type Output = Picture;

    fn reach(&self) -> Reach {
        let frames = self.system.colour_frames / 2;
        Reach { past: frames, future: frames }
    }

    fn prepare(&self, _: u64, (frame, colour): Self::Input) -> Prepared {
        let standard = self.system.standard();
        let split = |line| standard.row_of_line(line).map(|_| self.comb.split(&frame, line));
        let lines = if colour == Colour::Composite { standard.lines() } else { 0 };
        let bands = (1..=lines).map(split).collect();
        Prepared { frame, colour, bands }
    }

    fn finish(&self, _: u64, window: &Window<'_, Prepared>) -> Picture {
        let standard = self.system.standard();
        let (frame, rows) = (&window.current().frame, standard.picture_rows());
        let mut picture = Picture::black(standard);
        let chroma = |row| self.comb.separate(window, standard.line_of_row(row));
        for field in 0..2 {
            let (mut above, mut here): (Option<Chroma>, _) = (None, Some(chroma(field)));
            for row in (field..rows).step_by(2) {
                let below = (row + 2 < rows).then(|| chroma(row + 2));
                let Some(line) = &here else { break };
                let around = [above.as_ref().or(below.as_ref()), below.as_ref().or(above.as_ref())];
                let (modulated, uv) = self.comb.refine(line, around.map(|n| n.unwrap_or(line)));
                self.output.write(frame, row, &modulated, &uv, &mut picture);
                (above, here) = (here, below);
            }
        }
        picture
    }
}

#[cfg(test)]
mod tests;
