//! The options of every command that writes a waveform.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;

#[derive(Args)]
pub struct Waveform {
    /// Traces the hardware into a VCD, or into FST if FILE ends in .fst. Save files for GTKWave and
    /// Surfer go beside it
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// The signals or scopes to trace, such as 'code,modulator.*' [default: all]
    #[arg(long, value_name = "GLOB", requires = "vcd", value_delimiter = ',')]
    pub vcd_signals: Vec<String>,
}

pub fn line_range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let lines = range(text).filter(|lines| *lines.start() > 0);
    lines.ok_or("give a line, or two in order such as 22-24; lines count from 1".into())
}

pub fn beat_range(text: &str) -> Result<RangeInclusive<usize>, String> {
    range(text).ok_or("give two beats in order, such as 0-999".into())
}

fn range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) =
        text.split_once("..").or_else(|| text.split_once(['-', ':'])).unwrap_or((text, text));
    let [first, last] = [first, last].map(|end| end.trim().parse::<u32>().ok());
    Some(first? as usize..=last? as usize).filter(|range| !range.is_empty())
}
