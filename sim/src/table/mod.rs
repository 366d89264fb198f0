//! Plays a CSV file through a core, and writes what comes out as another.

mod cell;
mod lines;
mod reader;

use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use widecast_flow::verilog::{Direction, Port};
use widecast_host::output::{Output, is_standard_stream};

use self::reader::Reader;
use crate::bench::{Bench, Stimulus};
use crate::harness::Harness;
use crate::run::{Run, Timing};

const CHUNK_ROWS: usize = 4096;

pub struct Played {
    pub rows: usize,
    /// The headings that name no port.
    pub ignored: Vec<String>,
}

/// How many beats after its input each output shows, as far as it differs from the block's latency.
pub fn own_latencies(benches: &[Bench]) -> Vec<(String, usize)> {
    let expected = benches.iter().flat_map(|bench| &bench.expected);
    expected.filter_map(|e| Some((e.port.clone(), e.latency?))).collect()
}

/// Each row of `output` has a row of `input`, and the outputs that many beats later: the harness's
/// latency, or an output's own. The last row's inputs are held until all are out. The harness's
/// view gets the beats that are `traced`.
pub fn play(
    harness: Harness<'_>,
    [input, output]: [&Path; 2],
    own_latencies: &[(String, usize)],
    traced: Range<usize>,
) -> Result<Played> {
    let Harness { core, timing, engine, seed, view } = harness;
    let name = match is_standard_stream(input) {
        true => "standard input".into(),
        false => input.display().to_string(),
    };
    let mut reader = Reader::open(input, &core.ports).context(name.clone())?;
    let mut chunk = reader.rows(CHUNK_ROWS).context(name.clone())?;
    ensure!(!chunk.is_empty(), "{name}: it has no rows below its headings");

    let latency = |port: &Port| {
        let own = own_latencies.iter().find(|(name, _)| *name == port.name);
        own.map_or(timing.latency, |&(_, latency)| latency)
    };
    let outputs = core.ports.iter().filter(|port| port.direction == Direction::Output);
    let columns =
        outputs.map(|port| Column { port, early: latency(port), values: VecDeque::new() });
    let mut table = Table::new(output, reader.ports().cloned().collect(), columns.collect())?;
    let at_once = Timing { latency: 0, ..timing };
    let mut run = Run::traced(core, engine, at_once, seed, view.map(|view| (view, traced)))?;

    let (mut rows, mut last) = (0, Vec::new());
    while let Some(row) = chunk.last() {
        (rows, last) = (rows + chunk.len(), row.clone());
        table.waiting.extend(chunk.iter().cloned());
        table.play(&mut run, &chunk)?;
        chunk = reader.rows(CHUNK_ROWS).context(name.clone())?;
    }
    for (value, port) in last.iter_mut().zip(&table.inputs) {
        *value = if port.is_reset() {
            0
        } else if port.name == "valid" {
            1
        } else {
            *value
        };
    }
    while !table.waiting.is_empty() {
        let owed = |column: &Column<'_>| {
            (column.early + table.waiting.len()).saturating_sub(column.values.len())
        };
        let beats = table.outputs.iter().map(owed).max().unwrap_or(0).min(CHUNK_ROWS);
        table.play(&mut run, &vec![last.clone(); beats])?;
    }
    run.finish()?;
    table.writer.into_inner().map_err(csv::IntoInnerError::into_error)?.commit()?;
    Ok(Played { rows, ignored: reader.ignored })
}

struct Column<'a> {
    port: &'a Port,
    /// Values still to come that belong to no row.
    early: usize,
    values: VecDeque<i32>,
}

/// The file being written, and the rows that are on their way through the core.
struct Table<'a> {
    writer: csv::Writer<Output>,
    inputs: Vec<Port>,
    outputs: Vec<Column<'a>>,
    waiting: VecDeque<Vec<i32>>,
}

impl<'a> Table<'a> {
    fn new(path: &Path, inputs: Vec<Port>, outputs: Vec<Column<'a>>) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(Output::create(path)?);
        let ports = inputs.iter().chain(outputs.iter().map(|column| column.port));
        writer.write_record(ports.map(|port| &port.name)).map_err(plain)?;
        Ok(Self { writer, inputs, outputs, waiting: VecDeque::new() })
    }

    /// Plays some rows, and writes those whose outputs have all come.
    fn play(&mut self, run: &mut Run, rows: &[Vec<i32>]) -> Result<()> {
        let stimulus =
            self.inputs.iter().enumerate().fold(Stimulus::default(), |all, (n, port)| {
                all.input(&port.name, rows.iter().map(|row| row[n]))
            });
        let strobe = self.inputs.iter().position(|port| port.name == "valid");
        let is_beat = |row: &Vec<i32>| strobe.is_none_or(|n| row[n] == 1);
        let mut beats = rows.iter().map(is_beat);
        run.play(&stimulus, 0..rows.len(), &[], |values| {
            if beats.next() == Some(true) {
                for (column, &value) in self.outputs.iter_mut().zip(values) {
                    match column.early.checked_sub(1) {
                        Some(early) => column.early = early,
                        None => column.values.push_back(value),
                    }
                }
            }
        })?;

        while let Some(row) = self.waiting.front() {
            if is_beat(row) && self.outputs.iter().any(|column| column.values.is_empty()) {
                break;
            }
            let inputs = self.inputs.iter().zip(row).map(|(port, &value)| cell::text(port, value));
            let outputs = self.outputs.iter_mut().map(|column| {
                let value = if is_beat(row) { column.values.pop_front() } else { None };
                value.map(|value| cell::text(column.port, value)).unwrap_or_default()
            });
            self.writer.write_record(inputs.chain(outputs)).map_err(plain)?;
            self.waiting.pop_front();
        }
        Ok(())
    }
}

/// Keeps a failure to read or write recognisable.
fn plain(error: csv::Error) -> anyhow::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error.into(),
        other => anyhow!("{other:?}"),
    }
}
