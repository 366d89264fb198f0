//! ld-decode's `.tbc` files: fields at four times the subcarrier, described by sidecars.

mod conceal;
pub(crate) mod cvbs;
mod database;
mod json;
mod kept;
mod order;
mod reader;
mod records;
mod rows;
mod sampler;
mod sidecar;
mod sound;
mod sqlite;
mod stored;
mod writer;

#[doc(hidden)]
pub use cvbs::CvbsWriter;
pub(crate) use reader::Reader;
#[doc(hidden)]
pub use records::Records;
#[doc(hidden)]
pub use sound::FieldSound;
pub(crate) use stored::{Stored, open};
use widecast_spec::ntsc::Setup;
use widecast_spec::raster::Standard;
use widecast_spec::system::System;
pub use writer::{Sampling, TbcWriter};

use crate::source::Scale;
use widecast_spec::levels::Levels;

/// How ld-decode lays out the fields of a system.
#[derive(Debug, PartialEq)]
pub(crate) struct Layout {
    /// As a sidecar names it.
    name: &'static str,
    pub system: System,
    /// Samples in a row, and rows in a field.
    field_size: [usize; 2],
    /// Samples from 0H to the burst.
    burst_delay: usize,
    /// Samples from the burst's start to its end, and to the picture's start and end.
    after_burst: [usize; 3],
}

const PAL: Layout = Layout {
    name: "PAL",
    system: System::PAL,
    field_size: [1135, 313],
    burst_delay: 98,
    after_burst: [40, 87, 1009],
};
const NTSC: Layout = Layout {
    name: "NTSC",
    system: System::NTSC,
    field_size: [910, 263],
    burst_delay: 75,
    after_burst: [36, 60, 820],
};
const PAL_M: Layout =
    Layout { name: "PAL_M", system: System::PAL_M, field_size: [909, 263], ..NTSC };

impl Layout {
    /// The subcarrier decides, since the samples are at four times it. SECAM goes on PAL's grid,
    /// and 4.43 MHz at 525 lines on NTSC's.
    fn of(system: &System) -> Option<&'static Self> {
        let grid =
            if system.subcarrier_is_tied() { *system } else { System::usual(system.standard()) };
        [&PAL, &NTSC, &PAL_M].into_iter().find(|it| it.system.subcarrier == grid.subcarrier)
    }

    fn sample_rate_hz(&self) -> f64 {
        4.0 * self.system.subcarrier_hz()
    }
}

/// What a sidecar says of the samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Video {
    pub layout: &'static Layout,
    /// Whether PAL samples run on evenly through a frame, rather than start afresh on each row.
    pub subcarrier_locked: bool,
    /// Whether the picture is square to the rows even so, and hence slants against its own sync.
    /// ld-chroma-encoder draws it like that, and is known by the field phase of 0 that it writes.
    pub slanted: bool,
    pub widescreen: bool,
    pub black: f64,
    pub white: f64,
    /// The sample of a row at which the burst starts.
    pub burst_start: usize,
}

impl Video {
    fn field_samples(self) -> usize {
        self.layout.field_size.iter().product()
    }

    /// The sample of a row at which 0H lies, roughly.
    fn zero_h(self) -> isize {
        self.burst_start as isize - self.layout.burst_delay as isize
    }

    /// Samples in a line.
    pub fn period(self) -> f64 {
        if self.subcarrier_locked {
            self.layout.sample_rate_hz() / self.layout.system.line_hz()
        } else {
            self.layout.field_size[0] as f64
        }
    }

    /// Samples in a frame, without the padding after its second field.
    fn frame_samples(self) -> usize {
        (self.period() * self.layout.system.standard().lines() as f64).round() as usize
    }

    /// Black and white. vhs-decode states them wider than they are, to leave a margin: it takes a
    /// share off the usual black and adds the same share to the usual white.
    fn levels(self) -> [f64; 2] {
        let (blacks, white) = match self.layout.system.standard() {
            Standard::Lines625 => ([16384.0; 2], 54016.0),
            Standard::Lines525 => ([15360.0, 18048.0], 51200.0),
        };
        let share = self.white / white - 1.0;
        let widened = |black: &f64| (black * (1.0 - share) - self.black).abs() < 64.0;
        let black = blacks.into_iter().find(widened).filter(|_| share > 0.01);
        black.map_or([self.black, self.white], |black| [black, white])
    }

    /// What the sidecar claims. NTSC blanking is at 240 x 64 give or take.
    pub fn setup(self) -> Setup {
        let ([black, white], blanking) = (self.levels(), f64::from(Levels::NTSC.blanking) * 64.0);
        let lifted = (black - blanking) / (white - blanking) > 0.0375;
        if lifted { self.layout.system.setup } else { Setup::None }
    }

    /// Columns by which the picture lies to the right of its place: on its first row, and more
    /// on each row after that.
    pub fn misplacement(self) -> [f64; 2] {
        // The picture starts 5.5 samples further from line 1's sync than in a line-locked file.
        let (columns, creep) = (864.0 / 1135.0, self.period() - 1135.0);
        if self.slanted {
            [(5.5 - 22.0 * creep) * columns, -creep * columns / 2.0]
        } else {
            [0.0; 2]
        }
    }

    pub fn scale(self) -> Scale {
        let ([black, white], levels) = (self.levels(), self.layout.system.levels);
        let span = (white - black) / if self.setup() == Setup::None { 1.0 } else { 0.925 };
        Scale {
            blanking: white - span - 32768.0,
            gain: f64::from(levels.white - levels.blanking) / span,
        }
    }
}
