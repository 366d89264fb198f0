//! `widecast convert`.

use std::path::PathBuf;

use anyhow::Result;
use widecast::{Format, Recording, convert};
use widecast_capture::tbc::Sampling;

use super::arguments::{Input, Span, number};
use crate::commands::choices::one_of;
use crate::commands::progress;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    transfer: Transfer,
    /// Sample a PAL .tbc on the subcarrier, and not on the lines as ld-decode does
    #[arg(long)]
    subcarrier_locked: bool,
}

/// From one signal file to another.
#[derive(clap::Args)]
pub(super) struct Transfer {
    #[command(flatten)]
    input: Input,
    /// A composite signal: .s16, .u16, .s8, .u8 or, from convert, .tbc or .cvbs; or - for standard output
    #[arg(short, long)]
    output: PathBuf,
    /// What to write, if the output's name does not say
    #[arg(long, value_name = "FORMAT", value_parser = one_of([Format::S16, Format::U16, Format::S8, Format::U8, Format::Tbc, Format::Cvbs], Format::name))]
    output_format: Option<Format>,
    /// The sample rate of a raw output [default: 13.5 MHz at 625 lines, 4fsc at 525]
    #[arg(long, value_name = "HZ", value_parser = number(Recording::RATES_HZ))]
    output_rate: Option<f64>,
    #[command(flatten)]
    span: Span,
}

pub fn run(args: Args) -> Result<()> {
    let sampling =
        if args.subcarrier_locked { Sampling::SubcarrierLocked } else { Sampling::LineLocked };
    args.transfer.job().convert(sampling).map(drop)
}

impl Transfer {
    pub fn job(self) -> convert::Transfer {
        convert::Transfer {
            input: self.input.recording(),
            output: self.output,
            output_format: self.output_format,
            output_rate_hz: self.output_rate,
            start: self.span.start,
            frames: self.span.frames,
            monitor: progress::monitor(progress::WARNING),
        }
    }
}
