//! `board`: control and status of a live design, over its UART.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, Subcommand};
use widecast::Input;
use widecast::board::{Connection, Reading, assignments};

use super::output::say;
use super::progress;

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
}

impl Board {
    pub fn run(&self) -> Result<()> {
        // Mistakes in the command are found before the board is touched.
        let writes = match &self.action {
            Action::Set { settings } => assignments(settings)?,
            _ => Vec::new(),
        };
        let board =
            Connection::open(self.port.as_deref(), &self.board, Duration::from_secs(self.timeout))?;
        match &self.action {
            Action::Set { .. } => {
                writes.into_iter().try_for_each(|(address, value)| board.set(address, value))
            }
            Action::Status { json: false } => board.status().try_for_each(|reading| {
                let Reading { name, text, .. } = reading?;
                say(format!("{name:11} {text}"))
            }),
            Action::Status { json: true } => {
                let entries =
                    board.status().map(|reading| reading.map(|r| (r.name.into(), r.json)));
                let object: serde_json::Map<_, _> = entries.collect::<Result<_>>()?;
                say(serde_json::to_string_pretty(&object)?)
            }
            Action::Show { picture } => {
                let (monitor, mut bar) = (progress::monitor(progress::NAMED_WARNING), None);
                let progress = |sent, rows| {
                    let start = || progress::steps(rows).with_message("uploading");
                    bar.get_or_insert_with(start).set_position(sent);
                };
                board.show(Input::file(picture), &monitor, progress).map(drop)
            }
        }
    }
}
