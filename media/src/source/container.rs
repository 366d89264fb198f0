//! Any file that ffmpeg reads. ffmpeg decodes and rotates each frame, and passes it on bare, with a
//! line in its log that gives its time, size, shape and scan. All else is left to us.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ChildStdout;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use widecast_spec::picture::Picture;

use super::clock::Clock;
use super::header::Header;
use super::orientation::Orientation;
use super::probe::{self, Probe, STREAM, Stream};
use super::samples::Stored;
use super::{FRAME_TICKS, Frames, Kind, Look, Source, Warn};
use crate::ffmpeg::Tool;
use crate::format::check_size;

/// A frame's line is logged before its samples are written, so it is never waited for in earnest.
const PATIENCE: Duration = Duration::from_secs(60);
/// Unless the file says, the last frame lasts as long as the one before, but no longer than this.
const LAST_FRAME_S: f64 = 0.1;

/// What the `showinfo` filter says of a frame.
struct Shown {
    time_s: Option<f64>,
    pixels: String,
    size: String,
    pixel_aspect: String,
    /// P, T or B.
    scan: String,
}

impl Shown {
    fn parse(line: &str) -> Option<Self> {
        let (source, said) = line.split_once(" n:")?;
        let value = |key: &str| Some(said.split_once(key)?.1.split_whitespace().next()?.to_owned());
        Some(Self {
            time_s: value(" pts:")?.parse::<i64>().ok().map(|us| us as f64 * 1e-6),
            pixels: value(" fmt:")?,
            size: value(" s:")?,
            pixel_aspect: value(" sar:")?,
            scan: value(" i:")?,
        })
        .filter(|_| source.starts_with("[Parsed_showinfo") || source.is_empty())
    }
}

pub(super) fn open(path: &Path, warn: Warn) -> Result<Source> {
    let Probe { streams, format: container } = probe::probe(path, STREAM)?;
    // ffmpeg offers to draw any text file as a terminal would.
    let stream = streams.into_iter().next().filter(|stream| stream.codec_name != "ansi");
    let stream = stream.context("it holds no video")?;
    ensure!(stream.width > 0, "it is not a picture or video file, or it is damaged");
    check_size(stream.width, stream.height)?;
    let rate = stream.rate()?;

    let is_still = match container.format_name.as_str() {
        "gif" => stream.nb_frames == "1",
        _ if matches!(crate::extension(path).as_str(), "mjpeg" | "mjpg") => false,
        name => name == "image2" || name.ends_with("_pipe"),
    };
    // Every version of ffmpeg turns a JPEG, but only some turn the others.
    let orientation = match is_still && stream.codec_name != "mjpeg" {
        true => Orientation::read(&mut BufReader::new(File::open(path)?)),
        false => None,
    };

    let mut options = vec!["-v", "repeat+level+info", "-hide_banner", "-nostats", "-nostdin"];
    options.extend(orientation.map(|_| "-noautorotate"));
    let mut command = probe::reading("ffmpeg", &options, path)?;
    if is_still {
        command.args(["-frames:v", "1"]);
    }
    let filters =
        format!("{},settb=AVTB,showinfo=checksum=0", stream.filter(orientation.is_some()));
    command.args(["-map", &format!("0:{STREAM}"), "-vf", &filters, "-vsync", "passthrough"]);
    command.args(["-autoscale", "0", "-f", "rawvideo", "pipe:1"]);
    let (sender, shown) = mpsc::channel();
    let mut tool = Tool::spawn_hearing(&mut command, move |line| {
        if let Some(frame) = Shown::parse(line) {
            return sender.send(frame).ok().and(None);
        }
        // Bare frames have no use for the timestamps that ffmpeg finds fault with.
        let tag = ["[error] ", "[fatal] ", "[panic] "].into_iter().find(|tag| line.contains(tag));
        tag.filter(|_| !line.contains("monotonically")).map(|tag| line.replacen(tag, "", 1))
    })?;
    let pipe = BufReader::new(tool.child.take_stdout().expect("stdout is piped"));

    let per_s = f64::from(rate.0) / f64::from(rate.1);
    let timed = container.duration.parse().map(|time: f64| (time * per_s).round() as u64);
    let hint = stream.nb_frames.parse().ok().or(timed.ok());
    // Other formats only estimate it.
    let is_exact =
        ["gif", "apng", "mov"].iter().any(|name| container.format_name.starts_with(name));
    let mut decoder = Decoder {
        length_s: stream.duration.parse().ok().filter(|_| is_exact && !is_still),
        clock: Clock::new(rate),
        stream,
        rate,
        is_still,
        path: path.to_owned(),
        warn,
        tool: Some(tool),
        pipe,
        shown,
        next: None,
        header: None,
        samples: Vec::new(),
        last_ticks: FRAME_TICKS,
        codes_scan: false,
    };
    decoder.look_ahead()?;
    let source = match is_still {
        true => Source::new(Kind::Still, Some(1), decoder)?,
        false => Source::new(Kind::Container, hint, decoder)?,
    };
    Ok(match orientation {
        Some(orientation) => orientation.apply(source),
        None => source,
    })
}

struct Decoder {
    stream: Stream,
    rate: (u32, u32),
    is_still: bool,
    length_s: Option<f64>,
    path: PathBuf,
    warn: Warn,
    // Before `pipe`, so that ffmpeg is ended and has nothing to say of a closed pipe.
    tool: Option<Tool>,
    pipe: BufReader<ChildStdout>,
    shown: Receiver<Shown>,
    clock: Clock,
    /// The frame whose samples are next in the pipe, and its start.
    next: Option<(Shown, u64)>,
    /// The current frame.
    header: Option<Header>,
    samples: Vec<u8>,
    /// How long the frame before it lasted.
    last_ticks: u64,
    /// Whether any frame has said that it is interlaced.
    codes_scan: bool,
}

impl Decoder {
    fn look_ahead(&mut self) -> Result<()> {
        if !self.pipe.fill_buf()?.is_empty() {
            let shown = self.shown.recv_timeout(PATIENCE).context("ffmpeg's log is not valid")?;
            let start = self.clock.start_of(shown.time_s);
            self.next = Some((shown, start));
            return Ok(());
        }
        let complaints = self.tool.take().map(Tool::finish).transpose()?.unwrap_or_default();
        if self.header.is_none() {
            bail!("ffmpeg finds no frames in it. {complaints}");
        } else if !complaints.is_empty() {
            let name = self.path.display();
            (self.warn)(format!("{name} is damaged or cut short; ffmpeg says: {complaints}"));
            self.length_s = None;
        }
        Ok(())
    }

    fn header_of(&mut self, shown: &Shown) -> Result<Header> {
        let (stream, (frames, seconds)) = (&self.stream, self.rate);
        let sampling = match (shown.pixels.as_str(), stream.chroma_location.as_str()) {
            ("yuv420p", "left") => "420mpeg2",
            ("yuv420p", "topleft") => "420paldv",
            ("yuv420p", _) => "420jpeg",
            (name, _) => name.trim_start_matches("yuv").trim_end_matches("le"),
        };
        let (size, shape) = (shown.size.replace('x', " H"), shown.pixel_aspect.replace('/', ":"));
        let scan = shown.scan.to_lowercase();
        let tags = format!("W{size} F{frames}:{seconds} I{scan} A{shape} C{sampling}");
        let mut header = Header::parse(&tags)?;
        header.full_range = stream.is_full_range();
        let format = &mut header.format;
        (format.matrix, format.hdr) = (stream.matrix(), stream.hdr());
        self.codes_scan |= format.is_interlaced() || stream.codec_name == "mpeg2video";
        if !self.codes_scan {
            // Some codecs leave the field order to the container.
            format.set_order(stream.order());
        }
        if self.is_still && stream.sample_aspect_ratio.is_empty() {
            format.pixel_aspect = 1.0;
        }
        Ok(header)
    }

    fn end_of_last(&self, start: u64) -> u64 {
        let ticks = self.last_ticks.min(self.clock.ticks(LAST_FRAME_S).max(FRAME_TICKS));
        let (usual, said) =
            (start.saturating_add(ticks), self.length_s.map(|s| self.clock.ticks(s)));
        let slack = FRAME_TICKS.min(self.clock.ticks(LAST_FRAME_S));
        said.filter(|said| said.saturating_sub(usual) > slack).unwrap_or(usual)
    }
}

impl Frames for Decoder {
    fn advance(&mut self) -> Result<Option<Range<u64>>> {
        let Some((shown, start)) = self.next.take() else { return Ok(None) };
        let header = self.header_of(&shown)?;
        self.samples.resize(header.frame_bytes(), 0);
        if self.pipe.read_exact(&mut self.samples).is_err() {
            let complaints = self.tool.take().map(Tool::finish).transpose()?.unwrap_or_default();
            bail!("ffmpeg stopped in the middle of a frame. {complaints}");
        }
        self.header = Some(header);
        self.look_ahead()?;
        let end = self.next.as_ref().map_or_else(|| self.end_of_last(start), |&(_, next)| next);
        self.last_ticks = end - start;
        Ok(Some(start..end))
    }

    fn look(&mut self) -> Result<Look> {
        Ok(self.header.context("it holds no frames")?.format.into())
    }

    fn picture(&mut self) -> Result<Picture> {
        Stored::Memory(&self.samples).picture(&self.header.context("it holds no frames")?)
    }
}
