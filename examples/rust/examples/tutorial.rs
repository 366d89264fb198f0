//! docs/tutorial.md: a dimmer for an LED.

use std::path::Path;

use widecast_flow::verilog::Core;
use widecast_rtl_common::prelude::*;
use widecast_sim::{Bench, Engine, Stimulus, Timing, check};

const STEPS: i32 = 16;

/// Lights the LED on `level` clocks in every 16, as evenly as it can.
#[derive(LogicBlock, Default)]
struct Dimmer {
    level: Signal<In, U<4>>,
    lit: Reg<Bit, Out>,
    owed: Reg<U<4>>,
}

impl Dimmer {
    const LATENCY: usize = latency::REGISTER;
}

impl Logic for Dimmer {
    #[hdl_gen]
    fn update(&mut self) {
        self.lit.next = self.owed.val() + self.level.val() >= STEPS;
        self.owed.next = (self.owed.val() + self.level.val()).into();
    }
}

/// The LED is lit whenever the sum of all levels so far passes a multiple of 16.
fn model(levels: &[i32]) -> Vec<bool> {
    let flashes = |beats: usize| levels[..beats].iter().sum::<i32>() / STEPS;
    (0..levels.len()).map(|n| flashes(n + 1) > flashes(n)).collect()
}

fn main() -> anyhow::Result<()> {
    let core = Core::export("dimmer", &Strobed::new(Dimmer::default()))?;
    std::fs::write("dimmer.v", &core.verilog)?;

    let levels: Vec<i32> = (0..STEPS).flat_map(|level| [level; 21]).collect();
    let stimulus = Stimulus::default().input("level", &levels);
    let bench = Bench::new("every level", stimulus).expect("lit", model(&levels)).showing(0..336);
    let timing = Timing { latency: Dimmer::LATENCY, spacing: 1, clock_hz: 25e6 };
    let checked = check(&core, timing, &[bench], Engine::Rtl, 1, Some(Path::new("dimmer.vcd")))?;
    println!("PASS: {} values equal the model's", checked.values);
    Ok(())
}
