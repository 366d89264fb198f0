//! The table of composite systems. Every list of systems is read from [`System::ALL`].

use std::fmt;

use crate::levels::Levels;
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
    /// By frequency modulation, with the red and the blue difference on alternate lines.
    Secam,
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

/// The level of black.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setup {
    /// 7.5 IRE, as in SMPTE 170M.
    Ire7_5,
    /// 0 IRE, as in Japan.
    None,
}

impl Setup {
    /// The nearest number of codes from blanking to black.
    pub const fn codes(self, levels: Levels) -> i16 {
        match self {
            Self::Ire7_5 => ((levels.white - levels.blanking) as f64 * 0.075 + 0.5) as i16,
            Self::None => 0,
        }
    }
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
    /// Frames in the colour sequence. Unless [`Self::subcarrier_is_tied`], it holds only the order
    /// of the lines, and no phase.
    pub colour_frames: usize,
    /// The line at whose 0H the colour sequence starts.
    pub sequence_line: usize,
    pub levels: Levels,
    pub setup: Setup,
    pub signalling: Signalling,
    pub enhancement: Enhancement,
    /// What a board's `system` register reads, if a design sends this system.
    pub(crate) board_code: Option<u8>,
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
        board_code: Some(0),
    };

    pub const PAL_MACP: Self = Self {
        name: "pal-macp",
        title: "PAL with Colour Plus",
        enhancement: Enhancement::ColourPlus,
        board_code: None,
        ..Self::PAL
    };

    pub const PALPLUS: Self = Self {
        name: "palplus",
        title: "PALplus",
        enhancement: Enhancement::Palplus,
        board_code: Some(1),
        ..Self::PAL
    };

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
        board_code: Some(2),
    };

    pub const NTSC_J: Self = Self {
        name: "ntsc-j",
        title: "NTSC without set-up (NTSC-J)",
        setup: Setup::None,
        board_code: None,
        ..Self::NTSC
    };

    pub const EDTV2: Self = Self {
        name: "edtv2",
        title: "EDTV-II",
        enhancement: Enhancement::Edtv2,
        board_code: Some(3),
        ..Self::NTSC_J
    };

    /// BT.1700 Part B, "525 PAL", with the set-up of BT.470 and NTSC's codes to the volt.
    ///
    /// BT.1700 starts line 1 at the broad pulses. We number the lines as BT.601 and NTSC do, so
    /// its line n is our line n + 3.
    pub const PAL_M: Self = Self {
        name: "pal-m",
        title: "PAL-M",
        raster: Standard::Lines525.bt601(),
        subcarrier: Subcarrier { cycles: 909, lines: 4 },
        burst: Burst {
            start_us: 5.3,
            length_us: 2.52,
            peak_to_peak_mv: 316.0,
            lines: [[(12, 262), (274, 524)], [(11, 261), (273, 525)]],
        },
        sequence_line: 4,
        // The nearest code to 700 mV.
        levels: Levels { white: 789, white_mv: 549.0 / 0.784, ..Levels::NTSC },
        setup: Setup::Ire7_5,
        signalling: Signalling::None,
        board_code: None,
        ..Self::PAL
    };

    /// BT.1700 Part B, "Argentina 625 PAL".
    pub const PAL_N: Self = Self {
        name: "pal-n",
        title: "PAL-N",
        // 917/4 + 1/625.
        subcarrier: Subcarrier { cycles: 573_129, lines: 2500 },
        burst: Burst { length_us: 2.51, ..Self::PAL.burst },
        board_code: None,
        ..Self::PAL
    };

    /// PAL's colour on NTSC's raster, from players and consoles. No standard defines it.
    pub const PAL_60: Self = Self {
        name: "pal-60",
        title: "PAL-60",
        colour: Colour::Pal,
        burst: Burst { lines: Self::PAL_M.burst.lines, ..Self::PAL.burst },
        sequence_line: 4,
        ..Self::NTSC_443
    };

    /// NTSC on PAL's subcarrier, from European players. No standard defines it.
    pub const NTSC_443: Self = Self {
        name: "ntsc-443",
        title: "NTSC-4.43",
        subcarrier: Subcarrier { cycles: 101_441_197, lines: 360_000 },
        board_code: None,
        ..Self::NTSC
    };

    /// BT.470 and BT.1700 Part C. The subcarrier is the blue lines' at rest, and the burst is the
    /// part of it that lies on the back porch.
    pub const SECAM: Self = Self {
        name: "secam",
        title: "SECAM",
        colour: Colour::Secam,
        subcarrier: Subcarrier { cycles: 272, lines: 1 },
        burst: Burst {
            start_us: 5.6,
            length_us: 4.9,
            peak_to_peak_mv: 167.0,
            lines: [[(23, 310), (336, 623)]; 2],
        },
        colour_frames: 2,
        board_code: None,
        ..Self::PAL
    };

    /// Those that can be encoded, and decoded too.
    pub const ALL: &'static [Self] = &[
        Self::PAL,
        Self::PAL_MACP,
        Self::PALPLUS,
        Self::NTSC,
        Self::NTSC_J,
        Self::EDTV2,
        Self::PAL_M,
        Self::PAL_N,
        Self::SECAM,
        Self::PAL_60,
        Self::NTSC_443,
    ];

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

    /// Whether the place in the colour sequence fixes the subcarrier's phase.
    pub const fn subcarrier_is_tied(&self) -> bool {
        let Subcarrier { cycles, lines } = self.subcarrier;
        let sequence_lines = (self.colour_frames * self.standard().lines()) as u64;
        !matches!(self.colour, Colour::Secam)
            && (sequence_lines * cycles as u64).is_multiple_of(lines as u64)
    }

    pub const fn line_hz(&self) -> f64 {
        self.raster.sample_rate_hz() / self.raster.line_samples as f64
    }

    /// Whether V is sent inverted on a line, in a frame of the colour sequence.
    pub const fn v_inverted(&self, colour_frame: usize, line: usize) -> bool {
        matches!(self.colour, Colour::Pal)
            && !(colour_frame + line + self.sequence_line).is_multiple_of(2)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subcarriers_are_the_standards() {
        let published = [
            (System::PAL, 4_433_618.75),
            (System::NTSC, 3_579_545.455),
            (System::PAL_M, 3_575_611.888),
            (System::PAL_N, 3_582_056.25),
            (System::PAL_60, 4_433_618.75),
            (System::NTSC_443, 4_433_618.75),
            (System::SECAM, 4_250_000.0),
        ];
        for (system, hz) in published {
            assert!((system.subcarrier_hz() - hz).abs() < 0.001, "{system:?}");
        }
    }

    #[test]
    fn each_colour_sequence_is_the_shortest_that_holds_whole_cycles() {
        let (tied, free): (Vec<&System>, _) =
            System::ALL.iter().partition(|it| it.subcarrier_is_tied());
        assert_eq!(free, [&System::SECAM, &System::PAL_60, &System::NTSC_443]);
        for system in tied {
            let Subcarrier { cycles, lines } = system.subcarrier;
            let whole = |frames: &usize| {
                (frames * system.standard().lines() * cycles as usize)
                    .is_multiple_of(lines as usize)
            };
            assert_eq!((1..100).find(whole), Some(system.colour_frames), "{system:?}");
            assert_eq!(System::named(system.name), Some(*system));
        }
    }

    /// BT.1700 Part B, figures 8 and 9: every field's first and last burst is at +135 degrees.
    #[test]
    fn burst_blanking_starts_and_ends_each_field_on_upright_v() {
        for system in System::ALL.iter().filter(|system| system.colour == Colour::Pal) {
            for (frame, fields) in system.burst.lines.iter().enumerate() {
                for line in fields.iter().flat_map(|&(first, last)| [first, last]) {
                    assert!(!system.v_inverted(frame, line), "{system:?}, line {line}");
                }
            }
        }
    }
}
