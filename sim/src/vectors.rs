//! Test vectors for other simulators: a block's benches as a table, and plain Verilog that plays it.
//!
//! The expected values are the model's. Nothing is simulated to write them.

pub mod sweep;

use std::fmt::Write;

use anyhow::{Result, ensure};
use widecast_flow::verilog::{Core, Direction, Port};

use self::sweep::Sweep;
use crate::bench::Bench;
use crate::memory::{self, STARVE};
use crate::run::Timing;

/// Output beats that reach through the vertical interval and line 23 into the picture.
pub const DEFAULT_BEATS: usize = 24_576;
/// The most that a block's other benches get.
const OTHER_BEATS: usize = 4096;
const TEMPLATE: &str = include_str!("vectors/bench.v");

/// A table of beats, and the bench that plays it into a core.
pub struct Vectors {
    /// For `$readmemh`: a row for each beat.
    pub table: String,
    pub bench: String,
    pub rows: usize,
    /// How many output values are compared.
    pub values: usize,
    /// How many lines of whole frames are compared by their checksums.
    pub lines: usize,
    /// Outputs whose expected value never changes, so that the table hardly tests them.
    pub unexercised: Vec<String>,
}

/// The ports that have a column. Clocks, resets, the strobe and [`STARVE`] have none.
struct Columns<'a> {
    inputs: Vec<&'a Port>,
    outputs: Vec<&'a Port>,
}

impl<'a> Columns<'a> {
    fn of(core: &'a Core) -> Self {
        let facing = |direction| core.ports.iter().filter(move |port| port.direction == direction);
        let is_data = |port: &&Port| {
            !(port.is_clock() || port.is_reset() || ["valid", STARVE].contains(&&*port.name))
        };
        Self {
            inputs: facing(Direction::Input).filter(is_data).collect(),
            outputs: facing(Direction::Output).collect(),
        }
    }

    /// What a bench gives each input, unless it leaves one undriven or starves the memory.
    fn driven<'b>(&self, bench: &'b Bench) -> Option<Vec<&'b [i32]>> {
        let column = |port: &&Port| {
            let (_, values) =
                bench.stimulus.columns.iter().rfind(|(name, _)| *name == port.name)?;
            (!values.is_empty()).then_some(values.as_slice())
        };
        let starves = bench.stimulus.columns.iter().any(|(name, _)| name == STARVE);
        self.inputs.iter().map(column).collect::<Option<_>>().filter(|_| !starves)
    }
}

fn bits(port: &Port, value: i32) -> u32 {
    value.cast_unsigned() & u32::MAX >> (32 - port.width)
}

/// What the model says that an output shows on a beat's strobe.
fn expected(bench: &Bench, port: &Port, timing: Timing, beat: usize) -> Option<u32> {
    bench.expected.iter().filter(|expected| expected.port == port.name).find_map(|expected| {
        let output_beat = beat.checked_sub(expected.latency.unwrap_or(timing.latency))?;
        Some(bits(port, (*expected.values.get(output_beat)?)?))
    })
}

impl Vectors {
    /// `beats` output beats of the first bench, then a little of each other after a reset. Each
    /// runs for the latency too, so only the first is used where that is long. An encoder's `sweep`
    /// follows the table.
    ///
    /// `name` is the stem of the files `NAME.v`, `NAME_tb.v` and `NAME.hex`. There are no vectors if
    /// the benches drive a larger design than the core, or say nothing of these beats.
    pub fn new(
        name: &str,
        core: &Core,
        timing: Timing,
        benches: &[Bench],
        beats: usize,
        sweep: Option<&Sweep>,
    ) -> Result<Option<Self>> {
        let memory = memory::surround(core)?;
        let columns = Columns::of(memory.as_ref().unwrap_or(core));
        ensure!(
            columns.outputs.len() <= 32 && core.ports.iter().all(|port| port.width <= 32),
            "test vectors hold at most 32 outputs of 32 bits, and {name} has more"
        );
        let played: Vec<_> = benches
            .iter()
            .filter_map(|bench| Some((bench, columns.driven(bench)?)))
            .take(if timing.latency > DEFAULT_BEATS { 1 } else { usize::MAX })
            .collect();

        let names = |ports: &[&Port]| ports.iter().map(|p| format!(" {}", p.name)).collect();
        let (inputs, outputs): (String, String) = (names(&columns.inputs), names(&columns.outputs));
        let mut table = format!(
            "// {name}: a row for each beat, in hexadecimal. The columns are\n\
             //   reset_first{inputs} compared{outputs}\n\
             // Bit n of `compared` says that output n must equal its column, just before the beat's clock edge.\n"
        );
        let (mut rows, mut values) = (0, 0);
        let mut seen = vec![(None, false); columns.outputs.len()];
        for (n, (bench, driven)) in played.into_iter().enumerate() {
            let share = if n == 0 { beats } else { beats.min(OTHER_BEATS) };
            writeln!(table, "// {}", bench.name)?;
            for beat in 0..bench.stimulus.beats().min(share.saturating_add(timing.latency)) {
                write!(table, "{}", u8::from(beat == 0))?;
                for (port, column) in columns.inputs.iter().zip(&driven) {
                    write!(table, " {:x}", bits(port, column[beat.min(column.len() - 1)]))?;
                }
                let model: Vec<_> = columns
                    .outputs
                    .iter()
                    .map(|port| expected(bench, port, timing, beat))
                    .collect();
                let compared = model.iter().rfold(0, |mask, v| mask << 1 | u32::from(v.is_some()));
                write!(table, " {compared:x}")?;
                for (&value, (first, varies)) in model.iter().zip(&mut seen) {
                    write!(table, " {:x}", value.unwrap_or(0))?;
                    *varies |= value.is_some_and(|value| *first.get_or_insert(value) != value);
                }
                table.push('\n');
                (rows, values) = (rows + 1, values + compared.count_ones() as usize);
            }
        }
        let moves_in_sweep = |port: &Port| sweep.is_some() && port.name != "overrun";
        let unexercised = columns.outputs.iter().zip(seen);
        let unexercised =
            unexercised.filter(|(port, (_, varies))| !varies && !moves_in_sweep(port));
        let (frames, ending) = match sweep {
            Some(sweep) => {
                (sweep.verilog(&columns.inputs, &columns.outputs, timing.latency)?, "play_frames;")
            }
            None => {
                (String::new(), r#"$display("PASS: %0d values over %0d beats", VALUES, ROWS);"#)
            }
        };
        let bench = bench(name, core, memory.as_ref(), timing, &columns, rows, values);
        Ok((values > 0 || sweep.is_some()).then(|| Self {
            table,
            bench: crate::fill(&bench, &[("SWEEP", frames), ("ENDING", ending.into())]),
            rows,
            values,
            lines: sweep.map_or(0, Sweep::lines),
            unexercised: unexercised.map(|(port, _)| port.name.clone()).collect(),
        }))
    }
}

/// Each port's net is `port_NAME`, which cannot collide with the bench's own names. A core with a
/// `memory` round it is played through that.
fn bench(
    name: &str,
    core: &Core,
    memory: Option<&Core>,
    timing: Timing,
    columns: &Columns<'_>,
    rows: usize,
    values: usize,
) -> String {
    let (mut nets, mut connections) = (Vec::new(), Vec::new());
    let top = memory.unwrap_or(core);
    for port @ Port { name, direction, width, .. } in &top.ports {
        let net = match name.as_str() {
            _ if port.is_clock() => "clock".into(),
            _ if port.is_reset() => "reset".into(),
            "valid" if *direction == Direction::Input => "valid".into(),
            STARVE => "1'b0".into(),
            _ => {
                let kind = if columns.inputs.contains(&port) { "reg" } else { "wire" };
                let range = if *width > 1 { format!(" [{}:0]", width - 1) } else { String::new() };
                let start = if kind == "reg" { " = 0" } else { "" };
                nets.push(format!("    {kind}{range} port_{name}{start};"));
                format!("port_{name}")
            }
        };
        connections.push(format!("        .{name}({net})"));
    }
    let drives = (1..)
        .zip(&columns.inputs)
        .map(|(column, port)| format!("            port_{} = words[first + {column}];", port.name));
    let checks = (0..).zip(&columns.outputs).map(|(output, Port { name, .. })| {
        format!("            compare({output}, \"{name}\", port_{name});")
    });
    let strobed = connections.iter().any(|connection| connection.ends_with("(valid)"));
    let slots = [
        ("NAME", name.to_owned()),
        ("MODULE", core.module.clone()),
        ("TOP", top.module.clone()),
        ("ROWS", rows.to_string()),
        ("VALUES", values.to_string()),
        ("INPUTS", columns.inputs.len().to_string()),
        ("OUTPUTS", columns.outputs.len().to_string()),
        ("SPACING", if strobed { timing.spacing } else { 1 }.to_string()),
        ("NETS", nets.join("\n")),
        ("CONNECTIONS", connections.join(",\n")),
        ("MEMORY", memory.map(|memory| memory.verilog.clone()).unwrap_or_default()),
        ("DRIVES", drives.collect::<Vec<_>>().join("\n")),
        ("CHECKS", checks.collect::<Vec<_>>().join("\n")),
    ];
    crate::fill(TEMPLATE, &slots)
}
