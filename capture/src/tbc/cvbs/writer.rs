//! Writing a composite CVBS file and its metadata.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rusqlite::params;
use widecast_host::output::{Output, is_standard_stream};
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::{Colour, System};

use super::codes;
use crate::names::{Names, pair};
use crate::tbc::sampler::Sampler;
use crate::tbc::{Layout, sqlite};

/// The codes beyond these are reserved.
const LEGAL: [u16; 2] = [4, 1019];

/// Writes `NAME.cvbs` as `CVBS_U10_4FSC`, and `NAME.meta`. Neither replaces an older file until
/// both are complete.
pub struct CvbsWriter {
    sampler: Sampler,
    outputs: [Output; 2],
    frames: i64,
    clipped: u64,
}

impl CvbsWriter {
    pub fn create(path: &Path, system: System) -> Result<Self> {
        let name = path.display();
        let layout = Layout::of(&system).filter(|_| system.subcarrier_is_tied());
        let layout = layout.with_context(|| {
            format!("{name}: a CVBS file cannot hold {}; write .s16 or .u16", system.title)
        })?;
        ensure!(
            !is_standard_stream(path),
            "a CVBS file has a sidecar, so it cannot go to standard output"
        );
        ensure!(pair(path).is_none(), "{name}: only composite video is written; name it .cvbs");
        let [meta, dropouts] = Names::of_cvbs(path).sidecars;
        ensure!(meta != path, "{name} is the name of its own sidecar; name it .cvbs");
        ensure!(
            !dropouts.exists(),
            "{} would be taken for the dropouts of {name}; move it or choose another name",
            dropouts.display()
        );
        // The first sample is the first after 0H, on the axes of SMPTE 244M or EBU Tech 3280.
        let zero_h = if system.colour == Colour::Ntsc { -system.sample_offset } else { -0.5 };
        let outputs = [Output::create_binary(path)?, Output::create(&meta)?];
        Ok(Self { sampler: Sampler::new(layout, system, zero_h), outputs, frames: 0, clipped: 0 })
    }

    pub fn write(&mut self, frame: &SignalFrame) -> Result<()> {
        let mut levels = self.sampler.levels(frame);
        levels.truncate(self.sampler.video.frame_samples());
        let codes = levels.iter().map(|level| (level / 64.0 + 0.5) as u16);
        // Ringing may take a sync tip too low, which does no harm.
        self.clipped += codes.clone().filter(|&code| code > LEGAL[1]).count() as u64;
        let words: Vec<_> =
            codes.map(|code| code.clamp(LEGAL[0], LEGAL[1]).to_le_bytes()).collect();
        self.frames += 1;
        Ok(self.outputs[0].write_all(words.as_flattened())?)
    }

    /// Returns how many samples lay above the format's range, and were clipped.
    pub fn finish(mut self) -> Result<u64> {
        let (video, [samples, meta]) = (self.sampler.video, &mut self.outputs);
        let usual = codes(video.layout.system.standard())[1];
        let black = Some(video.black as i32 / 64).filter(|&black| black != usual);
        let written =
            sqlite::create(meta.temporary_path(), include_str!("schema.sql")).and_then(|db| {
                db.execute(
                    "INSERT INTO cvbs_file VALUES (1, ?, 'CVBS_U10_4FSC', 'STANDARD_STABLE_LOCKED',
                    NULL, 'composite', 'other', NULL, NULL, ?, ?, NULL, 'widecast')",
                    params![video.layout.name, self.frames, black],
                )?;
                Ok(db.execute_batch("COMMIT")?)
            });
        written.with_context(|| format!("cannot write {}", meta.name()))?;
        samples.flush()?;
        self.outputs.into_iter().try_for_each(Output::commit)?;
        Ok(self.clipped)
    }
}
