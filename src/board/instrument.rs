//! A receiver as an instrument: its ADC to a file, and a file to its DAC.

use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use widecast_capture::ChromaGain;
use widecast_capture::channel::{Channel, Impairments};
use widecast_host::output::Output;
use widecast_spec::control::{
    self, JOB_CAPTURE, JOB_LOAD, JOB_PLAY, JOB_RECEIVE, JOB_SEND, MOST_ROWS, ROW_SAMPLES, SELECT,
    UPPER_HALF,
};
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::receiver::ADC_HZ;

use super::Connection;
use crate::format::Format;
use crate::monitor::{Monitor, Outcome, WarningKind};
use crate::recording::Recording;

/// A capture has one frame more than is asked for, and a margin, since it may start anywhere.
const FRAME_ROWS: usize = 2 * Lines625.bt601().frame_samples() / ROW_SAMPLES;
const MARGIN_ROWS: usize = 100;
pub const MOST_CAPTURED_FRAMES: usize = (MOST_ROWS - MARGIN_ROWS) / FRAME_ROWS - 1;
/// The colour sequence of every system that has one fits this many frames a whole number of times.
const LOOP_FRAMES: usize = 4;
/// Rows between questions, which keep us from running far ahead of a board that has gone.
const ROWS_A_QUESTION: usize = 16;

/// Four frames of a signal, in the DAC's codes at 27 MHz.
pub struct Loop(Vec<u16>);

impl Loop {
    /// The frames are locked to, and brought to nominal levels.
    pub fn read(signal: &Recording, monitor: &Monitor) -> Result<Outcome<Self>> {
        monitor.watch(|reporter| {
            let capture = signal.capture(reporter)?;
            let (name, system) =
                (capture.description().name.clone(), capture.description().system());
            let frames = capture
                .take(LOOP_FRAMES + 1)
                .map(|frame| Ok(frame?.signal(ChromaGain::AsRecorded).0));
            let mut frames = frames.collect::<Result<Vec<_>>>()?;
            if frames.len() > LOOP_FRAMES {
                let message =
                    format!("{name}: only its first {LOOP_FRAMES} frames fit the board's memory");
                reporter.warn(WarningKind::Length, message);
            } else if frames.len() % system.colour_frames != 0 || !system.subcarrier_is_tied() {
                let message = format!(
                    "{name}: it is no whole colour sequence, so its subcarrier jumps as it loops"
                );
                reporter.warn(WarningKind::Length, message);
            }
            frames.truncate(LOOP_FRAMES);
            // The last frame goes first too, and the first last, so that the ends join.
            let order = (LOOP_FRAMES - 1..=2 * LOOP_FRAMES)
                .map(|n| &frames[n % LOOP_FRAMES % frames.len()]);
            let mut channel = Channel::of(
                &system,
                Impairments { rate_hz: Some(ADC_HZ), ..Impairments::default() },
            );
            let millivolts: Vec<f32> = order.flat_map(|frame| channel.push(frame)).collect();
            let (levels, frame_codes) =
                (system.levels, 2 * system.standard().bt601().frame_samples());
            let code = |&mv: &f32| {
                (f64::from(mv) * levels.codes_per_mv() + f64::from(levels.blanking))
                    .round()
                    .clamp(0.0, 1023.0) as u16
            };
            Ok(Self(
                millivolts[frame_codes..][..LOOP_FRAMES * frame_codes].iter().map(code).collect(),
            ))
        })
    }
}

/// The file for a capture, so that a bad name is found before the board is touched.
pub fn capture_file(path: &Path) -> Result<Output> {
    ensure!(
        Format::of_path(path) == Some(Format::U16) || path == Path::new("-"),
        "{}: a capture is 10-bit codes at 27 MHz, so end the name in .u16",
        path.display()
    );
    Output::create_binary(path)
}

impl Connection {
    /// Takes enough of the ADC's samples to hold so many whole frames. `progress` hears the rows that
    /// have come, and how many there are. The board then receives again.
    pub fn capture(
        &self,
        frames: usize,
        mut file: Output,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<()> {
        let rows = (frames + 1) * FRAME_ROWS + MARGIN_ROWS;
        self.start(JOB_CAPTURE, rows)?;
        let started = Instant::now();
        while self.get(control::JOB_DONE)? == 0 {
            ensure!(
                started.elapsed() < self.timeout + Duration::from_secs(1),
                "{} does not finish its capture",
                self.name
            );
        }
        self.send(&[SELECT | control::JOB as u8, JOB_SEND])?;
        let mut bytes = [0; 2 * ROW_SAMPLES];
        let fetched = (1..=rows as u64).try_for_each(|row| {
            self.port
                .read_exact(&mut bytes)
                .with_context(|| format!("{} stopped sending its capture", self.name))?;
            for pair in bytes.as_chunks_mut().0 {
                let [lower, upper] = [pair[0], pair[1] ^ UPPER_HALF].map(u16::from);
                ensure!(
                    lower | upper < 32,
                    "{} has lost a byte of the capture; try a lower uart_baud",
                    self.name
                );
                *pair = (upper << 5 | lower).to_le_bytes();
            }
            progress(row, rows as u64);
            Ok(file.write_all(&bytes)?)
        });
        let stopped = self.stop();
        fetched.and(stopped)?;
        file.commit()
    }

    /// Uploads a loop, and leaves it playing.
    pub fn play(&self, Loop(codes): &Loop, mut progress: impl FnMut(u64, u64)) -> Result<()> {
        let rows = codes.len() / ROW_SAMPLES;
        self.start(JOB_LOAD, rows)?;
        for (row, codes) in (1..).zip(codes.chunks(ROW_SAMPLES)) {
            let halves =
                codes.iter().flat_map(|code| [(code & 31) as u8, (code >> 5) as u8 | UPPER_HALF]);
            self.send(&Vec::from_iter(
                [SELECT | control::SAMPLES as u8].into_iter().chain(halves),
            ))?;
            if row % ROWS_A_QUESTION == 0 {
                self.get(control::SYSTEM)?;
            }
            progress(row as u64, rows as u64);
        }
        ensure!(
            self.get(control::JOB)? == JOB_LOAD && self.get(control::JOB_DONE)? == 1,
            "{} lost some of the upload, or restarted; send the signal again",
            self.name
        );
        self.set(control::JOB, JOB_PLAY)
    }

    /// Ends any job, and lets the board receive.
    pub fn stop(&self) -> Result<()> {
        self.send(&[SELECT | control::JOB as u8, JOB_RECEIVE])
    }

    fn start(&self, job: u8, rows: usize) -> Result<()> {
        ensure!(self.is_receiver()?, "{} has an encoder design; this needs a receiver", self.name);
        let last = rows - 1;
        self.send(&[SELECT | control::LAST_ROW_LOW as u8, last as u8 & 0x7f])?;
        self.send(&[SELECT | control::LAST_ROW_HIGH as u8, (last >> 7) as u8])?;
        self.set(control::JOB, job)
    }
}
