//! Writing a `.tbc` file with both of its sidecars.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use widecast_host::output::{Output, is_standard_stream};
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::SignalFrame;
use widecast_spec::raster::Standard;
use widecast_spec::system::{Colour, System};

use super::kept::{Written, write_sidecars};
use super::sampler::Sampler;
use super::{FieldSound, Layout, Records};
use crate::names::{Names, pair};

/// How PAL is sampled. NTSC and PAL-M are both at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sampling {
    /// 1135 samples a line, with 0H at the first: what ld-decode writes.
    #[default]
    LineLocked,
    /// 709,379 samples a frame, at 45 degrees to the U and V axes.
    SubcarrierLocked,
}

/// Writes `NAME.tbc`, `NAME.tbc.json` and `NAME.tbc.db`. None replaces an older file until all
/// three are complete.
pub struct TbcWriter {
    sampler: Sampler,
    outputs: [Output; 3],
    chroma: Option<Output>,
    fields: Vec<Written>,
    /// What the sidecar of the frames' source says.
    source: Arc<Records>,
    sound: Option<(FieldSound, Output)>,
    sound_path: PathBuf,
    clipped: u64,
}

impl TbcWriter {
    /// For PAL or NTSC. `setup` is for NTSC. `widescreen` marks a full-height 16:9 picture.
    pub fn create(
        path: &Path,
        standard: Standard,
        setup: Setup,
        widescreen: bool,
        sampling: Sampling,
    ) -> Result<Self> {
        let mut system = System::usual(standard);
        system.setup = setup;
        Self::of(path, system, widescreen, sampling)
    }

    /// For any system that the format has a name for.
    pub fn of(path: &Path, system: System, widescreen: bool, sampling: Sampling) -> Result<Self> {
        ensure!(
            pair(path).is_none(),
            "{}: only composite video is written; name it .tbc",
            path.display()
        );
        let Names { signal, chroma, .. } = Names::of_tbc(path);
        let chroma = if signal == path { chroma.unwrap_or_default() } else { path.into() };
        ensure!(
            !chroma.exists(),
            "{} would be taken for the chrominance of {}; move it or choose another name",
            chroma.display(),
            signal.display()
        );
        Self::open(path, system, widescreen, sampling)
    }

    /// For luminance, with chrominance in the file that readers look for beside it.
    #[doc(hidden)]
    pub fn apart(path: &Path, chroma: &Path, system: System, widescreen: bool) -> Result<Self> {
        let wanted = Names::of_tbc(path).chroma.unwrap_or_default();
        ensure!(
            std::path::absolute(chroma)? == std::path::absolute(&wanted)?,
            "the chrominance of {} must be named {}",
            path.display(),
            wanted.display()
        );
        let writer = Self::open(path, system, widescreen, Sampling::default())?;
        Ok(Self { chroma: Some(Output::create_binary(chroma)?), ..writer })
    }

    fn open(path: &Path, system: System, widescreen: bool, sampling: Sampling) -> Result<Self> {
        let layout = Layout::of(&system).with_context(|| {
            format!("{}: a .tbc cannot hold {}; write .s16 or .u16", path.display(), system.title)
        })?;
        ensure!(
            !is_standard_stream(path),
            "a .tbc has sidecars, so it cannot go to standard output"
        );
        let Names { sidecars, sound, .. } = Names::of_tbc(path);
        let zero_h = match (system.colour, system.standard(), sampling) {
            // ld-decode's tools take the third sample of field 1 to lie on +Q.
            (Colour::Ntsc, ..) => 2.0 - system.sample_offset,
            (_, Standard::Lines625, Sampling::SubcarrierLocked) => 9.5,
            _ => 0.0,
        };
        let mut sampler = Sampler::new(layout, system, zero_h);
        sampler.video.widescreen = widescreen;
        let [json, db] = sidecars.map(|path| Output::create(&path));
        Ok(Self {
            sampler,
            outputs: [Output::create_binary(path)?, json?, db?],
            chroma: None,
            fields: Vec::new(),
            source: Arc::default(),
            sound: None,
            sound_path: sound,
            clipped: 0,
        })
    }

    /// Keeps what a source's sidecar says of each field that [`write_from`](Self::write_from)
    /// names. If the source has a `.pcm`, those fields' sound goes to `NAME.pcm`.
    #[doc(hidden)]
    pub fn keep(&mut self, source: Arc<Records>) -> Result<()> {
        let standard = self.sampler.video.layout.system.standard();
        let pcm = source.sound().filter(|path| source.sidecar.is_some() && path.exists());
        let sound = pcm.map(|path| FieldSound::open(path, &source, standard)).transpose()?;
        if let Some(sound) = sound.flatten() {
            self.sound = Some((sound, Output::create_binary(&self.sound_path)?));
        }
        self.source = source;
        Ok(())
    }

    pub fn write(&mut self, frame: &SignalFrame) -> Result<()> {
        self.write_from(frame, [None; 2])
    }

    /// Writes chrominance that stands on blanking. The file has it about the middle of its range.
    #[doc(hidden)]
    pub fn write_chroma(&mut self, frame: &SignalFrame) -> Result<()> {
        let shift = -self.sampler.video.scale().blanking as f32;
        let words = self.sampler.levels(frame).into_iter().map(|level| (level + shift) as u16);
        let bytes: Vec<u8> = words.flat_map(u16::to_le_bytes).collect();
        Ok(self.chroma.as_mut().context("it has no chrominance file")?.write_all(&bytes)?)
    }

    /// Writes a frame that is made of those fields of the source.
    #[doc(hidden)]
    pub fn write_from(&mut self, frame: &SignalFrame, origins: [Option<u64>; 2]) -> Result<()> {
        let levels = self.sampler.levels(frame);
        // Ringing may take a sync tip below zero, which does no harm.
        self.clipped += levels.iter().filter(|&&level| level >= 65536.0).count() as u64;
        let bytes: Vec<[u8; 2]> =
            levels.iter().map(|&level| (level as u16).to_le_bytes()).collect();
        self.outputs[0].write_all(bytes.as_flattened())?;
        for (phase, origin) in (2 * frame.colour_frame as u8 + 1..).zip(origins) {
            let mut audio_samples = None;
            if let Some((sound, output)) = &mut self.sound {
                let bytes = sound.field(origin)?;
                output.write_all(&bytes)?;
                audio_samples = Some((bytes.len() / sound.pcm.sample_bytes()) as u32);
            }
            self.fields.push(Written { phase, origin, audio_samples });
        }
        Ok(())
    }

    /// Returns how many samples lay above the format's range, and were clipped.
    pub fn finish(mut self) -> Result<u64> {
        let [_, json, db] = &mut self.outputs;
        write_sidecars(self.sampler.video, &self.fields, &self.source, [json, db])?;
        let mut outputs = Vec::from(self.outputs);
        outputs.extend(self.sound.map(|(_, output)| output).into_iter().chain(self.chroma));
        outputs.iter_mut().try_for_each(Output::flush)?;
        outputs.into_iter().try_for_each(Output::commit)?;
        Ok(self.clipped)
    }
}
