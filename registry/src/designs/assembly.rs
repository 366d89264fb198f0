//! A design as it is put together for one board, and the pins that several designs share.

use std::ops::RangeInclusive;

use widecast_flow::top::Cell::{Input, RegisteredInput};
use widecast_flow::top::{Cell, Clock, Pad};
use widecast_flow::verilog::Hardware;
use widecast_rtl_board::Equipment;

pub struct Assembly {
    pub hardware: Box<dyn Hardware>,
    pub clocks: Vec<Clock>,
    pub pads: Vec<Pad>,
    /// What a composite design was built with.
    pub equipment: Option<Equipment>,
}

pub const BT656: Clock = Clock { name: "bt656", mhz: 27.0, external: true };
pub const BT656_DATA: Pad = pad("bt656_data", 8..=10, RegisteredInput("bt656_data", "bt656"));
pub const BUTTONS: Pad = pad("buttons", 0..=6, Input("buttons"));

/// A clock from a PLL.
pub const fn made(name: &'static str, mhz: f64) -> Clock {
    Clock { name, mhz, external: false }
}

pub const fn pad(pin: &'static str, pins: RangeInclusive<usize>, cell: Cell) -> Pad {
    Pad { pin, pins, cell }
}
