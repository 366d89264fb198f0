//! Sound that is stored field by field, as in ld-decode's `NAME.pcm`.

use std::fs::File;
use std::io::{BufReader, Seek};
use std::os::unix::fs::FileExt;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use widecast_media::mux::Pcm;
use widecast_spec::raster::Standard;

use super::records::Records;
use crate::names::has_extension;

/// How far the sound may stray from the picture before it is cut or padded.
const SLACK_S: f64 = 0.004;

/// Gives each field of a film the sound of the stored field that it shows.
pub struct FieldSound {
    pub pcm: Pcm,
    file: File,
    name: String,
    /// The bytes before the first sample, and the samples that there are.
    offset: u64,
    length: u64,
    /// The first sample of each stored field, and of the one after the last.
    starts: Vec<u64>,
    /// Samples in a field of the film.
    nominal: f64,
    /// Fields and samples given so far.
    given: [u64; 2],
    last: Option<u64>,
}

impl Records {
    /// How a `.pcm` beside these fields holds its samples.
    fn pcm(&self, standard: Standard) -> Result<Pcm> {
        let (said, usual) = (&self.head["pcmAudioParameters"], Pcm::CD);
        let line_hz = field_hz(standard) * standard.lines() as f64 / 2.0;
        let rate_hz = match said["sampleRate"].as_f64().unwrap_or(0.0) {
            0.0 => usual.rate_hz.into(),
            // ld-decode's way to give a multiple of the line rate.
            lines @ ..0.0 => -lines * line_hz,
            rate_hz => rate_hz,
        };
        let bits = said["bits"].as_f64().unwrap_or(16.0);
        ensure!(
            (4e3..=384e3).contains(&rate_hz) && [8.0, 16.0, 24.0, 32.0].contains(&bits),
            "the sidecar gives it {bits} bits at {rate_hz} Hz"
        );
        Ok(Pcm {
            rate_hz: rate_hz.round() as u32,
            bytes: bits as usize / 8,
            signed: said["isSigned"].as_bool().unwrap_or(true),
            little_endian: said["isLittleEndian"].as_bool().unwrap_or(true),
        })
    }
}

fn field_hz(standard: Standard) -> f64 {
    let (frames, seconds) = standard.frame_rate();
    2.0 * f64::from(frames) / f64::from(seconds)
}

impl FieldSound {
    /// `None` for sound that is not stored by fields. That is any but a `.pcm`, or a WAV file with
    /// just as many samples as the sidecar counts.
    pub fn open(path: &Path, records: &Records, standard: Standard) -> Result<Option<Self>> {
        let name = path.display().to_string();
        let opened = Self::start(path, name.clone(), records, standard);
        opened.with_context(|| format!("cannot read the sound in {name}"))
    }

    fn start(
        path: &Path,
        name: String,
        records: &Records,
        standard: Standard,
    ) -> Result<Option<Self>> {
        ensure!(path.metadata()?.is_file(), "it is not an ordinary file");
        let (file, counts) = (File::open(path)?, &records.audio_samples);
        let counted: u64 = counts.iter().map(|&count| u64::from(count)).sum();
        let (pcm, offset, length) = if has_extension(path, &["pcm"]) {
            let pcm = records.pcm(standard)?;
            (pcm, 0, file.metadata()?.len() / pcm.sample_bytes() as u64)
        } else {
            let Ok(wav) = hound::WavReader::new(BufReader::new(&file)) else { return Ok(None) };
            let (spec, length) = (wav.spec(), u64::from(wav.duration()));
            let plain = spec.channels == 2 && spec.bits_per_sample == 16;
            if !plain || length != counted || !(4_000..=384_000).contains(&spec.sample_rate) {
                return Ok(None);
            }
            let offset = wav.into_inner().stream_position()?;
            (Pcm { rate_hz: spec.sample_rate, ..Pcm::CD }, offset, length)
        };
        // Fields that count no samples, such as padding, may have their share even so.
        let nominal = f64::from(pcm.rate_hz) / field_hz(standard);
        let uncounted = counts.iter().filter(|&&count| count == 0).count() as f64;
        let shared = counted == 0 || length as f64 > counted as f64 + uncounted * nominal / 2.0;
        let mut end = 0.0;
        let ends = counts.iter().map(|&count| {
            end += if count == 0 && shared { nominal } else { count.into() };
            end.round() as u64
        });
        let starts = std::iter::once(0).chain(ends).collect();
        Ok(Some(Self {
            pcm,
            file,
            name,
            offset,
            length,
            starts,
            nominal,
            given: [0; 2],
            last: None,
        }))
    }

    /// The sound of the film's next field, which shows the stored field `origin`. One that is made
    /// up or repeated is silent.
    pub fn field(&mut self, origin: Option<u64>) -> Result<Vec<u8>> {
        let origin = origin.filter(|&field| Some(field) != self.last);
        self.last = origin.or(self.last);
        let span = origin.and_then(|field| self.starts.get(field as usize..field as usize + 2));
        let [start, end] = span.map_or([0; 2], |span| [span[0], span[1]]);
        self.given[0] += 1;
        let due =
            ((self.given[0] as f64 * self.nominal).round() as u64).saturating_sub(self.given[1]);
        let in_step = ((end - start).abs_diff(due) as f64) < SLACK_S * f64::from(self.pcm.rate_hz);
        let count = if in_step { end - start } else { due };
        self.given[1] += count;

        let (size, stored) = (self.pcm.sample_bytes(), end.min(self.length).saturating_sub(start));
        let mut bytes = self.pcm.silence(count as usize);
        let part = &mut bytes[..stored.min(count) as usize * size];
        let read = self.file.read_exact_at(part, self.offset + start * size as u64);
        read.with_context(|| format!("cannot read the sound in {}", self.name))?;
        Ok(bytes)
    }

    /// How many seconds the file lacks, if that is over a field.
    pub fn shortfall_s(&self) -> Option<f64> {
        let lacking = self.starts.last()?.saturating_sub(self.length) as f64;
        (lacking > self.nominal).then_some(lacking / f64::from(self.pcm.rate_hz))
    }
}
