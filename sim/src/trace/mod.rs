//! Waveforms: a core's ports and inner signals under `rtl`, and the model's outputs under `model`.

mod file;
mod signals;
mod viewers;

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;
use widecast_flow::verilog::Core;

use self::file::File;
use self::signals::{CLOCK, Signal};
use crate::simulator::Simulator;

/// Where a waveform goes, and what is in it.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// FST if its name ends in `.fst`, else VCD.
    pub path: PathBuf,
    /// Globs that choose signals or whole scopes. With none, every signal goes in.
    pub signals: Vec<String>,
}

/// What the ports carry on one clock.
pub(crate) struct Clock<'a> {
    pub inputs: &'a [i32],
    pub outputs: &'a [i32],
    /// `None` is unknown.
    pub model: &'a [Option<i32>],
    /// Whether the outputs are read.
    pub is_beat: bool,
}

pub(crate) struct Trace {
    view: View,
    file: File,
    signals: Vec<Signal>,
    /// The width and last value of each input, each output, and then each output of the model.
    ports: Vec<(usize, Option<Option<i32>>)>,
    /// The net of each of Verilator's identifier codes.
    inner: HashMap<Vec<u8>, usize>,
    half_period_ps: u64,
    time_ps: u64,
    first_difference_ps: Option<u64>,
}

impl Trace {
    /// It has inner signals if the simulator is traced. `core` is the Verilog before any synthesis.
    pub fn create(
        view: &View,
        core: &Core,
        simulator: &mut Simulator,
        clock_hz: f64,
    ) -> Result<Self> {
        let header = String::from_utf8_lossy(simulator.dumped()).into_owned();
        let (all, inner) = signals::all(core, simulator, &header);
        let signals = signals::chosen(all, &view.signals)?;
        let Simulator { inputs, outputs, .. } = simulator;
        let ports = inputs.iter().chain(&*outputs).chain(&*outputs);
        Ok(Self {
            view: view.clone(),
            file: File::create(&view.path, &signals)?,
            signals,
            ports: ports.map(|port| (port.width, None)).collect(),
            inner,
            half_period_ps: (0.5e12 / clock_hz).round() as u64,
            time_ps: 0,
            first_difference_ps: None,
        })
    }

    /// `dumped` is what Verilator wrote for that clock.
    pub fn clock(&mut self, clock: &Clock<'_>, dumped: &[u8]) -> Result<()> {
        let mut pairs = clock.model.iter().zip(clock.outputs);
        if clock.is_beat && pairs.any(|(model, &rtl)| model.is_some_and(|model| model != rtl)) {
            self.first_difference_ps.get_or_insert(self.time_ps);
        }
        self.edge(b"1")?;
        let rtl = clock.inputs.iter().chain(clock.outputs).copied().map(Some);
        let values = rtl.chain(clock.model.iter().copied());
        for (net, ((width, last), value)) in (CLOCK + 1..).zip(self.ports.iter_mut().zip(values)) {
            if last.replace(value) != Some(value) {
                let bit = |n: usize| value.map_or(b'x', |bits| b'0' + (bits >> n & 1) as u8);
                self.file.change(net, &Vec::from_iter((0..*width).rev().map(bit)))?;
            }
        }
        for (bits, code) in dumped.split(|&byte| byte == b'\n').filter_map(change) {
            if let Some(&net) = self.inner.get(code) {
                self.file.change(net, bits)?;
            }
        }
        self.edge(b"0")
    }

    fn edge(&mut self, level: &[u8]) -> Result<()> {
        self.file.time(self.time_ps)?;
        self.time_ps += self.half_period_ps;
        self.file.change(CLOCK, level)
    }

    /// Completes the file, and puts the viewers' save files beside it.
    pub fn finish(self) -> Result<()> {
        self.file.finish()?;
        viewers::write(&self.view, &self.signals, self.time_ps, self.first_difference_ps)
    }
}

/// The bits and the identifier code in a line of a VCD's body, such as `b0110 #` or `1#`.
fn change(line: &[u8]) -> Option<(&[u8], &[u8])> {
    match line {
        [b'b', rest @ ..] => {
            let space = rest.iter().position(|&byte| byte == b' ')?;
            Some((&rest[..space], &rest[space + 1..]))
        }
        [b'0' | b'1', ..] => Some(line.split_at(1)),
        _ => None,
    }
}
