//! A channel that ends in a raw file.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, bail};
use widecast_host::output::Output;
use widecast_media::signal::S16_PER_MV;
use widecast_model::plain::nearest;
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::System;

use super::{BLOCK, Channel, Impairments};
use crate::source::Format;

/// Writes `.s16` and `.u16` at their usual levels. `.u8` is the top eight bits of the DAC codes,
/// and `.s8` is that less 128.
pub struct ChannelWriter {
    channel: Channel,
    file: RawFile,
}

struct RawFile {
    output: Output,
    /// Blanking, and the steps in a millivolt.
    scale: [f32; 2],
    range: [i16; 2],
    bytes: usize,
    clipped: u64,
    /// The number of the next sample, and those that are written.
    position: u64,
    kept: Range<u64>,
}

impl ChannelWriter {
    pub fn create(
        path: &Path,
        format: Format,
        system: &System,
        impairments: Impairments,
    ) -> Result<Self> {
        let levels = system.levels;
        let (blanking, per_mv) = (f32::from(levels.blanking), levels.codes_per_mv() as f32);
        let (scale, range, bytes) = match format {
            Format::S16 => ([0.0, S16_PER_MV as f32], [-32768, 32767], 2),
            Format::U16 => ([blanking, per_mv], [0, 1023], 2),
            Format::S8 => ([blanking / 4.0 - 128.0, per_mv / 4.0], [-128, 127], 1),
            Format::U8 => ([blanking / 4.0, per_mv / 4.0], [0, 255], 1),
            _ => bail!(
                "cannot write {} as {}; choose .s16, .u16, .s8 or .u8",
                path.display(),
                format.name()
            ),
        };
        let file = RawFile {
            output: Output::create_binary(path)?,
            scale,
            range,
            bytes,
            clipped: 0,
            position: 0,
            kept: 0..u64::MAX,
        };
        Ok(Self { channel: Channel::of(system, impairments), file })
    }

    /// Writes only the samples that a whole file has for some frames, so that pieces join. The
    /// frames that follow must start at `first`, and take in any neighbours of the wanted ones.
    pub fn keep_only(&mut self, system: System, first: u64, wanted: &Range<u64>) {
        let (channel, length) = (&mut self.channel, system.raster.frame_samples() as f64);
        let step = channel.step;
        let sample = |frame: u64| (frame as f64 * length / step - 1e-6).ceil() as u64;
        channel.origin += (first as f64 * length) as i64;
        channel.produced = sample(first).div_ceil(BLOCK as u64).saturating_mul(BLOCK as u64);
        self.file.position = channel.produced;
        self.file.kept = sample(wanted.start)..sample(wanted.end);
    }

    pub fn write(&mut self, frame: &SignalFrame) -> Result<()> {
        self.file.write(&self.channel.push(frame))
    }

    /// Commits the file. Returns how many samples were beyond the format's range and saturated.
    pub fn finish(mut self) -> Result<u64> {
        self.file.write(&self.channel.finish())?;
        self.file.output.commit()?;
        Ok(self.file.clipped)
    }
}

impl RawFile {
    fn write(&mut self, millivolts: &[f32]) -> Result<()> {
        let (first, count) = (self.position, millivolts.len() as u64);
        let [from, to] =
            [self.kept.start, self.kept.end].map(|at| at.saturating_sub(first).min(count) as usize);
        self.position += count;
        let (words, clipped) = quantise(&millivolts[from..to], self.scale, self.range);
        self.clipped += clipped;
        Ok(match self.bytes {
            1 => self.output.write_all(&words.iter().map(|[low, _]| *low).collect::<Vec<_>>()),
            _ => self.output.write_all(words.as_flattened()),
        }?)
    }
}

/// Samples as `.s16` holds them.
pub fn to_s16(millivolts: &[f32]) -> Vec<[u8; 2]> {
    quantise(millivolts, [0.0, S16_PER_MV as f32], [i16::MIN, i16::MAX]).0
}

/// Little-endian words, and how many of them were clipped.
fn quantise(millivolts: &[f32], [zero, gain]: [f32; 2], range: [i16; 2]) -> (Vec<[u8; 2]>, u64) {
    let [least, most] = range.map(f32::from);
    let levels = millivolts.iter().map(|mv| mv * gain + zero);
    let clipped = levels.clone().filter(|&level| level < least - 0.5 || level > most + 0.5).count();
    (levels.map(|level| nearest(level.clamp(least, most)).to_le_bytes()).collect(), clipped as u64)
}
