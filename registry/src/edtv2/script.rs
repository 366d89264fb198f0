//! Benches written a line at a time.

use std::collections::BTreeMap;

use widecast_sim::{Bench, Stimulus};
use widecast_spec::ntsc::LINE_PIXELS;
use widecast_spec::raster::Standard::Lines525;

use crate::ports::pulled_sample;

pub(super) const BT601_SAMPLES: usize = Lines525.bt601().line_samples;
pub(super) const FIRST_COLUMN: usize = Lines525.first_picture_sample();

/// Inputs are zero, and outputs unchecked, wherever nothing is said of them.
pub(super) struct Script {
    /// Samples in a line of input, and of output.
    widths: [usize; 2],
    lines: usize,
    inputs: BTreeMap<String, Vec<i16>>,
    outputs: BTreeMap<String, Vec<Option<i16>>>,
}

impl Script {
    pub fn at_bt601() -> Self {
        Self::new([BT601_SAMPLES; 2])
    }

    pub fn at_4fsc() -> Self {
        Self::new([LINE_PIXELS; 2])
    }

    /// For a block that pulls 13.5 MHz samples and gives 4fsc ones.
    pub fn pulled() -> Self {
        Self::new([BT601_SAMPLES, LINE_PIXELS])
    }

    fn new(widths: [usize; 2]) -> Self {
        Self { widths, lines: 0, inputs: BTreeMap::new(), outputs: BTreeMap::new() }
    }

    /// Starts a line, with its position on `at`.
    pub fn line(&mut self, field: usize, line: usize) -> &mut Self {
        self.lines += 1;
        let samples: Vec<i16> = (0..self.widths[0] as i16).collect();
        self.hold("at_field", field as i16).hold("at_line", line as i16).give(
            "at_sample",
            0,
            &samples,
        )
    }

    /// Gives a port `values` from sample `first` of the line.
    pub fn give(&mut self, port: &str, first: usize, values: &[i16]) -> &mut Self {
        let column = self.inputs.entry(port.into()).or_default();
        column.resize((self.lines - 1) * self.widths[0] + first, 0);
        column.extend(values.iter().take(self.widths[0] - first));
        self
    }

    pub fn hold(&mut self, port: &str, value: impl Into<i16>) -> &mut Self {
        self.give(port, 0, &vec![value.into(); self.widths[0]])
    }

    /// Expects `values` at every `step`th sample from `first`.
    pub fn want_every(
        &mut self,
        step: usize,
        port: &str,
        first: usize,
        values: &[i16],
    ) -> &mut Self {
        let column = self.outputs.entry(port.into()).or_default();
        for (n, &value) in values.iter().enumerate() {
            column.resize((self.lines - 1) * self.widths[1] + first + step * n, None);
            column.push(Some(value));
        }
        self
    }

    pub fn want(&mut self, port: &str, first: usize, values: &[i16]) -> &mut Self {
        self.want_every(1, port, first, values)
    }

    pub fn want_position(&mut self, prefix: &str, field: usize, line: usize) -> &mut Self {
        let samples: Vec<i16> = (0..self.widths[1] as i16).collect();
        self.want(&format!("{prefix}_field"), 0, &vec![field as i16; samples.len()])
            .want(&format!("{prefix}_line"), 0, &vec![line as i16; samples.len()])
            .want(&format!("{prefix}_sample"), 0, &samples)
    }

    /// Adds a line to flush the block. Ports whose names start as in `early` have that latency.
    pub fn bench(mut self, name: &str, early: Option<(&str, usize)>) -> Bench {
        self.line(0, 0);
        let sample =
            |beat| if self.widths[0] == self.widths[1] { beat } else { pulled_sample(beat) };
        let stimulus = self.inputs.iter().fold(Stimulus::default(), |stimulus, (port, column)| {
            let value = |beat| column.get(sample(beat)).copied().unwrap_or(0);
            stimulus.input(port, (0..self.lines * self.widths[1]).map(value))
        });
        self.outputs.into_iter().fold(Bench::new(name, stimulus), |bench, (port, column)| {
            let bench = bench.expect_where(&port, column);
            match early.filter(|(prefix, _)| port.starts_with(prefix)) {
                Some((_, latency)) => bench.after(latency),
                None => bench,
            }
        })
    }
}
