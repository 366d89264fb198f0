//! `rgb-to-composite`.

use anyhow::ensure;
use widecast_rtl_composite::rgb::{RgbToComposite, latency};
use widecast_sim::Timing;
use widecast_spec::rgb::{Design, suits};
use widecast_spec::system::{Colour, Signalling, System};

use crate::benches;
use crate::block::Benches::Model;
use crate::block::Block;
use crate::parameters::{Adjustable, Configured, Parameter, Parameters, Value};

const USUAL_HZ: u32 = 27_000_000;
/// Our own limit. A receiver's crystal can be pulled by a few hundred hertz.
const MOST_PULL_HZ: f64 = 100.0;

const CLOCK_HZ: Parameter =
    Parameter::between("clock_hz", USUAL_HZ as i64, [20_000_000, 80_000_000], "the source's clock");
const SYSTEM: Parameter = Parameter::system(suits, "the colour system");
const FRAME_CLOCKS: Parameter = Parameter::between(
    "frame_clocks",
    0,
    [0, 4_000_000],
    "the source's clocks a line times its lines a frame, to lock the subcarrier to them; 0 for the standard's",
);
/// A clock that `--set` cannot give, which stands for the rate of the system's files.
const FILE_RATE: u32 = 0;

fn design(given: &Parameters) -> Design {
    let design = match (given.system(&SYSTEM), given.number(&CLOCK_HZ)) {
        (system, FILE_RATE) => Design::for_files(system),
        (system, clock_hz) => Design::new(system, clock_hz),
    };
    match given.number(&FRAME_CLOCKS) {
        0 => design,
        frame_clocks => design.locked(frame_clocks),
    }
}

const fn timing(system: &System, clock_hz: f64) -> Timing {
    Timing { latency: latency(system, clock_hz), spacing: 1, clock_hz }
}

impl Configured<Block> {
    pub(crate) fn for_files(mut self, system: System) -> Self {
        self.parameters.set(&SYSTEM, Value::Name(system.name));
        self.parameters.set(&CLOCK_HZ, Value::Number(FILE_RATE.into()));
        self.timing = timing(&system, design(&self.parameters).clock_hz);
        self
    }
}

pub(crate) const ADJUSTABLE: &[Adjustable] = &[Adjustable {
    blocks: &[BLOCK.name],
    parameters: &[CLOCK_HZ, SYSTEM, FRAME_CLOCKS],
    settle: |given, settled| {
        let design @ Design { system, clock_hz, .. } = design(given);
        if given.number::<u32>(&FRAME_CLOCKS) != 0 {
            ensure!(system.colour != Colour::Secam, "SECAM's carrier is always locked to the line");
            let pull_hz = (design.subcarrier_hz() - system.subcarrier_hz()).abs();
            ensure!(
                pull_hz <= MOST_PULL_HZ,
                "that would move the subcarrier by {pull_hz:.0} Hz, and the limit is {MOST_PULL_HZ}"
            );
        }
        *settled = timing(&system, clock_hz);
        Ok(())
    },
}];

pub(crate) const BLOCK: Block = Block {
    name: "rgb-to-composite",
    summary: "RGB and syncs on the source's own clock to composite video and S-Video, with wide-screen signalling",
    clause: "BT.470, BT.1700, SMPTE 170M, BT.1119",
    ports: &[
        ("r", "red: 0 is black, 255 full"),
        ("g", "green"),
        ("b", "blue"),
        ("hsync", "its rise is 0H; its width does not matter"),
        ("vsync", "its rise starts line 1, or in mid-line the second field"),
        ("de", "high where there is picture"),
        ("send_wss", "whether to send wide-screen signalling; taken at the start of each field"),
        ("wss", "b0 to b13 at 625 lines, or B3 to B17 at 525; the first is lowest"),
        ("code", "composite video, in the codes of the system's own encoder"),
        ("luma", "S-Video: luminance and sync, in the same codes"),
        ("chroma", "S-Video: chrominance and burst, about 512"),
    ],
    timing: timing(&System::PAL, USUAL_HZ as f64),
    hardware: |given| match design(given) {
        design if design.system.signalling == Signalling::Wss525 => {
            Box::new(RgbToComposite::<15>::new(&design))
        }
        design => Box::new(RgbToComposite::<14>::new(&design)),
    },
    benches: Model(|rng, given| benches::rgb::fields(rng, design(given))),
};
