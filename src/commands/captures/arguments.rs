//! The arguments that these commands share.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use widecast::{Format, Recording};

use crate::commands::choices::one_of;

/// A parser for a number in a range. It may be written as `13500000`, `13.5e6` or `13.5M`.
pub fn number(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let text = text.trim().trim_end_matches("Hz").replace('M', "e6").replace('k', "e3");
        let value = text.parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
    }
}

/// The signal that a command reads.
#[derive(Clone, clap::Args)]
pub struct Input {
    /// A composite signal (.s16, .u16, .s8, .u8, .wav, .flac, .tbc, .tbcy, .cvbs, .cvbsy), a studio link (.656, .sdi), or - for standard input
    #[arg(value_name = "INPUT")]
    path: PathBuf,
    /// What the input holds, if its name does not say
    #[arg(long, value_parser = one_of(Format::ALL.iter().copied(), Format::name))]
    format: Option<Format>,
    /// The input's sample rate [default: found from the sync pulses]
    #[arg(long, value_name = "HZ", value_parser = number(Recording::RATES_HZ))]
    rate: Option<f64>,
    /// Leave the dropouts that a sidecar lists as they are [default: conceal them]
    #[arg(long, alias = "no-dropout-correct")]
    keep_dropouts: bool,
}

impl Input {
    pub fn recording(self) -> Recording {
        let mut recording = Recording::from(self.path);
        recording.format = self.format;
        recording.rate_hz = self.rate;
        recording.keep_dropouts = self.keep_dropouts;
        recording
    }
}

/// Which frames to take.
#[derive(clap::Args)]
pub struct Span {
    /// The first frame to write, counting whole frames from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub start: u64,
    /// How many frames to write [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub frames: Option<u64>,
}
