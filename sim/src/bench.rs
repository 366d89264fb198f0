//! What goes into a block, and what its model says must come out.

use std::ops::Range;

use widecast_spec::raster::Sequence;

/// A value on a port.
pub trait Sample: Copy {
    /// Its low 32 bits.
    fn bits(self) -> i32;
}

macro_rules! samples {
    ($($type:ty),+) => {$(
        impl Sample for $type {
            fn bits(self) -> i32 {
                self as i32
            }
        }
    )+};
}

samples!(bool, u8, i16, u16, i32, u32, i64, u64, usize);

impl<T: Sample> Sample for &T {
    fn bits(self) -> i32 {
        (*self).bits()
    }
}

/// The three columns of a position, for beats counted from the start of the colour sequence.
fn position_columns(
    prefix: &str,
    raster: Sequence,
    beats: impl Iterator<Item = usize>,
) -> [(String, Vec<i32>); 3] {
    let mut columns =
        ["field", "line", "sample"].map(|part| (format!("{prefix}_{part}"), Vec::new()));
    for at in beats.map(|beat| raster.position(beat)) {
        for ((_, column), value) in columns.iter_mut().zip([at.field, at.line, at.sample]) {
            column.push(value.bits());
        }
    }
    columns
}

/// A value for every input at every beat. A column that ends early holds its last value.
#[derive(Clone, Default)]
pub struct Stimulus {
    pub(crate) columns: Vec<(String, Vec<i32>)>,
    least_beats: usize,
}

impl Stimulus {
    /// Beats for a block that has no inputs, or only constant ones.
    pub fn idle(beats: usize) -> Self {
        Self { columns: Vec::new(), least_beats: beats }
    }

    pub fn input(mut self, port: &str, values: impl IntoIterator<Item: Sample>) -> Self {
        self.columns.push((port.into(), values.into_iter().map(Sample::bits).collect()));
        self
    }

    /// Drives several ports from a row for each beat.
    #[doc(hidden)]
    pub fn rows<T: Sample, const N: usize>(
        self,
        ports: [&str; N],
        rows: impl IntoIterator<Item = [T; N]>,
    ) -> Self {
        let rows = Vec::from_iter(rows);
        (0..N).fold(self, |stimulus, n| stimulus.input(ports[n], rows.iter().map(|row| row[n])))
    }

    pub fn constant(self, port: &str, value: impl Sample) -> Self {
        self.input(port, [value])
    }

    /// A constant that may be absent, and the input that says whether it is there.
    pub fn optional(self, present: &str, port: &str, value: Option<impl Sample>) -> Self {
        self.constant(present, value.is_some()).constant(port, value.map_or(0, Sample::bits))
    }

    /// Drives `PREFIX_field`, `PREFIX_line` and `PREFIX_sample` with the positions of the given beats.
    pub fn positions(
        mut self,
        prefix: &str,
        raster: impl Into<Sequence>,
        beats: impl Iterator<Item = usize>,
    ) -> Self {
        self.columns.extend(position_columns(prefix, raster.into(), beats));
        self
    }

    /// Continues with another stimulus for the same ports, in the same order.
    pub fn then(mut self, next: Self) -> Self {
        let beats = self.beats();
        for ((_, column), (_, more)) in self.columns.iter_mut().zip(next.columns) {
            column.resize(beats, column.last().copied().unwrap_or(0));
            column.extend(more);
        }
        self
    }

    /// Puts rubbish on the inputs whose names start so, but for the beats where a block takes them.
    #[doc(hidden)]
    pub fn garbled(mut self, prefixes: &[&str], is_taken: impl Fn(usize) -> bool) -> Self {
        let (beats, mut rng) = (self.beats(), fastrand::Rng::with_seed(0));
        for (port, column) in &mut self.columns {
            if prefixes.iter().any(|prefix| port.starts_with(prefix)) {
                column.resize(beats, column.last().copied().unwrap_or(0));
                let ignored = column.iter_mut().enumerate().filter(|(beat, _)| !is_taken(*beat));
                ignored.for_each(|(_, value)| *value = rng.i32(..));
            }
        }
        self
    }

    /// Its first beats alone.
    #[doc(hidden)]
    pub fn cut_to(mut self, beats: usize) -> Self {
        self.columns.iter_mut().for_each(|(_, column)| column.truncate(beats));
        Self { least_beats: self.least_beats.min(beats), ..self }
    }

    pub fn beats(&self) -> usize {
        self.columns.iter().map(|(_, column)| column.len()).fold(self.least_beats, usize::max)
    }
}

pub(crate) struct Expected {
    pub port: String,
    pub values: Vec<Option<i32>>,
    /// In place of the block's declared latency.
    pub latency: Option<usize>,
}

/// How a bench is used to show that reset leaves no trace of the state at power-up.
#[derive(Clone, Copy, Default)]
pub(crate) struct PowerUps {
    /// Each is two runs, from different states.
    pub rounds: usize,
    /// The starts of the names of outputs that may show a RAM, which reset leaves alone.
    pub except: &'static [&'static str],
}

/// One scenario for a block. Expected value n belongs to input beat n, and must show the block's
/// latency later. The stimulus must run that much longer for it to be seen.
pub struct Bench {
    pub(crate) name: String,
    pub(crate) stimulus: Stimulus,
    pub(crate) expected: Vec<Expected>,
    /// Ports that rightly never change, each with the reason.
    pub(crate) steady: Vec<(String, String)>,
    pub(crate) raster: Option<Sequence>,
    pub(crate) recovers_at: Option<usize>,
    pub(crate) shown: Range<usize>,
    pub(crate) power_ups: PowerUps,
}

impl Bench {
    pub fn new(name: &str, stimulus: Stimulus) -> Self {
        Self {
            name: name.into(),
            stimulus,
            expected: Vec::new(),
            steady: Vec::new(),
            raster: None,
            recovers_at: None,
            shown: 0..4096,
            power_ups: PowerUps::default(),
        }
    }

    pub fn expect(self, port: &str, values: impl IntoIterator<Item: Sample>) -> Self {
        self.expect_where(port, values.into_iter().map(Some))
    }

    /// `None` marks a beat where the port has no meaning.
    pub fn expect_where<T: Sample>(
        mut self,
        port: &str,
        values: impl IntoIterator<Item = Option<T>>,
    ) -> Self {
        let values = values.into_iter().map(|value| value.map(T::bits)).collect();
        self.expected.push(Expected { port: port.into(), values, latency: None });
        self
    }

    /// Expects several ports from a row for each beat, or `None` where they have no meaning.
    #[doc(hidden)]
    pub fn expect_rows<T: Sample, const N: usize>(
        self,
        ports: [&str; N],
        rows: impl IntoIterator<Item = Option<[T; N]>>,
    ) -> Self {
        let rows = Vec::from_iter(rows);
        let column = |n: usize| rows.iter().map(move |row| row.map(|row| row[n]));
        (0..N).fold(self, |bench, n| bench.expect_where(ports[n], column(n)))
    }

    /// Gives the reason why an output holds one value all through this bench.
    ///
    /// [`crate::check`] refuses an output that has one value in all of a block's benches, since it
    /// could be stuck, unless one of them gives a reason. It refuses the reason too, if this bench
    /// expects the output to change.
    pub fn steady(mut self, port: &str, reason: &str) -> Self {
        self.steady.push((port.into(), reason.into()));
        self
    }

    /// As [`Self::after`], for every port so far whose name starts with `prefix`.
    #[doc(hidden)]
    pub fn all_after(mut self, prefix: &str, latency: usize) -> Self {
        let named = self.expected.iter_mut().filter(|expected| expected.port.starts_with(prefix));
        named.for_each(|expected| expected.latency = Some(latency));
        self
    }

    /// Gives the port named last a latency of its own, such as 0 for a `ready`.
    pub fn after(mut self, latency: usize) -> Self {
        self.expected.iter_mut().rev().take(1).for_each(|last| last.latency = Some(latency));
        self
    }

    /// Expects `PREFIX_field`, `PREFIX_line` and `PREFIX_sample` to count from the start of the
    /// colour sequence.
    pub fn expect_positions(self, prefix: &str, raster: impl Into<Sequence>) -> Self {
        let raster = raster.into();
        let columns = position_columns(prefix, raster, 0..self.stimulus.beats());
        columns
            .into_iter()
            .fold(self.on(raster), |bench, (port, values)| bench.expect(&port, values))
    }

    /// Says that output beat 0 starts the colour sequence, so that a mismatch can name its place.
    pub fn on(self, raster: impl Into<Sequence>) -> Self {
        Self { raster: Some(raster.into()), ..self }
    }

    /// Adds a trial where reset comes while the stream runs on. Output must be right again from
    /// this beat, usually the start of the next frame.
    pub fn recovers_at(self, beat: usize) -> Self {
        Self { recovers_at: Some(beat), ..self }
    }

    /// Adds trials where two cores power up in different states, are reset, and must then agree on
    /// every beat of every output, but those whose names start as one in `except`.
    #[doc(hidden)]
    pub fn alike_after_reset(self, rounds: usize, except: &'static [&'static str]) -> Self {
        Self { power_ups: PowerUps { rounds, except }, ..self }
    }

    /// The output beats that `widecast sim --vcd` writes.
    pub fn showing(self, shown: Range<usize>) -> Self {
        Self { shown, ..self }
    }
}
