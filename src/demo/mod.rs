//! The steps of the demo: the whole flow on the moving test card.

mod canvas;
mod scope;
mod sheet;

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use widecast_flow::board::Board;
use widecast_media::fit::Target;
use widecast_media::source::Source;
use widecast_model::pattern::draw;
use widecast_spec::pattern::Pattern;
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

use self::sheet::Sheet;
use crate::decode::{DecodeOptions, decode_file};
use crate::encode::{EncodeOptions, encode_file};
use crate::engine::Engine;
use crate::export::{ExportOptions, export};
use crate::input::Input;
use crate::monitor::Monitor;

pub const DESIGN: &str = "palplus-testcard";
pub const PICTURE: &str = "demo.png";
/// GTKWave's, for the trace.
pub const SAVE_FILE: &str = "palplus.gtkw";
const SYSTEM: System = System::PALPLUS;
/// One whole colour sequence.
const FRAMES: usize = SYSTEM.colour_frames;
/// The frame in the picture. It has neighbours on both sides, as a receiver's would.
const SHOWN_FRAME: usize = 2;
/// The signalling line, and the first helper lines.
const TRACED_LINES: RangeInclusive<usize> = 23..=27;
const SIGNAL: &str = "palplus.u16";

/// Hears of each file that a step leaves, and of what it holds.
pub type Left<'a> = &'a dyn Fn(&Path, &str) -> Result<()>;

pub struct Demo {
    folder: PathBuf,
    monitor: Monitor,
}

impl Demo {
    /// Makes the folder, and finds whatever would stop a later step, before any long work.
    pub fn prepare(folder: &Path, board: &str, monitor: Monitor) -> Result<Self> {
        Board::find(board)?;
        widecast_sim::verilator_version()?;
        widecast_flow::tools::run(Command::new("c++").arg("--version"))
            .context("Verilator needs a C++ compiler (on Debian and Ubuntu: apt install g++)")?;
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let dashed = folder.as_os_str().as_encoded_bytes().starts_with(b"-");
        Ok(Self { folder: Path::new(if dashed { "." } else { "" }).join(folder), monitor })
    }

    /// A path in the folder, which no command will take for an option.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn export(&self) -> Result<Vec<PathBuf>> {
        let options = ExportOptions { beats: Some(0), ..Default::default() };
        Ok(export("palplus-encoder", self.path("verilog"), &options)?.value)
    }

    pub fn encode(&self, left: Left<'_>) -> Result<()> {
        let (signal, vcd) = (self.path(SIGNAL), self.path("palplus.vcd"));
        let options = EncodeOptions {
            engine: Engine::Rtl,
            frames: Some(FRAMES as u64),
            vcd: Some(vcd.clone()),
            vcd_lines: TRACED_LINES,
            monitor: self.monitor.clone(),
            ..Default::default()
        };
        let frames = encode_file(Input::pattern(Pattern::Card), SYSTEM, &signal, &options)?.value;
        let samples = frames as usize * SYSTEM.raster.frame_samples();
        let equal = format!("{frames} frames of PALplus; all {samples} samples equal the model's");
        left(&signal, &equal)?;
        let (first, last) = TRACED_LINES.into_inner();
        left(
            &vcd,
            &format!(
                "lines {first}-{last}; beside it, {SAVE_FILE} is for GTKWave and palplus.surf.ron for Surfer"
            ),
        )
    }

    /// Decodes the signal in both ways, and draws the picture.
    pub fn decode(&self, left: Left<'_>) -> Result<()> {
        let [signal, plain, decoded, picture] =
            [SIGNAL, "plain-pal.y4m", "decoded.y4m", PICTURE].map(|name| self.path(name));
        for (system, clip, what) in [
            (Some(System::PAL.into()), &plain, "what a 4:3 set sees"),
            (None, &decoded, "what a PALplus set sees"),
        ] {
            let options =
                DecodeOptions { system, monitor: self.monitor.clone(), ..Default::default() };
            decode_file(&signal, clip, &options)?;
            left(clip, what)?;
        }
        let sheet = Sheet {
            source: draw(Pattern::Card, SYSTEM.standard(), SHOWN_FRAME as u64),
            plain: shown_picture(&plain, Aspect::Full4x3)?,
            decoded: shown_picture(&decoded, Aspect::Full16x9)?,
            codes: shown_codes(&signal)?,
        };
        sheet.draw().write(&picture)?;
        left(&picture, "the pictures and the waveforms")
    }
}

fn shown_picture(clip: &Path, aspect: Aspect) -> Result<Picture> {
    let picture = Source::open(clip)?.fit(Target::new(SYSTEM.standard(), aspect)).nth(SHOWN_FRAME);
    picture.with_context(|| format!("{} is too short", clip.display()))?
}

fn shown_codes(signal: &Path) -> Result<Plane> {
    let (name, raster) = (signal.display(), SYSTEM.raster);
    let bytes = fs::read(signal).with_context(|| format!("cannot read {name}"))?;
    let frame = bytes.as_chunks().0.chunks_exact(raster.frame_samples()).nth(SHOWN_FRAME);
    let words = frame.with_context(|| format!("{name} is too short"))?;
    Ok(Plane::new(raster.line_samples, words.iter().copied().map(i16::from_le_bytes).collect()))
}
