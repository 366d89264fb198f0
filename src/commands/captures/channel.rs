//! `widecast channel`.

use anyhow::Result;
use widecast_capture::channel::{Faults, Impairments, MAX_ECHO_US, MAX_WANDER_US, Transport};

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
    /// Keep the subcarrier steady while the lines wander, as a video recorder does
    #[arg(long)]
    steady_subcarrier: bool,
    /// How far chrominance on white leads that on blanking
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, value_parser = number(-90.0..=90.0))]
    differential_phase: f64,
    /// A LaserDisc's pilot tone on the sync tips, peak to peak; a PAL disc has 600
    #[arg(long, value_name = "MV", default_value_t = 0.0, value_parser = number(0.0..=1000.0))]
    pilot: f64,
    /// Data pulses on the tips of line syncs, as in sound in sync
    #[arg(long, value_name = "MV", default_value_t = 0.0, value_parser = number(0.0..=1000.0))]
    sync_pulses: f64,
    /// Pulses on the back porches around each field sync, as in copy protection
    #[arg(long, value_name = "MV", default_value_t = 0.0, value_parser = number(-100.0..=1000.0))]
    porch_pulses: f64,
    /// Clip the signal this far below blanking
    #[arg(long, value_name = "MV", value_parser = number(0.0..=1000.0))]
    clip_sync: Option<f64>,
    /// The share of its depth that sync loses
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = number(0.0..=1.0))]
    crush_sync: f64,
    /// Move each field up or down by up to this much
    #[arg(long, value_name = "MV", default_value_t = 0.0, value_parser = number(0.0..=200.0))]
    level_steps: f64,
    /// White or black streaks of 1 to 31 microseconds in each frame
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=10_000))]
    dropouts: u32,
    /// Leave out these fields, which count from 0
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    lose_field: Vec<u64>,
    /// Play these fields twice
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    repeat_field: Vec<u64>,
    /// Put silence in the place of these fields
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    pad_field: Vec<u64>,
    /// Hold a field for so many more, up to 500, such as 8:12; may be repeated
    #[arg(long, value_name = "FIELD:FIELDS", value_parser = pause)]
    pause: Vec<(u64, u32)>,
    /// Play so many frames at 0.8 to 1.25 times their speed, such as 0:6:1.04; may be repeated
    #[arg(long, value_name = "FRAME:FRAMES:SPEED", value_parser = cue)]
    cue: Vec<(u64, u64, f64)>,
    /// Gain on the signal and its noise
    #[arg(long, default_value_t = 1.0, value_parser = number(-10.0..=10.0))]
    gain: f64,
    /// Offset after the gain, in millivolts
    #[arg(long, value_name = "MV", default_value_t = 0.0, value_parser = number(-1000.0..=1000.0))]
    offset: f64,
    /// Microseconds to leave out at the start
    #[arg(long, value_name = "US", default_value_t = 0.0, value_parser = number(0.0..=30_000.0))]
    skip: f64,
    /// The same seed gives the same noise, time-base error, steps and dropouts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

fn echo(text: &str) -> Result<(f64, f64), String> {
    let (delay, gain) = text.split_once(':').ok_or("give a delay and a gain, such as 1.5:0.2")?;
    Ok((number(-MAX_ECHO_US..=MAX_ECHO_US)(delay)?, number(-1.0..=1.0)(gain)?))
}

fn pause(text: &str) -> Result<(u64, u32), String> {
    let parts = text.split_once(':').and_then(|(a, b)| Some((a.parse().ok()?, b.parse().ok()?)));
    let parts = parts.filter(|(_, fields)| *fields <= 500);
    parts.ok_or_else(|| "give a field and a count of up to 500, such as 8:12".into())
}

fn cue(text: &str) -> Result<(u64, u64, f64), String> {
    let wrong = "give a frame, a count and a speed, such as 0:6:1.04";
    let [first, count, speed] = text.split(':').collect::<Vec<_>>()[..] else {
        return Err(wrong.into());
    };
    let whole = |text: &str| text.parse().map_err(|_| wrong);
    Ok((whole(first)?, whole(count)?, number(0.8..=1.25)(speed)?))
}

pub fn run(args: Args) -> Result<()> {
    let repeats = args.repeat_field.iter().map(|&field| (field, 1));
    let impairments = Impairments {
        faults: Faults {
            pilot_mv: args.pilot,
            sync_pulses_mv: args.sync_pulses,
            porch_pulses_mv: args.porch_pulses,
            crush: args.crush_sync,
            clip_mv: args.clip_sync,
            level_step_mv: args.level_steps,
            dropouts: args.dropouts,
        },
        transport: Transport {
            lost: args.lose_field,
            padded: args.pad_field,
            pauses: args.pause.into_iter().chain(repeats).collect(),
            cues: args.cue,
        },
        differential_phase_degrees: args.differential_phase,
        steady_subcarrier: args.steady_subcarrier,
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
