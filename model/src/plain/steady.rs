//! Finding the noise in the parts of a picture that stand still, from the frames either side.

use super::comb::Comb;
use super::filter::nearest;
use super::groups::{Dealt, FINE_BITS, Groups, SHARE_BITS, SUM_UNIT, each, envelope, spread, zip};
use super::refine::{Chroma, modulate};
use super::{Colour, Prepared};
use crate::codec::Window;
use crate::dsp::{Line, products};

// These were tuned for PSNR.
/// What another frame weighs at most.
const MOST_WEIGHT: f32 = 0.6;
/// It weighs less where it differs by more than this many times the noise's rms.
const TOLERANCE: f32 = 1.2;
/// The share of the noise that is taken to average out. The comb has had much of the rest.
const AVERAGED_SHARE: f32 = 0.3;

/// A line's noise, and the share of the noise's power that each group has without that.
pub(super) fn noise(
    comb: &Comb,
    window: &Window<'_, Prepared>,
    line: usize,
    chroma: &Chroma,
) -> (Line, Groups) {
    let levels = |prepared: &Prepared| comb.levels(&prepared.frame, line);
    let own = levels(window.current());
    let changes = [-1, 1].map(|offset| {
        let other = window.at(offset).filter(|other| other.colour == Colour::Composite)?;
        Some(change(&own, chroma, &levels(other), &comb.axes(other, line)))
    });
    weighed(changes, window.current().noise.power().sqrt())
}

/// A line's luminance, less that of another frame's line if its colour is the same.
#[vectorised]
fn change(own: &[i16], chroma: &Chroma, other: &[i16], [sin, cos]: &[Line; 2]) -> Line {
    let Chroma { modulated, uv: [u, v], .. } = chroma;
    zip([own, other, modulated, u, sin, v, cos], |[own, other, modulated, u, sin, v, cos]| {
        let apart = own.saturating_sub(other).clamp(-2047, 2047) << FINE_BITS;
        apart.saturating_sub(modulated.saturating_sub(modulate(u, sin, v, cos)))
    })
}

#[vectorised]
fn weighed(changes: [Option<Line>; 2], rms: f32) -> (Line, Groups) {
    let mut weights = [each(|_| 0.0); 2];
    for (weights, change) in weights.iter_mut().zip(&changes) {
        let Some(change) = change else { continue };
        let dealt = Dealt::of(change);
        let sizes = envelope(|k, n| dealt.0[k][n].unsigned_abs());
        let scale = SUM_UNIT / (TOLERANCE * rms);
        *weights = each(|n| MOST_WEIGHT / (f32::from(sizes[n]) * scale).max(1.0).powi(6));
    }
    let own: Groups = each(|n| 1.0 / (1.0 + weights[0][n] + weights[1][n]));
    let share =
        |side: usize, n: usize| nearest(weights[side][n] * own[n] * (1 << SHARE_BITS) as f32);
    let shares = [spread(&each(|n| share(0, n))), spread(&each(|n| share(1, n)))];
    // A missing change has no share, so any line can stand in.
    let [before, after] = [0, 1].map(|side| changes[side].as_ref().unwrap_or(&shares[side]));
    let noise = zip([before, &shares[0], after, &shares[1]], |[a, of_a, b, of_b]| {
        products([[a, of_a], [b, of_b]], SHARE_BITS)
    });
    (noise, each(|n| 1.0 - AVERAGED_SHARE * (1.0 - own[n])))
}
