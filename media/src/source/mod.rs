//! Pictures in: Y4M and PNG directly, and anything else through ffmpeg.

mod clock;
mod container;
mod header;
mod orientation;
mod pictures;
mod probe;
mod samples;
mod sequence;
mod shape;
mod still;
mod y4m;

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::os::fd::AsFd;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

pub use self::pictures::Signalled;
pub(crate) use self::probe::picture_start_s;
pub use self::shape::Shape;
use crate::format::Format;
use crate::numbered::Numbered;
use widecast_host::output::is_standard_stream;

const PNG_MAGIC: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Time is counted in ticks, of which this many make a frame at the source's own rate.
pub(crate) const FRAME_TICKS: u64 = 1 << 16;

pub(crate) type Recipe = Box<dyn FnOnce() -> Result<Picture> + Send>;
type Warn = Box<dyn FnMut(String) + Send>;

/// What a frame says of itself.
#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub(crate) format: Format,
    /// As in [`Signalled`].
    code: Option<Aspect>,
    word: Option<u16>,
}

impl From<Format> for Look {
    fn from(format: Format) -> Self {
        Self { format, code: None, word: None }
    }
}

/// Frames in order. Passing over one is cheap.
pub(crate) trait Frames: Send {
    /// Moves to the next frame, and gives the ticks for which it is shown. At the end it gives
    /// `None` and stays on the last.
    fn advance(&mut self) -> Result<Option<Range<u64>>>;

    fn look(&mut self) -> Result<Look>;

    /// The current frame in 10-bit studio-range codes, at the source's own size, chroma sampling
    /// and matrix.
    fn picture(&mut self) -> Result<Picture>;

    /// The same, with as much of the work as can be left to another thread.
    fn recipe(&mut self) -> Result<Recipe> {
        let picture = self.picture()?;
        Ok(Box::new(|| Ok(picture)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Y4m,
    Still,
    Numbered,
    Container,
    /// BT.601 video.
    Pictures,
}

/// An open clip or still, with at least one frame.
pub struct Source {
    pub(crate) name: String,
    /// On the first frame, which these two describe.
    pub(crate) frames: Box<dyn Frames>,
    pub(crate) look: Look,
    pub(crate) shown: Range<u64>,
    kind: Kind,
    frames_hint: Option<u64>,
    declared: Option<Aspect>,
    keeps_native: bool,
}

impl Source {
    /// Opens a file by its content, whatever its name. `-` is standard input, and a name such as
    /// `f%04d.png` that no file has stands for numbered pictures.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, drop)
    }

    /// As [`open`](Self::open), and `warn` hears of damage that does not stop the reading.
    pub fn open_with(path: &Path, warn: impl FnMut(String) + Send + 'static) -> Result<Self> {
        if let Some(names) = Numbered::parse(path).filter(|_| !path.exists()) {
            return Self::named(path.display().to_string(), sequence::open(names, Box::new(warn)));
        }
        let (name, file) = if is_standard_stream(path) {
            ("standard input".to_owned(), io::stdin().as_fd().try_clone_to_owned().map(File::from))
        } else {
            (path.display().to_string(), File::open(path))
        };
        Self::named(
            name,
            file.map_err(Into::into).and_then(|file| Self::recognise(path, file, Box::new(warn))),
        )
    }

    /// Interlaced pictures of a standard, which are then treated as a native Y4M is. `name` is for
    /// messages.
    pub fn from_pictures(
        name: String,
        standard: Standard,
        aspect: Aspect,
        pictures: impl Iterator<Item = Result<Picture>> + Send + 'static,
    ) -> Result<Self> {
        let signalled =
            move |picture: Result<_>| Ok(Signalled { picture: picture?, aspect, word: None });
        Self::from_signalled(name, standard, pictures.map(signalled))
    }

    /// The same, where each picture has signalling of its own.
    #[doc(hidden)]
    pub fn from_signalled(
        name: String,
        standard: Standard,
        pictures: impl Iterator<Item = Result<Signalled>> + Send + 'static,
    ) -> Result<Self> {
        Self::named(name, pictures::open(standard, pictures))
    }

    fn named(name: String, opened: Result<Self>) -> Result<Self> {
        let source = opened.with_context(|| format!("cannot read {name}"))?;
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

    /// Moves to the first frame.
    fn new(
        kind: Kind,
        frames_hint: Option<u64>,
        mut frames: impl Frames + 'static,
    ) -> Result<Self> {
        Ok(Self {
            name: String::new(),
            shown: frames.advance()?.context("it holds no frames")?,
            look: frames.look()?,
            frames: Box::new(frames),
            kind,
            frames_hint,
            declared: None,
            keeps_native: false,
        })
    }

    /// Takes every frame to be laid out as an aspect code says, whatever its own tags do.
    #[doc(hidden)]
    pub fn declared(self, declared: Option<Aspect>) -> Self {
        Self { declared, ..self }
    }

    /// Leaves native pictures as they are, under any framing.
    #[doc(hidden)]
    pub fn keeping_native(self, keeps_native: bool) -> Self {
        Self { keeps_native, ..self }
    }

    /// The width of the whole first frame over its height, as it should be shown.
    pub fn display_aspect(&self) -> f64 {
        let format = &self.look.format;
        format.pixel_aspect * format.width as f64 / format.height as f64
    }

    /// Whether this is a Y4M with a standard's picture size and frame rate, which goes in sample
    /// for sample if it is 4:3, or has the target's shape.
    pub fn is_native(&self, standard: Standard) -> bool {
        self.is_raster_at(standard, 1)
    }

    pub(crate) fn is_raster_at(&self, standard: Standard, rate_multiple: u32) -> bool {
        matches!(self.kind, Kind::Y4m | Kind::Pictures)
            && self.look.format.raster() == Some(standard)
            && self.look.format.has_rate(standard, rate_multiple)
    }

    pub fn is_still(&self) -> bool {
        self.kind == Kind::Still
    }

    /// Frames a second. Numbered pictures come at the rate of any standard.
    pub(crate) fn rate(&self, standard: Standard) -> (u32, u32) {
        if self.kind == Kind::Numbered { standard.frame_rate() } else { self.look.format.rate }
    }

    /// About how many frames the source holds, if that is known without reading them.
    pub(crate) fn frames_hint(&self) -> Option<u64> {
        self.frames_hint
    }

    /// The aspect code that wastes least of the raster, for the first frame. Shapes wider than 16:9
    /// are letterboxed within `16:9`. Pictures that came with a code keep it.
    pub fn default_aspect(&self, standard: Standard) -> Aspect {
        self.shape(standard).default_aspect()
    }
}
