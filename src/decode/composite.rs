//! Composite signals.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use widecast_capture::decode::{self, Decoder, Settings, WithRows};
use widecast_capture::{Capture, Options};
use widecast_host::output::refuse_same_file;
use widecast_media::sink::{Layout, PictureWriter};
use widecast_model::codec::{self, Codec};
use widecast_spec::system::{Enhancement, System};
use widecast_spec::wss625::Aspect;

use super::{DecodeOptions, Decoded, change_of_shape, has_extension};
use crate::monitor::{Event, Reporter, WarningKind};
use crate::recording::{Recording, frames_from, span};
use crate::systems::AnySystem;

pub(super) fn to_caller(
    input: &Recording,
    options: &DecodeOptions,
    reporter: &Reporter,
    mut each: impl FnMut(Decoded) -> Result<()> + Send,
) -> Result<u64> {
    let wanted = span(options.start, options.frames)?;
    Decoding::open(input, options, reporter)?.run(wanted, |index, frame, system| {
        let decode::Decoded { pictures, aspect, .. } = frame;
        each(Decoded { index, pictures, aspect, system: system.into() })
    })
}

pub(super) fn to_file(
    input: &Recording,
    output: &Path,
    options: &DecodeOptions,
    reporter: &Reporter,
) -> Result<u64> {
    refuse_same_file(&input.path, output)?;
    let still = has_extension(output, "png");
    let wanted = span(options.start, if still { Some(1) } else { options.frames })?;
    let decoding = Decoding::open(input, options, reporter)?;
    let (name, layout) = (decoding.capture.description().name.clone(), decoding.layout);
    // Every piece of a clip has the header of the whole. A still has the shape of its own frame.
    let mut writer = if still { None } else { Some(PictureWriter::create(output, layout)?) };
    let mut wide = layout.aspect == Aspect::Full16x9;
    let count =
        decoding.run(wanted, |index, decode::Decoded { pictures, aspect, .. }, system| {
            let writer = match &mut writer {
                Some(writer) => writer,
                None => writer.insert(PictureWriter::create(output, Layout { aspect, ..layout })?),
            };
            if wide != (aspect == Aspect::Full16x9) && !still {
                wide = !wide;
                let shape = format!("{} ({})", if wide { "16:9" } else { "4:3" }, system.title);
                reporter.warn(WarningKind::ShapeChange, change_of_shape(&name, &shape, index));
            }
            pictures.iter().try_for_each(|picture| writer.write(picture))
        })?;
    writer.context("there are no pictures")?.finish()?;
    Ok(count)
}

/// A capture and its decoder.
struct Decoding<'a> {
    capture: Capture,
    decoder: Decoder,
    /// That of the capture's first frame.
    layout: Layout,
    options: &'a DecodeOptions,
    reporter: &'a Reporter,
}

impl<'a> Decoding<'a> {
    fn open(input: &Recording, options: &'a DecodeOptions, reporter: &'a Reporter) -> Result<Self> {
        let row = match (options.system, &options.audio) {
            (None, None) => None,
            (Some(AnySystem::Composite(row)), None) => Some(row),
            _ => bail!(
                "{} is composite video, so --audio and a studio --system do not apply",
                input.path.display()
            ),
        };
        let settings = Settings {
            system: row.and_then(decode::System::of_row),
            no_helper: options.no_helper,
            coefficients: options.coefficients.clone().unwrap_or_default(),
            default_aspect: options.default_aspect,
            wide_screen: options.wide_screen,
        };

        let mut front_end = Options::default();
        // An enhancement is never forced on a signal of another colour system.
        front_end.colour = row.filter(|row| row.enhancement == Enhancement::None);
        front_end.keep_echoes = options.keep_echoes;
        let capture = input.capture_with(front_end, reporter)?;
        let description = capture.description();
        let (name, standard) = (&description.name, description.standard);
        if let Some(row) = row {
            ensure!(
                row.standard() == standard,
                "{name} has {} lines, so it is not {}; leave --system out",
                standard.lines(),
                row.name
            );
        }
        let first = capture.peek().context("a capture has a frame")?;
        let decoder = Decoder::new(description, first, settings);
        if let Some(row) = row {
            let found = decoder.row(first);
            ensure!(
                found.name == row.name,
                "{name} is {}, so it is not {}; leave --system out",
                found.title,
                row.name
            );
        }
        let (scan, aspect) = (decoder.scan(), decoder.aspect(first));
        let layout = Layout { standard, scan, aspect, depth: options.depth as u8 };
        Ok(Self { capture, decoder, layout, options, reporter })
    }

    fn run(
        self,
        wanted: Range<u64>,
        mut each: impl FnMut(u64, decode::Decoded, System) -> Result<()> + Send,
    ) -> Result<u64> {
        let (lead, mut count) = (self.decoder.reach().past as u64, 0);
        let frames = frames_from(self.capture, wanted.start, lead);
        codec::run(
            &WithRows(&self.decoder),
            wanted.start.saturating_sub(lead),
            frames,
            wanted,
            |n, (mut frame, system)| {
                frame.pictures.iter_mut().for_each(|picture| self.options.adjust_chroma(picture));
                self.reporter.tell(Event::Frame);
                count += 1;
                each(n, frame, system)
            },
        )?;
        Ok(count)
    }
}
