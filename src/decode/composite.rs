//! Composite signals.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;

use anyhow::{Context, Result, bail, ensure};
use widecast_capture::blanking::BlankingReader;
use widecast_capture::decode::{self, Decoder, Settings, WithRows};
use widecast_capture::{Capture, Frame};
use widecast_media::fit::Scan;
use widecast_media::sink::Layout;
use widecast_model::codec::{self, Codec};
use widecast_spec::system::System;

use super::dominance::Swapper;
use super::hardware::Reception;
use super::{DecodeOptions, Decoded};
use crate::monitor::{Event, Reporter};
use crate::recording::{Recording, frames_from, span};
use crate::systems::AnySystem;

pub(super) fn to_caller(
    input: &Recording,
    options: &DecodeOptions,
    reporter: &Reporter,
    mut each: impl FnMut(Decoded) -> Result<()> + Send,
) -> Result<u64> {
    ensure!(
        options.audio.is_none() && options.sound.is_none(),
        "{} is composite video, whose sound goes only to a file",
        input.path.display()
    );
    let wanted = span(options.start, options.frames)?;
    Decoding::open(input, options, reporter)?.run(
        wanted,
        |_| Ok(()),
        |index, frame, system| {
            let decode::Decoded { pictures, aspect, .. } = frame;
            each(Decoded { index, pictures, aspect, system: system.into() })
        },
    )
}

/// A capture and its decoder.
pub(super) struct Decoding<'a> {
    pub capture: Capture,
    decoder: Decoder,
    /// That of the capture's first frame.
    pub layout: Layout,
    options: &'a DecodeOptions,
    blanking: Option<BlankingReader>,
    reporter: &'a Reporter,
}

impl<'a> Decoding<'a> {
    pub fn open(
        input: &Recording,
        options: &'a DecodeOptions,
        reporter: &'a Reporter,
    ) -> Result<Self> {
        let row = match options.system {
            None => None,
            Some(AnySystem::Composite(row)) => Some(row),
            _ => bail!(
                "{} is composite video, so a studio --system does not apply",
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

        let capture = input.capture_with(options.front_end(), reporter)?;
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
        let decoder = Decoder::new(description, first, settings)
            .with_care(options.decoder == super::Decoder::Best, options.keep_noise);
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
        ensure!(
            !options.swap_fields || scan == Scan::Interlaced,
            "{name} decodes to one picture a field, so --swap-fields does not apply"
        );
        let layout = Layout { standard, scan, aspect, depth: options.depth as u8 };
        let blanking = options.blanking_lines.then(BlankingReader::default);
        Ok(Self { capture, decoder, layout, blanking, options, reporter })
    }

    /// `see` is shown each wanted frame as it is read, and `each` is given it once it is decoded.
    pub fn run(
        self,
        wanted: Range<u64>,
        mut see: impl FnMut(&Frame) -> Result<()> + Send,
        mut each: impl FnMut(u64, decode::Decoded, System) -> Result<()> + Send,
    ) -> Result<u64> {
        let (lead, mut count) = (self.decoder.reach().past as u64, 0);
        let mut swapper = self.options.swap_fields.then(Swapper::default);
        // A swapped frame takes a field from the one before.
        let (start, first) = (wanted.start, wanted.start.saturating_sub(swapper.is_some().into()));
        let (seen, blanking) = (first..wanted.end, Mutex::new(VecDeque::new()));
        let waiting = || blanking.lock().expect("a queue does not panic");
        let mut look = |frame: &Frame| {
            if seen.contains(&frame.index) {
                if frame.index >= start {
                    see(frame)?;
                }
                waiting().extend(self.blanking.as_ref().map(|reader| reader.read(frame)));
            }
            Ok(())
        };
        let give = |n, (mut frame, system): (decode::Decoded, System)| {
            frame.pictures.iter_mut().for_each(|picture| self.options.adjust_chroma(picture));
            waiting().pop_front().iter().for_each(|lines| lines.put_above(&mut frame.pictures));
            swapper.iter_mut().for_each(|swapper| swapper.swap(&mut frame.pictures[0]));
            if n < start {
                return Ok(());
            }
            self.reporter.tell(Event::Frame);
            count += 1;
            each(n, frame, system)
        };
        let (capture, decoder) = (self.capture, &self.decoder);
        if self.options.is_hardware() {
            let (options, reporter) = (self.options, self.reporter);
            Reception { capture, decoder, options, reporter }.run(first..wanted.end, look, give)?;
        } else {
            let frames = frames_from(capture, start, lead + (start - first));
            let frames = frames.map(|frame| frame.and_then(|frame| look(&frame).map(|()| frame)));
            codec::run(
                &WithRows(decoder),
                first.saturating_sub(lead),
                frames,
                first..wanted.end,
                give,
            )?;
        }
        Ok(count)
    }
}
