//! What ffprobe says of a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::colour::Matrix;
use crate::ffmpeg::{self, Tool, file_url};
use crate::format::{FieldOrder, checked_rate};
use crate::tone::Hdr;

/// The first video stream that is not cover art.
pub(super) const STREAM: &str = "V:0";

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Probe {
    pub streams: Vec<Stream>,
    pub format: Container,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Container {
    pub format_name: String,
    pub duration: String,
    start_time: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Stream {
    pub codec_name: String,
    pub width: usize,
    pub height: usize,
    pix_fmt: String,
    color_range: String,
    color_space: String,
    color_transfer: String,
    pub chroma_location: String,
    field_order: String,
    pub sample_aspect_ratio: String,
    r_frame_rate: String,
    avg_frame_rate: String,
    pub nb_frames: String,
    pub duration: String,
    start_time: String,
}

impl Stream {
    pub fn order(&self) -> FieldOrder {
        match self.field_order.as_str() {
            "tt" | "tb" => FieldOrder::TopFirst,
            "bb" | "bt" => FieldOrder::BottomFirst,
            _ => FieldOrder::Progressive,
        }
    }

    /// The rate that holds every frame, unless that is only a field rate or a time base.
    pub fn rate(&self) -> Result<(u32, u32)> {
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

    pub fn is_full_range(&self) -> bool {
        let is_usually_full =
            ["yuvj", "gray", "ya", "mono"].iter().any(|name| self.pix_fmt.starts_with(name));
        !self.is_rgb() && (self.color_range == "pc" || is_usually_full && self.color_range != "tv")
    }

    pub fn matrix(&self) -> Matrix {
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

    pub fn hdr(&self) -> Option<Hdr> {
        match self.color_transfer.as_str() {
            "smpte2084" => Some(Hdr::Pq),
            "arib-std-b67" => Some(Hdr::Hlg),
            _ => None,
        }
    }

    /// A filter that gives planar Y'CbCr, changing as little as it can, or else 4:4:4.
    pub fn filter(&self, full_chroma: bool) -> String {
        const PLANAR: &str = "yuv420p|yuv422p|yuv444p|yuv411p|yuv420p10le|yuv422p10le|yuv444p10le";
        let range = if self.is_full_range() { "pc" } else { "tv" };
        let conversion = if self.is_rgb() {
            "out_color_matrix=bt601:out_range=tv:flags=accurate_rnd+full_chroma_int,format=yuv444p10le".to_owned()
        } else {
            let formats = if full_chroma { "yuv444p10le" } else { PLANAR };
            format!("in_range={range}:out_range={range}:interl=-1,format={formats}")
        };
        format!("scale={conversion}")
    }
}

/// A command that reads `path`, and nothing but local files.
pub(super) fn reading(program: &str, options: &[&str], path: &Path) -> Result<Command> {
    let mut command = ffmpeg::command(program);
    command.stdout(Stdio::piped()).args(options).args(["-protocol_whitelist", "file", "-i"]);
    if path.as_os_str().as_encoded_bytes().contains(&b'%') {
        // ffmpeg would take the name for a numbered sequence of images.
        command.arg("file:/dev/stdin").stdin(File::open(path)?);
    } else {
        command.arg(file_url(path));
    }
    Ok(command)
}

pub(super) fn probe(path: &Path, stream: &str) -> Result<Probe> {
    let mut command = reading("ffprobe", &[], path)?;
    command.args(["-select_streams", stream, "-show_entries", "stream:format", "-of", "json"]);
    let mut tool = Tool::spawn(&mut command)?;
    let mut json = Vec::new();
    tool.child.take_stdout().expect("stdout is piped").read_to_end(&mut json)?;
    tool.finish().context("it is not a picture or video file, or it is damaged")?;
    serde_json::from_str(&String::from_utf8_lossy(&json)).context("ffprobe's report is not valid")
}

/// Seconds from the start of a file to that of its pictures, if it has any.
pub(crate) fn picture_start_s(path: &Path) -> Option<f64> {
    let Probe { streams, format } = probe(path, STREAM).ok()?;
    let [first, file] =
        [&streams.first()?.start_time, &format.start_time].map(|s| s.parse::<f64>());
    Some(first.ok()? - file.ok()?)
}
