//! Every table of the encoder and the decoder, in the integer form that model and RTL share.
//!
//! The values and their origins are in `coefficients.toml`.

use super::Step;
use crate::edtv2::guesses::Guesses;
use crate::entries::along;
use crate::levels::FRACTION_BITS;
use crate::shape::nearest;

/// Fractional bits of every tap.
pub const TAP_BITS: u32 = 10;
/// Taps in each phase of the vertical conversion.
pub const VERTICAL_TAPS: usize = 8;
/// Taps of the vertical prefilter and the average of a pair together.
pub const PAIR_TAPS: usize = 10;
/// The longest horizontal filter at 13.5 MHz, and at 6.75 MHz.
pub const MAX_TAPS: usize = 31;
pub const MAX_CHROMA_TAPS: usize = 15;
/// Helper magnitudes that a compander tells apart. Larger ones count as the last.
pub const COMPANDER_ENTRIES: usize = 512;

/// A checked set of tables. Horizontal filters are odd in length and have [`TAP_BITS`] fractional
/// bits, and the magnitudes of any filter's taps add up to 2 at most.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficients {
    /// Luma, then chroma, by [`Step::phase`], with the newest row's tap first.
    pub vertical: [[[i16; VERTICAL_TAPS]; Step::PHASES]; 2],
    pub band_split: Vec<i16>,
    /// For the pair of rows 2n and 2n+1, over rows 2n-4 to 2n+5.
    pub pair_filter: [i16; PAIR_TAPS],
    pub chroma: Vec<i16>,
    pub motion_low_pass: Vec<i16>,
    /// The change of colour at which each motion level from 1 up begins.
    pub motion_thresholds: [i16; 5],
    pub helper_prefilter: Vec<i16>,
    /// By [`super::Mode`].
    pub companders: [Compander; 2],
    pub helper_in_phase: Vec<i16>,
    pub helper_quadrature: Vec<i16>,
    pub decoder_band_split: Vec<i16>,
    pub decoder_chroma: Vec<i16>,
    /// The same file has what we had to guess of EDTV-II.
    #[doc(hidden)]
    pub edtv2: Guesses,
}

impl Coefficients {
    /// The tables with which the encoder leaves Colour Plus out: luma has no high band to share
    /// between fields, and the detector sees motion everywhere, so each field keeps its own chroma.
    #[doc(hidden)]
    pub fn without_colour_plus(self) -> Self {
        Self { band_split: vec![1 << TAP_BITS], motion_thresholds: [0; 5], ..self }
    }
}

/// The filter that passes what another stops.
pub fn complement(taps: &[i16]) -> Vec<i16> {
    let mut rest: Vec<_> = taps.iter().map(|tap| -tap).collect();
    rest[taps.len() / 2] += 1 << TAP_BITS;
    rest
}

/// A filter centred among `length` taps, with its own `spacing` apart. At a fixed length, the
/// hardware's latency is the same for any tables.
pub fn laid_out(taps: &[i16], spacing: usize, length: usize) -> Vec<i16> {
    let mut all = vec![0; length];
    let places = all[length / 2 - taps.len() / 2 * spacing..].iter_mut().step_by(spacing);
    places.zip(taps).for_each(|(place, &tap)| *place = tap);
    all
}

/// A rising curve from helper magnitude, in BT.601 codes, to carrier peak, in composite codes.
#[derive(Clone, Debug, PartialEq)]
pub struct Compander {
    /// From the origin on.
    pub(super) corners: Vec<[f64; 2]>,
}

impl Compander {
    /// The output for each magnitude, with [`FRACTION_BITS`] fractional bits.
    pub fn table(&self) -> Vec<i16> {
        let end = self.corners[self.corners.len() - 1][0];
        let level = |x| along(&self.corners, (x as f64).min(end));
        (0..COMPANDER_ENTRIES).map(|x| nearest(level(x) * f64::from(1 << FRACTION_BITS))).collect()
    }

    /// The magnitude that gives a carrier peak. The cored part becomes a straight line from the
    /// origin, and the last slope carries on past the clipping level.
    pub fn inverse(&self, peak: f64) -> f64 {
        let mut turned: Vec<_> = self.corners.iter().map(|&[x, y]| [y, x]).collect();
        turned.dedup_by(|later, earlier| later[0] == earlier[0]);
        along(&turned, peak)
    }
}
