//! Reading a frame's two identification lines together (BT.1119 Annex 2). The method is our own.
//!
//! Unlike a slicer it is in floating point, and decides no bit until both lines have had their say.

use std::f32::consts::TAU;

use rustfft::num_complex::Complex32;
use widecast_model::slicer::Sliced;
use widecast_spec::levels::Levels;
use widecast_spec::wss525::{
    CELL_SAMPLES, CONFIRMATION, CrcCircuit, FIELD_BIT, Flags, MOST_LATE_SAMPLES, NRZ, SUBCARRIER,
    SYMBOL_IRE, WORD_BITS, bit_start,
};

const MOST_LATE: isize = MOST_LATE_SAMPLES as isize;
/// The samples at each end of a bit that its edges have.
const EDGE: usize = 2;
const INSIDE: usize = CELL_SAMPLES - 2 * EDGE;
const BURST: std::ops::Range<usize> = 78..110;
const NRZ_IRE: f32 = SYMBOL_IRE[NRZ] as f32;
const SUBCARRIER_IRE: f32 = SYMBOL_IRE[SUBCARRIER] as f32;
const CONFIRMATION_IRE: f32 = SYMBOL_IRE[CONFIRMATION] as f32;
/// The least of each that counts, as a share. The slicer reads weaker lines, if they are clean.
const LEAST_NRZ: f32 = 0.4;
const LEAST_SUBCARRIER: f32 = 0.6;
const LEAST_CONFIRMATION: f32 = 0.4;

/// Lines 22 and 285 at 4fsc, in IRE.
pub(crate) struct Lines([Vec<f32>; 2]);

/// The first sample of bit Bn.
fn start(n: usize, late: isize) -> usize {
    bit_start(n).wrapping_add_signed(late)
}

/// The subcarrier in some whole cycles, as their sum.
fn phasor(line: &[f32], samples: std::ops::Range<usize>) -> Complex32 {
    samples.map(|n| line[n] * Complex32::i().powu(n as u32 % 4)).sum()
}

impl Lines {
    pub fn new(codes: [&[i16]; 2]) -> Self {
        let per_ire = Levels::NTSC.codes_per_ire() as f32;
        let ire = |code: &i16| f32::from(code - Levels::NTSC.blanking) / per_ire;
        Self(codes.map(|line| line.iter().map(ire).collect()))
    }

    /// Over both lines.
    fn sum(&self, first: usize, count: usize, weight: impl Fn(usize) -> f32) -> f32 {
        (0..count).map(|k| weight(k) * (self.0[0][first + k] + self.0[1][first + k])).sum()
    }

    fn level(&self, n: usize, late: isize) -> f32 {
        self.sum(start(n, late) + EDGE, INSIDE, |_| 0.5 / INSIDE as f32)
    }

    /// Its peak, if it rises through zero at pixel 680, the second of B25.
    fn confirmation(&self, late: isize) -> f32 {
        let count = 3 * CELL_SAMPLES;
        self.sum(start(25, late), count, |k| (TAU * (k as f32 - 1.0) / 7.0).sin()) / count as f32
    }

    /// The multiple of `step` samples by which B1 and the confirmation signal are most likely late.
    pub fn late_samples(&self, step: usize) -> isize {
        const BEFORE: usize = 10;
        let likeness = |late: isize| {
            let high = |k| if (BEFORE..BEFORE + CELL_SAMPLES).contains(&k) { 0.5 } else { -0.5 };
            NRZ_IRE * self.sum(start(1, late) - BEFORE, 2 * CELL_SAMPLES, high)
                + CONFIRMATION_IRE * (3 * CELL_SAMPLES) as f32 * self.confirmation(late)
        };
        let tries = (-MOST_LATE..=MOST_LATE).step_by(step).map(|late| (late, likeness(late)));
        tries.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(late, _)| late)
    }

    /// The peak of each of B6 to B23, which is positive for a one. The bits themselves give the
    /// carrier's axis, and the burst its sign.
    fn subcarrier_bits(line: &[f32], late: isize) -> Vec<f32> {
        let cell = |n| phasor(line, start(n, late) + EDGE..start(n, late) + EDGE + INSIDE);
        let (cells, burst) = (Vec::from_iter((6..=23).map(cell)), phasor(line, BURST));
        let squares: Complex32 = cells.iter().chain([&burst]).map(|z| z * z).sum();
        let turn = Complex32::cis(-squares.arg() / 2.0);
        let scale = -2.0 * (burst * turn).re.signum() / INSIDE as f32;
        cells.iter().map(|z| scale * (z * turn).re).collect()
    }

    /// Each field's word, if the two lines carry one between them.
    pub fn read(&self, crc: CrcCircuit) -> Option<[Sliced; 2]> {
        let protected = |word: u16| u32::from(word) | u32::from(crc.checks(word)) << WORD_BITS;
        let late = self.late_samples(1);
        let (high, low) = (self.level(1, late), (self.level(2, late) + self.level(24, late)) / 2.0);
        let is_one = |n| self.level(n, late) > (high + low) / 2.0;
        let [first, second] = self.0.each_ref().map(|line| Self::subcarrier_bits(line, late));
        // The second line differs by B6, and by what that does to the CRC, unless B6 is not used.
        let combined = [0, 1 << FIELD_BIT].map(|field_bit| {
            let inverted = (protected(field_bit) ^ protected(0)) >> 3;
            let sign = |k: usize| if inverted >> k & 1 == 1 { -1.0 } else { 1.0 };
            let peaks = Vec::from_iter((0..18).map(|k| (first[k] + sign(k) * second[k]) / 2.0));
            (peaks.iter().map(|peak| peak.abs()).sum::<f32>() / 18.0, peaks, field_bit)
        });
        let (size, peaks, field_bit) = combined.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let bits = (3..=5).map(is_one).chain(peaks.iter().map(|&peak| peak > 0.0));
        let bits = bits.rev().fold(0, |bits, bit| bits << 1 | u32::from(bit));
        let word = bits as u16 & ((1 << WORD_BITS) - 1);
        let present = high - low >= LEAST_NRZ * NRZ_IRE
            && size >= LEAST_SUBCARRIER * SUBCARRIER_IRE
            && self.confirmation(late) >= LEAST_CONFIRMATION * CONFIRMATION_IRE
            && !is_one(2)
            && !is_one(24);
        let whole = bits == protected(word) && Flags::from_word(word).is_some();
        (present && whole)
            .then(|| [word, word ^ field_bit].map(|word| Sliced { word, late_samples: late }))
    }
}
