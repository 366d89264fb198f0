//! `board`: control and status of a composite design, over its UART.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, Subcommand};
use widecast::Input;
use widecast::board::{
    Connection, Loop, MOST_CAPTURED_FRAMES, Reading, Verified, Verify, assignments, capture_file,
};

use super::output::{remark, say};
use super::progress;
use super::tables;

#[derive(Args)]
pub struct Board {
    /// The board's serial port [default: the board file's, /dev/ttyUSB0 for a ULX3S]
    #[arg(long, global = true, value_name = "DEVICE")]
    port: Option<PathBuf>,
    /// A board's name or TOML file, which gives the port and baud rate
    #[arg(long, global = true, default_value = "ulx3s-45f")]
    board: String,
    /// How long to wait for each answer
    #[arg(long, global = true, value_name = "SECONDS", default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..=3600))]
    timeout: u64,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Changes settings, such as `mode=film` or `helpers=vt,hh`
    Set {
        #[arg(required = true, value_name = "NAME=VALUE")]
        settings: Vec<String>,
    },
    /// Prints every setting and status register
    Status {
        /// Prints one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Uploads a still, and shows it
    Show {
        /// A picture, a video's first frame, or `pattern:NAME`
        picture: PathBuf,
    },
    /// Compares the checksums of whole frames that the board sends with the model's
    Verify(Checks),
    /// Takes a receiver's ADC samples through its SDRAM into a file, as 10-bit codes at 27 MHz
    Capture {
        /// A .u16 file, or - for standard output
        #[arg(short, long)]
        output: PathBuf,
        /// The whole frames that it is to hold
        #[arg(long, value_name = "N", default_value_t = MOST_CAPTURED_FRAMES as u64, value_parser = clap::value_parser!(u64).range(1..=MOST_CAPTURED_FRAMES as u64))]
        frames: u64,
    },
    /// Loops the first four frames of a signal out of a receiver's DAC, until `board stop`
    Play {
        #[command(flatten)]
        signal: super::captures::Input,
    },
    /// Ends `board play`, so that the board receives again
    Stop,
}

#[derive(Args)]
struct Checks {
    /// Fails unless this design is loaded [default: whichever is]
    design: Option<String>,
    /// Frames to compare, which go round the colour sequence
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    frames: u64,
    /// Uploads this to a live design and checks it, in the place of the pattern
    #[arg(long, value_name = "PICTURE")]
    still: Option<PathBuf>,
    /// The tables that the bitstream was built with, if they are not ours
    #[arg(long, value_name = "FILE")]
    coefficients: Option<PathBuf>,
}

impl Checks {
    fn run(&self, board: &str, connect: impl FnOnce() -> Result<Connection>) -> Result<()> {
        let job = Verify {
            design: self.design.clone(),
            frames: self.frames,
            still: self.still.as_ref().map(Input::file),
            coefficients: tables::read(self.coefficients.as_deref())?,
            monitor: progress::monitor(progress::NAMED_WARNING),
        };
        job.check(board)?;
        let Verified { design, frames, faults } = job.run(&connect()?)?.value;
        for (frame, checksum) in &frames {
            say(format!("frame {frame:3}  {checksum:#09x}"))?;
        }
        if let Some(faults) = faults {
            remark(format!(
                "{}since power-up the board has had faults: {faults}",
                progress::NAMED_WARNING
            ));
        }
        say(format!("{design} is bit-true: {0} of {0} checksums are the model's", frames.len()))
    }
}

impl Board {
    pub fn run(&self) -> Result<()> {
        let connect = || {
            Connection::open(self.port.as_deref(), &self.board, Duration::from_secs(self.timeout))
        };
        match &self.action {
            Action::Set { settings } => {
                // Mistakes in the command are found before the board is touched.
                let (writes, board) = (assignments(settings)?, connect()?);
                writes.into_iter().try_for_each(|(address, value)| board.set(address, value))
            }
            Action::Verify(checks) => checks.run(&self.board, connect),
            Action::Status { json: false } => {
                connect()?.status()?.into_iter().try_for_each(|reading| {
                    let Reading { name, text, .. } = reading;
                    say(format!("{name:11} {text}"))
                })
            }
            Action::Status { json: true } => {
                let entries = connect()?.status()?.into_iter().map(|r| (r.name.into(), r.json));
                let object: serde_json::Map<_, _> = entries.collect();
                say(serde_json::to_string_pretty(&object)?)
            }
            Action::Show { picture } => {
                let monitor = progress::monitor(progress::NAMED_WARNING);
                connect()?.show(Input::file(picture), &monitor, rows_bar("uploading")).map(drop)
            }
            Action::Capture { output, frames } => {
                let file = capture_file(output)?;
                connect()?.capture(*frames as usize, file, rows_bar("downloading"))
            }
            Action::Play { signal } => {
                let frames = Loop::read(
                    &signal.clone().recording(),
                    &progress::monitor(progress::NAMED_WARNING),
                )?;
                connect()?.play(&frames.value, rows_bar("uploading"))
            }
            Action::Stop => connect()?.stop(),
        }
    }
}

/// Shows the rows that have crossed, out of how many.
fn rows_bar(message: &'static str) -> impl FnMut(u64, u64) {
    let mut bar = None;
    move |done, rows| {
        bar.get_or_insert_with(|| progress::steps(rows).with_message(message)).set_position(done);
    }
}
