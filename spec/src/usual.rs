//! Questions about colour that are put to a bare line count. The table answers them for
//! [`System::usual`]: PAL at 625 lines, and NTSC at 525.

use crate::levels::Levels;
use crate::raster::{Position, Raster, Sequence, Standard};
use crate::system::System;

impl Standard {
    /// Frames in the colour sequence: eight fields of PAL, four of NTSC.
    pub const fn colour_frames(self) -> usize {
        System::usual(self).colour_frames
    }

    /// The place in the colour sequence of frame `index`, in a PAL or NTSC clip that starts it.
    pub const fn colour_frame(self, index: u64) -> usize {
        System::usual(self).colour_frame(index)
    }

    /// The raster of the composite signal: 13.5 MHz for PAL, 4fsc for NTSC.
    pub const fn composite(self) -> Raster {
        System::usual(self).raster
    }
}

impl Raster {
    /// The position of a beat, counted from the start of the colour sequence of PAL or NTSC.
    pub const fn position(self, beat: usize) -> Position {
        Sequence::new(self, self.standard.colour_frames()).position(beat)
    }
}

/// With the colour sequence of PAL or NTSC.
impl From<Raster> for Sequence {
    fn from(raster: Raster) -> Self {
        Self::new(raster, raster.standard.colour_frames())
    }
}

impl Levels {
    /// Those of PAL or NTSC.
    pub const fn of(standard: Standard) -> Self {
        System::usual(standard).levels
    }
}
