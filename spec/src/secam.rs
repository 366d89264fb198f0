//! SECAM's frequency modulation (BT.470 table 2, BT.1700 Part C).

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};

use crate::levels::{C_SPAN, FRACTION_BITS, Levels};
use crate::shape::nearest;

/// What a line carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Component {
    /// The subcarrier where there is no colour.
    pub rest_hz: f64,
    /// The deviation for a Cb or a Cr that runs from -0.5 to 0.5.
    pub hz_per_unit: f64,
}

/// D'B = 1.505 (B - Y), at 230 kHz.
pub const BLUE: Component = Component { rest_hz: 4_250_000.0, hz_per_unit: 230e3 * 1.505 * 1.772 };
/// D'R = -1.902 (R - Y), at 280 kHz.
pub const RED: Component = Component { rest_hz: 4_406_250.0, hz_per_unit: 280e3 * -1.902 * 1.402 };

/// The lowest and the highest frequency, on either kind of line.
pub const LIMITS_HZ: [f64; 2] = [3_900_000.0, 4_756_250.0];

/// The pre-emphasis before the modulator is (1 + jf/f1) / (1 + jf/(k f1)). These are f1 and k.
pub const EMPHASIS_HZ: f64 = 85e3;
pub const EMPHASIS_RATIO: f64 = 3.0;

/// The bell after it is (1 + j16F) / (1 + j1.26F), where F = f/f0 - f0/f. This is f0.
pub const BELL_HZ: f64 = 4_286_000.0;
pub const BELL_Q: [f64; 2] = [16.0, 1.26];

/// Field identification: from the end of blanking, the deviation ramps to this size, upwards on
/// red lines and downwards on blue ones.
const IDENTIFICATION_HZ: f64 = 350e3;
/// How long that takes, on blue and on red lines.
const IDENTIFICATION_US: [f64; 2] = [18.0, 15.0];
/// Those lines, in each field.
pub const IDENTIFICATION_LINES: [RangeInclusive<usize>; 2] = [7..=15, 320..=328];
/// The carrier's peak at the bell's centre: 23% of white from peak to peak.
const PEAK_OF_WHITE: f64 = 0.115;
/// Our own choice, for switching the carrier on and off.
pub const CARRIER_RISE_US: f64 = 0.2;
/// The modulator rests until this time of each line, and then starts at 0 or 180 degrees.
pub const REST_US: f64 = 4.0;

/// A cycle has 2 to this power of steps. Frequencies are in steps a clock.
pub const PHASE_BITS: u32 = 18;
/// Fractional bits of the pre-emphasis, and of the identification's slopes.
pub const EMPHASIS_BITS: u32 = 12;
pub const SLOPE_BITS: u32 = 8;
/// The pre-emphasis feeds back after this many clocks, so that its loop can be pipelined.
pub const EMPHASIS_LAG: usize = 3;
pub const BELL_ENTRIES: usize = 1024;

/// The modulator's numbers for one clock. Pairs are for blue and for red lines.
pub struct Modulation {
    /// The lowest frequency, and how far above it the highest is.
    pub lowest: i32,
    pub span: i32,
    /// Likewise above the lowest.
    pub rest: [i32; 2],
    pub slopes: [i32; 2],
    pub identification: i32,
    /// The share of its error by which the pre-emphasis's low-pass moves.
    pub emphasis: i32,
    /// How much of the sine and of the cosine make the carrier, by its frequency above the lowest
    /// without `bell_shift` bits. They are in codes with [`FRACTION_BITS`] fractional bits.
    pub bell: Vec<[i16; 2]>,
    pub bell_shift: u32,
}

/// A frequency in steps a clock.
pub fn steps(hz: f64, clock_hz: f64) -> f64 {
    hz / clock_hz * f64::from(1 << PHASE_BITS)
}

impl Modulation {
    pub fn at(clock_hz: f64) -> Self {
        let whole = |hz: f64| steps(hz, clock_hz).round() as i32;
        let [lowest, highest] = LIMITS_HZ.map(whole);
        let bell_shift = (0..).find(|shift| (highest - lowest) >> shift < BELL_ENTRIES as i32);
        let bell_shift = bell_shift.unwrap_or_default();
        let white = f64::from((Levels::PAL.white - Levels::PAL.blanking) << FRACTION_BITS);
        // On a carrier of constant size, 1 + j16F acts on the frequency of the moment, however fast
        // that changes. The denominator is wide, and its phase is only a delay.
        let bell = |entry: i32| {
            let middle = lowest + (entry << bell_shift) + (1 << bell_shift) / 2;
            let ratio = f64::from(middle) / steps(BELL_HZ, clock_hz);
            let [above, below] = BELL_Q.map(|q| q * (ratio - ratio.recip()));
            [-above, 1.0].map(|part| nearest(white * PEAK_OF_WHITE * part / below.hypot(1.0)))
        };
        let pole = (-TAU * EMPHASIS_RATIO * EMPHASIS_HZ / clock_hz).exp();
        let emphasis = (1.0 - pole) * pole.powi(EMPHASIS_LAG as i32 - 1);
        let slope = |us: f64| IDENTIFICATION_HZ / (us * 1e-6 * clock_hz);
        Self {
            lowest,
            span: highest - lowest,
            rest: [BLUE, RED].map(|component| whole(component.rest_hz) - lowest),
            slopes: IDENTIFICATION_US.map(|us| whole(slope(us) * f64::from(1 << SLOPE_BITS))),
            identification: whole(IDENTIFICATION_HZ),
            emphasis: (emphasis * f64::from(1 << EMPHASIS_BITS)).round() as i32,
            bell: (0..=(highest - lowest) >> bell_shift).map(bell).collect(),
            bell_shift,
        }
    }
}

/// The rate of `secam-encoder`. The rest of this file is in its samples from 0H.
pub const SAMPLE_HZ: f64 = 13.5e6;
pub const REST_END: usize = (REST_US * 1e-6 * SAMPLE_HZ) as usize;
/// The carrier starts at 5.6 microseconds, and is not deviated until blanking ends.
pub const CARRIER_SAMPLES: Range<usize> = 76..844;
pub const FIRST_COLOUR_SAMPLE: usize = 142;
/// The lines with picture, of which the first and the last have half a line.
pub const PICTURE_LINES: [RangeInclusive<usize>; 2] = [23..=310, 336..=623];
/// On line 23 the carrier waits until wide-screen signalling is over.
pub const LATE_CARRIER_SAMPLE: usize = 540;
pub const HALF_LINE_SAMPLES: usize = 432;

/// Fractional bits of [`deviations`].
pub const DEVIATION_BITS: u32 = 8;

/// Steps a sample, for one code of Cb and of Cr.
pub fn deviations() -> [i16; 2] {
    let per_code = f64::from(1 << DEVIATION_BITS) / f64::from(C_SPAN);
    [BLUE, RED].map(|component| nearest(steps(component.hz_per_unit, SAMPLE_HZ) * per_code))
}
