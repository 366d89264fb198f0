//! A design as it is put together for one board, and the pins that several designs share.

use std::ops::RangeInclusive;

use anyhow::Result;
use widecast_flow::top::Cell::{Input, OpenDrain, RegisteredInput};
use widecast_flow::top::{Cell, Clock, Pad};
use widecast_flow::verilog::{Core, Hardware};
use widecast_rtl_board::Equipment;

pub struct Assembly {
    pub hardware: Box<dyn Hardware>,
    pub clocks: Vec<Clock>,
    pub pads: Vec<Pad>,
    /// What a composite design was built with.
    pub equipment: Option<Equipment>,
}

impl Assembly {
    /// The plain test cards are held to 4,000 LUT4 and have block RAMs to spare, so even their
    /// smallest tables go there. That saves `ntsc-testcard` some 150 LUT4.
    pub fn core(&self, name: &str) -> Result<Core> {
        let mut core = Core::export(name, &*self.hardware)?;
        if self.equipment.as_ref().is_some_and(|equipment| !equipment.system.is_enhanced()) {
            core.verilog = core.verilog.replace(r#"rom_style = "logic""#, r#"rom_style = "block""#);
        }
        Ok(core)
    }
}

pub const BT656: Clock = Clock { name: "bt656", mhz: 27.0, external: true };
pub const BT656_DATA: Pad = pad("bt656_data", 8..=10, RegisteredInput("bt656_data", "bt656"));
pub const BUTTONS: Pad = pad("buttons", 0..=6, Input("buttons"));
pub const I2C: [Pad; 2] = [
    pad("i2c_scl", 1..=1, OpenDrain("i2c_scl", "i2c_scl_low")),
    pad("i2c_sda", 1..=1, OpenDrain("i2c_sda", "i2c_sda_low")),
];

/// A clock from a PLL.
pub const fn made(name: &'static str, mhz: f64) -> Clock {
    Clock { name, mhz, external: false }
}

pub const fn pad(pin: &'static str, pins: RangeInclusive<usize>, cell: Cell) -> Pad {
    Pad { pin, pins, cell }
}
