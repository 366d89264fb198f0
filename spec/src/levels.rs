//! The 10-bit codes of component and composite video.

/// BT.601 luma code for black.
pub const Y_BLACK: i16 = 64;
/// BT.601 luma code for white.
pub const Y_WHITE: i16 = 940;
/// BT.601 colour-difference code for no colour.
pub const C_ZERO: i16 = 512;
/// BT.601 colour-difference codes from the lowest legal value to the highest.
pub const C_SPAN: i16 = 896;
/// The lowest code that video may take, in BT.601, BT.1197 and SMPTE 244M alike.
pub const CODE_MIN: i16 = 4;
/// The highest code that video may take.
pub const CODE_MAX: i16 = 1019;

/// Fractional bits of a composite code that the encoders carry until their last rounding.
pub const FRACTION_BITS: u32 = 4;

/// Composite codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Levels {
    pub sync: i16,
    pub blanking: i16,
    pub white: i16,
    /// Voltage of white above blanking.
    pub white_mv: f64,
}

impl Levels {
    /// BT.1197 2.1.2. Sync is the nearest code to -300 mV.
    pub const PAL: Self = Self { sync: 37, blanking: 256, white: 768, white_mv: 700.0 };
    /// SMPTE 244M table 1, with 140 IRE to the volt.
    pub const NTSC: Self = Self { sync: 16, blanking: 240, white: 800, white_mv: 1e5 / 140.0 };

    pub fn codes_per_mv(self) -> f64 {
        f64::from(self.white - self.blanking) / self.white_mv
    }

    pub fn codes_per_ire(self) -> f64 {
        f64::from(self.white - self.blanking) / 100.0
    }

    /// Voltage of a code above blanking.
    pub fn millivolts(self, code: f64) -> f64 {
        (code - f64::from(self.blanking)) / self.codes_per_mv()
    }
}

/// U as a share of white, for Cb at the top of its range less Cb at the bottom (BT.470, SMPTE 170M).
pub const U_PER_CB: f64 = 0.492_111 * 1.772;
/// V as a share of white, likewise for Cr.
pub const V_PER_CR: f64 = 0.877_283 * 1.402;
