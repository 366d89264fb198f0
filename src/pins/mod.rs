//! A design on a simulated board, from its pins to its pins.

mod screen;

use std::io::Write;
use std::iter;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use widecast_capture::links::tmds::InfoFrame;
use widecast_host::output::Output;
use widecast_media::fit::{Fitted, Target};
use widecast_model::studio::multiplex::Multiplex;
use widecast_model::studio::sdi::Deserialiser;
use widecast_registry::designs::circuit::{Carries, Circuit, Record};
use widecast_spec::palplus::Coefficients;
use widecast_spec::pattern::Pattern;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::studio::link::{CODE_WORDS, Depth, Link};
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

use crate::bitstream::design_and_board;
use crate::encode::SignalFile;
use crate::format::Format;
use crate::input::Input;
use crate::monitor::{Event, Monitor, Outcome, Reporter, WarningKind};

/// Frames that leave the board before the input's first does. They are not written.
const LEAD_FRAMES: u64 = 2;
/// Tenths of a frame from which a live design takes its lock. The first picture has then been
/// stored well before the lead is over, and the second well after.
const LOCKING_TENTHS: usize = 6;
/// A descrambler needs some bits before the first that it gets right.
const SDI_MARGIN_BYTES: usize = 5;

pub struct Simulate<'a> {
    pub design: &'a str,
    /// A name, or a TOML file.
    pub board: &'a str,
    /// Pictures for the BT.656 pins, or a signal for a receiver's ADC.
    pub input: Option<Input>,
    pub frames: u64,
    /// Its extension gives the format.
    pub output: &'a Path,
    /// Writes the DAC's code at every video clock, and not only at the system's own rate.
    pub every_clock: bool,
    /// Those that are on, with switch 1 the lowest bit.
    pub switches: u8,
    pub coefficients: Option<Coefficients>,
    pub monitor: Monitor,
}

pub struct Simulated {
    /// The rate of the codes, words or bits on the pins, as measured.
    pub pin_hz: f64,
    /// The bytes of each I2C write, from its address byte on.
    pub i2c: Vec<Vec<u8>>,
    /// That of a receiver's last picture.
    pub info_frame: Option<InfoFrame>,
}

impl Simulate<'_> {
    pub fn run(mut self) -> Result<Outcome<Simulated>> {
        self.monitor.clone().watch(|reporter| {
            let (design, board) =
                design_and_board(self.design, self.board, self.coefficients.take(), reporter)?;
            let circuit = Circuit::new(&design, &board)?;
            let design = self.design;
            let has_dac = matches!(circuit.carries, Carries::Composite(_));
            ensure!(
                has_dac || !self.every_clock,
                "--every-clock is for a DAC, and {design} has none"
            );
            ensure!(
                circuit.carries == Carries::Parallel || self.switches == 0,
                "{design} reads no --switches"
            );
            if let Carries::Screen(system, adc_bits) = circuit.carries {
                return self.watch_screen(&circuit, system.standard(), adc_bits, reporter);
            }
            let format = self.format(circuit.carries)?;
            let feed = self.feed(&circuit, reporter)?;
            let standard = feed.as_ref().map_or(Standard::Lines625, |feed| feed.link.standard);
            let mut file = match circuit.carries {
                Carries::Composite(system) if !self.every_clock => File::Signal(
                    Box::new(system),
                    SignalFile::create(self.output, format, system, !system.has_helpers())?,
                ),
                _ => File::Raw(Output::create_binary(self.output)?),
            };

            reporter.tell(Event::Working("building the simulation"));
            let simulation = circuit.build()?;
            let first = u64::from(!matches!(circuit.carries, Carries::Composite(_)));
            let lead = if feed.is_some() { LEAD_FRAMES } else { first };
            let end = lead.saturating_add(self.frames);
            reporter.tell(Event::Counting("simulating", Some(end - first)));
            let source = words(feed, &circuit, reporter);
            let simulated = simulation.run(self.switches, source, |record| {
                let link = Link::bt656(standard);
                let frame_samples = match circuit.carries {
                    Carries::Composite(system) => {
                        system.raster.frame_samples() * system.sample_clocks()
                    }
                    Carries::Parallel => link.frame_words(),
                    _ => link.frame_words() / 4 * 5,
                };
                let mut ahead =
                    if first == 1 { frame_1(record, circuit.carries, link)? } else { Vec::new() };
                for index in first..end {
                    ahead.extend(record.take(frame_samples.saturating_sub(ahead.len()))?);
                    let samples = std::mem::take(&mut ahead);
                    if index >= lead {
                        file.write(circuit.carries, index, &samples)?;
                    }
                    reporter.tell(Event::Frame);
                }
                let mut pin_hz = record.hz.context("the pins were not timed")?;
                if circuit.carries == Carries::Serial {
                    file.write(Carries::Serial, 0, &record.take(2 * SDI_MARGIN_BYTES)?)?;
                    pin_hz *= 8.0;
                }
                Ok(Simulated { pin_hz, i2c: std::mem::take(&mut record.i2c), info_frame: None })
            })?;
            match file {
                File::Signal(_, file) => file.finish(self.output, reporter)?,
                File::Raw(file) => file.commit()?,
            }
            Ok(simulated)
        })
    }

    fn format(&self, carries: Carries) -> Result<Format> {
        let (what, formats): (_, &[Format]) = match carries {
            Carries::Composite(_) if self.every_clock => ("codes on every clock", &[Format::U16]),
            Carries::Composite(_) => ("composite video", &[Format::S16, Format::U16, Format::Tbc]),
            Carries::Parallel => ("BT.656", &[Format::Bt656]),
            _ => ("SDI", &[Format::Sdi]),
        };
        let design = self.design;
        Format::of_path(self.output).filter(|format| formats.contains(format)).with_context(|| {
            let endings: Vec<_> = formats.iter().map(|format| format.name()).collect();
            let (name, endings) = (self.output.display(), endings.join(" or ."));
            format!("{name}: {design} sends {what}, so end the name in .{endings}")
        })
    }

    /// The input, as far as its first picture. A design that has no picture of its own gets the card.
    fn feed(&mut self, circuit: &Circuit, reporter: &Reporter) -> Result<Option<Feed>> {
        let card = (circuit.carries == Carries::Parallel).then(|| Input::pattern(Pattern::Card));
        let Some(input) = self.input.take().or(card) else { return Ok(None) };
        ensure!(circuit.has_source, "{} has no input pins, so it takes no --input", self.design);
        input.refuse_as_output(self.output)?;
        let own = match circuit.carries {
            Carries::Composite(system) => Some(system.standard()),
            _ => None,
        };
        let name = input.name();
        let source = input.open(own.unwrap_or(Standard::Lines625), 1, true, reporter)?;
        let standard = own.unwrap_or(match source.is_native(Standard::Lines525) {
            true => Standard::Lines525,
            false => Standard::Lines625,
        });
        let framing = own.map_or_else(|| source.default_aspect(standard), |_| Aspect::Full16x9);
        let mut rest = source.fit(Target::new(standard, framing)).repeat_still();
        let first = rest.next().with_context(|| format!("{name}: it holds no picture"))??;
        Ok(Some(Feed { name, link: Link::bt656(standard), first, rest, frames: self.frames }))
    }
}

struct Feed {
    name: String,
    link: Link,
    first: Picture,
    rest: Fitted,
    frames: u64,
}

/// The words of an 8-bit source that never stops: a lead, the input, and then its last picture again.
fn words(
    feed: Option<Feed>,
    circuit: &Circuit,
    reporter: &Reporter,
) -> Box<dyn Iterator<Item = Result<Vec<u16>>> + Send> {
    let Some(Feed { name, link, first, mut rest, frames }) = feed else {
        return Box::new(iter::empty());
    };
    let multiplex = move |picture: &Picture| Multiplex::new(link, picture, Depth::Eight).words;
    let (mut last, mut given, reporter) = (multiplex(&first), 1, reporter.clone());
    let lead = match circuit.carries {
        Carries::Parallel => last.repeat(LEAD_FRAMES as usize),
        _ => last[last.len() / 10 * (10 - LOCKING_TENTHS)..].to_vec(),
    };
    let start = [Ok(lead), Ok(last.clone())];
    Box::new(start.into_iter().chain(iter::repeat_with(move || {
        if given < frames {
            if let Some(picture) = rest.next() {
                (last, given) = (multiplex(&picture?), given + 1);
            } else {
                let message = format!(
                    "{name} ended after {given} of the {frames} frames, so its last is held"
                );
                reporter.warn(WarningKind::Length, message);
                given = frames;
            }
        }
        Ok(last.clone())
    })))
}

/// Passes over a link's frame 0, whose start is lost to reset. Gives what was read of frame 1: its
/// words, or its bytes after a margin.
fn frame_1(record: &mut Record, carries: Carries, link: Link) -> Result<Vec<u16>> {
    let serial = carries == Carries::Serial;
    let samples = |words: usize| if serial { words * 5 / 4 } else { words };
    record.take(samples(link.frame_words() - link.line_words() / 2))?;
    // The inserter holds its stream back by a line.
    let mut line = record.take(samples(2 * link.line_words()))?;
    let mut words = line.clone();
    if serial {
        let bytes: Vec<u8> = words.drain(..).map(|byte| byte as u8).collect();
        Deserialiser::default().push(&bytes, &mut words);
    }
    let eav = &Multiplex::black(link).words[..CODE_WORDS];
    let same = |code: &[u16]| code.iter().zip(eav).all(|(a, b)| a >> 2 == b >> 2);
    let start = words.windows(CODE_WORDS).position(same).context("no frame starts on the pins")?;
    Ok(line.split_off(samples(start).saturating_sub(if serial { SDI_MARGIN_BYTES } else { 0 })))
}

enum File {
    Signal(Box<System>, SignalFile),
    Raw(Output),
}

impl File {
    /// `index` counts frames from power-up.
    fn write(&mut self, carries: Carries, index: u64, samples: &[u16]) -> Result<()> {
        match self {
            Self::Signal(system, file) => {
                let mut frame = SignalFrame::blank(system.standard(), index);
                let own = samples.iter().step_by(system.sample_clocks());
                frame
                    .codes
                    .samples_mut()
                    .iter_mut()
                    .zip(own)
                    .for_each(|(to, &code)| *to = code as i16);
                file.write(&frame)
            }
            Self::Raw(file) => {
                let width = if carries == Carries::Serial { 1 } else { 2 };
                let bytes =
                    samples.iter().flat_map(|word| word.to_le_bytes().into_iter().take(width));
                Ok(file.write_all(&bytes.collect::<Vec<_>>())?)
            }
        }
    }
}
