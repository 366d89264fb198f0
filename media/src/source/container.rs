//! Any file that ffmpeg reads. ffmpeg decodes, rotates and evens out the frame rate, and passes
//! the frames on as Y4M; scaling and colour conversion are left to us.

use std::fs::File;
use std::io::Read;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use widecast_spec::picture::Picture;

use super::header::MAGIC;
use super::y4m::Reader;
use super::{Frames, Kind, Source, Warn};
use crate::colour::Matrix;
use crate::ffmpeg::{self, Tool, file_url};
use crate::format::{FieldOrder, check_size, checked_rate};

/// The first video stream that is not cover art.
const STREAM: &str = "V:0";

#[derive(Default, Deserialize)]
#[serde(default)]
struct Probe {
    streams: Vec<Stream>,
    format: Container,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Container {
    format_name: String,
    duration: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Stream {
    codec_name: String,
    width: usize,
    height: usize,
    pix_fmt: String,
    color_range: String,
    color_space: String,
    field_order: String,
    sample_aspect_ratio: String,
    r_frame_rate: String,
    avg_frame_rate: String,
    nb_frames: String,
}

impl Stream {
    fn order(&self) -> FieldOrder {
        match self.field_order.as_str() {
            "tt" | "tb" => FieldOrder::TopFirst,
            "bb" | "bt" => FieldOrder::BottomFirst,
            _ => FieldOrder::Progressive,
        }
    }

    /// The rate that holds every frame, unless that is only a field rate or a time base.
    fn rate(&self) -> Result<(u32, u32)> {
        let parse = |rate: &str| {
            let (frames, seconds) = rate.split_once('/')?;
            checked_rate(frames.parse().ok()?, seconds.parse().ok()?).ok()
        };
        let hertz = |(frames, seconds): (u32, u32)| f64::from(frames) / f64::from(seconds);
        let average = parse(&self.avg_frame_rate);
        let base = parse(&self.r_frame_rate)
            .filter(|&base| average.is_none_or(|a| hertz(base) < 1.9 * hertz(a)));
        base.or(average).context("it has no frame rate from 0.01 to 1000 frames a second")
    }

    fn is_rgb(&self) -> bool {
        ["rgb", "bgr", "gbr", "pal8", "bayer", "xyz"].iter().any(|name| self.pix_fmt.contains(name))
    }

    fn is_full_range(&self) -> bool {
        let is_usually_full =
            ["yuvj", "gray", "ya", "mono"].iter().any(|name| self.pix_fmt.starts_with(name));
        !self.is_rgb() && (self.color_range == "pc" || is_usually_full && self.color_range != "tv")
    }

    fn matrix(&self) -> Matrix {
        match self.color_space.as_str() {
            _ if self.is_rgb() => Matrix::BT601,
            "bt470bg" | "smpte170m" | "fcc" => Matrix::BT601,
            "bt709" => Matrix::BT709,
            "smpte240m" => Matrix::SMPTE240,
            "bt2020nc" | "bt2020c" => Matrix::BT2020,
            _ if self.codec_name == "mjpeg" => Matrix::BT601,
            _ => Matrix::usual(self.width, self.height),
        }
    }

    /// Filters that give planar Y'CbCr, changing as little as they can.
    fn filters(&self) -> String {
        const PLANAR: &str = "yuv420p|yuv422p|yuv444p|yuv411p|yuv420p10le|yuv422p10le|yuv444p10le";
        let range = if self.is_full_range() { "pc" } else { "tv" };
        let conversion = if self.is_rgb() {
            "out_color_matrix=bt601:out_range=tv:flags=accurate_rnd+full_chroma_int,format=yuv444p10le".to_owned()
        } else {
            format!("in_range={range}:out_range={range}:interl=-1,format={PLANAR}")
        };
        format!("setpts=PTS-STARTPTS,scale={conversion}")
    }
}

/// A command that reads `path`, and nothing but local files.
fn reading(program: &str, path: &Path) -> Result<Command> {
    let mut command = ffmpeg::command(program);
    command.stdout(Stdio::piped()).args(["-protocol_whitelist", "file", "-i"]);
    if path.as_os_str().as_encoded_bytes().contains(&b'%') {
        // ffmpeg would take the name for a numbered sequence of images.
        command.arg("file:/dev/stdin").stdin(File::open(path)?);
    } else {
        command.arg(file_url(path));
    }
    Ok(command)
}

fn probe(path: &Path) -> Result<Probe> {
    let mut command = reading("ffprobe", path)?;
    command.args(["-select_streams", STREAM, "-show_entries", "stream:format", "-of", "json"]);
    let mut tool = Tool::spawn(&mut command)?;
    let mut json = Vec::new();
    tool.child.take_stdout().expect("stdout is piped").read_to_end(&mut json)?;
    tool.finish().context("it is not a picture or video file, or it is damaged")?;
    serde_json::from_str(&String::from_utf8_lossy(&json)).context("ffprobe's report is not valid")
}

pub(super) fn open(path: &Path, warn: Warn) -> Result<Source> {
    let Probe { streams, format: container } = probe(path)?;
    // ffmpeg offers to draw any text file as a terminal would.
    let stream = streams.first().filter(|s| s.codec_name != "ansi").context("it holds no video")?;
    ensure!(stream.width > 0, "it is not a picture or video file, or it is damaged");
    check_size(stream.width, stream.height)?;
    let (frames, seconds) = stream.rate()?;

    let is_still = match container.format_name.as_str() {
        "gif" => stream.nb_frames == "1",
        _ if matches!(crate::extension(path).as_str(), "mjpeg" | "mjpg") => false,
        name => name == "image2" || name.ends_with("_pipe"),
    };

    let mut command = reading("ffmpeg", path)?;
    if is_still {
        command.args(["-frames:v", "1"]);
    }
    command.args(["-nostdin", "-map", &format!("0:{STREAM}"), "-vf", &stream.filters()]);
    command.args([
        "-r",
        &format!("{frames}/{seconds}"),
        "-strict",
        "-1",
        "-f",
        "yuv4mpegpipe",
        "pipe:1",
    ]);
    let mut tool = Tool::spawn(&mut command)?;
    let mut pipe = File::from(OwnedFd::from(tool.child.take_stdout().expect("stdout is piped")));
    if pipe.read_exact(&mut [0; MAGIC.len()]).is_err() {
        bail!("ffmpeg finds no frames in it. {}", tool.finish()?);
    }
    let mut reader = Reader::new(pipe)?;
    reader.header.full_range = stream.is_full_range();
    let mut format = reader.header.format;
    format.matrix = stream.matrix();
    if !format.is_interlaced() {
        // Some codecs leave the field order to the container.
        format.set_order(stream.order());
    }

    let timed = container
        .duration
        .parse()
        .map(|time: f64| (time * f64::from(frames) / f64::from(seconds)).round() as u64);
    let hint = stream.nb_frames.parse().ok().or(timed.ok());
    let decoder = Decoder { reader, tool: Some(tool), path: path.to_owned(), is_still, warn };
    if is_still {
        if stream.sample_aspect_ratio.is_empty() {
            format.pixel_aspect = 1.0;
        }
        return Ok(Source::new(Kind::Still, format, Some(1), decoder));
    }
    Ok(Source::new(Kind::Container, format, hint, decoder))
}

struct Decoder {
    reader: Reader,
    tool: Option<Tool>,
    path: PathBuf,
    is_still: bool,
    warn: Warn,
}

impl Frames for Decoder {
    fn advance(&mut self) -> Result<bool> {
        let advanced = self.reader.advance();
        // Unless ffmpeg has closed the pipe, waiting for it would never end.
        if (self.is_still || !matches!(advanced, Ok(true)))
            && self.reader.is_at_end()?
            && let Some(tool) = self.tool.take()
        {
            let complaints = tool.finish()?;
            if !complaints.is_empty() {
                let name = self.path.display();
                (self.warn)(format!("{name} is damaged or cut short; ffmpeg says: {complaints}"));
            }
        }
        advanced
    }

    fn picture(&mut self) -> Result<Picture> {
        self.reader.picture()
    }
}
