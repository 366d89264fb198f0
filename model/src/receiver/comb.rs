//! The adaptive line comb.
//!
//! Luminance demodulates with the opposite sign one line away in NTSC, and two in PAL. So chroma is
//! averaged with that of the line above or below, whichever is more like it. Luminance is what is left
//! once that has been modulated again.

use widecast_spec::levels::{C_ZERO, CODE_MAX, CODE_MIN, Y_BLACK};
use widecast_spec::receiver::burst::SATURATION_BITS;
use widecast_spec::receiver::comb::{
    BETWEEN_BITS, BETWEEN_TAPS, CHROMA_TAP_BITS, CHROMA_TAPS, CORING_BITS, Comb, FINE_BITS,
    FINE_TAPS, LEAST_DIFFERENCE, LOW_BITS, LOW_TAPS, LUMA_BITS, LUMA_GAIN_BITS, MODULATOR_BITS,
    SPREAD_BITS, SPREAD_TAPS,
};

use super::demodulator::{axes, demodulate};
use super::{filter, near, saturate};
use crate::dsp::{fir, round};

/// What the comb takes of each sample.
#[derive(Clone, Copy, Default)]
pub(super) struct Input {
    /// In codes above blanking.
    pub level: i16,
    pub phase: i32,
    pub v_inverted: bool,
    pub saturation: i16,
    pub noise: i16,
}

/// Luma and chroma for each sample of some lines. The first sample is an even one.
pub(super) fn separate(comb: &Comb, line_samples: usize, inputs: &[Input]) -> Vec<[i16; 2]> {
    let (line, count) = (line_samples as isize, inputs.len());
    let reach = comb.lines as isize * line;
    let each = |value: &dyn Fn(usize) -> i32| Vec::from_iter((0..count).map(|n| value(n) as i16));
    let levels = each(&|n| inputs[n].level.into());
    let coloured = each(&|n| if inputs[n].saturation == 0 { 0 } else { levels[n].into() });
    let carriers = inputs.iter().map(|x| axes(&comb.demodulating, x.phase, x.v_inverted));
    let chroma = demodulate(&coloured, &Vec::from_iter(carriers), &CHROMA_TAPS, CHROMA_TAP_BITS);

    // How unlike the line above each sample is.
    let change = |samples: &[i16], n| near(samples, n, 0) - near(samples, n, -reach);
    let low = filter(&each(&|n| change(&levels, n)), &LOW_TAPS, LOW_BITS, 11);
    let unlike = each(&|n| (i32::from(low[n]).abs() + change(&chroma, n).abs()).min(511));
    let unlike = fir(&unlike, &SPREAD_TAPS, SPREAD_BITS);

    let combed = each(&|n| {
        let [up, down] = [0, reach].map(|at| near(&unlike, n, at) + i32::from(LEAST_DIFFERENCE));
        let votes = [up > 3 * down, 2 * up > 3 * down, 3 * up >= 2 * down, 3 * up >= down];
        let quarters_below = votes.map(i32::from).iter().sum::<i32>();
        let [above, own, below] = [-reach, 0, reach].map(|at| near(&chroma, n, at));
        round(4 * (own + above) + quarters_below * (below - above), 3)
    });
    let between = fir(&combed, &BETWEEN_TAPS, BETWEEN_BITS);
    let luma = each(&|n| {
        let (input, source) = (inputs[n], if n % 2 == 0 { &combed } else { &between });
        let [sin, cos] = axes(&comb.modulating, input.phase, input.v_inverted).map(i32::from);
        let modulated = near(source, n, 0) * sin + near(source, n, 1) * cos;
        let composite = i32::from(input.level + comb.blanking - comb.black) << LUMA_BITS;
        let luma = composite - round(modulated, MODULATOR_BITS - LUMA_BITS);
        saturate(round(luma * comb.luma_gain, LUMA_GAIN_BITS + LUMA_BITS), 12)
    });
    let fine = fir(&luma, &FINE_TAPS, FINE_BITS);

    let output = |n: usize| {
        // The settings have moved on by the time that a line comes out.
        let Input { saturation, noise, .. } = inputs[(n + reach as usize).min(count - 1)];
        let core = noise >> CORING_BITS;
        // PAL's delay line: a phase error turns the lines either side the other way.
        let mut c = i32::from(combed[n]);
        if comb.lines == 2 {
            c = round(2 * c + near(&chroma, n, -line) + near(&chroma, n, line), 2);
        }
        to_codes((luma[n] - fine[n].clamp(-core, core)).into(), c, saturation)
    };
    (0..count).map(output).collect()
}

/// From luma above black and chroma as received, to BT.601's codes.
pub(super) fn to_codes(y: i32, c: i32, saturation: i16) -> [i16; 2] {
    let c = round(c * i32::from(saturation), SATURATION_BITS);
    [y + i32::from(Y_BLACK), c + i32::from(C_ZERO)]
        .map(|code| code.clamp(CODE_MIN.into(), CODE_MAX.into()) as i16)
}
