//! 525-line wide-screen signalling: BT.1119 Annex 2.

use std::f64::consts::TAU;

use crate::blanking::Timing;
use crate::levels::{FRACTION_BITS, Levels};
use crate::raster::Standard;
use crate::shape::{Keying, Symbol};

pub const LINES: [usize; 2] = [22, 285];
/// A word is B3 to B17, with B3 as its lowest bit.
pub const WORD_BITS: usize = 15;
/// The bit of the word that holds B6, which is set in the second field.
pub const FIELD_BIT: usize = 3;
/// The bit of the word that holds B7, which is clear in the reference frame, colour frame A.
pub const FRAME_BIT: usize = 4;
/// Those that hold B8 to B10, the helpers.
#[doc(hidden)]
pub const VT_BIT: usize = 5;
#[doc(hidden)]
pub const VH_BIT: usize = 6;
#[doc(hidden)]
pub const HH_BIT: usize = 7;
/// B18 to B23.
pub const CRC_BITS: usize = 6;
/// x^6 + x + 1 without its top term. The register starts as all ones and sends its top bit first.
/// The standard's figure is not in our copy, so that form is taken from ID-1.
pub const CRC_POLYNOMIAL: u8 = 0b00_0011;

/// The circuits that figure 6 may show. EDTV-II's `coefficients.toml` says how they differ.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CrcCircuit {
    #[default]
    Id1,
    Divider,
    FlushedDivider,
    Cleared,
    Inverted,
    Reversed,
    Reciprocal,
}

impl CrcCircuit {
    pub const ALL: [Self; 7] = [
        Self::Id1,
        Self::Divider,
        Self::FlushedDivider,
        Self::Cleared,
        Self::Inverted,
        Self::Reversed,
        Self::Reciprocal,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Id1 => "id1",
            Self::Divider => "divider",
            Self::FlushedDivider => "flushed-divider",
            Self::Cleared => "cleared",
            Self::Inverted => "inverted",
            Self::Reversed => "reversed",
            Self::Reciprocal => "reciprocal",
        }
    }

    /// B18 to B23 for a word, with B18 as the lowest.
    pub fn checks(self, word: u16) -> u16 {
        const ONES: u16 = (1 << CRC_BITS) - 1;
        let taps = if self == Self::Reciprocal { 0b10_0001 } else { CRC_POLYNOMIAL.into() };
        let shift = |register: u16, n: usize| {
            let (top, data) = (register >> (CRC_BITS - 1), word.unbounded_shr(n as u32) & 1);
            match self {
                Self::Divider | Self::FlushedDivider => {
                    (register << 1 & ONES) ^ (top * taps) ^ data
                }
                _ => (register << 1 & ONES) ^ ((top ^ data) * taps),
            }
        };
        let steps = WORD_BITS + if self == Self::FlushedDivider { CRC_BITS } else { 0 };
        let register = (0..steps).fold(if self == Self::Cleared { 0 } else { ONES }, shift);
        match self {
            Self::Reversed => register,
            Self::Inverted => !register.reverse_bits() >> (16 - CRC_BITS),
            _ => register.reverse_bits() >> (16 - CRC_BITS),
        }
    }

    /// What turns ID-1's check bits into this circuit's.
    pub fn changes(self, word: u16) -> u16 {
        self.checks(word) ^ Self::Id1.checks(word)
    }
}

/// Bit periods, B1 to B27.
pub const CELLS: usize = 27;
pub const CELL_SAMPLES: usize = 28;
/// From 0H to the falling edge of B1.
pub const T1_CYCLES: f64 = 40.0;
/// B1 to B5 and B24: 40 IRE for a one.
pub const NRZ: usize = 0;
/// B6 to B23: 20 IRE of subcarrier, in burst phase for a zero on an upright line.
pub const SUBCARRIER: usize = 1;
/// B25 to B27: 15 IRE at 4/7 fsc.
pub const CONFIRMATION: usize = 2;

/// The size of each of those (3.1.4).
#[doc(hidden)]
pub const SYMBOL_IRE: [f64; 3] = [40.0, 20.0, 15.0];
/// The samples that a reader searches either way: 3.1.5's 710 ns, and what locking to the burst adds.
#[doc(hidden)]
pub const MOST_LATE_SAMPLES: usize = 12;

/// The first sample of bit Bn.
#[doc(hidden)]
pub const fn bit_start(n: usize) -> usize {
    (4.0 * T1_CYCLES) as usize + n * CELL_SAMPLES - 2 * CELL_SAMPLES
}

/// Samples by which a cell of the tables leads its bit period, to hold the whole of an edge.
const LEAD_SAMPLES: usize = 4;

/// The three symbols, indexed by [`NRZ`], [`SUBCARRIER`] and [`CONFIRMATION`].
pub fn keying() -> Keying {
    let per_us = Standard::Lines525.composite().sample_rate_hz() / 1e6;
    let ire = Levels::NTSC.codes_per_ire() * f64::from(1 << FRACTION_BITS);
    let offset = Timing::of(Standard::Lines525).sample_offset;
    let first_sample = bit_start(1) - LEAD_SAMPLES;
    let centre = LEAD_SAMPLES as f64 - offset;
    let burst_phase = |i: usize| -(TAU * (i as f64 + offset) / 4.0).sin();
    // It first rises through zero at pixel 680, a whole number of periods from here.
    let zero_crossing = (crate::ntsc::sample_of_pixel(680) - first_sample) as f64;
    let confirmation = |i: usize| (TAU * (i as f64 - zero_crossing) / 7.0).sin();
    let [nrz, subcarrier, tone] = SYMBOL_IRE.map(|size| size * ire);
    Keying {
        first_sample,
        cell_samples: CELL_SAMPLES,
        cells: CELLS,
        symbols: vec![
            Symbol::new(CELL_SAMPLES, centre, 0.145 * per_us, |_| nrz),
            Symbol::new(CELL_SAMPLES, centre, 0.290 * per_us, |i| subcarrier * burst_phase(i)),
            Symbol::new(CELL_SAMPLES, centre, 0.290 * per_us, |i| tone * confirmation(i)),
        ],
    }
}

/// The bits of a word by name. B6 and B7 follow the raster, so they are not here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// B3.
    pub letterbox: bool,
    /// B8: the vertical-temporal helper.
    pub vt: bool,
    /// B9: the vertical high-resolution helper.
    pub vh: bool,
    /// B10: the horizontal helper.
    pub hh: bool,
    /// B11.
    pub hh_precombed: bool,
    /// B12 and B13, for use by the station.
    pub station: [bool; 2],
}

/// A combination that must not be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Forbidden {
    #[error("a helper needs the 16:9 letterbox (BT.1119 Annex 2, table 8, note 1)")]
    HelperWithoutLetterbox,
    #[error("pre-combing describes the horizontal helper, which is not sent (BT.1298 Appendix 1)")]
    PrecombingWithoutHh,
}

impl Flags {
    /// What EDTV-II is taken to signal, when it has no word.
    #[doc(hidden)]
    pub fn with_every_helper() -> Self {
        Self { letterbox: true, vt: true, vh: true, hh: true, ..Self::default() }
    }

    /// B3 to B17 for the first field of the reference frame, unless the standards forbid it.
    pub fn word(self) -> Result<u16, Forbidden> {
        if (self.vt || self.vh || self.hh) && !self.letterbox {
            return Err(Forbidden::HelperWithoutLetterbox);
        }
        if self.hh_precombed && !self.hh {
            return Err(Forbidden::PrecombingWithoutHh);
        }
        let flags = [
            (3, self.letterbox),
            // Even parity over B3 to B5, of which B5 is always 0.
            (4, self.letterbox),
            (8, self.vt),
            (9, self.vh),
            (10, self.hh),
            (11, self.hh_precombed),
            (12, self.station[0]),
            (13, self.station[1]),
        ];
        Ok(flags.iter().fold(0, |word, &(n, set)| word | u16::from(set) << (n - 3)))
    }

    /// Names the bits of any word whose parity holds, even a forbidden one.
    pub fn from_word(word: u16) -> Option<Self> {
        let b = |n: u32| word >> (n - 3) & 1 == 1;
        (b(3) ^ b(5) == b(4) && word >> WORD_BITS == 0).then(|| Self {
            letterbox: b(3),
            vt: b(8),
            vh: b(9),
            hh: b(10),
            hh_precombed: b(11),
            station: [b(12), b(13)],
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x^6 is x + 1, so the vectors can be worked out by long division.
    #[test]
    fn each_circuit_has_check_bits_of_its_own() {
        assert_eq!(CrcCircuit::Id1.checks(0b11), 0b01_0010);
        assert_eq!(CrcCircuit::Cleared.checks(1 << 14), 0b11_0000);
        let divider = |word| CrcCircuit::Divider.checks(word) ^ CrcCircuit::Divider.checks(0);
        assert_eq!([divider(1 << 14), divider(1 << 8)], [0b10_0000, 0b11_0000]);
        let frame = |circuit: CrcCircuit| [0xe3, 0xeb].map(|word| circuit.checks(word));
        for (n, circuit) in CrcCircuit::ALL.into_iter().enumerate() {
            assert!(CrcCircuit::ALL[..n].iter().all(|&other| frame(other) != frame(circuit)));
        }
    }

    #[test]
    fn words_follow_table_8() {
        let all = Flags { letterbox: true, vt: true, vh: true, hh: true, ..Flags::default() };
        assert_eq!(all.word(), Ok(0b1110_0011));
        assert_eq!(Flags::from_word(0b1111_1011), Some(all));
        assert_eq!(Flags::from_word(1), None);
        assert_eq!(
            Flags { letterbox: false, ..all }.word(),
            Err(Forbidden::HelperWithoutLetterbox)
        );
        let combed = Flags { hh: false, hh_precombed: true, ..all };
        assert_eq!(combed.word(), Err(Forbidden::PrecombingWithoutHh));
    }
}
