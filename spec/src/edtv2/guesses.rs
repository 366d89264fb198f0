//! The choices that a coefficients file can change. `coefficients.toml` says what each means.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::filters::{Filter, NYQUIST_BITS, NYQUIST_TAPS};
use super::{
    FINE_BITS, GAIN_BITS, GAIN_ENTRIES, HH_CARRIER_BITS, HH_PERIOD, IRE, LEVEL_FRACTION_BITS, ghost,
};
use crate::entries::{Checked, Entries, along, require};
use crate::ntsc::sample_of_pixel;
use crate::shape::nearest;
use crate::wss525::CrcCircuit;

/// Entries in [`Guesses::nl_table`].
pub const NL_ENTRIES: usize = 1024;
const DEEPEST_IRE: f64 = 10.0;
/// The largest is that at which the table of gains still reaches its floor.
const UNITS_IRE: std::ops::RangeInclusive<f64> = 0.1..=1.75;

/// The units that E_in may have, in IRE: the IRE, and a step of 8-bit composite, of 8-bit luma and of
/// 10-bit composite.
pub const E_IN_UNITS_IRE: [f64; 4] = [1.0, 0.714, 0.457, 0.179];

/// The phase of the HH carrier on line 53 of the reference frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HhCarrier {
    pub sign: i16,
    /// Where it falls through zero, if its sign is 1.
    pub zero_pixel: usize,
}

impl HhCarrier {
    pub const ZERO_PIXELS: [usize; 2] = [36, 38];

    #[must_use]
    pub const fn inverted(self) -> Self {
        Self { sign: -self.sign, ..self }
    }

    /// From sample 0 of any line.
    pub fn table(self) -> [i16; HH_PERIOD] {
        std::array::from_fn(|sample| {
            let late = sample as f64 - sample_of_pixel(self.zero_pixel) as f64;
            let turns = 4.0 * late / HH_PERIOD as f64;
            self.sign * nearest(-(TAU * turns).sin() * f64::from(1 << HH_CARRIER_BITS))
        })
    }
}

/// E_out of 5.3.1 for each value of |A - B'| + |B' - C| in composite codes.
pub fn gains(unit_ire: f64) -> [i16; GAIN_ENTRIES] {
    std::array::from_fn(|sum| {
        let e_in = (sum << LEVEL_FRACTION_BITS) as f64 / 4.0 / (unit_ire * IRE);
        nearest((1.0 / (0.25 * e_in + 0.375)).max(0.5) * f64::from(1 << GAIN_BITS))
    })
}

/// A checked set of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guesses {
    /// From the origin on.
    pub nl_ire: Vec<[f64; 2]>,
    pub e_in_unit_ire: f64,
    pub nyquist: Filter<NYQUIST_TAPS>,
    pub hh: HhCarrier,
    pub crc: CrcCircuit,
    pub ghost_reference: ghost::Signal,
}

impl Default for Guesses {
    fn default() -> Self {
        static DEFAULT: LazyLock<Guesses> = LazyLock::new(|| {
            let entries = Entries::parse(include_str!("coefficients.toml"));
            entries.and_then(|it| Guesses::of(&it)).expect("the built-in guesses are valid")
        });
        DEFAULT.clone()
    }
}

impl Guesses {
    pub(crate) fn of(entries: &Entries) -> Checked<Self> {
        let e_in_unit_ire = entries.get("edtv2.e_in_unit")?;
        let rule = format!("must be from {} to {} IRE", UNITS_IRE.start(), UNITS_IRE.end());
        require(UNITS_IRE.contains(&e_in_unit_ire), "edtv2.e_in_unit", rule)?;
        Ok(Self {
            nl_ire: nl(entries, "edtv2.nl")?,
            e_in_unit_ire,
            nyquist: nyquist(entries, "edtv2.nyquist")?,
            hh: HhCarrier {
                sign: entries.one_of("edtv2.hh_sign", [1, -1])?,
                zero_pixel: entries.one_of("edtv2.hh_zero_pixel", HhCarrier::ZERO_PIXELS)?,
            },
            crc: entries.named("edtv2.crc", &CrcCircuit::ALL, CrcCircuit::name)?,
            ghost_reference: entries.named(
                "edtv2.ghost_reference",
                &ghost::Signal::ALL,
                ghost::Signal::name,
            )?,
        })
    }

    /// How far the set-up sinks, for each half of the rectified helper. Both are levels with
    /// [`FINE_BITS`] more.
    pub fn nl_table(&self) -> [i16; NL_ENTRIES] {
        let (ire, last) = (IRE * f64::from(1 << FINE_BITS), self.nl_ire[self.nl_ire.len() - 1]);
        std::array::from_fn(|half| match 2.0 * half as f64 / ire {
            size if size < last[0] => nearest(along(&self.nl_ire, size) * ire),
            _ => nearest(last[1] * ire),
        })
    }
}

fn nl(entries: &Entries, key: &str) -> Checked<Vec<[f64; 2]>> {
    let corners = entries.corners(key)?;
    require(corners.windows(2).all(|w| w[0][0] < w[1][0]), key, "from [0, 0], x must rise")?;
    let within = corners.iter().all(|[x, y]| x.is_finite() && y.abs() <= DEEPEST_IRE);
    require(within, key, format!("y must be within {DEEPEST_IRE} IRE of zero"))?;
    Ok(corners)
}

fn nyquist(entries: &Entries, key: &str) -> Checked<Filter<NYQUIST_TAPS>> {
    let gains = entries.centred(key, NYQUIST_TAPS)?;
    require(gains.iter().eq(gains.iter().rev()), key, "must be symmetric")?;
    let sum: f64 = gains.iter().map(|gain| gain.abs()).sum();
    require(sum < 2.0, key, "the taps' magnitudes must add up to less than 2")?;
    let mut filter = Filter { taps: [0; NYQUIST_TAPS], bits: NYQUIST_BITS };
    let places = filter.taps[(NYQUIST_TAPS - gains.len()) / 2..].iter_mut();
    places.zip(gains).for_each(|(tap, gain)| *tap = nearest(gain * f64::from(1 << NYQUIST_BITS)));
    let at_fsc = filter.gain(0.25);
    let rule = format!("has a gain of {at_fsc:.2} at fsc, where 5.1.3 has 0.5");
    require((at_fsc - 0.5).abs() <= 0.1, key, rule)?;
    Ok(filter)
}
