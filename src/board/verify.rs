//! Holds the checksums of a board's frames against the model's.

use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use widecast_flow::board::Board;
use widecast_model::pattern::draw;
use widecast_registry::designs::{self, Model};
use widecast_spec::control::{self, SETTINGS};
use widecast_spec::palplus::{Coefficients, SETTLING_FRAMES};
use widecast_spec::pattern::Pattern;
use widecast_spec::picture::Picture;
use widecast_spec::system::{Enhancement, System};

use super::Connection;
use crate::input::Input;
use crate::monitor::{Event, Monitor, Outcome, Reporter};

/// How long to wait for a frame that is next in the colour sequence, before any new one will do.
const PATIENCE_FRAMES: u64 = 16;

pub struct Verify {
    /// The design that must be loaded, if it matters.
    pub design: Option<String>,
    pub frames: u64,
    /// For a live design to send from its frame store, in the place of its pattern.
    pub still: Option<Input>,
    pub coefficients: Option<Coefficients>,
    pub monitor: Monitor,
}

pub struct Verified {
    pub design: String,
    /// The number and checksum of each frame, all as the model has them.
    pub frames: Vec<(u8, u32)>,
    /// What the `faults` register names, if anything.
    pub faults: Option<String>,
}

impl Verify {
    /// Finds mistakes that need no board. `board` is a name or a TOML file.
    pub fn check(&self, board: &str) -> Result<()> {
        let Some(name) = &self.design else { return Ok(()) };
        let board = Board::find(board)?;
        let equipment = designs::find(name)?.equipment(&board);
        let equipment = equipment.with_context(|| format!("{name} is not for {}", board.name))?;
        let equipment = equipment.with_context(|| {
            format!("{name} has no UART that gives checksums; only the encoders can be verified")
        })?;
        ensure!(
            equipment.uart_half_clocks.is_some(),
            "{name} has no UART on {}: it needs uart_rx, uart_tx and a uart_baud that it can make within 2%",
            board.name
        );
        Ok(())
    }

    /// It fails at the first frame that differs.
    pub fn run(mut self, board: &Connection) -> Result<Outcome<Verified>> {
        self.monitor.clone().watch(|reporter| {
            let (port, system) = (&board.name, board.system()?);
            let kind = board.read(control::DESIGN)?.text;
            ensure!(
                kind != "older",
                "{port} has an older bitstream of {}-live, which has no checksums; load one from this version",
                system.name
            );
            ensure!(kind != "receiver", "{port} has a receiver, and only the encoders keep checksums");
            let design = format!("{}-{kind}", system.name);
            if let Some(wanted) = self.design.as_ref().filter(|&wanted| *wanted != design) {
                bail!("{port} has the design {design}, not {wanted}");
            }

            let frames = if let Some(input) = self.still.take() {
                reporter.tell(Event::Working("uploading"));
                let still = board.upload(input, reporter, |_, _| {})?;
                self.compare(board, system, Some(&still), reporter)
            } else if kind == "live" {
                let source = board.get(control::SOURCE)?;
                board.set(control::SOURCE, control::SOURCE_PATTERN)?;
                let frames = self.compare(board, system, None, reporter);
                let restored = board.set(control::SOURCE, source);
                frames.and_then(|frames| restored.map(|()| frames))
            } else {
                self.compare(board, system, None, reporter)
            };
            let frames = frames.with_context(|| format!("{design} on {port}"))?;
            Ok(Verified { design, frames, faults: faults(board)? })
        })
    }

    fn compare(
        &self,
        board: &Connection,
        system: System,
        still: Option<&Picture>,
        reporter: &Reporter,
    ) -> Result<Vec<(u8, u32)>> {
        let coefficients = self.coefficients.clone().unwrap_or_default();
        let model = Model { system, coefficients: &coefficients, settings: settings(board)? };
        let pattern = Pattern::ALL[usize::from(model.settings[control::PATTERN])];
        let picture =
            |index| still.cloned().unwrap_or_else(|| draw(pattern, system.standard(), index));

        reporter.tell(Event::Counting("verifying", Some(self.frames)));
        let (mut counter, mut matched) = (Counter::join(board)?, Vec::new());
        loop {
            let (frame, sent) = (counter.frame, checksum(board)?);
            let expected = model.checksum(frame, picture)?;
            if sent == expected {
                matched.push((frame, sent));
                reporter.tell(Event::Frame);
            } else if counter.passed >= settling_frames(system) {
                ensure!(settings(board)? == model.settings, "a setting was changed; try again");
                let cause = faults(board)?.map_or_else(
                    || {
                        "unless the bitstream is of another version or other --coefficients, the board is not bit-true"
                            .into()
                    },
                    |faults| format!("the board reports these faults: {faults}"),
                );
                bail!(
                    "frame {frame} has the checksum {sent:#09x}, and the model's is {expected:#09x} ({} matched before it); {cause}",
                    matched.len()
                );
            }
            if matched.len() as u64 >= self.frames {
                return Ok(matched);
            }
            let place = |frame: u8| system.colour_frame(frame.into());
            let next = matched.last().map(|&(last, _)| place(last + 1));
            counter.wait_for(|frame| next.is_none_or(|next| place(frame) == next))?;
        }
    }
}

/// Frames from when we join until one must be right. Power-up, or a setting that has just changed,
/// still shows in those before it.
fn settling_frames(system: System) -> u64 {
    match system.enhancement {
        Enhancement::None => 4,
        Enhancement::Palplus => 8 + SETTLING_FRAMES,
        _ => 8,
    }
}

fn settings(board: &Connection) -> Result<[u8; SETTINGS]> {
    let mut settings = [0; SETTINGS];
    for (address, value) in settings.iter_mut().enumerate() {
        *value = board.get(address)?;
    }
    Ok(settings)
}

fn faults(board: &Connection) -> Result<Option<String>> {
    Ok(Some(board.read(control::FAULTS)?.text).filter(|text| text != "none"))
}

/// That of the frame whose number was read last.
fn checksum(board: &Connection) -> Result<u32> {
    let mut parts = (control::CHECKSUM_0..=control::CHECKSUM_3).rev();
    parts.try_fold(0, |bits, address| Ok(bits << 7 | u32::from(board.get(address)?)))
}

/// Follows the `frame` register.
struct Counter<'a> {
    board: &'a Connection,
    frame: u8,
    /// Frames since we joined.
    passed: u64,
}

impl<'a> Counter<'a> {
    fn join(board: &'a Connection) -> Result<Self> {
        Ok(Self { board, frame: board.get(control::FRAME)?, passed: 0 })
    }

    /// Moves on to a later frame, which is one that is `wanted` if such a one comes soon.
    fn wait_for(&mut self, wanted: impl Fn(u8) -> bool) -> Result<()> {
        let (start, mut moved) = (self.passed, Instant::now());
        loop {
            let frame = self.board.get(control::FRAME)?;
            if frame == self.frame {
                ensure!(moved.elapsed() < self.board.timeout, "it answers, but sends no frames");
                continue;
            }
            self.passed += u64::from(frame.wrapping_sub(self.frame) & 0x7f);
            (self.frame, moved) = (frame, Instant::now());
            if wanted(frame) || self.passed - start >= PATIENCE_FRAMES {
                return Ok(());
            }
        }
    }
}
