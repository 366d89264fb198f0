//! Pictures to encode: from a file, a pattern or memory.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use widecast_capture::links;
use widecast_host::output::refuse_same_file;
use widecast_media::source::Source;
use widecast_model::pattern::draw;
use widecast_spec::pattern::{Pattern, card};
use widecast_spec::picture::Picture;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

use crate::format::Format;
use crate::monitor::{Reporter, WarningKind};

/// Every pattern repeats after this many frames.
pub(crate) const LOOP_FRAMES: u64 = card::PERIOD_FIELDS as u64 / 2;

/// Pictures to encode. They are fitted to the system's raster and frame rate.
pub struct Input(Kind);

enum Kind {
    /// A file, standard input or a pattern.
    Named(PathBuf),
    Memory(Standard, Aspect, Box<dyn Iterator<Item = Picture> + Send>),
}

impl Input {
    /// A video, a still or a studio link's file. As on the command line, `-` is standard input and
    /// `pattern:NAME` a pattern.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Kind::Named(path.into()))
    }

    /// It lasts one loop, or as many frames as are asked for.
    pub fn pattern(pattern: Pattern) -> Self {
        Self::file(format!("pattern:{}", pattern.name()))
    }

    /// Interlaced BT.601 pictures of a standard, framed as `aspect` says. They are taken as they
    /// are needed, and go sample for sample into a system of that standard.
    pub fn pictures(
        standard: Standard,
        aspect: Aspect,
        pictures: impl IntoIterator<Item = Picture, IntoIter: Send + 'static>,
    ) -> Self {
        Self(Kind::Memory(standard, aspect, Box::new(pictures.into_iter())))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.0 {
            Kind::Named(path) => Some(path),
            Kind::Memory(..) => None,
        }
    }

    /// For messages.
    pub(crate) fn name(&self) -> String {
        self.path().map_or("the clip in memory".into(), |path| path.display().to_string())
    }

    /// The name after `pattern:`, if it is a pattern.
    pub(crate) fn pattern_name(&self) -> Option<&str> {
        self.path()?.to_str()?.strip_prefix("pattern:")
    }

    pub(crate) fn refuse_as_output(&self, output: &Path) -> Result<()> {
        self.path().map_or(Ok(()), |path| refuse_same_file(path, output))
    }

    /// A pattern is drawn in `standard`. If it does not move, its loop lasts `still_frames`.
    pub(crate) fn open(
        self,
        standard: Standard,
        still_frames: usize,
        endless: bool,
        reporter: &Reporter,
    ) -> Result<Source> {
        if let Some(name) = self.pattern_name() {
            return open_pattern(name, standard, still_frames as u64, endless);
        }
        let name = self.name();
        match self.0 {
            Kind::Named(path) => match Format::of_path(&path).and_then(Format::link) {
                Some(format) => links::Frames::open(&path, format)?
                    .into_source(reporter.warner(WarningKind::LinkError)),
                None => Source::open_with(&path, reporter.warner(WarningKind::Damage)),
            },
            Kind::Memory(standard, aspect, pictures) => {
                let pictures = (0..).zip(pictures).map(move |(n, p)| checked(n, p, standard));
                Source::from_pictures(name, standard, aspect, pictures)
            }
        }
    }
}

fn open_pattern(
    name: &str,
    standard: Standard,
    still_frames: u64,
    endless: bool,
) -> Result<Source> {
    let pattern = Pattern::ALL.into_iter().find(|pattern| pattern.name() == name);
    let pattern = pattern.with_context(|| {
        format!(
            "there is no pattern {name:?}{}; the patterns are {}",
            widecast_flow::spelling::hint(name, Pattern::ALL.map(Pattern::name)),
            Pattern::ALL.map(Pattern::name).join(", ")
        )
    })?;
    let (aspect, frames) = match pattern {
        Pattern::Card => (Aspect::Full16x9, LOOP_FRAMES),
        _ => (Aspect::Full4x3, still_frames),
    };
    let still = (pattern != Pattern::Card).then(|| draw(pattern, standard, 0));
    let pictures = (0..if endless { u64::MAX } else { frames })
        .map(move |index| Ok(still.clone().unwrap_or_else(|| draw(pattern, standard, index))));
    Source::from_pictures(format!("pattern:{name}"), standard, aspect, pictures)
}

fn checked(index: u64, picture: Picture, standard: Standard) -> Result<Picture> {
    let Picture { y, cb, cr } = &picture;
    for (name, plane, step) in [("Y", y, 1), ("Cb", cb, 2), ("Cr", cr, 2)] {
        let (width, rows) = (PICTURE_WIDTH / step, standard.picture_rows());
        ensure!(
            (plane.width(), plane.height()) == (width, rows),
            "picture {index} has {name} of {} by {}, not {width} by {rows}",
            plane.width(),
            plane.height()
        );
        let bits = plane.samples().iter().fold(0, |bits, code| bits | code);
        ensure!(bits >> 10 == 0, "picture {index} has {name} codes outside 0 to 1023");
    }
    Ok(picture)
}
