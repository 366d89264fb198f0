//! What a sidecar says beyond the layout of the samples: dropouts, sound and a disc's codes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::Value;

/// Each takes 12 bytes.
const MAX_DROPOUTS: usize = 1 << 26;

/// Samples of one row. Everything counts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Dropout {
    pub field: u32,
    pub row: u16,
    pub start: u16,
    pub end: u16,
}

#[derive(Clone, Debug, Default)]
pub struct Records {
    /// In order of field.
    pub(crate) dropouts: Vec<Dropout>,
    /// For each field.
    pub(crate) audio_samples: Vec<u32>,
    /// The LaserDisc codes on lines 17 and 18 of each field, or zero.
    pub(crate) disc_codes: Vec<[u32; 2]>,
    /// All of a `.tbc` sidecar but its fields.
    pub(crate) head: Value,
    /// The `.tbc` sidecar that counts.
    pub(crate) sidecar: Option<PathBuf>,
    /// The sample of a row at which 0H lies, roughly.
    pub(crate) zero_h: isize,
    pub(crate) sound: Option<PathBuf>,
}

impl Records {
    /// Where the sound would be.
    pub fn sound(&self) -> Option<&Path> {
        self.sound.as_deref()
    }

    /// Takes the next field's record. What is not a number in range is passed over.
    pub(crate) fn add(&mut self, record: &Value) -> Result<()> {
        let (field, number) = (self.audio_samples.len() as u32, |value: &Value| value.as_f64());
        let whole = |value: &Value| number(value).unwrap_or(0.0) as u32;
        self.audio_samples.push(whole(&record["audioSamples"]));
        self.disc_codes.push([1, 2].map(|line| whole(&record["vbi"]["vbiData"][line])));
        let [lines, starts, ends] =
            ["fieldLine", "startx", "endx"].map(|key| &record["dropOuts"][key]);
        let dropout = |n: usize| {
            let [line, start, end] =
                [lines, starts, ends].map(|list| Some(number(&list[n])? as u16));
            Some(Dropout { field, row: line?.checked_sub(1)?, start: start?, end: end? })
        };
        let mut listed: Vec<_> =
            (0..lines.as_array().map_or(0, Vec::len)).filter_map(dropout).collect();
        listed.sort_unstable();
        listed.dedup();
        listed.into_iter().try_for_each(|dropout| self.add_dropout(dropout))
    }

    pub(crate) fn add_dropout(&mut self, dropout: Dropout) -> Result<()> {
        ensure!(self.dropouts.len() < MAX_DROPOUTS, "it lists over {MAX_DROPOUTS} dropouts");
        self.dropouts.push(dropout);
        Ok(())
    }

    pub(crate) fn dropouts_in(&self, fields: Range<usize>) -> &[Dropout] {
        let [from, to] = [fields.start, fields.end]
            .map(|field| self.dropouts.partition_point(|dropout| (dropout.field as usize) < field));
        &self.dropouts[from..to]
    }
}
