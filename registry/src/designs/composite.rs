//! The designs that send composite video.

use anyhow::{Context, Result, ensure};
use widecast_flow::board::Board;
use widecast_flow::top::Cell::{Bus, ClockOutput, Input, Output, RegisteredOutput};
use widecast_rtl_board::{Equipment, Station};
use widecast_spec::system::System;

use super::assembly::{Assembly, BT656, BT656_DATA, BUTTONS, made, pad};
use crate::parameters::Parameters;

/// Test pictures alone.
pub fn testcard(system: System, board: &Board, given: &Parameters) -> Result<Assembly> {
    station(system, board, given, None)
}

/// With a BT.656 input and a UART.
pub fn live(system: System, board: &Board, given: &Parameters) -> Result<Assembly> {
    let exact = system.video_clock_hz() / f64::from(board.uart_baud);
    let mut assembly = station(system, board, given, Some(exact.round() as u32))?;
    ensure!(
        (exact.round() / exact - 1.0).abs() < 0.02,
        "its clock cannot make {} baud within 2%",
        board.uart_baud
    );
    assembly.clocks.push(BT656);
    assembly.pads.extend([
        BT656_DATA,
        pad("uart_rx", 1..=1, Input("uart_rx")),
        pad("uart_tx", 1..=1, Output("uart_tx")),
    ]);
    Ok(assembly)
}

fn station(
    system: System,
    board: &Board,
    given: &Parameters,
    uart_bit_clocks: Option<u32>,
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

    let coefficients = given.coefficients.clone();
    let equipment = Equipment { system, coefficients, dac_bits, sdram, uart_bit_clocks };
    let hardware = Box::new(Station::new(&equipment));
    Ok(Assembly { hardware, clocks, pads, equipment: Some(equipment) })
}
