//! Raw composite signal files: `.s16` and `.u16`.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use widecast_spec::levels::Levels;
use widecast_spec::picture::SignalFrame;

use widecast_host::output::Output;

/// `.s16` units in a millivolt.
pub const S16_PER_MV: f64 = 32.767;
const GAIN_BITS: u32 = 15;
const DAC_MAX: i16 = 1023;
/// Samples written at once: few enough to stay in the cache, and to be counted in 16 bits.
const CHUNK_SAMPLES: usize = 1 << 15;

/// How a sample is stored. Both are little-endian words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignalFormat {
    /// Signed, with blanking at 0 and 32767 for 1 V.
    S16,
    /// The 10-bit DAC codes.
    U16,
}

/// Writes frames one after another, with no header.
pub struct SignalWriter {
    output: Output,
    format: SignalFormat,
    clipped: u64,
}

impl SignalWriter {
    pub fn create(path: &Path, format: SignalFormat) -> Result<Self> {
        Ok(Self { output: Output::create_binary(path)?, format, clipped: 0 })
    }

    pub fn write(&mut self, frame: &SignalFrame) -> Result<()> {
        // Not kept between frames, which may be written from different cores.
        let mut words = vec![[0; 2]; CHUNK_SAMPLES];
        for codes in frame.codes.samples().chunks(CHUNK_SAMPLES) {
            let words = &mut words[..codes.len()];
            self.clipped += u64::from(match self.format {
                SignalFormat::S16 => pack_s16(codes, Levels::of(frame.standard), words),
                SignalFormat::U16 => pack_u16(codes, words),
            });
            self.output.write_all(words.as_flattened())?;
        }
        Ok(())
    }

    /// Commits the file. Returns how many samples were beyond the format's range and saturated.
    pub fn finish(self) -> Result<u64> {
        self.output.commit()?;
        Ok(self.clipped)
    }
}

/// It works in 16 bits, which keeps twice as many samples in a vector.
#[vectorised]
fn pack_s16(codes: &[i16], levels: Levels, words: &mut [[u8; 2]]) -> u16 {
    let gain = (S16_PER_MV / levels.codes_per_mv() * f64::from(1 << GAIN_BITS)).round() as i32;
    let (whole, fraction) = ((gain >> GAIN_BITS) as i16, gain as i16 & i16::MAX);
    // The furthest level whose product rounds to 32767 or less.
    let most = (((i32::from(i16::MAX) << GAIN_BITS) + (1 << (GAIN_BITS - 1)) - 1) / gain) as i16;
    let mut clipped = 0;
    for (word, &code) in words.iter_mut().zip(codes) {
        let exact = code.saturating_sub(levels.blanking);
        let level = exact.max(-most).min(most);
        let halves = ((i32::from(4 * level) * i32::from(fraction)) >> 16) as i16;
        let saturated = i16::MAX ^ (exact >> 15);
        let value = if level == exact { level * whole + ((halves + 1) >> 1) } else { saturated };
        clipped += u16::from(level != exact);
        *word = value.to_le_bytes();
    }
    clipped
}

#[vectorised]
fn pack_u16(codes: &[i16], words: &mut [[u8; 2]]) -> u16 {
    let mut clipped = 0;
    for (word, &code) in words.iter_mut().zip(codes) {
        let value = code.clamp(0, DAC_MAX);
        clipped += u16::from(value != code);
        *word = value.to_le_bytes();
    }
    clipped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_becomes_its_rounded_level_or_saturates() {
        for levels in [Levels::PAL, Levels::NTSC] {
            let gain = (S16_PER_MV / levels.codes_per_mv() * 32768.0).round() as i64;
            for code in i16::MIN..=i16::MAX {
                let exact = ((i64::from(code) - i64::from(levels.blanking)) * gain + 16384) >> 15;
                let (held, mut word) = (exact.clamp(-32768, 32767), [[0; 2]]);
                assert_eq!(pack_s16(&[code], levels, &mut word), u16::from(held != exact));
                assert_eq!(i64::from(i16::from_le_bytes(word[0])), held, "code {code}");
            }
        }
    }
}
