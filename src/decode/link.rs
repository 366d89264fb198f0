//! Studio links: the pictures, and the sound as WAV.

use std::path::Path;

use anyhow::{Result, ensure};
use widecast_capture::links::{Format, Frame, Frames, Recorder};
use widecast_host::output::refuse_same_file;
use widecast_media::display::to_wide_screen;
use widecast_media::fit::Scan;
use widecast_media::sink::{Layout, PictureWriter};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use super::{DecodeOptions, Decoded, change_of_shape, has_extension};
use crate::monitor::{Event, Reporter, WarningKind};
use crate::recording::{past_the_end, same_name, span};

pub(super) fn to_caller(
    input: &Path,
    format: Format,
    options: &DecodeOptions,
    reporter: &Reporter,
    mut each: impl FnMut(Decoded) -> Result<()>,
) -> Result<u64> {
    read(input, format, options.audio.as_deref(), options, reporter, |frames, frame| {
        let (link, aspect) = (frame.link(), frame.aspect(options.default_aspect));
        let pictures = vec![shown(frames, frame, link.standard, aspect, options)?];
        let aspect = if options.wide_screen { Aspect::Full16x9 } else { aspect };
        each(Decoded { index: frame.index, pictures, aspect, system: link.into() })?;
        Ok(true)
    })
}

pub(super) fn to_file(
    input: &Path,
    format: Format,
    output: &Path,
    options: &DecodeOptions,
    reporter: &Reporter,
) -> Result<u64> {
    let (audio, sound_alone) = (options.audio.as_deref(), has_extension(output, "wav"));
    ensure!(
        audio.is_none_or(|audio| !sound_alone && !same_name(audio, output)),
        "{}: with --audio, the output is for the pictures",
        output.display()
    );
    if sound_alone {
        return read(input, format, Some(output), options, reporter, |_, _| Ok(false));
    }
    refuse_same_file(input, output)?;
    let (mut file, mut warned) = (None::<(PictureWriter, Layout)>, false);
    let count = read(input, format, audio, options, reporter, |frames, frame| {
        let aspect = frame.aspect(options.default_aspect);
        let framing = if options.wide_screen { Aspect::Full16x9 } else { aspect };
        let (writer, layout) = match &mut file {
            Some(file) => file,
            None => {
                let (standard, depth) = (frame.link().standard, options.depth as u8);
                let layout = Layout { standard, scan: Scan::Interlaced, aspect: framing, depth };
                file.insert((
                    PictureWriter::create(output, layout)?.after_frames(options.start),
                    layout,
                ))
            }
        };
        let reshaped = (framing == Aspect::Full16x9) != (layout.aspect == Aspect::Full16x9);
        if !writer.reshape(framing) && reshaped && !std::mem::replace(&mut warned, true) {
            let message = change_of_shape(frames.name(), aspect.name(), frame.index);
            reporter.warn(WarningKind::ShapeChange, message);
        }
        writer.write(&shown(frames, frame, layout.standard, aspect, options)?)?;
        Ok(!writer.is_full())
    })?;
    file.map_or(Ok(()), |(writer, _)| writer.finish())?;
    Ok(count)
}

/// Reads and counts the wanted frames, and writes their sound. `each` is given them for as long as
/// it asks for more.
fn read(
    input: &Path,
    format: Format,
    sound: Option<&Path>,
    options: &DecodeOptions,
    reporter: &Reporter,
    mut each: impl FnMut(&Frames, &Frame) -> Result<bool>,
) -> Result<u64> {
    ensure!(
        options.sound.is_none() && !options.blanking_lines && !options.swap_fields,
        "{} is a studio link, so --sound, --blanking-lines and --swap-fields do not apply",
        input.display()
    );
    let wanted = span(options.start, options.frames)?;
    sound.iter().try_for_each(|sound| refuse_same_file(input, sound))?;
    let mut frames = Frames::open(input, format)?;
    let (mut recorder, mut more) = (sound.map(Recorder::create).transpose()?, true);
    reporter.tell(Event::Counting("decoding", None));
    while frames.count() < wanted.end
        && (more || recorder.is_some())
        && let Some(frame) = frames.read()?
    {
        if frame.index < wanted.start {
            continue;
        }
        reporter.tell(Event::Frame);
        if let Some(message) = frames.warning(&frame) {
            reporter.warn(WarningKind::LinkError, message);
        }
        if let Some(system) = options.system {
            ensure!(
                system == frame.link().into(),
                "{} is {} at frame {}, not {}; leave --system out",
                frames.name(),
                frame.link().name(),
                frame.index,
                system.name()
            );
        }
        recorder.iter_mut().try_for_each(|recorder| recorder.add(&frame))?;
        more = more && each(&frames, &frame)?;
    }
    ensure!(
        frames.count() > wanted.start,
        past_the_end(frames.name(), frames.count(), wanted.start)
    );
    recorder.map_or(Ok(()), |recorder| recorder.finish(frames.name()))?;
    Ok(frames.count() - wanted.start)
}

/// A frame's picture, as the options want it shown.
fn shown(
    frames: &Frames,
    frame: &Frame,
    standard: Standard,
    aspect: Aspect,
    options: &DecodeOptions,
) -> Result<Picture> {
    let mut picture = frames.picture(frame, standard)?;
    options.adjust_chroma(&mut picture);
    Ok(match options.wide_screen {
        true => to_wide_screen(&picture, standard, Scan::Interlaced, aspect),
        false => picture,
    })
}
