//! The sound that goes with a composite recording.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use widecast_capture::tbc::FieldSound;
use widecast_capture::{Description, Frame};
use widecast_host::interrupt::Scratch;
use widecast_media::mux::{Pcm, Track};

use super::{duration_s, has_extension};
use crate::monitor::{Reporter, WarningKind};

/// Makes a track that starts with the first frame that it hears of.
pub(super) struct Soundtrack {
    track: Track,
    /// Sound that is stored by fields is put in the film's order, in a file beside the output.
    by_fields: Option<(FieldSound, BufWriter<File>, Scratch)>,
    started: bool,
}

impl Soundtrack {
    /// The sound that lies beside a recording, if any does.
    pub fn find(input: &Path, description: &Description) -> Option<PathBuf> {
        let stored = description.records().and_then(|records| records.sound());
        let path = stored.map_or_else(|| input.with_extension("pcm"), Path::to_path_buf);
        let has_any = path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
        (has_any && path != input).then_some(path)
    }

    pub fn open(
        path: &Path,
        description: &Description,
        output: &Path,
        reporter: &Reporter,
    ) -> Result<Self> {
        let fields =
            description.records().map(|it| FieldSound::open(path, it, description.standard));
        let Some(fields) = fields.transpose()?.flatten() else {
            let pcm = has_extension(path, "pcm").then_some(Pcm::CD);
            let track = Track { path: path.into(), pcm, skip_s: description.lead_s() };
            track.check()?;
            return Ok(Self { track, by_fields: None, started: false });
        };
        if let Some(seconds) = fields.shortfall_s() {
            let message =
                format!("{} is {seconds:.2} s short, so silence follows it", path.display());
            reporter.warn(WarningKind::Length, message);
        }
        let scratch = Scratch::new_in(std::path::absolute(output)?.with_file_name(""))?;
        let track =
            Track { path: scratch.path().join("sound"), pcm: Some(fields.pcm), skip_s: 0.0 };
        let file = BufWriter::new(File::create(&track.path).context(SPOOLING)?);
        Ok(Self { track, by_fields: Some((fields, file, scratch)), started: false })
    }

    pub fn hear(&mut self, frame: &Frame) -> Result<()> {
        let first = !std::mem::replace(&mut self.started, true);
        match &mut self.by_fields {
            Some((fields, file, _)) => {
                for origin in frame.origin() {
                    file.write_all(&fields.field(origin)?).context(SPOOLING)?;
                }
            }
            None if first => self.track.skip_s += duration_s(frame.standard, frame.index),
            None => {}
        }
        Ok(())
    }

    /// It lasts until this is dropped.
    pub fn track(&mut self) -> Result<Track> {
        self.by_fields.iter_mut().try_for_each(|(_, file, _)| file.flush()).context(SPOOLING)?;
        Ok(self.track.clone())
    }
}

const SPOOLING: &str = "cannot write the sound beside the output";
