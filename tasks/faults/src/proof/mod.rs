//! Proves that a fault changes no output, for any inputs and any state at power-up.

mod circuit;
mod flush;
mod gates;
mod miter;
mod pair;

use anyhow::Result;
use widecast_flow::verilog::{Core, Direction};
use widecast_sim::faults::first_expected;

use self::circuit::Circuit;
use self::pair::{Output, Pair};
use crate::Subject;

/// An output with a longer latency must be the same from this beat on. That only asks for more.
const MOST_BEATS: usize = 160;

/// Where it answers false, it has only found no proof.
pub struct Prover {
    /// There is none for a core with several clocks, since each step here moves every register.
    circuit: Option<Circuit>,
    outputs: Vec<Output>,
}

impl Prover {
    pub fn new(subject: &Subject<'_>, verilog: &str) -> Result<Self> {
        let Core { module, ports, .. } = subject.exported;
        let outputs = ports.iter().filter(|port| port.direction == Direction::Output).map(|port| {
            let first = first_expected(subject.benches, subject.timing, &port.name);
            Output { name: port.name.clone(), first_beat: first.map(|beat| beat.min(MOST_BEATS)) }
        });
        let clocks = ports.iter().filter(|port| port.is_clock()).count();
        let circuit = (clocks <= 1).then(|| Circuit::of(verilog, module)).transpose()?;
        Ok(Self { circuit, outputs: outputs.collect() })
    }

    pub fn proves(&self, fault: usize) -> Result<bool> {
        let Some(circuit) = &self.circuit else { return Ok(false) };
        let pair = Pair { circuit, outputs: &self.outputs, fault };
        Ok(flush::proves(&pair)? || miter::proves(&pair)?)
    }
}
