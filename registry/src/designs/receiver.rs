//! The design that takes composite video to a screen.

use anyhow::Result;
use widecast_flow::board::Board;
use widecast_flow::top::Cell::{
    ClockOutput, DoubleRate, Output, RegisteredInput, RegisteredOutput,
};
use widecast_rtl_board::receiver::{ReceiverEquipment, ReceiverStation};
use widecast_spec::dvi::PIXEL_HZ;
use widecast_spec::system::System;

use super::assembly::{
    Assembly, BUTTONS, UART, dac_bits, made, pad, sdram, sdram_pads, uart_half_clocks,
};
use crate::parameters::Parameters;

pub fn palplus(board: &Board, given: &Parameters) -> Result<Assembly> {
    let equipment = ReceiverEquipment {
        coefficients: given.coefficients.clone(),
        sdram: sdram(board)?,
        dac_bits: dac_bits(board),
        uart_half_clocks: uart_half_clocks(System::PALPLUS, board)?,
    };
    let clocks = vec![
        made("video", System::PALPLUS.video_clock_hz() / 1e6),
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
        hardware: Box::new(ReceiverStation::new(&equipment)),
        clocks,
        pads,
        equipment: None,
    })
}
