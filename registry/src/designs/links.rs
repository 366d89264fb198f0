//! The designs that send a studio link.

use widecast_flow::board::Board;
use widecast_flow::top::Cell::{ClockOutput, DoubleRate, Input, Output, RegisteredOutput};
use widecast_flow::top::Clock;
use widecast_rtl_board::{InserterStation, SdiStation};

use super::assembly::{Assembly, BT656, BT656_DATA, BUTTONS, I2C, made, pad};

pub fn inserter(board: &Board) -> Assembly {
    let mut assembly = Assembly {
        hardware: Box::new(InserterStation::new(&board.i2c, board.clock_mhz * 1e6)),
        clocks: vec![BT656],
        pads: vec![
            BT656_DATA,
            pad("switches", 0..=4, Input("switches")),
            pad("leds", 0..=3, Output("leds")),
            pad("bt656_out", 10..=10, RegisteredOutput("bt656_out", "bt656")),
            pad("bt656_out_clock", 1..=1, ClockOutput("bt656")),
        ],
        equipment: None,
    };
    if !board.i2c.is_empty() {
        assembly.clocks.push(Clock { name: "board", mhz: board.clock_mhz, external: true });
        assembly.pads.extend(I2C);
    }
    assembly
}

pub fn sdi_testcard() -> Assembly {
    Assembly {
        hardware: Box::new(SdiStation::default()),
        clocks: vec![made("video", 27.0), made("serial", 135.0)],
        pads: vec![
            BUTTONS,
            pad("leds", 0..=4, Output("leds")),
            pad("sdi", 1..=1, DoubleRate("sdi", "serial")),
        ],
        equipment: None,
    }
}
