//! Sound and chapters, which ffmpeg adds to a finished film without coding its pictures again.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use widecast_host::output::Output;

use crate::extension;
use crate::ffmpeg::{self, Tool, file_url};

/// Stereo samples with no header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pcm {
    pub rate_hz: u32,
    /// In each channel's sample.
    pub bytes: usize,
    pub signed: bool,
    pub little_endian: bool,
}

impl Pcm {
    pub const CD: Self = Self { rate_hz: 44_100, bytes: 2, signed: true, little_endian: true };

    /// Of both channels.
    pub fn sample_bytes(self) -> usize {
        2 * self.bytes
    }

    pub fn silence(self, samples: usize) -> Vec<u8> {
        let mut one = vec![0; self.bytes];
        one[if self.little_endian { self.bytes - 1 } else { 0 }] = u8::from(!self.signed) << 7;
        one.repeat(2 * samples)
    }

    fn ffmpeg_format(self) -> String {
        let order = if self.little_endian { "le" } else { "be" };
        let (sign, bits) = (if self.signed { 's' } else { 'u' }, 8 * self.bytes);
        format!("{sign}{bits}{}", if bits == 8 { "" } else { order })
    }
}

/// The first sound track of a file.
#[derive(Clone, Debug)]
pub struct Track {
    pub path: PathBuf,
    /// If the file has no header.
    pub pcm: Option<Pcm>,
    /// How much of it lies before the film.
    pub skip_s: f64,
}

impl Track {
    /// Fails now, rather than after the pictures, if there is no sound to be had.
    pub fn check(&self) -> Result<()> {
        let checked = || {
            ensure!(self.path.metadata()?.is_file(), "it is not an ordinary file");
            let mut command = ffmpeg::command("ffmpeg");
            self.add_input(&mut command);
            command.args(["-map", "0:a:0", "-t", "0.01", "-f", "null", "-"]);
            let tool = Tool::spawn(&mut command)?;
            tool.finish().map(drop).context("ffmpeg finds no sound in it")
        };
        checked().with_context(|| format!("cannot read the sound in {}", self.path.display()))
    }

    /// The sound alone, as long as the film would be, in a WAV file that is yet to be committed.
    pub fn write_wav(&self, output: &Output, length_s: f64) -> Result<()> {
        let mut command = ffmpeg::command("ffmpeg");
        self.add_input(&mut command);
        self.add_output(&mut command, 0, "wav", length_s);
        command.args(["-rf64", "auto", "-f", "wav"]);
        run(command, output, "", None)
    }

    fn add_input(&self, command: &mut Command) {
        if let Some(pcm) = self.pcm {
            command.args(["-f", &pcm.ffmpeg_format(), "-ac", "2", "-ar", &pcm.rate_hz.to_string()]);
        }
        command.arg("-i").arg(file_url(&self.path));
    }

    /// It is cut or padded to the length of the film.
    fn add_output(&self, command: &mut Command, input: usize, extension: &str, length_s: f64) {
        let (start, end) = (self.skip_s, self.skip_s + length_s);
        let filters = format!("asetpts=N/SR/TB,apad,atrim={start:.6}:{end:.6},asetpts=N/SR/TB");
        command.args(["-map", &format!("{input}:a:0"), "-af", &filters]);
        let deep = self.pcm.is_none_or(|pcm| pcm.bytes > 2);
        command.args(sound_options(extension, deep).unwrap_or_default().split_whitespace());
    }
}

/// Sound is stored without loss wherever the container's usual players allow.
fn sound_options(extension: &str, deep: bool) -> Option<&'static str> {
    Some(match extension {
        "mkv" => "-c:a flac",
        "avi" | "nut" | "mov" | "wav" if deep => "-c:a pcm_s24le",
        "avi" | "nut" | "mov" | "wav" => "-c:a pcm_s16le",
        "mxf" => "-c:a pcm_s24le -ar 48000",
        "mp4" | "m4v" | "ts" => "-c:a aac -b:a 256k",
        "mpg" | "mpeg" | "vob" => "-c:a mp2 -b:a 384k -ar 48000",
        "webm" => "-c:a libopus -b:a 192k -ar 48000",
        _ => return None,
    })
}

pub fn holds_sound(path: &Path) -> bool {
    sound_options(&extension(path), false).is_some()
}

pub fn holds_chapters(path: &Path) -> bool {
    matches!(extension(path).as_str(), "mkv" | "webm" | "mov" | "mp4" | "m4v" | "nut")
}

/// What goes with a film's pictures.
#[derive(Clone, Debug, Default)]
pub struct Extras {
    pub sound: Option<Track>,
    /// Where each starts, in seconds, and its number.
    pub chapters: Vec<(f64, u8)>,
    pub length_s: f64,
}

impl Extras {
    pub fn is_empty(&self) -> bool {
        self.sound.is_none() && self.chapters.is_empty()
    }

    /// Fills `output` with them and the pictures of the file `film`.
    pub(crate) fn add(&self, film: &Path, output: &Output) -> Result<()> {
        let mut command = ffmpeg::command("ffmpeg");
        // MPEG program streams do not stamp every picture.
        command.args(["-fflags", "+genpts", "-i"]).arg(file_url(film));
        command.args(["-f", "ffmetadata", "-i", "pipe:0"]);
        if let Some(sound) = &self.sound {
            sound.add_input(&mut command);
        }
        command.args(["-map", "0:v:0", "-c:v", "copy", "-map_chapters", "1"]);
        if let Some(sound) = &self.sound {
            sound.add_output(&mut command, 2, &extension(film), self.length_s);
        }
        let ends = self.chapters.iter().skip(1).map(|(start, _)| *start).chain([self.length_s]);
        let chapter = |(&(start, number), end): (&(f64, u8), f64)| {
            let [start, end] = [start, end].map(|seconds| (seconds * 1e6).round());
            format!(
                "[CHAPTER]\nTIMEBASE=1/1000000\nSTART={start}\nEND={end}\ntitle=Chapter {number}\n"
            )
        };
        let chapters: String = self.chapters.iter().zip(ends).map(chapter).collect();
        run(command, output, &format!(";FFMETADATA1\n{chapters}"), Some(film))
    }
}

/// `film` is the file whose pictures are copied.
fn run(mut command: Command, output: &Output, input: &str, film: Option<&Path>) -> Result<()> {
    let mut done = || {
        let path = output.temporary_path().context("sound and chapters need an ordinary file")?;
        let mut tool = Tool::spawn(command.stdin(Stdio::piped()).arg("-y").arg(file_url(path)))?;
        // If ffmpeg does not take it, it says why.
        drop(tool.child.take_stdin().expect("stdin is piped").write_all(input.as_bytes()));
        // Some versions exit with success after failing to finish the file.
        let complaints = tool.finish()?;
        // A program stream's pictures are larger than the buffer that they state, which is harmless.
        let length = |path: &Path| path.metadata().map_or(0, |it| it.len());
        let harmless = complaints.starts_with("buffer underflow")
            && film.is_some_and(|film| length(path) >= length(film));
        ensure!(complaints.is_empty() || harmless, "ffmpeg says: {complaints}");
        Ok(())
    };
    done().with_context(|| format!("cannot write {}", output.name()))
}
