//! From chrominance to Cb and Cr.

use widecast_spec::palplus::CHROMA_BITS;
use widecast_spec::receiver::{DEMODULATOR_BITS, PHASE_BITS, TABLE_BITS};

use super::filter;
use crate::dsp::round;

/// The U and the V axis at a phase.
pub(super) fn axes(carriers: &[[i16; 2]], phase: i32, v_inverted: bool) -> [i16; 2] {
    let [sin, cos] = carriers[(phase >> (PHASE_BITS - TABLE_BITS)) as usize % carriers.len()];
    [sin, if v_inverted { -cos } else { cos }]
}

/// Cb at each even sample, and after it the Cr of the same place.
pub(super) fn demodulate(signal: &[i16], axes: &[[i16; 2]], taps: &[i16], bits: u32) -> Vec<i16> {
    let [mut multiplex, cr] = [0, 1].map(|c| {
        let product = |(&x, axes): (&i16, &[i16; 2])| {
            round(i32::from(x) * i32::from(axes[c]), DEMODULATOR_BITS) as i16
        };
        filter(&Vec::from_iter(signal.iter().zip(axes).map(product)), taps, bits, CHROMA_BITS)
    });
    (1..multiplex.len()).step_by(2).for_each(|n| multiplex[n] = cr[n - 1]);
    multiplex
}
