//! One entry of the registry.

use std::path::Path;

use anyhow::Result;
use fastrand::Rng;
use widecast_flow::verilog::{Core, Direction, Hardware};
use widecast_sim::{Bench, Checked, Engine, Timing, check, memory, substitute};
use widecast_spec::ntsc::SUBCARRIER_HZ;
use widecast_spec::raster::Standard;

use crate::parameters::{Configured, Parameters};

/// Ports that mean the same wherever they appear. A name also covers the fields of a struct.
const COMMON_PORTS: &[(&str, &str)] = &[
    ("clock", "everything happens on its rising edge"),
    ("reset", "synchronous, active high; one clock is enough"),
    ("valid", "the strobe: inputs are taken, and outputs may be read, on clocks where it is high"),
    ("at_field", "field in the colour sequence, from 0"),
    ("at_line", "line as the standard numbers it, from 1"),
    ("at_sample", "sample in the line, from 0 at 0H"),
    ("out_at", "position of the output beat"),
    ("y", "BT.601 luma: 64 is black, 940 white"),
    ("c", "BT.601 Cb at even samples and Cr at odd ones: 512 is no colour"),
    (
        "memory_request",
        "memory port: 32-bit words; taken when valid and memory_reply_ready are high",
    ),
    ("memory_reply", "memory port: read data comes in order, with one clock of valid"),
];

type Builder = fn(&Parameters) -> Box<dyn Hardware>;
type Trials = fn(&mut Rng, &Parameters) -> Vec<Bench>;

#[derive(Clone, Copy)]
pub struct Block {
    pub name: &'static str,
    pub summary: &'static str,
    /// The standard and clause that it implements.
    pub clause: &'static str,
    /// The meaning and number format of each port that is not a common one.
    pub ports: &'static [(&'static str, &'static str)],
    pub timing: Timing,
    pub hardware: Builder,
    pub benches: Benches,
}

#[derive(Clone, Copy)]
pub enum Benches {
    /// Stimuli, each with what the model makes of it.
    Model(Trials),
    /// For a block that has no model: a larger design that exercises it, and judges it.
    Clients(Builder, Trials),
}

impl Block {
    /// What a [`Configured::check`] that passes has shown, to follow the block's name.
    pub fn verdict(&self) -> &'static str {
        match self.benches {
            Benches::Model(_) => "equals its model",
            Benches::Clients(..) => "returns what its test clients wrote",
        }
    }
}

impl Configured<Block> {
    /// The Verilog that users take away.
    pub fn core(&self) -> Result<Core> {
        let mut core = Core::export(self.core_name(), &*(self.hardware)(&self.parameters))?;
        let header: String = self
            .describe(&core)
            .lines()
            .map(|line| format!("// {line}").trim_end().to_owned() + "\n")
            .collect();
        core.verilog.insert_str(0, &(header + "//\n"));
        Ok(core)
    }

    /// What it does, its timing and its ports, as text.
    pub fn datasheet(&self) -> Result<String> {
        Ok(self.describe(&self.core()?))
    }

    fn describe(&self, core: &Core) -> String {
        let Timing { latency, spacing, clock_hz } = self.timing;
        let mut text = format!(
            "{}: {}\n\nStandard  {}\nModule    {}\nLatency   {latency} beats\nStrobe    at least {spacing} clock(s) apart; real time needs {:.3} MHz\n\n",
            self.name,
            self.summary,
            self.clause,
            core.module,
            clock_hz / 1e6
        );
        let widest = core.ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
        for port in &core.ports {
            let direction = if port.direction == Direction::Input { "in " } else { "out" };
            let format = format!("{}{}", if port.signed { 's' } else { 'u' }, port.width);
            text += &format!(
                "{direction} {:widest$} {format:3}  {}\n",
                port.name,
                self.meaning(&port.name).unwrap_or_default()
            );
        }
        text + &self.parameter_table()
    }

    fn parameter_table(&self) -> String {
        let settings: Vec<_> = (self.settable().iter())
            .map(|p| (format!("{}={}", p.name, self.parameters.value(p)), p))
            .collect();
        let widest = settings.iter().map(|(text, _)| text.len()).filter(|&n| n < 24).max();
        let rows = settings.iter().map(|(text, p)| {
            format!("{text:0$}  {1}: {2}\n", widest.unwrap_or(0), p.meaning, p.range())
        });
        let heading = (!settings.is_empty()).then(|| "\nParameters, which --set changes\n".into());
        heading.into_iter().chain(rows).collect()
    }

    /// The Verilog that is simulated, with the ideal memory behind any memory port. It leaves out
    /// the header, so that rewording rebuilds nothing.
    pub fn simulated_core(&self) -> Result<Core> {
        let hardware =
            if let Benches::Clients(rig, _) = self.benches { rig } else { self.hardware };
        memory::attach(Core::export(self.name, &*hardware(&self.parameters))?)
    }

    /// The same, with a module that has the ports of [`Self::core`] in the place of ours.
    pub fn simulated_with(&self, own: Core) -> Result<Core> {
        let Benches::Clients(rig, _) = self.benches else { return memory::attach(own) };
        let rig = Core::export(&format!("{}-rig", self.name), &*rig(&self.parameters))?;
        memory::attach(substitute::within(rig, &own)?)
    }

    pub fn meaning(&self, port: &str) -> Option<&'static str> {
        let documented = || self.ports.iter().chain(COMMON_PORTS);
        let field_of =
            |name: &str| port.strip_prefix(name).is_some_and(|rest| rest.starts_with('_'));
        let found = documented()
            .find(|(name, _)| *name == port)
            .or_else(|| documented().find(|(name, _)| field_of(name)));
        found.map(|(_, meaning)| *meaning)
    }

    pub fn benches(&self, seed: u64) -> Vec<Bench> {
        let (Benches::Model(benches) | Benches::Clients(_, benches)) = self.benches;
        benches(&mut Rng::with_seed(seed), &self.parameters)
    }

    /// The benches for our own Verilog, which must also keep no trace of its state at power-up. That
    /// is more than the model asks of a user's.
    pub fn strict_benches(&self, seed: u64) -> Vec<Bench> {
        crate::power_up::added(self.name, self.benches(seed))
    }

    /// Runs all its benches.
    pub fn check(&self, engine: Engine, seed: u64, vcd: Option<&Path>) -> Result<Checked> {
        check(&self.simulated_core()?, self.timing, &self.strict_benches(seed), engine, seed, vcd)
    }
}

/// The latency of a block whose model says what it shows on the very beat: one with no registers,
/// or one that is modelled clock by clock, as a queue or a bus is.
pub(crate) const AT_ONCE: usize = 0;

/// The timing of a block that takes a 13.5 MHz sample every `spacing` clocks.
pub(crate) const fn at_bt601(latency: usize, spacing: usize) -> Timing {
    Timing { latency, spacing, clock_hz: 13.5e6 * spacing as f64 }
}

/// The same, for a sample at four times NTSC's subcarrier.
pub(crate) const fn at_4fsc(latency: usize, spacing: usize) -> Timing {
    Timing { latency, spacing, clock_hz: 4.0 * SUBCARRIER_HZ * spacing as f64 }
}

/// The timing of a block that takes a composite sample on every clock.
pub(crate) const fn at_composite_rate(standard: Standard, latency: usize) -> Timing {
    Timing { latency, spacing: 1, clock_hz: standard.composite().sample_rate_hz() }
}
