//! EDTV-II: the geometry, phases and limits of BT.1298, and our filters for it.
//!
//! A *level* here is a composite code above blanking with [`LEVEL_FRACTION_BITS`] fractional bits,
//! in [`LEVEL_BITS`] signed bits. Every filter saturates to that range.

#[doc(hidden)]
pub mod choices;
#[doc(hidden)]
pub mod filters;
#[doc(hidden)]
pub mod ghost;
#[doc(hidden)]
pub mod guesses;
#[doc(hidden)]
pub mod masks;

use std::ops::Range;

use crate::ntsc::sample_of_pixel;
use crate::wss525::{Flags, Forbidden};

pub const LEVEL_FRACTION_BITS: u32 = 2;
pub const LEVEL_BITS: usize = 13;
/// Fractional bits that the output stage carries beyond those of a level.
pub const FINE_BITS: u32 = crate::levels::FRACTION_BITS - LEVEL_FRACTION_BITS;
/// Levels in one IRE unit.
pub const IRE: f64 = 5.6 * (1 << LEVEL_FRACTION_BITS) as f64;

/// Rows of the progressive source.
pub const SOURCE_ROWS: usize = 480;
/// Rows of the progressive letterbox picture.
pub const LETTERBOX_ROWS: usize = 360;
/// Picture lines in a field.
pub const PICTURE_LINES: usize = 180;
/// The first line of the upper band, of the picture and of the lower band, in the first field.
pub const UPPER_BAND_LINE: usize = 23;
pub const PICTURE_LINE: usize = 53;
pub const LOWER_BAND_LINE: usize = 233;
/// Lines in a band.
pub const BAND_LINES: usize = 30;
/// From a line of the first field to its like in the second.
pub const FIELD_LINES: usize = 263;

/// Picture lines whose vertical helpers share a line of a band.
pub const SEGMENTS: usize = 3;
/// Samples of the vertical helper for one picture line.
pub const SEGMENT_SAMPLES: usize = 252;
/// The samples of a band's line that carry the helper: pixels 7 to 762.
pub const HELPER_SAMPLES: Range<usize> = sample_of_pixel(7)..sample_of_pixel(763);
/// The first sample of a picture line that the helper takes: pixel 8. Every third follows.
pub const FIRST_TAKEN_SAMPLE: usize = sample_of_pixel(8);
/// The samples of a picture line that the encoder works out. Blanking hides the others.
pub const PICTURE_SAMPLES: Range<usize> = sample_of_pixel(1)..sample_of_pixel(769);
/// The limit of the vertical helper, 15 IRE, as a level (5.3.1).
pub const HELPER_LIMIT: i16 = (15.0 * IRE + 0.5) as i16;

/// What a band stays within, once it is modulated and has its set-up, as levels with [`FINE_BITS`]
/// more. The floor is our own: it is a code above -20 IRE, where a set slices sync.
#[doc(hidden)]
pub const BAND_RANGE: [i16; 2] = [-111 << crate::levels::FRACTION_BITS, HELPER_LIMIT << FINE_BITS];

/// The line that carries the helper of picture line `index` of a field, both from 0 (5.1.3).
pub const fn helper_line(field: usize, index: usize) -> usize {
    let group = index / SEGMENTS;
    let first = if group < BAND_LINES { UPPER_BAND_LINE } else { LOWER_BAND_LINE - BAND_LINES };
    first + group + FIELD_LINES * field
}

/// What a signal's identification line says of its pixels and its frames (5.1.3).
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grid {
    /// How late B1 falls. It is even, since B1 falls as the burst's phase crosses zero.
    pub late_samples: isize,
    /// The colour frame that B7 marks as the reference frame.
    pub reference_frame: usize,
}

/// Whether VH is inverted for a picture line. Colour frame 0 is the reference frame (5.1.3).
pub const fn vh_inverted(colour_frame: usize, index: usize) -> bool {
    (colour_frame + index / SEGMENTS) % 2 == 1
}

/// Whether HH is inverted on a picture line (5.2).
pub const fn hh_inverted(colour_frame: usize, index: usize) -> bool {
    (colour_frame + index) % 2 == 1
}

/// Samples in which the HH carrier, at 16/7 fsc, makes four cycles.
pub const HH_PERIOD: usize = 7;
pub const HH_CARRIER_BITS: u32 = 8;

/// The HH carrier from sample 0 of any line. It falls through zero at pixel 36 (5.2).
pub fn hh_carrier() -> [i16; HH_PERIOD] {
    guesses::HhCarrier { sign: 1, zero_pixel: 36 }.table()
}

/// Fractional bits of the helper's gain.
pub const GAIN_BITS: u32 = 7;
/// Entries in [`gains`]. The last serves for every greater sum.
pub const GAIN_ENTRIES: usize = 256;
/// The gain control reads luminance in whole codes, as 10 bits with blanking at this value.
pub const REFERENCE_BLANKING: i16 = 128;

/// E_out of 5.3.1 for each value of |A - B'| + |B' - C| in composite codes, if E_in is in IRE.
pub fn gains() -> [i16; GAIN_ENTRIES] {
    guesses::gains(1.0)
}

/// Frames before its own that an encoder's output depends on.
pub const HISTORY_FRAMES: usize = 2;

/// What an encoder sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub vt: bool,
    pub vh: bool,
    pub hh: bool,
    /// Appendix 1, section 2.
    pub precombing: bool,
    pub ghost_reference: bool,
    /// B3 to B17 for lines 22 and 285.
    pub wss: Option<u16>,
    /// The payload for lines 20 and 283.
    pub id1: Option<u16>,
}

impl Settings {
    /// Sends the helpers that `flags` name, and signals them.
    pub fn new(flags: Flags) -> Result<Self, Forbidden> {
        Ok(Self {
            vt: flags.vt,
            vh: flags.vh,
            hh: flags.hh,
            precombing: flags.hh_precombed,
            ghost_reference: false,
            wss: Some(flags.word()?),
            id1: None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn helper_lines_follow_the_formulas() {
        for p in 1..=2 {
            let field = 263 * (p - 1);
            for m in 53 + field..=232 + field {
                let line = match m - field {
                    ..=142 => (m - 53 - field) / 3 + 23 + field,
                    _ => (m - 143 - field) / 3 + 233 + field,
                };
                assert_eq!(helper_line(p - 1, m - 53 - field), line);
            }
        }
    }

    #[test]
    fn the_gain_runs_from_eight_thirds_to_a_half() {
        let gains = gains();
        assert_eq!([gains[0], gains[56], gains[146], gains[255]], [341, 128, 64, 64]);
    }
}
