//! Test pictures. The bars follow BT.471; the rest are our own design.

use std::f64::consts::TAU;

use crate::levels::{C_SPAN, C_ZERO, Y_BLACK, Y_WHITE};
use crate::raster::{PICTURE_WIDTH, Standard};
use crate::shape::{nearest, sine_squared};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    Card,
    Bars,
    Bars75,
    Multiburst,
    ZonePlate,
}

impl Pattern {
    pub const ALL: [Self; 5] =
        [Self::Card, Self::Bars, Self::Bars75, Self::Multiburst, Self::ZonePlate];

    pub const fn name(self) -> &'static str {
        ["card", "bars", "bars75", "multiburst", "zoneplate"][self as usize]
    }

    pub const fn summary(self) -> &'static str {
        match self {
            Self::Card => "16:9 test card with a moving block",
            Self::Bars => "100/0/100/0 colour bars",
            Self::Bars75 => "100/0/75/0 colour bars",
            Self::Multiburst => "White and black, then 0.5, 1, 2, 3, 4 and 5 MHz at 60% of white",
            Self::ZonePlate => "Zone plate to 5.5 MHz and to the vertical limit",
        }
    }

    /// Y, Cb and Cr along a row, for the patterns whose rows are all alike.
    pub fn row(self) -> Option<Vec<[i16; 3]>> {
        let sample: fn(f64) -> [f64; 3] = match self {
            Self::Bars => |column| bars(column, 1.0),
            Self::Bars75 => |column| bars(column, 0.75),
            Self::Multiburst => |column| [multiburst(column); 3],
            Self::Card | Self::ZonePlate => return None,
        };
        Some((0..PICTURE_WIDTH).map(|column| ycbcr(sample(column as f64))).collect())
    }
}

/// BT.601 codes for R, G and B from 0 to 1.
fn ycbcr([r, g, b]: [f64; 3]) -> [i16; 3] {
    let y = 0.299 * r + 0.587 * g + 0.114 * b;
    let difference = |value: f64| C_ZERO + nearest(value * f64::from(C_SPAN));
    [
        Y_BLACK + nearest(y * f64::from(Y_WHITE - Y_BLACK)),
        difference((b - y) / 1.772),
        difference((r - y) / 1.402),
    ]
}

/// The patterns divide the 704 middle columns in eight.
#[doc(hidden)]
pub const BAR_COLUMNS: usize = 88;
const BAR_WIDTH: f64 = BAR_COLUMNS as f64;
const FIRST_BAR_COLUMN: f64 = 8.0;

fn bar(n: usize, level: f64) -> [f64; 3] {
    [2, 4, 1].map(|bit| {
        if n == 0 {
            1.0
        } else if n & bit == 0 {
            level
        } else {
            0.0
        }
    })
}

fn bars(column: f64, level: f64) -> [f64; 3] {
    const RISE_SAMPLES: f64 = 4.0;
    let edge = ((column - FIRST_BAR_COLUMN) / BAR_WIDTH).round().clamp(1.0, 7.0);
    let mix = sine_squared(column - FIRST_BAR_COLUMN - edge * BAR_WIDTH, RISE_SAMPLES);
    let (left, right) = (bar(edge as usize - 1, level), bar(edge as usize, level));
    std::array::from_fn(|n| left[n] + (right[n] - left[n]) * mix)
}

/// The packets of the multiburst, which fill the last six eighths.
pub(crate) const MULTIBURST_MHZ: [f64; 6] = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0];

fn multiburst(column: f64) -> f64 {
    let along = (column - FIRST_BAR_COLUMN).max(0.0);
    let (eighth, within) = ((along / BAR_WIDTH) as usize, along % BAR_WIDTH);
    let envelope = sine_squared(within - 5.0, 4.0) * sine_squared(BAR_WIDTH - 5.0 - within, 4.0);
    let wave = match eighth {
        0 => 1.0,
        1 => -1.0,
        _ => MULTIBURST_MHZ
            .get(eighth - 2)
            .map_or(0.0, |mhz| (TAU * mhz / 13.5 * (within - 4.0)).sin()),
    };
    0.5 + 0.3 * envelope * wave
}

/// The zone plate's phase is these weights times the squares of the distances from the centre, in
/// columns and in rows, in 65,536ths of a turn.
pub const fn zone_weights(standard: Standard) -> [u8; 2] {
    match standard {
        Standard::Lines625 => [38, 56],
        Standard::Lines525 => [38, 68],
    }
}

/// Steps in the zone plate's table.
pub const ZONE_STEPS: usize = 1024;

/// The zone plate's luma at a step of its phase.
pub fn zone_luma(step: usize) -> i16 {
    ycbcr([0.5 + 0.375 * (TAU * step as f64 / ZONE_STEPS as f64).cos(); 3])[0]
}

/// The test card. It is laid out round the picture's centre, in columns both ways: `x` across and
/// `v` down, which runs to about 197.
pub mod card {
    use super::{bar, ycbcr};
    use crate::raster::Standard;

    /// What depends on the shape of a sample.
    #[derive(Clone, Copy, Debug)]
    pub struct Geometry {
        /// `v` is the distance in rows, times this, over 256.
        pub row_scale: u8,
        /// The disc is where these weights times the squared columns and rows stay under `disc`.
        pub weights: [u8; 2],
        pub disc: i32,
    }

    impl Geometry {
        pub const fn of(standard: Standard) -> Self {
            let (row_scale, across) = match standard {
                Standard::Lines625 => (175, 68),
                Standard::Lines525 => (211, 47),
            };
            Self { row_scale, weights: [across, 32], disc: across as i32 * RADIUS * RADIUS }
        }
    }

    pub const RADIUS: i32 = 184;
    /// A 4:3 screen shows this far from the centre.
    pub const HALF_4X3: i32 = 264;
    /// The block crosses and returns in this many fields, at four columns a field.
    pub const PERIOD_FIELDS: usize = 128;

    pub const BARS: u8 = 0;
    pub const WHITE: u8 = 0;
    pub const RED: u8 = 5;
    pub const BLACK: u8 = 7;
    /// Eight greys, from black up.
    pub const GREYS: u8 = 8;
    pub const BACKGROUND: u8 = 16;
    pub const SIDE_PANEL: u8 = 17;

    pub fn palette() -> Vec<[i16; 3]> {
        let (bars, greys) = ((0..8).map(|n| bar(n, 0.75)), (0..8).map(|n| [f64::from(n) / 7.0; 3]));
        bars.chain(greys).chain([[0.35; 3], [0.15, 0.25, 0.45]]).map(ycbcr).collect()
    }

    /// The name, in cells four columns square: 48 across, from the highest bit, and 8 down.
    pub fn lettering() -> [u64; 8] {
        const ROWS: [&str; 8] = [
            "#...#..###..####..#####..###...###...####.#####.",
            "#...#...#...#...#.#.....#...#.#...#.#.......#...",
            "#...#...#...#...#.#.....#.....#...#.#.......#...",
            "#.#.#...#...#...#.####..#.....#####..###....#...",
            "#.#.#...#...#...#.#.....#.....#...#.....#...#...",
            "##.##...#...#...#.#.....#...#.#...#.....#...#...",
            "#...#..###..####..#####..###..#...#.####....#...",
            "................................................",
        ];
        ROWS.map(|row| row.bytes().fold(0, |bits, cell| bits << 1 | u64::from(cell == b'#')))
    }
}
