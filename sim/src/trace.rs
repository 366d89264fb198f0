//! VCD files with the model's values beside the RTL's, each with a GTKWave save file.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use vcd::{IdCode, TimescaleUnit, Value, Writer};
use widecast_flow::verilog::Port;
use widecast_host::output::{self, Output};

/// Ports that are drawn as analogue traces, by the last word of their names.
const VIDEO: [&str; 7] = ["code", "level", "video", "y", "sum", "helper", "dac"];

pub(crate) struct Trace {
    file: Output,
    writer: Writer<Vec<u8>>,
    save_file: Option<(Box<Path>, String)>,
    clock: IdCode,
    /// Inputs, outputs, then the model's outputs: each with its width and last value.
    signals: Vec<(IdCode, usize, Option<Option<i32>>)>,
    half_period_ps: u64,
    time_ps: u64,
}

impl Trace {
    pub fn create(path: &Path, clock_hz: f64, inputs: &[Port], outputs: &[Port]) -> Result<Self> {
        let mut writer = Writer::new(Vec::new());
        writer.timescale(1, TimescaleUnit::PS)?;
        writer.add_module("rtl")?;
        let clock = writer.add_wire(1, "clock")?;
        let mut signals = Vec::new();
        for (n, port) in inputs.iter().chain(outputs).chain(outputs).enumerate() {
            if n == inputs.len() + outputs.len() {
                writer.upscope()?;
                writer.add_module("model")?;
            }
            signals.push((writer.add_wire(port.width as u32, &port.name)?, port.width, None));
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        let save_file = (!output::is_standard_stream(path))
            .then(|| (path.with_extension("gtkw").into(), save_file(path, inputs, outputs)));
        Ok(Self {
            file: Output::create(path)?,
            writer,
            save_file,
            clock,
            signals,
            half_period_ps: (0.5e12 / clock_hz).round() as u64,
            time_ps: 0,
        })
    }

    /// One clock: its inputs, its outputs and the model's. `None` is unknown.
    pub fn clock(&mut self, values: impl Iterator<Item = Option<i32>>) -> Result<()> {
        self.edge(Value::V1)?;
        for ((id, width, last), value) in self.signals.iter_mut().zip(values) {
            if last.replace(value) != Some(value) {
                let bit = |n: usize| value.map_or(Value::X, |bits| Value::from(bits >> n & 1 == 1));
                match *width {
                    1 => self.writer.change_scalar(*id, bit(0))?,
                    width => self.writer.change_vector(*id, (0..width).rev().map(bit))?,
                }
            }
        }
        self.edge(Value::V0)?;
        if self.writer.writer().len() > 1 << 16 { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        Ok(self.file.write_all(&std::mem::take(self.writer.writer()))?)
    }

    fn edge(&mut self, level: Value) -> Result<()> {
        self.writer.timestamp(self.time_ps)?;
        self.time_ps += self.half_period_ps;
        Ok(self.writer.change_scalar(self.clock, level)?)
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.file.commit()?;
        self.save_file.map_or(Ok(()), |(path, text)| output::write(&path, text))
    }
}

fn save_file(vcd: &Path, inputs: &[Port], outputs: &[Port]) -> String {
    // GTKWave's trace flags.
    const DECIMAL: u32 = 0x24;
    const SIGNED: u32 = 0x400;
    const ANALOGUE_STEPS: u32 = 0x8000;
    const EXTRA_HEIGHT: u32 = 0x2_0000;
    let trace = |scope: &str, port: &Port| {
        let range = if port.width > 1 { format!("[{}:0]", port.width - 1) } else { String::new() };
        let (flags, name) = (DECIMAL | if port.signed { SIGNED } else { 0 }, &port.name);
        match port.width > 3 && name.rsplit('_').next().is_some_and(|word| VIDEO.contains(&word)) {
            true => format!(
                "@{:x}\n{scope}.{name}{range}\n@{EXTRA_HEIGHT:x}\n{}",
                flags | ANALOGUE_STEPS,
                "-\n".repeat(5)
            ),
            false => format!("@{flags:x}\n{scope}.{name}{range}\n"),
        }
    };
    let name = vcd.file_name().unwrap_or_default().to_string_lossy().replace(['"', '\n'], "_");
    let inputs: String = inputs.iter().map(|port| trace("rtl", port)).collect();
    let outputs: String =
        outputs.iter().map(|port| trace("rtl", port) + &trace("model", port)).collect();
    format!("[dumpfile] \"{name}\"\n[timestart] 0\n*-25.0 0\n{inputs}{outputs}")
}
