//! Benches written a step at a time. A step is a line of video, a message or a single clock.

use crate::bench::{Bench, Sample, Stimulus};

#[derive(Default)]
struct Columns<T> {
    all: Vec<(String, Vec<T>)>,
    last_used: usize,
}

impl<T> Columns<T> {
    /// Each step names its ports in much the same order, so the search starts after the last one.
    fn of(&mut self, port: &str) -> &mut Vec<T> {
        let count = self.all.len();
        let mut order = (self.last_used + 1..count).chain(0..count);
        self.last_used = order.find(|&n| self.all[n].0 == port).unwrap_or(count);
        if self.last_used == count {
            self.all.push((port.into(), Vec::new()));
        }
        &mut self.all[self.last_used].1
    }
}

/// Inputs are zero, and outputs unchecked, wherever nothing is said of them.
#[derive(Default)]
pub struct Script {
    step_samples: usize,
    step_beats: usize,
    steps: usize,
    inputs: Columns<i32>,
    outputs: Columns<Option<i32>>,
}

impl Script {
    pub fn new(step_beats: usize) -> Self {
        Self::pulled(step_beats, step_beats)
    }

    /// For a block that pulls fewer samples of input than it takes beats. They are spread evenly.
    pub fn pulled(step_samples: usize, step_beats: usize) -> Self {
        Self { step_samples, step_beats, ..Self::default() }
    }

    /// Starts a step.
    pub fn step(&mut self) -> &mut Self {
        self.steps += 1;
        self
    }

    /// Starts a step that is a line, with its position on `at`.
    pub fn line(&mut self, field: usize, line: usize) -> &mut Self {
        let samples = Vec::from_iter(0..self.step_samples);
        self.step().hold("at_field", field).hold("at_line", line).give("at_sample", 0, &samples)
    }

    /// Gives an input `values` from sample `first`, as far as the step goes.
    pub fn give(&mut self, port: &str, first: usize, values: &[impl Sample]) -> &mut Self {
        let column = self.inputs.of(port);
        column.resize((self.steps - 1) * self.step_samples + first, 0);
        column.extend(values.iter().take(self.step_samples - first).map(Sample::bits));
        self
    }

    /// Gives an input one value all through the step.
    pub fn hold(&mut self, port: &str, value: impl Sample) -> &mut Self {
        let column = self.inputs.of(port);
        column.resize((self.steps - 1) * self.step_samples, 0);
        column.resize(self.steps * self.step_samples, value.bits());
        self
    }

    /// Expects `values` from beat `first`.
    pub fn want(&mut self, port: &str, first: usize, values: &[impl Sample]) -> &mut Self {
        self.want_every(1, port, first, values)
    }

    /// Expects `values` at beats that are `apart`, from `first`.
    pub fn want_every(
        &mut self,
        apart: usize,
        port: &str,
        first: usize,
        values: &[impl Sample],
    ) -> &mut Self {
        let (column, start) = (self.outputs.of(port), (self.steps - 1) * self.step_beats + first);
        column.resize(column.len().max(start + apart * values.len()), None);
        for (n, value) in values.iter().enumerate() {
            column[start + apart * n] = Some(value.bits());
        }
        self
    }

    /// Expects one value all through the step.
    pub fn shows(&mut self, port: &str, value: impl Sample) -> &mut Self {
        self.may_show(port, Some(value))
    }

    /// The same, unless there is no value.
    pub fn may_show(&mut self, port: &str, value: Option<impl Sample>) -> &mut Self {
        let column = self.outputs.of(port);
        column.resize((self.steps - 1) * self.step_beats, None);
        column.resize(self.steps * self.step_beats, value.map(Sample::bits));
        self
    }

    /// Expects a line's position on `PREFIX_field`, `PREFIX_line` and `PREFIX_sample`.
    pub fn want_position(&mut self, prefix: &str, field: usize, line: usize) -> &mut Self {
        let samples = Vec::from_iter(0..self.step_beats);
        self.shows(&format!("{prefix}_field"), field).shows(&format!("{prefix}_line"), line);
        self.want(&format!("{prefix}_sample"), 0, &samples)
    }

    /// Takes all that has been written.
    pub fn bench(&mut self, name: &str) -> Bench {
        let Self { step_samples, step_beats, steps, inputs, outputs } = std::mem::take(self);
        let beats = steps * step_beats;
        let input = |stimulus: Stimulus, (port, column): (String, Vec<i32>)| {
            let value = |beat| column.get(beat * step_samples / step_beats).copied().unwrap_or(0);
            stimulus.input(&port, (0..beats).map(value))
        };
        let bench = Bench::new(name, inputs.all.into_iter().fold(Stimulus::idle(beats), input));
        outputs.all.into_iter().fold(bench, |bench, (port, all)| bench.expect_where(&port, all))
    }
}
