//! A receiver on a simulated board: a signal on its ADC's pins, and its TMDS pins read as a screen.

use std::iter;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use widecast_capture::Options;
use widecast_capture::adc::{Adc, SILENCE};
use widecast_capture::links::tmds::{InfoFrame, Reader, Screen};
use widecast_media::fit::Scan;
use widecast_media::sink::{Layout, PictureWriter};
use widecast_model::studio::convert::transform;
use widecast_registry::designs::circuit::Circuit;
use widecast_spec::picture::Picture;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::studio::link::Depth;
use widecast_spec::studio::matrix::{Matrix, RgbRange};
use widecast_spec::wss625::Aspect;

use super::{Simulate, Simulated};
use crate::monitor::{Event, Reporter, WarningKind};
use crate::recording::Recording;

/// A mode's name, and its timing as a screen would measure it.
const fn mode(standard: Standard) -> (&'static str, [[usize; 4]; 2]) {
    match standard {
        Standard::Lines625 => ("576p50", [[720, 12, 64, 68], [576, 5, 5, 39]]),
        Standard::Lines525 => ("480p59.94", [[720, 16, 62, 60], [480, 9, 6, 30]]),
    }
}

/// The pixels that are taken from the pins at once.
const BATCH_PIXELS: usize = 864;

type Codes = Box<dyn Iterator<Item = Result<Vec<u16>>> + Send>;

/// The signal from its start, and then silence.
fn codes(input: Option<&Path>, wanted: Standard, bits: u32, reporter: &Reporter) -> Result<Codes> {
    let silence = iter::repeat_with(|| Ok(vec![SILENCE; 1 << 16]));
    let Some(path) = input else { return Ok(Box::new(silence)) };
    let mut options = Options::default();
    options.keep_samples = true;
    let mut capture = Recording::from(path).capture_with(options, reporter)?;
    let (name, standard) = (capture.description().name.clone(), capture.description().standard);
    ensure!(
        standard == wanted,
        "{name} has {} lines, and the receiver takes {}",
        standard.lines(),
        wanted.lines()
    );
    let mut adc = Some(Adc::new(&capture, bits));
    let signal = iter::from_fn(move || match capture.next() {
        Some(frame) => adc.as_mut().map(|adc| frame.map(|frame| adc.take(&frame).codes)),
        None => adc.take().map(|mut adc| Ok(adc.rest().codes)),
    });
    Ok(Box::new(signal.chain(silence)))
}

fn picture(screen: &Screen, standard: Standard) -> Picture {
    let range = if screen.info_frame.is_some() { RgbRange::Studio } else { RgbRange::Full };
    let matrix = Matrix::to_ycbcr(Depth::Ten, range);
    Picture::from_fn(standard, |column, row| {
        transform(&matrix, screen.rgb[row * PICTURE_WIDTH + column].map(|code| 4 * i16::from(code)))
    })
}

fn is_narrow(info_frame: Option<InfoFrame>) -> bool {
    info_frame.is_some_and(|info| !info.wide)
}

impl Simulate<'_> {
    /// Writes two pictures for each frame, from power-up; or to a PNG, the last, in its shape.
    pub(super) fn watch_screen(
        &self,
        circuit: &Circuit,
        standard: Standard,
        adc_bits: u32,
        reporter: &Reporter,
    ) -> Result<Simulated> {
        let input = self.input.as_ref().map(|input| {
            input
                .path()
                .with_context(|| format!("{} takes a signal file as its --input", self.design))
        });
        let input = input.transpose()?;
        input.iter().try_for_each(|path| Recording::from(path).refuse_as_output(self.output))?;
        let codes = codes(input, standard, adc_bits, reporter)?;
        let layout =
            Layout { standard, scan: Scan::Progressive, aspect: Aspect::Full16x9, depth: 8 };
        let mut writer = PictureWriter::create(self.output, layout)?;
        let still =
            self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));

        reporter.tell(Event::Working("building the simulation"));
        let simulation = circuit.build()?;
        reporter.tell(Event::Counting("simulating", Some(self.frames)));
        let (mut reader, mut count, end) = (Reader::default(), 0, self.frames.saturating_mul(2));
        let simulated = simulation.run(0, codes, |record| {
            let mut info_frame = None;
            while count < end {
                for &symbols in record.take(3 * BATCH_PIXELS)?.as_chunks().0 {
                    let Some(screen) = reader.push(symbols).context("on the TMDS pins")? else {
                        continue;
                    };
                    let (found, (name, timing)) = ([screen.pixels, screen.lines], mode(standard));
                    ensure!(
                        found == timing,
                        "the screen's timing is {found:?}, which is not {name}"
                    );
                    (count, info_frame) = (count + 1, screen.info_frame);
                    if still && count == end && is_narrow(info_frame) {
                        let layout = Layout { aspect: Aspect::Full4x3, ..layout };
                        writer = PictureWriter::create(self.output, layout)?;
                    }
                    if !still || count == end {
                        writer.write(&picture(&screen, standard))?;
                    }
                    if count % 2 == 0 {
                        reporter.tell(Event::Frame);
                    }
                }
            }
            // Three symbols of ten bits come with each pixel, one on each lane.
            let pin_hz = record.hz.context("the pins were not timed")? / 3.0 * 10.0;
            Ok(Simulated { pin_hz, i2c: Vec::new(), info_frame })
        })?;
        if input.is_some() && self.frames < 5 {
            let message = "a receiver shows its card until it has locked and decoded a frame; \
                           a picture takes up to five frames to reach the screen";
            reporter.warn(WarningKind::Length, message.into());
        }
        if !still && is_narrow(simulated.info_frame) {
            let message = "the film is tagged 16:9 like its first picture, but ends in 4:3";
            reporter.warn(WarningKind::ShapeChange, message.into());
        }
        writer.finish()?;
        Ok(simulated)
    }
}
