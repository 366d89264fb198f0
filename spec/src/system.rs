//! The table of composite systems. Every list of systems is read from [`System::ALL`].

use std::fmt;

use crate::levels::Levels;
use crate::ntsc::Setup;
use crate::raster::{Raster, Sequence, Standard};

/// How the lines of a signal make up its pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scan {
    /// Two fields a frame, with a half line between them.
    Interlaced,
}

/// How colour is put on the subcarrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// In quadrature, with V inverted on every other line.
    Pal,
    /// In quadrature.
    Ntsc,
}

/// What is sent beyond the plain colour system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Enhancement {
    None,
    /// Motion Adaptive Colour Plus alone (BT.1197).
    ColourPlus,
    /// A letterbox with its helper, and Colour Plus (BT.1197).
    Palplus,
    /// A letterbox with its three helpers (BT.1298).
    Edtv2,
}

/// The lines that say what shape the picture is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signalling {
    None,
    /// Line 23 (BT.1119 Annex 1).
    Wss625,
    /// Lines 22 and 285 (BT.1119 Annex 2), and ID-1 on lines 20 and 283.
    Wss525,
}

/// The subcarrier makes exactly `cycles` in `lines`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subcarrier {
    pub cycles: u32,
    pub lines: u32,
}

/// The colour burst.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// From 0H.
    pub start_us: f64,
    pub length_us: f64,
    pub peak_to_peak_mv: f64,
    /// The first and last line with a burst in each field, for even and for odd frames.
    pub lines: [[(usize, usize); 2]; 2],
}

/// A composite television system, and the raster and codes that widecast gives it.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct System {
    /// As the command line spells it.
    pub name: &'static str,
    /// As people call it.
    pub title: &'static str,
    /// The lines, and the samples in each.
    pub raster: Raster,
    /// Time of sample 0 after 0H, in samples.
    pub sample_offset: f64,
    pub scan: Scan,
    pub colour: Colour,
    pub subcarrier: Subcarrier,
    pub burst: Burst,
    /// Frames in the colour sequence.
    pub colour_frames: usize,
    /// The line at whose 0H the colour sequence starts.
    pub sequence_line: usize,
    pub levels: Levels,
    pub setup: Setup,
    pub signalling: Signalling,
    pub enhancement: Enhancement,
}

const NTSC_CYCLE_US: f64 = 88.0 / 315.0;

impl System {
    /// BT.470 and BT.1700 Part B, with the codes of BT.1197.
    pub const PAL: Self = Self {
        name: "pal",
        title: "PAL",
        raster: Standard::Lines625.bt601(),
        sample_offset: 0.0,
        scan: Scan::Interlaced,
        colour: Colour::Pal,
        // 1135/4 + 1/625.
        subcarrier: Subcarrier { cycles: 709_379, lines: 2500 },
        burst: Burst {
            start_us: 5.6,
            length_us: 2.25,
            peak_to_peak_mv: 300.0,
            lines: [[(7, 309), (319, 621)], [(6, 310), (320, 622)]],
        },
        colour_frames: 4,
        sequence_line: 1,
        levels: Levels::PAL,
        setup: Setup::None,
        signalling: Signalling::Wss625,
        enhancement: Enhancement::None,
    };

    pub const PAL_MACP: Self = Self {
        name: "pal-macp",
        title: "PAL with Colour Plus",
        enhancement: Enhancement::ColourPlus,
        ..Self::PAL
    };

    pub const PALPLUS: Self =
        Self { name: "palplus", title: "PALplus", enhancement: Enhancement::Palplus, ..Self::PAL };

    /// SMPTE 170M, with the samples and codes of SMPTE 244M.
    pub const NTSC: Self = Self {
        name: "ntsc",
        title: "NTSC with set-up",
        raster: Raster { standard: Standard::Lines525, line_samples: 910 },
        sample_offset: 57.0 / 90.0,
        scan: Scan::Interlaced,
        colour: Colour::Ntsc,
        subcarrier: Subcarrier { cycles: 455, lines: 2 },
        burst: Burst {
            start_us: 19.0 * NTSC_CYCLE_US,
            length_us: 9.0 * NTSC_CYCLE_US,
            peak_to_peak_mv: 0.4 * Levels::NTSC.white_mv,
            lines: [[(10, 263), (273, 525)]; 2],
        },
        colour_frames: 2,
        sequence_line: 1,
        levels: Levels::NTSC,
        setup: Setup::Ire7_5,
        signalling: Signalling::Wss525,
        enhancement: Enhancement::None,
    };

    pub const NTSC_J: Self = Self {
        name: "ntsc-j",
        title: "NTSC without set-up (NTSC-J)",
        setup: Setup::None,
        ..Self::NTSC
    };

    pub const EDTV2: Self =
        Self { name: "edtv2", title: "EDTV-II", enhancement: Enhancement::Edtv2, ..Self::NTSC_J };

    pub const ALL: &'static [Self] =
        &[Self::PAL, Self::PAL_MACP, Self::PALPLUS, Self::NTSC, Self::NTSC_J, Self::EDTV2];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|system| system.name == name)
    }

    /// What a line count stands for when nothing more is known: PAL at 625 lines, NTSC at 525.
    pub const fn usual(standard: Standard) -> Self {
        match standard {
            Standard::Lines625 => Self::PAL,
            Standard::Lines525 => Self::NTSC,
        }
    }

    pub const fn standard(&self) -> Standard {
        self.raster.standard
    }

    /// The composite raster, counted through the colour sequence.
    pub const fn sequence(&self) -> Sequence {
        Sequence::new(self.raster, self.colour_frames)
    }

    /// The raster of the encoder's BT.601 input, likewise.
    pub const fn bt601(&self) -> Sequence {
        Sequence::new(self.standard().bt601(), self.colour_frames)
    }

    /// The place in the colour sequence of frame `index`, in a clip that starts the sequence.
    pub const fn colour_frame(&self, index: u64) -> usize {
        (index % self.colour_frames as u64) as usize
    }

    pub const fn subcarrier_hz(&self) -> f64 {
        let (frames, seconds) = self.standard().frame_rate();
        let Subcarrier { cycles, lines } = self.subcarrier;
        let lines_in_seconds = frames as u64 * self.standard().lines() as u64;
        (cycles as u64 * lines_in_seconds) as f64 / (lines as u64 * seconds as u64) as f64
    }

    /// Whether the picture is sent as a letterbox, with helpers in the bands.
    pub const fn has_helpers(&self) -> bool {
        matches!(self.enhancement, Enhancement::Palplus | Enhancement::Edtv2)
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
