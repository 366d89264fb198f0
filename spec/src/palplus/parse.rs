//! The text form of the coefficients, and the checks that keep model and RTL from overflowing.

use std::f64::consts::TAU;
use std::fs;
use std::io::Read;
use std::path::Path;
use std::sync::LazyLock;

use super::{
    COMPANDER_ENTRIES, Coefficients, Compander, MAX_CHROMA_TAPS, MAX_TAPS, PAIR_TAPS, Step,
    TAP_BITS, VERTICAL_TAPS,
};
use crate::edtv2::guesses::Guesses;
use crate::entries::{Checked, CoefficientError, Entries, Filter, require};
use crate::pal::{SEQUENCE_CYCLES, SEQUENCE_SAMPLES};
use crate::shape::nearest;

/// The longest coefficient file that is read.
const MAX_FILE_BYTES: usize = 1 << 20;

const UNITY: f64 = (1 << TAP_BITS) as f64;
const MAX_CARRIER_PEAK: f64 = 127.0;
/// The one entry that the defaults lack.
const NYQUIST: &str = "helper.nyquist";

impl Default for Coefficients {
    fn default() -> Self {
        static DEFAULT: LazyLock<Coefficients> = LazyLock::new(|| {
            Coefficients::parse(Coefficients::DEFAULT_TEXT.as_bytes())
                .expect("the built-in tables are valid")
        });
        DEFAULT.clone()
    }
}

impl Coefficients {
    /// The built-in tables with their origins, as a file to edit.
    pub const DEFAULT_TEXT: &str = concat!(
        include_str!("coefficients.toml"),
        "\n",
        include_str!("../edtv2/coefficients.toml")
    );

    /// [`Self::parse`] on a file, which a refusal names.
    pub fn read(path: &Path) -> Checked<Self> {
        let mut bytes = Vec::new();
        let limited = |file: fs::File| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
        let read =
            fs::File::open(path).and_then(limited).map_err(|e| CoefficientError(e.to_string()));
        read.and_then(|_| Self::parse(&bytes)).map_err(|why| {
            CoefficientError(format!("cannot use the coefficients in {}: {why}", path.display()))
        })
    }

    /// Reads text whose entries replace the built-in ones of the same name.
    pub fn parse(bytes: &[u8]) -> Checked<Self> {
        require(bytes.len() <= MAX_FILE_BYTES, "the file", "is larger than 1 MiB")?;
        let file = Entries::parse(Self::DEFAULT_TEXT)?.changed_by(bytes, &[NYQUIST])?;
        let [helper_in_phase, helper_quadrature] = file.modulator()?;
        Ok(Self {
            vertical: file.vertical()?,
            band_split: file.horizontal("colour_plus.band_split", MAX_TAPS)?,
            pair_filter: file.pair_filter()?,
            chroma: file.horizontal("colour_plus.chroma", MAX_CHROMA_TAPS)?,
            motion_low_pass: file.horizontal("motion.low_pass", MAX_CHROMA_TAPS)?,
            motion_thresholds: file.thresholds()?,
            helper_prefilter: file.horizontal("helper.prefilter", MAX_TAPS)?,
            companders: [
                file.compander("helper.camera_compander")?,
                file.compander("helper.film_compander")?,
            ],
            helper_in_phase,
            helper_quadrature,
            decoder_band_split: file.horizontal("decoder.band_split", MAX_TAPS)?,
            decoder_chroma: file.horizontal("decoder.chroma", MAX_TAPS)?,
            edtv2: Guesses::of(&file)?,
        })
    }
}

fn quantise(key: &str, gains: impl IntoIterator<Item = f64>) -> Checked<Vec<i16>> {
    let taps: Vec<f64> = gains.into_iter().map(|gain| (gain * UNITY).round()).collect();
    let sum = taps.iter().map(|tap| tap.abs()).sum::<f64>() / UNITY;
    let rule =
        format!("the taps' magnitudes add up to {sum:.3}, but must stay below 2 and above 0");
    require(sum > 0.0 && sum < 2.0, key, rule)?;
    Ok(taps.into_iter().map(nearest).collect())
}

impl Entries {
    fn horizontal(&self, key: &str, most: usize) -> Checked<Vec<i16>> {
        quantise(key, self.centred(key, most)?)
    }

    fn pair_filter(&self) -> Checked<[i16; PAIR_TAPS]> {
        let key = "colour_plus.vertical_prefilter";
        let gains = self.centred(key, PAIR_TAPS - 1)?;
        let margin = (PAIR_TAPS - 1 - gains.len()) / 2;
        let gain = |i: usize, shift| i.checked_sub(margin + shift).and_then(|i| gains.get(i));
        let mean = |i| (0..2).filter_map(|shift| gain(i, shift)).sum::<f64>() / 2.0;
        let taps = quantise(key, (0..PAIR_TAPS).map(mean))?;
        Ok(std::array::from_fn(|i| taps[i]))
    }

    fn vertical(&self) -> Checked<[[[i16; VERTICAL_TAPS]; Step::PHASES]; 2]> {
        let mut phases = [[[0; VERTICAL_TAPS]; Step::PHASES]; 2];
        // Each section's first phase, the distance to its next, and its first output's last line.
        let sections = [("field2", 0, 2, 3), ("field1", 1, 2, 4), ("film", Step::FILM_PHASE, 1, 4)];
        for (section, first_phase, stride, last_line) in sections {
            let mut place = |plane: usize, place: usize, key: &str, filter: &Filter| {
                phases[plane][first_phase + stride * place] =
                    window(key, filter, last_line + place as i32)?;
                Ok(())
            };
            let key = format!("vertical.{section}.helper");
            place(0, 1, &key, &self.get(&key)?)?;
            for (plane, name) in ["luma", "chroma"].into_iter().enumerate() {
                let key = format!("vertical.{section}.{name}");
                for (at, filter) in [0, 2, 3].into_iter().zip(&self.list::<Filter, 3>(&key)?) {
                    place(plane, at, &key, filter)?;
                }
            }
        }
        for plane in &mut phases {
            plane[Step::DIRECT_PHASE][0] = 1 << TAP_BITS;
        }
        Ok(phases)
    }

    fn thresholds(&self) -> Checked<[i16; 5]> {
        let [a, b, c, d] = self.list("motion.luma_fade")?;
        let all = [a, b, c, d, self.get("motion.chroma_switch")?];
        let rule = "luma_fade and then chroma_switch must lie from 1 to 2047 and never fall";
        require(all.is_sorted() && all.iter().all(|t| (1..2048).contains(t)), "motion", rule)?;
        Ok(all)
    }

    fn compander(&self, key: &str) -> Checked<Compander> {
        let corners = self.corners(key)?;
        let rising = corners.windows(2).all(|w| w[0][0] < w[1][0] && w[0][1] <= w[1][1]);
        require(rising, key, "from [0, 0], x must rise and y must not fall")?;
        let [x, y] = corners[corners.len() - 1];
        let rule =
            format!("must end with x up to {COMPANDER_ENTRIES} and y from 1 to {MAX_CARRIER_PEAK}");
        require(x <= COMPANDER_ENTRIES as f64 && (1.0..=MAX_CARRIER_PEAK).contains(&y), key, rule)?;
        Ok(Compander { corners })
    }

    /// A filter after the modulator equals two before it, with its taps turned by the carrier.
    fn modulator(&self) -> Checked<[Vec<i16>; 2]> {
        let keys = ["helper.in_phase", "helper.quadrature"];
        if self.find(NYQUIST).is_none() {
            return Ok([self.horizontal(keys[0], MAX_TAPS)?, self.horizontal(keys[1], MAX_TAPS)?]);
        }
        let (shaping, nyquist) =
            (self.centred(keys[0], MAX_TAPS)?, self.centred(NYQUIST, MAX_TAPS)?);
        let length = shaping.len() + nyquist.len() - 1;
        let rule = format!("spans {length} samples with in_phase, but the limit is {MAX_TAPS}");
        require(length <= MAX_TAPS, NYQUIST, rule)?;
        let radians = TAU * f64::from(SEQUENCE_CYCLES) / f64::from(SEQUENCE_SAMPLES);
        let mut gains = [vec![0.0; length], vec![0.0; length]];
        for (k, after) in nyquist.iter().enumerate() {
            let (sin, cos) = (radians * (k as f64 - (nyquist.len() / 2) as f64)).sin_cos();
            for (i, before) in shaping.iter().enumerate() {
                gains[0][k + i] += before * after * cos;
                gains[1][k + i] -= before * after * sin;
            }
        }
        let [in_phase, quadrature] = gains;
        Ok([quantise(NYQUIST, in_phase)?, quantise(NYQUIST, quadrature)?])
    }
}

/// Lays a vertical filter out from `last_line` backwards.
fn window(key: &str, filter: &Filter, last_line: i32) -> Checked<[i16; VERTICAL_TAPS]> {
    require(filter.first.is_some(), key, "needs `first`, the source line of the first tap")?;
    let first = i32::from(filter.first.unwrap_or(0));
    let (last, earliest) =
        (first + filter.taps.len() as i32 - 1, last_line + 1 - VERTICAL_TAPS as i32);
    let rule = format!("taps on lines {first}..{last} do not fit in {earliest}..{last_line}");
    require(first >= earliest && last <= last_line, key, rule)?;
    let mut taps = [0; VERTICAL_TAPS];
    for (line, tap) in (first..).zip(quantise(key, filter.gains(key)?)?) {
        taps[(last_line - line) as usize] = tap;
    }
    Ok(taps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_replaces_only_what_it_names() {
        let file = "\u{feff}[colour_plus]\r\nchroma = { divisor = 4, taps = [−1, 4, 1] }\r\n";
        let expected = Coefficients { chroma: vec![-256, 1024, 256], ..Coefficients::default() };
        assert_eq!(Coefficients::parse(file.as_bytes()), Ok(expected));
    }

    #[test]
    fn the_built_in_filters_have_their_nominal_gains() {
        let c = Coefficients::default();
        let gain = |taps: &[i16]| taps.iter().sum::<i16>();
        let helper_phases = [2, 3, 9];
        for (phase, (luma, chroma)) in c.vertical[0].iter().zip(&c.vertical[1]).enumerate() {
            let expected = if helper_phases.contains(&phase) { 0 } else { 1024 };
            assert_eq!([gain(luma), gain(chroma)], [expected; 2], "phase {phase}");
        }
        assert_eq!(c.pair_filter, [3, -6, -10, 18, 59, 59, 18, -10, -6, 3].map(|t| t * 8));
        let low_passes = [&c.band_split, &c.chroma, &c.motion_low_pass, &c.helper_prefilter];
        let others = [&c.helper_in_phase, &c.decoder_band_split, &c.decoder_chroma];
        assert!(low_passes.iter().chain(&others).all(|taps| gain(taps) == 1024));
    }

    #[test]
    fn a_nyquist_filter_is_moved_before_the_modulator() {
        let file = "helper.in_phase = { divisor = 1, taps = [1] }
                    helper.nyquist = { divisor = 4, taps = [1, 2, 1] }";
        let c = Coefficients::parse(file.as_bytes()).unwrap();
        assert_eq!(
            (c.helper_in_phase, c.helper_quadrature),
            (vec![-121, 512, -121], vec![226, 0, -226])
        );
    }

    #[test]
    fn a_refusal_names_the_entry_and_the_rule() {
        for (file, message) in [
            ("# nothing", "has no entries"),
            ("[helpr]", "helpr: no such entry"),
            ("helper = 3", "helper.in_phase: missing"),
            ("motion.low_pass = { divisor = 1, taps = [1, 1] }", "low_pass: has 2 taps"),
            ("motion.low_pass = { divisor = 0, taps = [1] }", "other than zero"),
            ("motion.low_pass = { divisor = 1, taps = [nan] }", "add up to NaN"),
            ("motion.low_pass = { divisor = 1, taps = [1, 9e99, 1] }", "below 2"),
            ("motion.luma_fade = [1, 2, 3, 4, 5]", "needs 4 entries"),
            ("motion.chroma_switch = 3", "never fall"),
            ("helper.film_compander = []", "must end with"),
            ("helper.film_compander = [[5, 9], [6, 8]]", "must not fall"),
            ("vertical.film.helper = { first = 5, divisor = 2, taps = [1, -1] }", "fit in -2..5"),
            ("a = [1,\nb", "line 2"),
            ("edtv2.crc = 'crc16'", "edtv2.crc: must be one of id1, divider"),
            ("edtv2.hh_sign = 0", "edtv2.hh_sign: must be 1 or -1"),
            ("edtv2.e_in_unit = nan", "from 0.1 to 1.75 IRE"),
            ("edtv2.nl = [[5, 30]]", "within 10 IRE"),
            ("edtv2.nl = [[5, 1], [4, 2]]", "x must rise"),
            ("edtv2.nyquist = { divisor = 1, taps = [1] }", "a gain of 1.00 at fsc"),
            ("edtv2.nyquist = { divisor = 4, taps = [2, 2, 0] }", "symmetric"),
        ] {
            let refusal = Coefficients::parse(file.as_bytes()).unwrap_err().to_string();
            assert!(refusal.contains(message), "{file}: {refusal}");
        }
    }
}
