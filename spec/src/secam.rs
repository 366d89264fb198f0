//! SECAM's frequency modulation (BT.470 table 2, BT.1700 Part C).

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
