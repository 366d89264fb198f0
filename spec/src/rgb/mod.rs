//! The numbers of `rgb-to-composite`, for a system and the source's own clock.

pub mod data_line;

use std::ops::Range;

use crate::band::{self, Band};
use crate::blanking::Timing;
use crate::levels::{FRACTION_BITS, U_PER_CB, V_PER_CR};
use crate::raster::Standard;
use crate::secam;
use crate::shape::nearest;
use crate::system::{Colour, Enhancement, Subcarrier, System};

/// Clocks in a line, and half lines in a field, are counted up to these.
pub const MOST_CLOCKS: usize = (1 << 13) - 1;
pub const MOST_HALF_LINES: usize = (1 << 10) - 1;
/// Vertical sync is ignored until a field has this many half lines, so it may be serrated.
pub const LEAST_HALF_LINES: usize = 64;

/// Fractional bits of [`Design::matrix`].
pub const MATRIX_BITS: u32 = 5;
/// The subcarrier's phase is cut to this many bits of a turn before its sine is looked up.
pub const PHASE_BITS: u32 = 10;
/// The code of no chrominance, on S-Video's own wire.
pub const CHROMA_ZERO: i16 = 512;

/// The sine at the middle of a step of phase.
pub fn sine(phase: u32) -> i16 {
    crate::pal::sine(2 * phase + 1)
}

/// Whether a system can be made with no frame store.
pub fn suits(system: &System) -> bool {
    system.enhancement == Enhancement::None
}

pub const fn luma_band(system: &System) -> Band {
    if matches!(system.colour, Colour::Secam) { band::SECAM_LUMA } else { band::LUMA }
}

#[derive(Clone, Copy, Debug)]
pub struct Design {
    pub system: System,
    pub clock_hz: f64,
    /// The subcarrier makes exactly so many cycles in so many clocks.
    pub subcarrier: [u64; 2],
}

/// Clocks from 0H, or from the start of a pulse.
pub struct Times {
    pub line: usize,
    pub sync: usize,
    pub equalising: usize,
    pub serration: usize,
    pub front_porch: usize,
    pub burst: Range<usize>,
    /// No picture is let through before this.
    pub earliest_picture: usize,
    pub blanking_end: usize,
    pub secam_rest: usize,
}

/// Half lines from the start of vertical sync. A line goes by the number of its first half.
pub struct Field {
    /// The usual number.
    pub half_lines: usize,
    pub broad: Range<usize>,
    /// Where the equalising pulses after those end.
    pub sync_end: usize,
    /// The pulses before vertical sync start at least so long before it is due, at a multiple of
    /// `early_step`.
    pub early: usize,
    pub early_step: usize,
    pub first_burst: usize,
    pub signalling: Range<usize>,
}

/// SECAM's lines, likewise.
pub const IDENTIFICATION_HALF_LINES: Range<usize> = 12..30;
pub const FIRST_CARRIER_HALF_LINE: usize = 44;

impl Design {
    pub fn new(system: System, clock_hz: u32) -> Self {
        Self::at(system, clock_hz.into(), 1)
    }

    /// At the rate of the system's signal files.
    pub fn for_files(system: System) -> Self {
        let (frames, seconds) = system.standard().frame_rate();
        Self::at(system, system.raster.frame_samples() as u128 * u128::from(frames), seconds.into())
    }

    /// With `clocks` in `time` seconds.
    fn at(system: System, clocks: u128, time: u128) -> Self {
        let (Subcarrier { cycles, lines }, standard) = (system.subcarrier, system.standard());
        let (frames, seconds) = standard.frame_rate();
        let above = u128::from(cycles) * u128::from(frames) * standard.lines() as u128 * time;
        let below = u128::from(lines) * u128::from(seconds) * clocks;
        let (mut common, mut rest) = (above, below);
        while rest > 0 {
            (common, rest) = (rest, common % rest);
        }
        let subcarrier = [above, below].map(|part| (part / common) as u64);
        Self { system, clock_hz: clocks as f64 / time as f64, subcarrier }
    }

    /// With the nearest subcarrier that makes whole cycles in a frame of the source.
    pub fn locked(self, frame_clocks: u32) -> Self {
        let cycles = self.subcarrier_hz() / self.clock_hz * f64::from(frame_clocks);
        Self { subcarrier: [cycles.round() as u64, frame_clocks.into()], ..self }
    }

    pub fn subcarrier_hz(&self) -> f64 {
        self.clock_hz * self.subcarrier[0] as f64 / self.subcarrier[1] as f64
    }

    pub fn times(&self) -> Times {
        let t = Timing::of_system(&self.system);
        let clocks = |us: f64| (us * 1e-6 * self.clock_hz).round() as usize;
        Times {
            line: clocks(1e6 / self.system.line_hz()),
            sync: clocks(t.sync_us),
            equalising: clocks(t.equalising_us),
            serration: clocks(t.serration_us),
            front_porch: clocks(t.front_porch_us),
            burst: clocks(t.burst_start_us)..clocks(t.burst_start_us + t.burst_us),
            earliest_picture: clocks(t.picture_start_us - 1.0),
            blanking_end: clocks(t.picture_start_us),
            secam_rest: clocks(secam::REST_US),
        }
    }

    /// BT.470 and SMPTE 170M, with line 1 at the start of vertical sync.
    pub fn field(&self) -> Field {
        match self.system.standard() {
            Standard::Lines625 => Field {
                half_lines: 625,
                broad: 0..5,
                sync_end: 10,
                early: 4,
                early_step: 2,
                first_burst: 10,
                signalling: 44..45,
            },
            Standard::Lines525 => Field {
                half_lines: 525,
                broad: 6..12,
                sync_end: 18,
                early: 0,
                early_step: 1,
                first_burst: if self.system.colour == Colour::Pal { 19 } else { 18 },
                signalling: 42..44,
            },
        }
    }

    /// Black above blanking. This and the rest are codes with [`FRACTION_BITS`] fractional bits.
    pub fn pedestal(&self) -> i16 {
        self.system.setup.codes(self.system.levels) << FRACTION_BITS
    }

    /// The depth of sync on each clock of its edge.
    pub fn sync_ramp(&self) -> Vec<i16> {
        let depth = (self.system.levels.blanking - self.system.levels.sync) << FRACTION_BITS;
        band::ramp(Timing::of_system(&self.system).sync_rise_us, self.clock_hz, depth)
    }

    /// The burst's U and V, before PAL's switch.
    pub fn burst(&self) -> [i16; 2] {
        let per_mv = self.system.levels.codes_per_mv() * f64::from(1 << FRACTION_BITS);
        let peak = self.system.burst.peak_to_peak_mv / 2.0 * per_mv;
        let half = 0.5_f64.sqrt();
        let axis = if self.system.colour == Colour::Pal { [-half, half] } else { [-1.0, 0.0] };
        axis.map(|part| nearest(part * peak))
    }

    /// Y, U and V from G, R - G and B - G, so that grey has no colour at all. In SECAM, U and V
    /// are the deviations of blue and of red lines, in the unit of [`secam::steps`].
    pub fn matrix(&self) -> [[i16; 3]; 3] {
        const RED: f64 = 0.299;
        const BLUE: f64 = 0.114;
        let levels = self.system.levels;
        let white =
            f64::from(((levels.white - levels.blanking) << FRACTION_BITS) - self.pedestal());
        let [per_cb, per_cr] = match self.system.colour {
            Colour::Secam => {
                [secam::BLUE, secam::RED].map(|it| secam::steps(it.hz_per_unit, self.clock_hz))
            }
            _ => [U_PER_CB, V_PER_CR].map(|share| share * white),
        };
        let row = |gain: f64, weights: [f64; 3]| {
            weights.map(|weight| nearest(weight * gain / 255.0 * f64::from(1 << MATRIX_BITS)))
        };
        [
            row(white, [1.0, RED, BLUE]),
            row(per_cb / (2.0 - 2.0 * BLUE), [0.0, -RED, 1.0 - BLUE]),
            row(per_cr / (2.0 - 2.0 * RED), [0.0, 1.0 - RED, -BLUE]),
        ]
    }
}
