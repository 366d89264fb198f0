//! A composite signal to a file: its pictures, its sound and its chapters.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use widecast_capture::chapters::Chapters;
use widecast_capture::{Description, Frame, decode};
use widecast_host::output::{Output, refuse_same_file};
use widecast_media::mux::{self, Extras};
use widecast_media::sink::{Layout, PictureWriter};
use widecast_spec::wss625::Aspect;

use super::composite::Decoding;
use super::sound::Soundtrack;
use super::{DecodeOptions, change_of_shape, duration_s, has_extension};
use crate::monitor::{Event, Reporter, WarningKind};
use crate::recording::{Recording, frames_from, same_name, span};

pub(super) fn write(
    input: &Recording,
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
    for output in audio.into_iter().chain([output]) {
        input.refuse_as_output(output)?;
        options.sound.iter().try_for_each(|sound| refuse_same_file(sound, output))?;
    }
    if sound_alone {
        return write_sound(input, output, options, reporter);
    }
    let still = PictureWriter::is_still(output);
    let wanted = span(options.start, if still { Some(1) } else { options.frames })?;
    let decoding = Decoding::open(input, options, reporter)?;
    let (description, layout) = (decoding.capture.description().clone(), decoding.layout);
    // Every piece of a clip has the header of the whole. A still has the shape of its own frame.
    let create = || {
        let writer = PictureWriter::create_ordered(output, layout, options.swap_fields)?;
        anyhow::Ok(writer.after_frames(options.start))
    };
    let mut writer = (!still).then(create).transpose()?;
    let takes_extras = writer.as_ref().is_some_and(PictureWriter::takes_extras);
    let sounding = takes_extras && mux::holds_sound(output) && !options.no_sound;
    ensure!(
        sounding || options.sound.is_none() || audio.is_some(),
        "{} cannot hold the sound of --sound; write a file such as .mkv or .mov",
        output.display()
    );
    let wav = audio.map(Output::create_binary).transpose()?;
    let mut sound = match sounding || audio.is_some() {
        true => soundtrack(input, &description, output, audio, options, reporter)?,
        false => None,
    };
    let mut chapters = (takes_extras && mux::holds_chapters(output)).then(Chapters::default);
    let see = |frame: &Frame| {
        let records = description.records().map(AsRef::as_ref);
        chapters.iter_mut().for_each(|chapters| chapters.watch(frame, records));
        sound.iter_mut().try_for_each(|sound| sound.hear(frame))
    };
    let mut wide = layout.aspect == Aspect::Full16x9;
    let count =
        decoding.run(wanted, see, |index, decode::Decoded { pictures, aspect, .. }, system| {
            let writer = match &mut writer {
                Some(writer) => writer,
                None => writer.insert(PictureWriter::create(output, Layout { aspect, ..layout })?),
            };
            if !writer.reshape(aspect) && wide != (aspect == Aspect::Full16x9) && !still {
                wide = !wide;
                let shape = format!("{} ({})", if wide { "16:9" } else { "4:3" }, system.title);
                let message = change_of_shape(&description.name, &shape, index);
                reporter.warn(WarningKind::ShapeChange, message);
            }
            pictures.iter().try_for_each(|picture| writer.write(picture))
        })?;

    let seconds = |frames| duration_s(layout.standard, frames);
    let (track, length_s) = (sound.as_mut().map(Soundtrack::track).transpose()?, seconds(count));
    let starts = chapters.unwrap_or_default().starts.into_iter();
    let chapters = starts.map(|(frame, number)| (seconds(frame - options.start), number)).collect();
    if let (Some(track), Some(wav)) = (&track, &wav) {
        track.write_wav(wav, length_s)?;
    }
    let extras = Extras { sound: track.filter(|_| sounding), chapters, length_s };
    if !extras.is_empty() {
        reporter.tell(Event::Working("adding the sound and chapters"));
    }
    writer.context("there are no pictures")?.finish_with(&extras)?;
    wav.map_or(Ok(()), Output::commit)?;
    Ok(count)
}

fn write_sound(
    input: &Recording,
    output: &Path,
    options: &DecodeOptions,
    reporter: &Reporter,
) -> Result<u64> {
    let (wanted, capture) = (span(options.start, options.frames)?, input.capture(reporter)?);
    let (description, wav) = (capture.description().clone(), Output::create_binary(output)?);
    let sound = soundtrack(input, &description, output, Some(output), options, reporter)?;
    let (mut sound, mut count) = (sound.context("there is no sound")?, 0);
    for frame in frames_from(capture, wanted.start, 0).take((wanted.end - wanted.start) as usize) {
        sound.hear(&frame?)?;
        reporter.tell(Event::Frame);
        count += 1;
    }
    sound.track()?.write_wav(&wav, duration_s(description.standard, count))?;
    wav.commit()?;
    Ok(count)
}

/// The user's sound, or the recording's own. There must be some if there is a `wav` to write.
fn soundtrack(
    input: &Recording,
    description: &Description,
    output: &Path,
    wav: Option<&Path>,
    options: &DecodeOptions,
    reporter: &Reporter,
) -> Result<Option<Soundtrack>> {
    let path = options.sound.clone().or_else(|| Soundtrack::find(&input.path, description));
    if let (None, Some(wav)) = (&path, wav) {
        bail!(
            "{} has no sound to write to {}: composite video carries none, and none lies beside it",
            description.name,
            wav.display()
        );
    }
    path.map(|path| Soundtrack::open(&path, description, output, reporter)).transpose()
}
