//! Pictures in: Y4M and PNG directly, and anything else through ffmpeg.

mod container;
mod header;
mod pictures;
mod still;
mod y4m;

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use crate::format::Format;
use widecast_host::output::is_standard_stream;

const PNG_MAGIC: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Midway between 4:3 and 14:9.
const NARROW_LIMIT: f64 = 1.45;
/// Midway between 14:9 and 16:9.
const WIDE_LIMIT: f64 = 1.66;

type Warn = Box<dyn FnMut(String) + Send>;

/// Frames in order. Passing over one is cheap.
pub(crate) trait Frames: Send {
    /// Moves to the next frame. At the end it returns false and stays on the last.
    fn advance(&mut self) -> Result<bool>;

    /// The current frame in 10-bit studio-range codes, at the source's own size, chroma sampling
    /// and matrix.
    fn picture(&mut self) -> Result<Picture>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Y4m,
    Still,
    Container,
    /// BT.601 video, and the aspect code that came with it.
    Pictures(Aspect),
}

/// An open clip or still, with at least one frame.
pub struct Source {
    pub(crate) name: String,
    pub(crate) format: Format,
    /// On the first frame.
    pub(crate) frames: Box<dyn Frames>,
    kind: Kind,
    frames_hint: Option<u64>,
}

impl Source {
    /// Opens a file by its content, whatever its name. `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, drop)
    }

    /// As [`open`](Self::open), and `warn` hears of damage that does not stop the reading.
    pub fn open_with(path: &Path, warn: impl FnMut(String) + Send + 'static) -> Result<Self> {
        let (name, file) = if is_standard_stream(path) {
            ("standard input".to_owned(), io::stdin().as_fd().try_clone_to_owned().map(File::from))
        } else {
            (path.display().to_string(), File::open(path))
        };
        Self::start(name, || Self::recognise(path, file?, Box::new(warn)))
    }

    /// Interlaced pictures of a standard, which are then treated as a native Y4M is. `name` is for
    /// messages.
    pub fn from_pictures(
        name: String,
        standard: Standard,
        aspect: Aspect,
        pictures: impl Iterator<Item = Result<Picture>> + Send + 'static,
    ) -> Result<Self> {
        Self::start(name, || Ok(pictures::open(standard, aspect, pictures)))
    }

    /// Opens a source, names it and moves it to its first frame.
    fn start(name: String, open: impl FnOnce() -> Result<Self>) -> Result<Self> {
        let started = open().and_then(|mut source| {
            ensure!(source.frames.advance()?, "it holds no frames");
            Ok(source)
        });
        let source = started.with_context(|| format!("cannot read {name}"))?;
        Ok(Self { name, ..source })
    }

    fn recognise(path: &Path, mut file: File, warn: Warn) -> Result<Self> {
        let mut magic = Vec::new();
        file.by_ref().take(header::MAGIC.len() as u64).read_to_end(&mut magic)?;
        ensure!(!magic.is_empty(), "it is empty");
        if magic == header::MAGIC.as_bytes() {
            y4m::open(file)
        } else if magic.starts_with(PNG_MAGIC) {
            still::open(magic.chain(file))
        } else if crate::extension(path) == "y4m" {
            bail!("it is not Y4M, which starts with {}", header::MAGIC)
        } else if is_standard_stream(path) || !file.metadata()?.is_file() {
            bail!("a pipe must carry Y4M or PNG, as from `ffmpeg -i FILE -f yuv4mpegpipe -`")
        } else {
            container::open(path, warn)
        }
    }

    fn new(
        kind: Kind,
        format: Format,
        frames_hint: Option<u64>,
        frames: impl Frames + 'static,
    ) -> Self {
        Self { name: String::new(), format, frames: Box::new(frames), kind, frames_hint }
    }

    /// The width of the whole frame over its height, as it should be shown.
    pub fn display_aspect(&self) -> f64 {
        self.format.pixel_aspect * self.format.width as f64 / self.format.height as f64
    }

    /// Whether this is a Y4M with a standard's picture size and frame rate, which goes in sample
    /// for sample.
    pub fn is_native(&self, standard: Standard) -> bool {
        self.is_raster_at(standard, 1)
    }

    pub(crate) fn is_raster_at(&self, standard: Standard, rate_multiple: u32) -> bool {
        matches!(self.kind, Kind::Y4m | Kind::Pictures(_))
            && self.format.raster() == Some(standard)
            && self.format.has_rate(standard, rate_multiple)
    }

    pub fn is_still(&self) -> bool {
        self.kind == Kind::Still
    }

    /// About how many frames the source holds, if that is known without reading them.
    pub(crate) fn frames_hint(&self) -> Option<u64> {
        self.frames_hint
    }

    /// The aspect code that wastes least of the raster. Shapes wider than 16:9 are letterboxed
    /// within `16:9`. A native source is never letterboxed, since it is never scaled.
    /// Pictures that came with a code keep it in their own standard.
    pub fn default_aspect(&self, standard: Standard) -> Aspect {
        if let Kind::Pictures(aspect) = self.kind
            && self.is_native(standard)
        {
            return aspect;
        }
        match self.display_aspect() {
            shape if shape >= WIDE_LIMIT => Aspect::Full16x9,
            shape if shape < NARROW_LIMIT || self.is_native(standard) => Aspect::Full4x3,
            _ => Aspect::Letterbox14x9,
        }
    }
}
