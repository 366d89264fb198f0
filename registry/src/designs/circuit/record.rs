//! Reads what the simulated board prints.

use std::io::{BufRead, BufReader};
use std::process::ChildStdout;

use anyhow::{Result, bail, ensure};
use widecast_rtl_memory::VIOLATIONS;

/// As in `board.v`.
const TIMED_SAMPLES: f64 = (1 << 14) as f64;

/// The samples on a running board's output pins.
pub struct Record {
    lines: BufReader<ChildStdout>,
    /// The rate at which they come, once enough have been taken.
    pub hz: Option<f64>,
    /// The bytes of each I2C write so far, from its address byte on.
    pub i2c: Vec<Vec<u8>>,
}

impl Record {
    pub(super) fn new(output: ChildStdout) -> Self {
        Self { lines: BufReader::new(output), hz: None, i2c: Vec::new() }
    }

    /// The next samples. It fails if the design breaks a rule of the board's.
    pub fn take(&mut self, count: usize) -> Result<Vec<u16>> {
        let (mut samples, mut line) = (Vec::with_capacity(count), String::new());
        while samples.len() < count {
            line.clear();
            ensure!(self.lines.read_line(&mut line)? > 0, "the simulation ended early");
            match u16::from_str_radix(line.trim_end(), 16) {
                Ok(sample) => samples.push(sample),
                Err(_) => self.hear(line.trim_end())?,
            }
        }
        Ok(samples)
    }

    fn hear(&mut self, line: &str) -> Result<()> {
        let (word, rest) = line.split_once(' ').unwrap_or_default();
        match (word, u64::from_str_radix(rest, 16)) {
            ("timed", Ok(femtoseconds)) => {
                self.hz = Some(TIMED_SAMPLES * 1e15 / femtoseconds as f64)
            }
            ("i2c-start", _) => self.i2c.push(Vec::new()),
            ("i2c-byte", Ok(byte)) if let Some(write) = self.i2c.last_mut() => {
                write.push(byte as u8)
            }
            ("sdram", Ok(rules)) => {
                bail!(
                    "the SDRAM's rules are broken: {}",
                    VIOLATIONS[rules.trailing_zeros() as usize]
                )
            }
            ("fault", _) => bail!("on the simulated board, {rest}"),
            _ => bail!("the simulation stopped: {line}"),
        }
        Ok(())
    }
}
