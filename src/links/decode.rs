//! `decode` for links: the pictures, and the sound as WAV.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};
use widecast_host::output::refuse_same_file;
use widecast_media::display::to_wide_screen;
use widecast_media::fit::Scan;
use widecast_media::sink::{Layout, PictureWriter};
use widecast_spec::studio::audio::samples_before;
use widecast_spec::wss625::Aspect;

use super::reader::Reader;
use super::survey::{Surveyor, Warner};
use super::wav::Recorder;
use super::{Format, picture, signalling};
use crate::progress;

pub struct Decode<'a> {
    /// Pictures, or the sound alone if it ends in `.wav`.
    pub output: &'a Path,
    pub audio: Option<&'a Path>,
    pub depth: u8,
    pub frames: Range<u64>,
    /// What the user says that the input is.
    pub system: Option<&'a str>,
    pub default_aspect: Option<Aspect>,
    pub wide_screen: bool,
}

impl Decode<'_> {
    pub fn run(&self, input: &Path, format: Format) -> Result<()> {
        let sound_alone =
            self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wav"));
        ensure!(
            self.audio.is_none_or(|audio| !sound_alone && audio != self.output),
            "{}: with --audio, the output is for the pictures",
            self.output.display()
        );
        let sound = self.audio.or(sound_alone.then_some(self.output));
        sound
            .into_iter()
            .chain([self.output])
            .try_for_each(|output| refuse_same_file(input, output))?;
        let mut reader = Reader::open(input, format)?;
        let name = reader.name().to_owned();
        let mut recorder = sound.map(Recorder::create).transpose()?;
        let (mut surveyor, mut warner, mut count) = (Surveyor::default(), Warner::new(&name), 0);
        let (bar, mut pictures) =
            (progress::frames("decoding", None), None::<(PictureWriter, Layout)>);

        let mut warned_of_shape = false;

        while count < self.frames.end
            && let Some(received) = reader.read()?
        {
            let (index, findings, link) = (count, surveyor.survey(&received), received.frame.link);
            count += 1;
            if index < self.frames.start {
                continue;
            }
            bar.inc(1);
            warner.add(&findings.errors);
            if let Some(system) = self.system {
                ensure!(
                    system == link.name(),
                    "{name} is {} at frame {index}, not {system}; leave --system out",
                    link.name()
                );
            }
            if let Some(recorder) = &mut recorder {
                let length =
                    samples_before(link.standard, index + 1) - samples_before(link.standard, index);
                recorder.add(&findings.sound, length as usize)?;
            }
            if sound_alone {
                continue;
            }
            let aspect =
                signalling::aspect(&received.frame, findings.afd()).or(self.default_aspect);
            let aspect = aspect.unwrap_or(signalling::default_aspect(link));
            let (writer, layout) = match &mut pictures {
                Some(pictures) => pictures,
                None => {
                    let aspect = if self.wide_screen { Aspect::Full16x9 } else { aspect };
                    let layout = Layout {
                        standard: link.standard,
                        scan: Scan::Interlaced,
                        aspect,
                        depth: self.depth,
                    };
                    pictures.insert((PictureWriter::create(self.output, layout)?, layout))
                }
            };
            if !writer.is_full() {
                let reshaped = (aspect == Aspect::Full16x9) != (layout.aspect == Aspect::Full16x9);
                if reshaped && !self.wide_screen && !std::mem::replace(&mut warned_of_shape, true) {
                    eprintln!(
                        "widecast: warning: {name}: the picture changes to {aspect} at frame {index}, and a file has one shape; --wide-screen gives every frame its true shape"
                    );
                }
                let picture = picture(&received.frame, layout.standard, index, &name)?;
                match self.wide_screen {
                    true => writer.write(&to_wide_screen(
                        &picture,
                        layout.standard,
                        layout.scan,
                        aspect,
                    ))?,
                    false => writer.write(&picture)?,
                }
            }
            if writer.is_full() && recorder.is_none() {
                break;
            }
        }
        drop(bar);
        ensure!(
            count > self.frames.start,
            "{name} has {count} frames, so --start {} is past its end",
            self.frames.start
        );
        recorder.map_or(Ok(()), |recorder| recorder.finish(&name))?;
        pictures.map_or(Ok(()), |(writer, _)| writer.finish())
    }
}
