//! The filters and edges of [`widecast_spec::band`].

use widecast_spec::band::{Filter, TAP_BITS};

use super::fir;

pub(crate) fn filtered(filter: &Filter, samples: &[i16]) -> Vec<i16> {
    fir(&fir(samples, &filter.smoothing, filter.smoothing_bits), &filter.taps, TAP_BITS)
}

/// A switch with shaped edges, which are half done on the clock when it changes.
pub(crate) fn ramped(ramp: &[i16], on: impl Iterator<Item = bool>) -> Vec<i16> {
    let (top, lead) = (ramp.len() - 1, ramp.len() / 2 - 1);
    let levels = on.chain(std::iter::repeat_n(false, lead)).scan(0_usize, |step, on| {
        *step = if on { top.min(*step + 1) } else { step.saturating_sub(1) };
        Some(ramp[*step])
    });
    levels.skip(lead).collect()
}
