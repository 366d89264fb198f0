//! The designs that send a studio link.

use widecast_flow::top::Cell::{ClockOutput, DoubleRate, Input, Output, RegisteredOutput};
use widecast_rtl_board::{InserterStation, SdiStation};

use super::assembly::{Assembly, BT656, BT656_DATA, BUTTONS, made, pad};

pub fn inserter() -> Assembly {
    Assembly {
        hardware: Box::new(InserterStation::default()),
        clocks: vec![BT656],
        pads: vec![
            BT656_DATA,
            pad("switches", 0..=4, Input("switches")),
            pad("leds", 0..=3, Output("leds")),
            pad("bt656_out", 10..=10, RegisteredOutput("bt656_out", "bt656")),
            pad("bt656_out_clock", 1..=1, ClockOutput("bt656")),
        ],
        equipment: None,
    }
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
