//! `widecast channel`.

use anyhow::Result;
use widecast_capture::channel::{Impairments, MAX_ECHO_US, MAX_WANDER_US};

use super::arguments::number;
use super::convert::Transfer;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    transfer: Transfer,
    /// White noise on the whole signal: 700 mV over its rms, in decibels
    #[arg(long, value_name = "DB", value_parser = number(-20.0..=120.0))]
    snr: Option<f64>,
    /// Where a linear-phase low-pass filter is 6 dB down
    #[arg(long, value_name = "HZ", value_parser = number(0.5e6..=10e6))]
    bandwidth: Option<f64>,
    /// An echo's delay in microseconds and its gain, such as 1.5:0.2; may be repeated
    #[arg(long, value_name = "US:GAIN", value_parser = echo, allow_hyphen_values = true)]
    echo: Vec<(f64, f64)>,
    /// Peak time-base error, in microseconds
    #[arg(long, value_name = "US", default_value_t = 0.0, value_parser = number(0.0..=MAX_WANDER_US))]
    wander: f64,
    /// Main frequency of the time-base error
    #[arg(long, value_name = "HZ", default_value_t = 25.0, value_parser = number(0.0..=200.0))]
    wander_rate: f64,
    /// Gain on the signal and its noise
    #[arg(long, default_value_t = 1.0, value_parser = number(-10.0..=10.0))]
    gain: f64,
    /// Offset after the gain, in millivolts
    #[arg(long, value_name = "MV", default_value_t = 0.0, value_parser = number(-1000.0..=1000.0))]
    offset: f64,
    /// Microseconds to leave out at the start
    #[arg(long, value_name = "US", default_value_t = 0.0, value_parser = number(0.0..=30_000.0))]
    skip: f64,
    /// The same seed gives the same noise and time-base error
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

fn echo(text: &str) -> Result<(f64, f64), String> {
    let (delay, gain) = text.split_once(':').ok_or("give a delay and a gain, such as 1.5:0.2")?;
    Ok((number(-MAX_ECHO_US..=MAX_ECHO_US)(delay)?, number(-1.0..=1.0)(gain)?))
}

pub fn run(args: Args) -> Result<()> {
    let impairments = Impairments {
        bandwidth_hz: args.bandwidth,
        echoes: args.echo,
        wander_us: args.wander,
        wander_hz: args.wander_rate,
        snr_db: args.snr,
        rate_hz: None,
        gain: args.gain,
        offset_mv: args.offset,
        skip_us: args.skip,
        seed: args.seed,
    };
    args.transfer.job().impair(impairments).map(drop)
}
