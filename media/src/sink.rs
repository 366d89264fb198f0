//! Pictures out: Y4M and PNG directly, and other containers through ffmpeg.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, Stdio};

use anyhow::{Context, Result, anyhow, bail, ensure};
use widecast_spec::picture::Picture;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

use crate::ffmpeg::{self, Tool, file_url};
use crate::fit::Scan;
use crate::geometry::{NARROW, WIDE};
use crate::mux::Extras;
use crate::numbered::Numbered;
use crate::png::Rgb8;
use widecast_host::output::{self, Output};

/// What the pictures are, and how deeply to store them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub standard: Standard,
    pub scan: Scan,
    /// [`Aspect::Full16x9`] is tagged 16:9. Every other code is a 4:3 raster.
    pub aspect: Aspect,
    /// 8 or 10 bits.
    pub depth: u8,
}

impl Layout {
    fn is_wide(&self) -> bool {
        self.aspect == Aspect::Full16x9
    }

    /// Whether pictures of so many rows are single fields, whose rows are twice as far apart.
    fn is_halved(&self, rows: usize) -> bool {
        rows < self.standard.picture_rows()
    }

    fn y4m_header(&self, rows: usize, bottom_first: bool) -> String {
        let (frames, seconds) = self.standard.frame_rate();
        let (frames, order) = match self.scan {
            Scan::Interlaced => (frames, if bottom_first { 'b' } else { 't' }),
            Scan::Progressive => (2 * frames, 'p'),
        };
        // The ratios that H.264 lists for BT.601 video. They put the shape across 704 columns.
        let (across, down) = match (self.standard, self.is_wide()) {
            (Standard::Lines625, false) => (12, 11),
            (Standard::Lines625, true) => (16, 11),
            (Standard::Lines525, false) => (10, 11),
            (Standard::Lines525, true) => (40, 33),
        };
        let sampling = if self.depth == 8 { "C422 XYSCSS=422" } else { "C422p10 XYSCSS=422P10" };
        let across = if self.is_halved(rows) { across / 2 } else { across };
        format!(
            "YUV4MPEG2 W{PICTURE_WIDTH} H{rows} F{frames}:{seconds} I{order} A{across}:{down} {sampling} XCOLORRANGE=LIMITED\n"
        )
    }

    /// ffmpeg's output options for a container.
    fn ffmpeg_options(&self, extension: &str, bottom_first: bool) -> String {
        let (codec, pixels, has_field_coding) = match extension {
            "mkv" | "avi" | "nut" => ("-c:v ffv1 -level 3 -g 1", "", false),
            "mov" => ("-c:v prores_ks -profile:v hq", ",format=yuv422p10le", true),
            "mp4" | "m4v" | "ts" => ("-c:v libx264 -crf 14 -preset fast", ",format=yuv420p", true),
            "mpg" | "mpeg" | "vob" => ("-c:v mpeg2video -q:v 2", ",format=yuv420p", true),
            "mxf" => ("-c:v mpeg2video -q:v 2", ",format=yuv422p", true),
            "webm" => ("-c:v libvpx-vp9 -crf 20 -b:v 0 -cpu-used 4", ",format=yuv420p", false),
            _ => ("", "", false),
        };
        let (field, order) = match self.scan {
            Scan::Interlaced if bottom_first => ("bff", "bb"),
            Scan::Interlaced => ("tff", "tt"),
            Scan::Progressive => ("prog", "progressive"),
        };
        let by_fields = has_field_coding && self.scan == Scan::Interlaced;
        let flags = if by_fields { "-flags +ildct+ilme" } else { "" };
        let colours = if self.standard == Standard::Lines625 { "bt470bg" } else { "smpte170m" };
        // ProRes takes its tags from the frames, and other codecs from the options.
        let tags =
            format!("range=tv:colorspace={colours}:color_primaries={colours}:color_trc=smpte170m");
        format!(
            "-vf setfield={field},scale=interl=-1{pixels},setparams={tags} {codec} \
             -field_order {order} {flags} \
             -color_range tv -colorspace {colours} -color_primaries {colours} -color_trc smpte170m"
        )
    }
}

enum Route {
    Y4m,
    Png,
    /// With the number of the next.
    Numbered(Numbered, u64),
    /// `None` once ffmpeg has ended.
    Ffmpeg(Option<(Tool, ChildStdin)>),
}

/// Writes pictures in the format that the file's extension names: Y4M for `.y4m`, `-` or no
/// extension, the first picture alone for `.png`, a file for each with a name such as `f%04d.png`,
/// and otherwise whatever ffmpeg makes of it.
pub struct PictureWriter {
    // Before `output`, so that ffmpeg has gone when its file is removed.
    route: Route,
    output: Output,
    layout: Layout,
    path: PathBuf,
    bottom_first: bool,
    /// Those of the first picture.
    rows: Option<usize>,
}

impl PictureWriter {
    pub fn create(path: &Path, layout: Layout) -> Result<Self> {
        Self::create_ordered(path, layout, false)
    }

    /// With `bottom_first`, interlaced pictures are tagged as showing their odd rows first.
    pub fn create_ordered(path: &Path, layout: Layout, bottom_first: bool) -> Result<Self> {
        ensure!(matches!(layout.depth, 8 | 10), "the depth must be 8 or 10 bits");
        let output = Output::create_binary(path)?;
        let failure = || format!("cannot write {}", output.name());
        let route = match crate::extension(path).as_str() {
            "y4m" | "" => Route::Y4m,
            "png" => Numbered::parse(path).map_or(Route::Png, |names| Route::Numbered(names, 1)),
            "jpg" | "jpeg" | "tif" | "tiff" | "bmp" | "webp" | "ppm" => {
                bail!(
                    "{}: use .png for a single picture, or the like of f%04d.png for each",
                    failure()
                )
            }
            "m3u8" | "mpd" => bail!("{}: a playlist is not one file; use .mkv or .mp4", failure()),
            extension => {
                let mut command = ffmpeg::command("ffmpeg");
                command.stdin(Stdio::piped()).args(["-y", "-f", "yuv4mpegpipe", "-i", "pipe:0"]);
                command.args(layout.ffmpeg_options(extension, bottom_first).split_whitespace());
                command.arg(file_url(output.temporary_path().unwrap_or(path)));
                let mut tool = Tool::spawn(&mut command).with_context(failure)?;
                let pipe = tool.child.take_stdin().expect("stdin is piped");
                Route::Ffmpeg(Some((tool, pipe)))
            }
        };
        Ok(Self { route, output, layout, path: path.into(), bottom_first, rows: None })
    }

    /// Whether a path names one picture.
    #[doc(hidden)]
    pub fn is_still(path: &Path) -> bool {
        crate::extension(path) == "png" && Numbered::parse(path).is_none()
    }

    /// Numbered pictures count from 1, or as if so many frames had gone before.
    #[doc(hidden)]
    pub fn after_frames(mut self, frames: u64) -> Self {
        if let Route::Numbered(_, next) = &mut self.route {
            *next += frames * if self.layout.scan == Scan::Progressive { 2 } else { 1 };
        }
        self
    }

    /// Changes the shape of the pictures that follow. It gives false if the file has only one.
    #[doc(hidden)]
    pub fn reshape(&mut self, aspect: Aspect) -> bool {
        let is_free = matches!(self.route, Route::Numbered(..));
        if is_free {
            self.layout.aspect = aspect;
        }
        is_free
    }

    /// Whether the file takes no more pictures, as a PNG after its first.
    pub fn is_full(&self) -> bool {
        matches!(self.route, Route::Png) && self.rows.is_some()
    }

    pub fn write(&mut self, picture: &Picture) -> Result<()> {
        let (rows, usual) = (picture.y.height(), self.layout.standard.picture_rows());
        // A frame or a field, with or without 16 blanking lines above each field.
        let known = [usual, usual / 2, usual + 32, usual / 2 + 16].contains(&rows);
        ensure!(
            known && self.rows.is_none_or(|first| first == rows),
            "cannot write {}: the picture changes size",
            self.output.name()
        );
        if self.is_full() {
            return Ok(());
        }
        let mut bytes = Vec::with_capacity(4 * picture.y.samples().len());
        if matches!(self.route, Route::Png | Route::Numbered(..)) {
            let height = if self.layout.is_halved(rows) { 2 * rows } else { rows };
            let width = usual as f64 * if self.layout.is_wide() { WIDE } else { NARROW };
            bytes = Rgb8::from_picture(picture, width.round() as usize, height).encode()?;
        } else {
            if self.rows.is_none() {
                bytes.extend(self.layout.y4m_header(rows, self.bottom_first).bytes());
            }
            bytes.extend(b"FRAME\n");
            for plane in [&picture.y, &picture.cb, &picture.cr] {
                pack(plane.samples(), self.layout.depth, &mut bytes);
            }
        }
        self.rows = Some(rows);
        if let Route::Numbered(names, next) = &mut self.route {
            *next += 1;
            return output::write(&names.path(*next - 1), bytes);
        }
        let Route::Ffmpeg(running) = &mut self.route else {
            return Ok(self.output.write_all(&bytes)?);
        };
        if running.as_mut().is_none_or(|(_, pipe)| pipe.write_all(&bytes).is_err()) {
            self.end_ffmpeg()?;
            bail!("cannot write {}: ffmpeg stopped early", self.output.name());
        }
        Ok(())
    }

    /// Commits the file. Without this, an earlier file of the same name stays as it was.
    pub fn finish(self) -> Result<()> {
        self.finish_with(&Extras::default())
    }

    /// Whether sound or chapters can be added, as they cannot to Y4M, to PNG or in a pipe.
    #[doc(hidden)]
    pub fn takes_extras(&self) -> bool {
        matches!(self.route, Route::Ffmpeg(_)) && self.output.temporary_path().is_some()
    }

    #[doc(hidden)]
    pub fn finish_with(mut self, extras: &Extras) -> Result<()> {
        ensure!(self.rows.is_some(), "cannot write {}: there are no pictures", self.output.name());
        self.end_ffmpeg()?;
        if matches!(self.route, Route::Numbered(..)) {
            return Ok(());
        }
        if extras.is_empty() {
            return self.output.commit();
        }
        let whole = Output::create_binary(&self.path)?;
        extras.add(self.output.temporary_path().unwrap_or(&self.path), &whole)?;
        whole.commit()
    }

    fn end_ffmpeg(&mut self) -> Result<()> {
        let Route::Ffmpeg(running) = &mut self.route else { return Ok(()) };
        let (tool, pipe) = running.take().context("ffmpeg has already failed")?;
        drop(pipe);
        // Some versions exit with success after failing to finish the file.
        let mut complaints = match tool.finish() {
            Ok(complaints) if complaints.is_empty() => return Ok(()),
            Ok(complaints) => format!("ffmpeg says: {complaints}"),
            Err(error) => error.to_string(),
        };
        if let Some(temporary) = self.output.temporary_path() {
            complaints =
                complaints.replace(&*file_url(temporary).to_string_lossy(), self.output.name());
        }
        Err(anyhow!("cannot write {}: {complaints}", self.output.name()))
    }
}

#[vectorised]
fn pack(codes: &[i16], depth: u8, bytes: &mut Vec<u8>) {
    let start = bytes.len();
    bytes.resize(start + codes.len() * usize::from(depth.div_ceil(8)), 0);
    if depth == 8 {
        for (byte, &code) in bytes[start..].iter_mut().zip(codes) {
            *byte = ((code.clamp(0, 1021) + 2) >> 2) as u8;
        }
    } else {
        for (word, &code) in bytes[start..].as_chunks_mut().0.iter_mut().zip(codes) {
            *word = code.clamp(0, 1023).to_le_bytes();
        }
    }
}
