//! Sound to embed: 48 kHz integer WAV directly, and anything else through ffmpeg.

use std::fs::File;
use std::io::{BufReader, ErrorKind, Read};
use std::ops::Range;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, ensure};
use hound::{SampleFormat, WavReader};
use widecast_host::interrupt::Child;
use widecast_spec::studio::audio::{GROUP_CHANNELS, SAMPLE_RATE_HZ};

use crate::source::picture_start_s;

/// Interleaved samples of 24 bits.
type Values = Box<dyn Iterator<Item = Result<i32>> + Send>;

pub struct Sound {
    pub name: String,
    pub channels: usize,
    /// The bits that may be other than zero.
    pub bits: u16,
    values: Values,
    /// Samples of each channel that have been read.
    position: u64,
}

impl Sound {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let open = || {
            let (channels, bits, values) = match WavReader::new(BufReader::new(File::open(path)?)) {
                Ok(wav) if is_native(wav.spec()) => {
                    let (spec, samples) = (wav.spec(), wav.into_samples::<i32>());
                    let widen = move |sample: i32| sample << (32 - spec.bits_per_sample) >> 8;
                    let values =
                        samples.map(move |sample| sample.map(widen).context("it is cut short"));
                    (spec.channels.into(), spec.bits_per_sample, Box::new(values) as Values)
                }
                _ => convert(path).map(|(channels, values)| (channels, 24, values))?,
            };
            ensure!(
                (1..=GROUP_CHANNELS).contains(&channels),
                "it has {channels} channels and a group holds {GROUP_CHANNELS}: mix it down, as with `ffmpeg -ac 2`"
            );
            Ok(Self {
                name: name.clone(),
                channels,
                bits,
                values: Box::new(values.fuse()),
                position: 0,
            })
        };
        open().with_context(|| format!("cannot read the sound in {name}"))
    }

    /// Some later samples, with silence after the end. Mono goes to both channels of the first pair.
    pub fn read(&mut self, wanted: Range<u64>) -> Result<Vec<[i32; GROUP_CHANNELS]>> {
        let skipped = (wanted.start - std::mem::replace(&mut self.position, wanted.end)) as usize;
        self.values
            .by_ref()
            .take(skipped * self.channels)
            .try_for_each(|value| value.map(drop))
            .with_context(|| self.failure())?;
        let (mut samples, failure) = (vec![[0; GROUP_CHANNELS]; wanted.count()], self.failure());
        for sample in &mut samples {
            for (slot, value) in sample[..self.channels].iter_mut().zip(&mut self.values) {
                *slot = value.with_context(|| failure.clone())?;
            }
            if self.channels == 1 {
                sample[1] = sample[0];
            }
        }
        Ok(samples)
    }

    /// Whether a second or more is left. Less is usual in a clip's own sound track.
    pub fn is_unfinished(&mut self) -> bool {
        self.values.nth(SAMPLE_RATE_HZ as usize * self.channels).is_some()
    }

    fn failure(&self) -> String {
        format!("cannot read the sound in {}", self.name)
    }
}

fn is_native(spec: hound::WavSpec) -> bool {
    spec.sample_rate == SAMPLE_RATE_HZ
        && spec.sample_format == SampleFormat::Int
        && [8, 16, 24, 32].contains(&spec.bits_per_sample)
}

/// Has ffmpeg write the first sound track at 48 kHz as AU, whose header suits a pipe.
fn convert(path: &Path) -> Result<(usize, Values)> {
    let mut command = Command::new("ffmpeg");
    command.args(["-nostdin", "-v", "fatal", "-i"]).arg(std::path::absolute(path)?);
    if let Some(start_s) = picture_start_s(path) {
        // Silence or a cut makes the sound start with the file's own pictures, and fills any gap.
        let first = (start_s * f64::from(SAMPLE_RATE_HZ)).round();
        // In a transport stream, time starts with the streams that are used.
        command.args(["-map", "0:V:0", "-c", "copy", "-frames:v", "1", "-f", "null", "-"]);
        command.args(["-af", &format!("aresample=48000,aresample=async=1:first_pts={first}")]);
    }
    command.args(["-map", "0:a:0", "-ar", "48000", "-c:a", "pcm_s24be", "-f", "au", "-"]);
    let mut child =
        Child::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()))
            .context("it is not 48 kHz integer WAV, and converting it needs ffmpeg")?;
    let mut stream = BufReader::new(child.take_stdout().context("ffmpeg has no output")?);
    let mut header = [[0; 4]; 6];
    stream
        .read_exact(header.as_flattened_mut())
        .map_err(|_| anyhow!("it is not WAV, and ffmpeg finds no sound in it"))?;
    let [_, data_offset, _, _, _, channels] = header.map(u32::from_be_bytes);
    stream.read_exact(&mut vec![0; (data_offset as usize).saturating_sub(size_of_val(&header))])?;
    let mut next = move || {
        let mut bytes = [0; 4];
        match stream.read_exact(&mut bytes[..3]) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                ensure!(child.wait()?.success(), "ffmpeg failed part of the way through it");
                Ok(None)
            }
            result => Ok(result.map(|()| Some(i32::from_be_bytes(bytes) >> 8))?),
        }
    };
    Ok((channels as usize, Box::new(std::iter::from_fn(move || next().transpose()))))
}
