//! Reading the signalling lines: sync separator, slicers and BT.1119's receiver.

mod receiver;
mod separator;

pub use receiver::Receiver;
pub use separator::{Separated, SyncSeparator};
use widecast_spec::slicer::{Anchor, Check, Probe, Program, Role, Service};

use crate::signalling::crc6;

/// A word whose line code and check bits hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sliced {
    /// The first bit sent is the lowest.
    pub word: u16,
    /// Samples by which the signal is later than nominal.
    pub late_samples: isize,
}

/// Reads one service from lines of the native raster, at 0.4 to 1.5 times the nominal level.
pub struct Slicer {
    program: Program,
}

impl Slicer {
    pub fn new(service: Service) -> Self {
        Self::running(service.program())
    }

    pub(crate) fn running(program: Program) -> Self {
        Self { program }
    }

    /// The lines that carry the service, first field first.
    pub fn lines(&self) -> &[usize] {
        &self.program.lines
    }

    /// `line` is a whole line from 0H, in 10-bit codes.
    pub fn slice(&self, line: &[i16]) -> Option<Sliced> {
        let (sliced, checks) = self.slice_without_crc(line)?;
        let crc = || crc6(sliced.word, self.program.word_bits);
        (self.program.check == Check::OddParity || checks == crc()).then_some(sliced)
    }

    /// Also gives the bits after the word, with the first as the lowest.
    #[doc(hidden)]
    pub fn slice_without_crc(&self, line: &[i16]) -> Option<(Sliced, u16)> {
        let (mut timing, mut phase, mut threshold) = (0, 0, 0);
        let (mut bits, mut count) = (0_u32, 0);
        for probe in &self.program.probes {
            let origin = match probe.anchor {
                Anchor::Line => 0,
                Anchor::Timing => timing,
                Anchor::Carrier => timing / 4 * 4 + phase,
            };
            let (offset, sum) = best_try(probe, &line[origin + probe.start..]);
            let sum = if probe.relative { sum - threshold } else { sum };
            let strength = match probe.role {
                Role::Reference => {
                    threshold += sum >> 1;
                    continue;
                }
                Role::Timing => {
                    timing = offset;
                    sum
                }
                Role::Phase => {
                    phase = offset;
                    sum
                }
                Role::Mark => sum,
                Role::Space => -sum,
                Role::Bit => {
                    bits |= u32::from(sum > 0) << count;
                    count += 1;
                    sum.abs()
                }
            };
            if strength < probe.floor {
                return None;
            }
        }
        let late_samples = timing as isize - self.program.nominal_timing as isize;
        let word = (bits & ((1 << self.program.word_bits) - 1)) as u16;
        let parity_holds = match self.program.check {
            Check::OddParity => (word & 0xf).count_ones() % 2 == 1,
            Check::Crc => true,
            Check::CrcAndEvenParity => (word & 7).count_ones().is_multiple_of(2),
        };
        let checks = (bits >> self.program.word_bits) as u16;
        parity_holds.then_some((Sliced { word, late_samples }, checks))
    }
}

/// The first offset with the largest sum, and that sum.
fn best_try(probe: &Probe, samples: &[i16]) -> (usize, i32) {
    let sum = |offset: usize| -> i32 {
        let window = &samples[offset..offset + probe.weights.len()];
        window.iter().zip(&probe.weights).map(|(&x, &w)| i32::from(x) * i32::from(w)).sum()
    };
    let tries = (0..probe.tries).rev().map(|offset| (offset, sum(offset)));
    tries.max_by_key(|&(_, sum)| sum).expect("a probe has a try")
}

#[cfg(test)]
mod tests;
