//! Demodulating a line, and narrowing its chrominance as far as the comb is in doubt.

use widecast_spec::system::{Colour, System};

use super::carrier::AXIS_BITS;
use super::filter::{Filter, nearest};
use super::groups::{Dealt, Groups, SHARE_BITS, SUM_UNIT, each, envelope, spread, zip};
use crate::dsp::{Fir, Line, product, products};

// These and the filters' bandwidths were tuned for PSNR on still, panning and synthetic pictures.
/// Fine chrominance is half dropped where the likely error is this many codes, or this share of it.
const DETAIL_FLOOR: f32 = 4.2;
const DETAIL_SHARE: f32 = 0.8;
/// Likewise what alternates down the field, with a share of the colour's step across the line too.
/// Its own share keeps a test card's anti-PAL patches free of dots.
const ALTERNATING_FLOOR: f32 = 1.7;
const ALTERNATING_SHARE: f32 = 0.2;
const STEP_SHARE: f32 = 0.17;

/// An estimate of a span's chrominance.
pub(super) struct Chroma {
    /// What is to be taken from the signal, to leave the luminance.
    pub modulated: Line,
    pub uv: [Line; 2],
    /// The square of how far that is likely to be wrong, in codes.
    pub doubt: Groups,
}

pub(super) struct Refiner {
    has_delay_line: bool,
    wide: Fir,
    narrow: Fir,
}

impl Refiner {
    pub fn new(system: &System) -> Self {
        let rate_mhz = system.raster.sample_rate_hz() / 1e6;
        let low_pass = |mhz: f64, reach| Filter::low_pass(mhz / rate_mhz, reach).fixed(0);
        Self {
            has_delay_line: system.colour == Colour::Pal,
            wide: low_pass(2.2, 6),
            narrow: low_pass(0.58, 10),
        }
    }

    /// `axes` are the carriers of U and V.
    pub fn demodulate(&self, modulated: Line, doubt: Groups, axes: &[Line; 2]) -> Chroma {
        let uv = axes.each_ref().map(|axis| self.wide.apply(&mixed(&modulated, axis)));
        Chroma { modulated, uv, doubt }
    }

    /// A better estimate, given those of the lines either side.
    pub fn refine(&self, line: &Chroma, axes: &[Line; 2], around: [&Chroma; 2]) -> Chroma {
        let refined = self.demodulate(narrowed(&self.narrow, line, axes, around), line.doubt, axes);
        match self.has_delay_line {
            true => Chroma { uv: [0, 1].map(|axis| delayed(&refined.uv, axis, around)), ..refined },
            false => refined,
        }
    }
}

#[vectorised]
fn mixed(modulated: &[i16], axis: &[i16]) -> Line {
    zip([modulated, axis], |[chroma, carrier]| product(chroma, carrier, AXIS_BITS - 1))
}

#[inline(always)]
pub(super) fn modulate(u: i16, sin: i16, v: i16, cos: i16) -> i16 {
    products([[u, sin], [v, cos]], AXIS_BITS)
}

/// The local size of the step in U or V from the line above to the line below.
#[inline(always)]
fn step(above: &[i16], below: &[i16]) -> Groups<u16> {
    // A quarter of it, about the middle of the range, so that its sign counts in the sums.
    const MIDDLE: i16 = 1 << 13;
    let steps = Dealt::of(&zip([above, below], |[a, b]| (a.saturating_sub(b) >> 2) + MIDDLE));
    let sums = envelope(|k, n| steps.0[k][n] as u16);
    each(|n| sums[n].abs_diff(4 * MIDDLE as u16).saturating_mul(4))
}

#[vectorised]
fn narrowed(
    narrow: &Fir,
    line: &Chroma,
    [sin, cos]: &[Line; 2],
    [above, below]: [&Chroma; 2],
) -> Line {
    let Chroma { modulated, uv: [u, v], doubt } = line;
    let slow = |[own, a, b]: [i16; 3]| ((own >> 1) + 1).saturating_add((a >> 2) + (b >> 2));
    let slow_u = zip([u, &above.uv[0], &below.uv[0]], slow);
    let slow_v = zip([v, &above.uv[1], &below.uv[1]], slow);
    let smooth = [narrow.apply(&slow_u), narrow.apply(&slow_v)];
    let detail = zip([modulated, &smooth[0], sin, &smooth[1], cos], |[all, u, sin, v, cos]| {
        all.saturating_sub(modulate(u, sin, v, cos))
    });
    let alternating =
        zip([u, &slow_u, sin, v, &slow_v, cos], |[u, slow_u, sin, v, slow_v, cos]| {
            modulate(u.saturating_sub(slow_u), sin, v.saturating_sub(slow_v), cos)
        });

    let (dealt, codes) = (Dealt::of(&detail), |sum: u16| f32::from(sum) * SUM_UNIT);
    let size = envelope(|k, n| dealt.0[k][n].unsigned_abs());
    let steps = [step(&above.uv[0], &below.uv[0]), step(&above.uv[1], &below.uv[1])];
    let dropped: Groups = each(|n| {
        doubt[n] / (doubt[n] + (DETAIL_SHARE * codes(size[n])).powi(2) + DETAIL_FLOOR.powi(2))
    });
    // What alternates is a part of the detail, and the likeliest to be luminance.
    let more: Groups = each(|n| {
        let kept = STEP_SHARE.powi(2) * (codes(steps[0][n]).powi(2) + codes(steps[1][n]).powi(2))
            + (ALTERNATING_SHARE * codes(size[n])).powi(2)
            + ALTERNATING_FLOOR.powi(2);
        (doubt[n].powi(2) / (doubt[n].powi(2) + kept.powi(2)) - dropped[n]).max(0.0)
    });
    let dropped = spread(&each(|n| nearest(dropped[n] * (1 << SHARE_BITS) as f32)));
    let more = spread(&each(|n| nearest(more[n] * (1 << SHARE_BITS) as f32)));
    zip(
        [modulated, &detail, &dropped, &alternating, &more],
        |[all, detail, dropped, alternating, more]| {
            all.saturating_sub(products([[detail, dropped], [alternating, more]], SHARE_BITS))
        },
    )
}

/// PAL's delay line, limited to what a phase error could explain, so that edges stay sharp.
#[vectorised]
fn delayed(uv: &[Line; 2], axis: usize, [above, below]: [&Chroma; 2]) -> Line {
    zip([&uv[axis], &uv[1 - axis], &above.uv[axis], &below.uv[axis]], |[own, other, a, b]| {
        let (limit, to_a, to_b) =
            ((other >> 2).abs(), a.saturating_sub(own), b.saturating_sub(own));
        let nearer = if to_a.unsigned_abs() < to_b.unsigned_abs() { to_a } else { to_b };
        own.saturating_add((nearer >> 1).min(limit).max(-limit))
    })
}
