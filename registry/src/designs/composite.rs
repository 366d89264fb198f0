//! The designs that send composite video.

use anyhow::{Context, Result, ensure};
use widecast_flow::board::Board;
use widecast_flow::top::Cell::{Bus, ClockOutput, Input, Output, RegisteredOutput};
use widecast_rtl_board::{Equipment, Station};
use widecast_spec::system::System;

use super::assembly::{Assembly, BT656, BT656_DATA, BUTTONS, I2C, made, pad};
use crate::parameters::Parameters;

/// Test pictures alone, with a UART if the board has the pins and a baud rate that can be made.
pub fn testcard(system: System, board: &Board, given: &Parameters) -> Result<Assembly> {
    let wired = board.pins("uart_rx") > 0 && board.pins("uart_tx") > 0;
    station(system, board, given, false, uart_half_clocks(system, board).filter(|_| wired))
}

/// With a BT.656 input and a UART.
pub fn live(system: System, board: &Board, given: &Parameters) -> Result<Assembly> {
    let half_clocks = uart_half_clocks(system, board)
        .with_context(|| format!("its clock cannot make {} baud within 2%", board.uart_baud))?;
    let mut assembly = station(system, board, given, true, Some(half_clocks))?;
    assembly.clocks.push(BT656);
    assembly.pads.push(BT656_DATA);
    if !board.i2c.is_empty() {
        assembly.pads.extend(I2C);
    }
    Ok(assembly)
}

fn uart_half_clocks(system: System, board: &Board) -> Option<u32> {
    let exact = 2.0 * system.video_clock_hz() / f64::from(board.uart_baud);
    ((exact.round() / exact - 1.0).abs() < 0.02).then_some(exact.round() as u32)
}

fn station(
    system: System,
    board: &Board,
    given: &Parameters,
    live: bool,
    uart_half_clocks: Option<u32>,
) -> Result<Assembly> {
    let sdram = system
        .is_enhanced()
        .then(|| board.sdram.context("it needs SDRAM, and the board has no [sdram]"))
        .transpose()?;
    // The port's clock must keep up with read data, and the memory with the encoder.
    ensure!(
        sdram.is_none_or(|chip| (96..=108).contains(&chip.clock_mhz)),
        "it needs the SDRAM's clock_mhz to be from 96 to 108"
    );
    let dac_bits = match board.pins("dac") {
        0 => 10,
        pins => pins.min(10) as u32,
    };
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
        let exactly = |bits: u32| bits as usize..=bits as usize;
        let registered = |signal| RegisteredOutput(signal, "memory");
        clocks.push(made("memory", chip.clock_mhz.into()));
        pads.extend([
            pad("sdram_clock", 1..=1, ClockOutput("memory")),
            pad("sdram_cke", 0..=1, Output("1'b1")),
            pad("sdram_cs_n", 0..=1, Output("1'b0")),
            pad("sdram_dqm", 0..=4, Output("1'b0")),
            pad("sdram_ras_n", 1..=1, registered("sdram_command[2]")),
            pad("sdram_cas_n", 1..=1, registered("sdram_command[1]")),
            pad("sdram_we_n", 1..=1, registered("sdram_command[0]")),
            pad("sdram_ba", 2..=2, registered("sdram_bank")),
            pad("sdram_a", exactly(chip.row_bits), registered("sdram_address")),
            pad(
                "sdram_d",
                exactly(chip.data_bits),
                Bus(["sdram_data", "sdram_drive", "sdram_read_data"], "memory"),
            ),
        ]);
    }
    if uart_half_clocks.is_some() {
        pads.push(pad("uart_rx", 1..=1, Input("uart_rx")));
        pads.push(pad("uart_tx", 1..=1, Output("uart_tx")));
    }

    let i2c = if live { board.i2c.clone() } else { Vec::new() };
    let coefficients = given.coefficients.clone();
    let equipment =
        Equipment { system, coefficients, dac_bits, sdram, live, uart_half_clocks, i2c };
    let hardware = Box::new(Station::new(&equipment));
    Ok(Assembly { hardware, clocks, pads, equipment: Some(equipment) })
}
