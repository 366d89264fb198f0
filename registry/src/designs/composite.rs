//! The designs that send composite video.

use anyhow::Result;
use widecast_flow::board::Board;
use widecast_flow::top::Cell::{ClockOutput, Output, RegisteredOutput};
use widecast_rtl_board::{Equipment, Station};
use widecast_spec::system::System;

use super::assembly::{
    Assembly, BT656, BT656_DATA, BUTTONS, I2C, UART, dac_bits, made, pad, sdram, sdram_pads,
    uart_half_clocks,
};
use crate::parameters::Parameters;

/// Test pictures alone, with a UART if the board has the pins and a baud rate that can be made.
pub fn testcard(system: System, board: &Board, given: &Parameters) -> Result<Assembly> {
    let wired = board.pins("uart_rx") > 0 && board.pins("uart_tx") > 0;
    station(
        system,
        board,
        given,
        false,
        uart_half_clocks(system.video_clock_hz(), board).ok().filter(|_| wired),
    )
}

/// With a BT.656 input and a UART.
pub fn live(system: System, board: &Board, given: &Parameters) -> Result<Assembly> {
    let half_clocks = uart_half_clocks(system.video_clock_hz(), board)?;
    let mut assembly = station(system, board, given, true, Some(half_clocks))?;
    assembly.clocks.push(BT656);
    assembly.pads.push(BT656_DATA);
    if !board.i2c.is_empty() {
        assembly.pads.extend(I2C);
    }
    Ok(assembly)
}

fn station(
    system: System,
    board: &Board,
    given: &Parameters,
    live: bool,
    uart_half_clocks: Option<u32>,
) -> Result<Assembly> {
    let sdram = system.is_enhanced().then(|| sdram(board)).transpose()?;
    let dac_bits = dac_bits(board);
    let mut clocks = vec![made("video", system.video_clock_hz() / 1e6)];
    let mut pads = vec![
        BUTTONS,
        pad("leds", 0..=8, Output("leds")),
        pad(
            "dac",
            if board.pins("preview") == 4 && board.pins("dac") == 0 { 0..=0 } else { 4..=10 },
            RegisteredOutput("dac", "video"),
        ),
        pad("dac_clock", 0..=1, ClockOutput("video")),
        pad(
            "preview",
            if board.pins("preview") == 0 { 0..=0 } else { 4..=4 },
            RegisteredOutput("preview", "video"),
        ),
    ];
    if let Some(chip) = sdram {
        clocks.push(made("memory", chip.clock_mhz.into()));
        pads.extend(sdram_pads(chip));
    }
    if uart_half_clocks.is_some() {
        pads.extend(UART);
    }

    let i2c = if live { board.i2c.clone() } else { Vec::new() };
    let coefficients = given.coefficients.clone();
    let equipment =
        Equipment { system, coefficients, dac_bits, sdram, live, uart_half_clocks, i2c };
    let hardware = Box::new(Station::new(&equipment));
    Ok(Assembly { hardware, clocks, pads, equipment: Some(equipment) })
}
