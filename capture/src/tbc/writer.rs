//! Writing a `.tbc` file with both of its sidecars.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use widecast_host::output::{Output, is_standard_stream};
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::SignalFrame;
use widecast_spec::raster::Standard;
use widecast_spec::system::{Colour, System};

use super::sidecar::Contents;
use super::{Layout, Video, chroma_path, sidecar_path};
use crate::resample::Resampler;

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
    video: Video,
    /// The sample of the first row on which 0H falls.
    zero_h: f64,
    outputs: [Output; 3],
    resampler: Resampler,
    phases: Vec<u8>,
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
        let layout = Layout::of(&system).with_context(|| {
            format!("{}: a .tbc cannot hold {}; write .s16 or .u16", path.display(), system.title)
        })?;
        ensure!(
            !is_standard_stream(path),
            "a .tbc has sidecars, so it cannot go to standard output"
        );
        let chroma = chroma_path(path);
        ensure!(
            !chroma.exists(),
            "{} would be taken for the chrominance of {}; move it or choose another name",
            chroma.display(),
            path.display()
        );
        let (black, white) = match (system.standard(), system.setup) {
            (Standard::Lines625, _) => (0x4000, 0xd300),
            (Standard::Lines525, Setup::None) => (0x3c00, 0xc800),
            (Standard::Lines525, Setup::Ire7_5) => (0x4680, 0xc800),
        };
        let zero_h = match (system.colour, system.standard(), sampling) {
            // ld-decode's tools take the third sample of field 1 to lie on +Q.
            (Colour::Ntsc, ..) => 2.0 - system.sample_offset,
            (_, Standard::Lines625, Sampling::SubcarrierLocked) => 9.5,
            _ => 0.0,
        };
        let video = Video {
            layout,
            subcarrier_locked: zero_h > 0.0,
            slanted: false,
            widescreen,
            black: black.into(),
            white: white.into(),
            burst_start: layout.burst_delay + (zero_h + 0.5) as usize,
        };
        let [json, db] = ["json", "db"].map(|kind| Output::create(&sidecar_path(path, kind)));
        let outputs = [Output::create_binary(path)?, json?, db?];
        Ok(Self {
            video,
            zero_h,
            outputs,
            resampler: Resampler::new(1.0),
            phases: Vec::new(),
            clipped: 0,
        })
    }

    pub fn write(&mut self, frame: &SignalFrame) -> Result<()> {
        let (video, system) = (self.video, &self.video.layout.system);
        // Every frame starts and ends with the same pulses, so it can stand for its neighbours.
        let (codes, margin) = (frame.codes.samples(), 2 * self.resampler.reach());
        let looped = [&codes[codes.len() - margin..], codes, &codes[..margin]].concat();
        let step = system.raster.line_samples as f64 / video.period();
        let start = margin as f64 - self.zero_h * step - system.sample_offset;
        let blanking = f32::from(system.levels.blanking);
        let mut levels = vec![blanking; 2 * video.field_samples()];
        let [width, _] = video.layout.field_size;
        for (row, out) in levels[..video.frame_samples()].chunks_mut(width).enumerate() {
            self.resampler.run(&looped, start + (row * width) as f64 * step, step, out);
        }
        let scale = video.scale();
        let (zero, gain) = ((scale.blanking + 32768.5) as f32, scale.gain.recip() as f32);
        let values = levels.iter().map(|code| (code - blanking) * gain + zero);
        // Ringing may take a sync tip below zero, which does no harm.
        self.clipped += values.clone().filter(|&value| value >= 65536.0).count() as u64;
        let bytes: Vec<[u8; 2]> = values.map(|value| (value as u16).to_le_bytes()).collect();
        self.outputs[0].write_all(bytes.as_flattened())?;
        let first = 2 * frame.colour_frame as u8 + 1;
        self.phases.extend([first, first + 1]);
        Ok(())
    }

    /// Returns how many samples lay above the format's range, and were clipped.
    pub fn finish(mut self) -> Result<u64> {
        let contents = Contents { video: self.video, phases: &self.phases };
        let [tbc, json, db] = &mut self.outputs;
        contents.write_json(json)?;
        let path = db.temporary_path().context("it is not an ordinary file");
        let written = path.and_then(|path| contents.write_db(path));
        written.with_context(|| format!("cannot write {}", db.name()))?;
        tbc.flush()?;
        json.flush()?;
        self.outputs.into_iter().try_for_each(Output::commit)?;
        Ok(self.clipped)
    }
}
