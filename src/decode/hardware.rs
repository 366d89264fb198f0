//! `--decoder hardware`: a recording through the receiver that an FPGA would have.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::{Result, bail};
use widecast_capture::adc::{Adc, SILENCE, Stretch};
use widecast_capture::decode::{Decoded, Decoder, Field};
use widecast_capture::{Capture, Frame};
use widecast_model::receiver::{Edtv2Receiver, PalplusReceiver, PlainReceiver};
use widecast_registry::ports::receiver::{Output, Place, Receiver};
use widecast_registry::{Parameters, block};
use widecast_sim::View;
use widecast_spec::palplus::{Format, Mode, Settings};
use widecast_spec::picture::Picture;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::system::{Colour, Enhancement, System};
use widecast_spec::wss525::Flags;

use super::DecodeOptions;
use crate::engine::{Engine, Receiving};
use crate::monitor::{Event, Reporter, WarningKind};
use crate::recording::frames_from;
use crate::systems::AnySystem;

/// The receiver for a system. PAL and NTSC-J get the ones that follow the signalling, unless they are
/// named.
fn receiver(
    name: &str,
    system: System,
    options: &DecodeOptions,
) -> Result<(Receiver, &'static str)> {
    let named = options.system == Some(AnySystem::Composite(system));
    let tables = options.coefficients.clone().unwrap_or_default();
    let format = match (system.colour, system.enhancement) {
        (Colour::Secam, _) => bail!("{name} is SECAM, which has no hardware decoder"),
        _ if system == System::EDTV2 || system == System::NTSC_J && !named => {
            let mut model = Edtv2Receiver::new(&tables.edtv2);
            model.use_helper = !options.no_helper;
            model.default_wss = if named { Flags::with_every_helper().word()? } else { 0 };
            return Ok((Receiver::Edtv2(Box::new(model)), "edtv2-decoder"));
        }
        (_, Enhancement::Palplus) => Format::Letterbox,
        (_, Enhancement::ColourPlus) => Format::FullHeight,
        _ if system == System::PAL && !named => Format::FullHeight,
        (colour, _) => {
            let model = Receiver::Plain(system.standard(), Box::new(PlainReceiver::new(&system)));
            return Ok((model, if colour == Colour::Pal { "pal-decoder" } else { "ntsc-decoder" }));
        }
    };
    let mut model = PalplusReceiver::new(&tables);
    model.use_helper = !options.no_helper;
    model.default_wss =
        Settings::signalled(format, Mode::Camera).wss.filter(|_| named).unwrap_or(0);
    Ok((Receiver::Palplus(Box::new(model)), "palplus-decoder"))
}

/// Gathers a receiver's samples into fields.
struct Fields {
    standard: Standard,
    /// The picture that each field is coming in, and its samples so far.
    pictures: [Picture; 2],
    counts: [usize; 2],
    /// Whole fields, each with the place among the ADC's codes at which it started to come in.
    done: VecDeque<(u64, Field)>,
    /// The place of the receiver's beat 0, as the last leap has left it.
    origin: u64,
}

impl Fields {
    fn line_codes(&self) -> u64 {
        2 * self.standard.bt601().line_samples as u64
    }

    fn take(&mut self, model: &Receiver, (beat, ports): Output) {
        let Some(Place { row, column, field: whole }) = model.place(&ports) else { return };
        let (rows, field) = (self.standard.picture_rows(), whole.unwrap_or(row % 2));
        let (picture, step) = (&mut self.pictures[field], if whole.is_some() { 1 } else { 2 });
        let chroma = if column % 2 == 0 { &mut picture.cb } else { &mut picture.cr };
        chroma.row_mut(row)[column / 2] = ports[1] as i16;
        picture.y.row_mut(row)[column] = ports[0] as i16;
        self.counts[field] = if row < step && column == 0 { 1 } else { self.counts[field] + 1 };
        if row >= rows - step
            && column == PICTURE_WIDTH - 1
            && self.counts[field] == PICTURE_WIDTH * rows / step
        {
            let done = (picture.clone(), whole.is_none().then_some(field));
            let lag = model.field_lag_lines(&ports) as u64 * self.line_codes();
            self.done.push_back(((self.origin + beat as u64).saturating_sub(lag), done));
        }
    }

    /// The field that started near a place.
    fn near(&self, place: Option<u64>) -> Option<Field> {
        let (place, tolerance) = (place?, self.standard.lines() as u64 * self.line_codes() / 5);
        Some(self.done.iter().find(|done| done.0.abs_diff(place) < tolerance)?.1.clone())
    }
}

/// A capture, on its way through a receiver.
pub(super) struct Reception<'a> {
    pub capture: Capture,
    pub decoder: &'a Decoder,
    pub options: &'a DecodeOptions,
    pub reporter: &'a Reporter,
}

impl Reception<'_> {
    /// The receiver has loops, so it always runs from the start of the file. `see` is shown each wanted
    /// frame, and then `each` is given its pictures.
    pub fn run(
        self,
        wanted: Range<u64>,
        mut see: impl FnMut(&Frame) -> Result<()>,
        mut each: impl FnMut(u64, (Decoded, System)) -> Result<()>,
    ) -> Result<()> {
        let (decoder, description) = (self.decoder, self.capture.description().clone());
        let (standard, mut adc) =
            (description.standard, Adc::new(&self.capture, self.options.adc_bits));
        let pictures = [(); 2].map(|()| Picture::black(standard));
        let mut fields =
            Fields { standard, pictures, counts: [0; 2], done: VecDeque::new(), origin: 0 };
        let line_codes = fields.line_codes();
        let (mut receiving, traced) = self.start(line_codes)?;
        let drain_lines = receiving.model.drain_lines();
        let mut frames = frames_from(self.capture, self.options.start, self.options.start);
        let (mut waiting, mut received, mut given) = (VecDeque::new(), false, wanted.start);
        let mut ended = false;
        while !ended && given < wanted.end {
            let frame = frames.next().transpose()?;
            ended = frame.is_none();
            let Stretch { first, mut codes, fields: places } = match &frame {
                Some(frame) => adc.take(frame),
                None => adc.rest(),
            };
            if ended {
                codes.resize(codes.len() + drain_lines * line_codes as usize, SILENCE);
            }
            fields.origin = first - receiving.played as u64;
            receiving.play(&codes, |model, output| fields.take(model, output))?;
            waiting.extend(
                frame.filter(|frame| wanted.contains(&frame.index)).map(|frame| (frame, places)),
            );

            let now = first + codes.len() as u64;
            let due = |places: &[Option<u64>; 2]| {
                let end =
                    |place: &u64| place + (standard.lines() / 2 + drain_lines) as u64 * line_codes;
                ended || places.iter().flatten().all(|place| end(place) < now)
            };
            while let Some((frame, places)) = waiting.pop_front_if(|(_, places)| due(places)) {
                see(&frame)?;
                let pictures = places.map(|place| fields.near(place));
                received |= pictures.iter().all(Option::is_some);
                each(frame.index, decoder.of_fields(&frame, pictures))?;
                given += 1;
            }
            fields
                .done
                .retain(|(start, ..)| start + 4 * standard.lines() as u64 * line_codes > now);
        }
        if !received {
            let message = "the hardware receiver gave no whole frame, so the pictures are black; it takes \
                           up to two frames to lock, and sync must span 7% to 28% of the file's range";
            self.reporter.warn(WarningKind::Damage, format!("{}: {message}", description.name));
        }
        if traced.is_some_and(|first| first >= receiving.played) {
            let message = "the run ended before the lines to trace, so the VCD is empty";
            self.reporter.warn(WarningKind::Length, message.into());
        }
        receiving.finish()
    }

    /// Also gives the first beat that is traced.
    fn start(&self, line_codes: u64) -> Result<(Receiving, Option<usize>)> {
        let (options, description) = (self.options, self.capture.description());
        let first = self.capture.peek().expect("a capture has a frame");
        let system = self.decoder.row(first);
        let (model, name) = receiver(&description.name, system, options)?;
        let mut block = block(name)?.with(Parameters::new(options.coefficients.clone()));
        if matches!(model, Receiver::Plain(..)) {
            block = block.set(&[("system", system.name)])?;
        }
        let view =
            options.vcd.clone().map(|path| View { path, signals: options.vcd_signals.clone() });
        let lead = (description.lead_s() * system.line_hz()).round() as usize;
        let skipped = lead + options.start as usize * description.standard.lines();
        let [start, end] = [options.vcd_lines.start() - 1, *options.vcd_lines.end()]
            .map(|lines| (skipped + lines) * line_codes as usize);
        if options.engine != Engine::Model {
            self.reporter.tell(Event::Working("building the simulation"));
        }
        let receiving = Receiving::new(
            model,
            &block,
            options.engine,
            view.as_ref().map(|view| (view, start..end)),
        )?;
        self.reporter.tell(Event::Counting("decoding", None));
        Ok((receiving, view.map(|_| start)))
    }
}
