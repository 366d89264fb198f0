//! Embedded audio to a 24-bit WAV file.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};
use widecast_host::output::Output;
use widecast_spec::studio::audio::{DATA_DIDS, GROUP_CHANNELS, SAMPLE_RATE_HZ, samples_before};

use super::frames::Frame;

const CHANNELS: usize = DATA_DIDS.len() * GROUP_CHANNELS;
/// What fits in the 32-bit lengths of a WAV file, in 3-byte samples.
const MAX_SAMPLES: u64 = (u32::MAX as u64 - 1024) / 3;
/// Other equipment shares samples among frames a little differently. A frame that is further than
/// this from its length has lost or gained packets.
const SLACK_SAMPLES: usize = 64;

/// Takes a stream's sound frame by frame. The first frame with any fixes the channels.
pub struct Recorder {
    output: Output,
    writer: Option<WavWriter<BufWriter<File>>>,
    /// The channels that are written, each with the samples that wait for the others'.
    queues: Vec<(usize, Vec<i32>)>,
    /// Samples of silence owed for frames before the first with sound.
    lead: usize,
}

impl Recorder {
    pub fn create(path: &Path) -> Result<Self> {
        let output = Output::create_binary(path)?;
        ensure!(
            output.temporary_path().is_some(),
            "cannot write WAV to {}: give the name of a file",
            output.name()
        );
        Ok(Self { output, writer: None, queues: Vec::new(), lead: 0 })
    }

    /// Adds a frame's sound. Silence fills its gaps, which keeps sound and picture together.
    pub fn add(&mut self, frame: &Frame) -> Result<()> {
        let (sound, standard) = (&frame.findings.sound, frame.link().standard);
        let [start, end] = [0, 1].map(|later| samples_before(standard, frame.index + later));
        let length = (end - start) as usize;
        let mut channels = [const { Vec::new() }; CHANNELS];
        sound.iter().for_each(|subframe| channels[subframe.channel].push(subframe.value));
        if self.writer.is_none() {
            // A few samples on a channel of their own are the work of bit errors.
            let present = (0..CHANNELS).filter(|&channel| channels[channel].len() > SLACK_SAMPLES);
            self.queues = present.map(|channel| (channel, Vec::new())).collect();
            if self.queues.is_empty() {
                self.lead += length;
                return Ok(());
            }
        }
        for (channel, queue) in &mut self.queues {
            queue.append(&mut channels[*channel]);
        }
        let lengths = || self.queues.iter().map(|(_, queue)| queue.len());
        let sound_lengths = lengths().all(|queued| queued.abs_diff(length) <= SLACK_SAMPLES);
        let count = lengths().min().filter(|_| sound_lengths).unwrap_or(length);
        self.write(count).with_context(|| format!("cannot write {}", self.output.name()))?;
        for (_, queue) in &mut self.queues {
            queue.drain(..if sound_lengths { count } else { queue.len() });
        }
        Ok(())
    }

    fn write(&mut self, count: usize) -> Result<()> {
        let channels = self.queues.len();
        let writer = match &mut self.writer {
            Some(writer) => writer,
            None => {
                let spec = WavSpec {
                    channels: channels as u16,
                    sample_rate: SAMPLE_RATE_HZ,
                    bits_per_sample: 24,
                    sample_format: SampleFormat::Int,
                };
                self.writer.insert(WavWriter::create(
                    self.output.temporary_path().context("it is not a file")?,
                    spec,
                )?)
            }
        };
        let silence = std::mem::take(&mut self.lead) * channels;
        let total = u64::from(writer.len()) + (silence + count * channels) as u64;
        ensure!(
            total <= MAX_SAMPLES,
            "a WAV file holds at most 4 GiB: decode in pieces, with --start and --frames"
        );
        let sound = (0..count).flat_map(|n| {
            self.queues.iter().map(move |(_, queue)| queue.get(n).copied().unwrap_or(0))
        });
        Ok(std::iter::repeat_n(0, silence)
            .chain(sound)
            .try_for_each(|sample| writer.write_sample(sample))?)
    }

    pub fn finish(self, input: &str) -> Result<()> {
        let writer = self.writer.with_context(|| {
            format!("{input} has no embedded audio to write to {}", self.output.name())
        })?;
        writer.finalize().with_context(|| format!("cannot write {}", self.output.name()))?;
        self.output.commit()
    }
}
