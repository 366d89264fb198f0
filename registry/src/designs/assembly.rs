//! A design as it is put together for one board, and the pins that several designs share.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use widecast_flow::board::Board;
use widecast_flow::top::Cell::{
    Bus, ClockOutput, Input, OpenDrain, Output, RegisteredInput, RegisteredOutput,
};
use widecast_flow::top::{Cell, Clock, Pad};
use widecast_flow::verilog::{Core, Hardware};
use widecast_rtl_board::Equipment;
use widecast_spec::sdram::Sdram;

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
pub const UART: [Pad; 2] =
    [pad("uart_rx", 1..=1, Input("uart_rx")), pad("uart_tx", 1..=1, Output("uart_tx"))];

/// A clock from a PLL.
pub const fn made(name: &'static str, mhz: f64) -> Clock {
    Clock { name, mhz, external: false }
}

pub const fn pad(pin: &'static str, pins: RangeInclusive<usize>, cell: Cell) -> Pad {
    Pad { pin, pins, cell }
}

pub fn uart_half_clocks(clock_hz: f64, board: &Board) -> Result<u32> {
    let exact = 2.0 * clock_hz / f64::from(board.uart_baud);
    let near = (exact.round() / exact - 1.0).abs() < 0.02;
    ensure!(near, "its clock cannot make {} baud within 2%", board.uart_baud);
    Ok(exact.round() as u32)
}

pub fn dac_bits(board: &Board) -> u32 {
    match board.pins("dac") {
        0 => 10,
        pins => pins.min(10) as u32,
    }
}

pub fn sdram(board: &Board) -> Result<Sdram> {
    let chip = board.sdram.context("it needs SDRAM, and the board has no [sdram]")?;
    // The port's clock must keep up with read data, and the memory with the video.
    ensure!(
        (96..=108).contains(&chip.clock_mhz),
        "it needs the SDRAM's clock_mhz to be from 96 to 108"
    );
    Ok(chip)
}

pub fn sdram_pads(chip: Sdram) -> [Pad; 10] {
    let exactly = |bits: u32| bits as usize..=bits as usize;
    let registered = |signal| RegisteredOutput(signal, "memory");
    [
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
    ]
}
