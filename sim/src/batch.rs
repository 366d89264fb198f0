//! The clocks of some beats, and what the model says of them.

use std::ops::Range;

use crate::trace::Clock;

/// A stretch of what the model says an output holds.
pub struct Reference<'a> {
    pub port: &'a str,
    /// The beat of the run at which the first value shows, latency included.
    pub from: usize,
    pub values: &'a [Option<i32>],
}

/// References, each with the column of its output.
pub(crate) struct Model<'a> {
    pub references: Vec<(usize, &'a Reference<'a>)>,
    pub columns: usize,
}

impl Model<'_> {
    /// Each output column that has a value at a beat, with that value.
    pub fn at(&self, beat: usize) -> impl Iterator<Item = (usize, i32)> {
        self.references.iter().filter_map(move |(column, r)| {
            Some((*column, (*r.values.get(beat.checked_sub(r.from)?)?)?))
        })
    }

    pub fn row(&self, beat: usize) -> Vec<Option<i32>> {
        let mut row = vec![None; self.columns];
        self.at(beat).for_each(|(column, value)| row[column] = Some(value));
        row
    }
}

#[derive(Default)]
pub(crate) struct Batch {
    /// Of its first beat: since the start, and since power-up.
    pub beat: usize,
    pub age: usize,
    pub input_columns: usize,
    pub output_columns: usize,
    pub inputs: Vec<i32>,
    pub outputs: Vec<i32>,
    /// The row of each beat's strobe. The idle rows before it belong to it too.
    pub strobes: Vec<usize>,
}

impl Batch {
    /// Which of its beats have these ages.
    pub fn aged(&self, ages: &Range<usize>) -> Range<usize> {
        let within = |age: usize| age.saturating_sub(self.age).min(self.strobes.len());
        within(ages.start)..within(ages.end)
    }

    /// The rows of some of its beats.
    pub fn rows(&self, beats: Range<usize>) -> Range<usize> {
        let first = |beat: usize| beat.checked_sub(1).map_or(0, |before| self.strobes[before] + 1);
        first(beats.start)..first(beats.end)
    }

    pub fn inputs(&self, rows: Range<usize>) -> &[i32] {
        &self.inputs[rows.start * self.input_columns..rows.end * self.input_columns]
    }

    pub fn outputs(&self, row: usize) -> &[i32] {
        &self.outputs[row * self.output_columns..][..self.output_columns]
    }

    pub fn clock<'a>(&'a self, row: usize, model: &'a [Option<i32>]) -> Clock<'a> {
        Clock {
            inputs: &self.inputs(row..row + 1)[1..],
            outputs: self.outputs(row),
            model,
            is_beat: self.strobes.binary_search(&row).is_ok(),
        }
    }
}
