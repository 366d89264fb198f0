//! Integer taps. Those of the VT bank are the standard's; the rest are our own least-squares
//! designs, which [`super::masks`] holds to the standard's limits.

use crate::levels::Y_BLACK;

/// A symmetric filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filter<const N: usize> {
    pub taps: [i16; N],
    /// Fractional bits of the taps.
    pub bits: u32,
}

impl<const N: usize> Filter<N> {
    /// Takes the taps up to the centre.
    pub const fn mirror(half: &[i16], bits: u32) -> Self {
        assert!(half.len() == N.div_ceil(2));
        let (mut taps, mut k) = ([0; N], 0);
        while k < half.len() {
            (taps[k], taps[N - 1 - k]) = (half[k], half[k]);
            k += 1;
        }
        Self { taps, bits }
    }

    /// Samples from the first tap to the centre.
    pub const fn delay(&self) -> usize {
        N / 2
    }

    /// The gain at a frequency in cycles a tap.
    pub(crate) fn gain(&self, cycles: f64) -> f64 {
        let angle = |k: usize| std::f64::consts::TAU * cycles * (k as f64 - (N - 1) as f64 / 2.0);
        let sum: f64 = (0..N).map(|k| f64::from(self.taps[k]) * angle(k).cos()).sum();
        sum / f64::from(1 << self.bits)
    }
}

/// A 480 to 360 line converter, with a tap every third of a source row.
pub type Converter = Filter<20>;

/// The tap by which source row `source` enters letterbox row `row`. The two pictures share their
/// top and bottom edges, so that row lies at source row (8 `row` + 1) / 6.
pub fn converter_tap(converter: &Converter, row: isize, source: isize) -> i16 {
    let index = usize::try_from(3 * source - 4 * row + 9).ok();
    index.and_then(|index| converter.taps.get(index)).copied().unwrap_or(0)
}

/// The last pair of source rows, 2q and 2q + 1, that a letterbox row waits for.
pub const fn last_pair(row: usize) -> usize {
    (2 * row + 5) / 3
}

/// Pairs of source rows, up to [`last_pair`], that must be still for VH to be sent.
pub const STILL_PAIRS: usize = 4;

/// The low-pass of figure 3. It also scales BT.601 luma to levels: each phase adds up to 2618.
pub const VERTICAL_LOW: Converter =
    Filter::mirror(&[-66, -144, -198, -164, -26, 226, 583, 963, 1281, 1472], 10);

/// What [`VERTICAL_LOW`] makes of black, which is then taken off.
pub const fn letterbox_black() -> i16 {
    let (mut sum, mut k) = (0, 0);
    while k < VERTICAL_LOW.taps.len() {
        sum += VERTICAL_LOW.taps[k] as i32;
        k += 3;
    }
    ((sum * Y_BLACK as i32) >> (VERTICAL_LOW.bits - 1)).cast_unsigned().div_ceil(2) as i16
}

/// The high-pass of figure 3, as the low-pass that it becomes once the odd rows are inverted.
/// Scaled likewise. A flat picture gives exactly nothing.
pub const VERTICAL_HIGH: Converter =
    Filter::mirror(&[-176, -89, -69, 30, 168, 363, 671, 903, 1015, 1111], 10);
/// For Cb and Cr, at unit gain.
pub const VERTICAL_CHROMA: Converter =
    Filter::mirror(&[-48, -59, -61, -23, 39, 124, 244, 360, 449, 511], 10);
/// For pre-combed Cb and Cr: it stops 180 to 360 lines, where they would meet Y and HH.
pub const VERTICAL_CHROMA_COMBED: Converter =
    Filter::mirror(&[43, 59, 88, 110, 142, 180, 201, 223, 244, 246], 10);

/// Table 3, whose centre tap is 6/8.
pub const H0: Filter<5> = Filter::mirror(&[-1, 2, 6], 3);
/// Table 2.
pub const H1: Filter<3> = Filter::mirror(&[-1, 2], 2);

/// Pre-combs Y and HH over letterbox rows, with zeros at 180 and 360 lines, where C lies.
pub const COMB: Filter<5> = Filter::mirror(&[1, 2, 2], 3);
/// Picks, at 13.5 MHz, the luminance that is pre-combed: that above about 1.5 MHz.
pub const COMBED_BAND: Filter<7> = Filter::mirror(&[-1, -2, -3, 12], 4);

/// Taps of the 33:35 conversion for luminance, which must pass 6 MHz.
pub const LUMA_RESAMPLE_LENGTH: usize = 16;
/// Likewise for the vertical helper, which needs only 1 MHz.
pub const HELPER_RESAMPLE_LENGTH: usize = 2;

// The rest run at 4fsc.

/// Halves 4.2 MHz. What it takes away is the source of HH (5.2).
pub const LUMA_LOW: Filter<31> =
    Filter::mirror(&[1, 1, -4, 0, 7, -4, -8, 12, 5, -22, 7, 32, -36, -41, 156, 300], 9);
/// Keeps HH's lower sideband. Sampling folds the upper one to below 1.94 MHz.
pub const LOWER_SIDEBAND: Filter<31> =
    Filter::mirror(&[-1, -1, 1, 3, 3, 0, -4, -7, -3, 6, 14, 11, -7, -38, -66, 178], 8);
/// Figure 6.
pub const HELPER_LOW: Filter<33> =
    Filter::mirror(&[-1, -2, -4, -6, -8, -8, -7, -4, 2, 9, 19, 29, 39, 49, 56, 61, 64], 9);
/// The form of figure 7's filter, which is among the guesses.
pub const NYQUIST_TAPS: usize = 31;
pub const NYQUIST_BITS: u32 = 9;
/// The low-pass of the gain control (5.3.1) and of the adaptive set-up (figure 13).
pub const CONTROL_LOW: Filter<23> =
    Filter::mirror(&[-2, -2, -3, -3, 1, 8, 19, 32, 46, 58, 67, 70], 9);
/// The band-pass of the adaptive set-up (figure 13).
pub const SETUP_BAND: Filter<9> = Filter::mirror(&[1, 0, -4, 0, 6], 4);
