//! The designs that take composite video to a screen.

use anyhow::Result;
use widecast_flow::board::Board;
use widecast_flow::top::Cell::{
    ClockOutput, DoubleRate, Output, RegisteredInput, RegisteredOutput,
};
use widecast_rtl_board::receiver::{Edtv2Station, PalplusStation, ReceiverEquipment};
use widecast_spec::dvi::PIXEL_HZ;
use widecast_spec::raster::Standard;
use widecast_spec::system::System;

use super::assembly::{
    Assembly, BUTTONS, UART, dac_bits, made, pad, sdram, sdram_pads, uart_half_clocks,
};
use crate::parameters::Parameters;

/// Two clocks for each of the ADC's samples, and for each pixel.
const VIDEO_HZ: f64 = 2.0 * PIXEL_HZ;

pub fn television(system: System, board: &Board, given: &Parameters) -> Result<Assembly> {
    let equipment = ReceiverEquipment {
        system,
        coefficients: given.coefficients.clone(),
        sdram: sdram(board)?,
        dac_bits: dac_bits(board),
        uart_half_clocks: uart_half_clocks(VIDEO_HZ, board)?,
    };
    let clocks = vec![
        made("video", VIDEO_HZ / 1e6),
        made("serial", 5.0 * PIXEL_HZ / 1e6),
        made("memory", equipment.sdram.clock_mhz.into()),
    ];
    let mut pads = vec![
        pad("adc", 8..=12, RegisteredInput("adc", "video")),
        pad("adc_clock", 1..=1, RegisteredOutput("adc_tick", "video")),
        pad("tmds", 4..=4, DoubleRate("tmds", "serial")),
        BUTTONS,
        pad("leds", 0..=8, Output("leds")),
        pad("dac", 0..=10, RegisteredOutput("dac", "video")),
        pad("dac_clock", 0..=1, ClockOutput("video")),
    ];
    pads.extend(sdram_pads(equipment.sdram).into_iter().chain(UART));
    Ok(Assembly {
        hardware: match system.standard() {
            Standard::Lines625 => Box::new(PalplusStation::new(&equipment)),
            Standard::Lines525 => Box::new(Edtv2Station::new(&equipment)),
        },
        clocks,
        pads,
        equipment: None,
    })
}
