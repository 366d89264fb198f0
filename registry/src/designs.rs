//! The whole designs that become bitstreams.

use anyhow::{Context, Result, ensure};
use widecast_flow::board::Board;
use widecast_flow::top::Cell::{
    Bus, ClockOutput, DoubleRate, Input, Output, RegisteredInput, RegisteredOutput,
};
use widecast_flow::top::{Cell, Clock, Pad, Top};
use widecast_flow::verilog::{Core, Hardware};
use widecast_rtl_board::{Equipment, InserterStation, SdiStation, Station, System};

use crate::parameters::Configured;

const BT656: Clock = Clock { name: "bt656", mhz: 27.0, external: true };

#[derive(Clone, Copy)]
pub struct Design {
    pub name: &'static str,
    pub summary: &'static str,
    /// The board that `bitstreams/` has it for.
    pub board: &'static str,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Testcard(System),
    Live(System),
    Inserter,
    Sdi,
}

const fn design(
    name: &'static str,
    board: &'static str,
    kind: Kind,
    summary: &'static str,
) -> Design {
    Design { name, summary, board, kind }
}

pub const DESIGNS: [Design; 8] = [
    design(
        "pal-testcard",
        "ulx3s-25f",
        Kind::Testcard(System::Pal),
        "Test pictures in PAL, with wide-screen signalling",
    ),
    design(
        "ntsc-testcard",
        "ulx3s-25f",
        Kind::Testcard(System::Ntsc),
        "Test pictures in NTSC, with wide-screen signalling and ID-1",
    ),
    design(
        "palplus-testcard",
        "ulx3s-25f",
        Kind::Testcard(System::Palplus),
        "Test pictures through the whole PALplus encoder",
    ),
    design(
        "edtv2-testcard",
        "ulx3s-25f",
        Kind::Testcard(System::Edtv2),
        "Test pictures through the whole EDTV-II encoder",
    ),
    design(
        "palplus-live",
        "ulx3s-45f",
        Kind::Live(System::Palplus),
        "BT.656 in, through a frame synchroniser, to PALplus",
    ),
    design(
        "edtv2-live",
        "ulx3s-45f",
        Kind::Live(System::Edtv2),
        "BT.656 in, through a frame synchroniser, to EDTV-II",
    ),
    design(
        "wss-inserter",
        "ulx3s-25f",
        Kind::Inserter,
        "BT.656 in, and out again with wide-screen signalling or ID-1",
    ),
    design(
        "sdi-testcard",
        "ulx3s-25f",
        Kind::Sdi,
        "Test pictures, tone and the check field as 625-line SDI",
    ),
];

pub fn all() -> impl Iterator<Item = Configured<Design>> {
    DESIGNS.into_iter().map(Configured::new)
}

pub fn find(name: &str) -> Result<Configured<Design>> {
    all().find(|design| design.name == name).with_context(|| {
        format!(
            "there is no design {name:?}; the designs are {}",
            DESIGNS.map(|design| design.name).join(", ")
        )
    })
}

fn pad(pin: &'static str, pins: std::ops::RangeInclusive<usize>, cell: Cell) -> Pad {
    Pad { pin, pins, cell }
}

impl Configured<Design> {
    /// What a composite design is built with on a board.
    pub fn equipment(&self, board: &Board) -> Result<Option<Equipment>> {
        let (Kind::Testcard(system) | Kind::Live(system)) = self.kind else { return Ok(None) };
        let sdram = system
            .is_enhanced()
            .then(|| board.sdram.context("it needs SDRAM, and the board has no [sdram]"))
            .transpose()?;
        // The port's clock must keep up with read data, and the memory with the encoder.
        ensure!(
            sdram.is_none_or(|chip| (96..=108).contains(&chip.clock_mhz)),
            "it needs the SDRAM's clock_mhz to be from 96 to 108"
        );
        let exact = system.video_clock_hz() / f64::from(board.uart_baud);
        let uart_bit_clocks = matches!(self.kind, Kind::Live(_)).then_some(exact.round() as u32);
        ensure!(
            uart_bit_clocks.is_none() || (exact.round() / exact - 1.0).abs() < 0.02,
            "its clock cannot make {} baud within 2%",
            board.uart_baud
        );
        let dac_bits = match board.pins("dac") {
            0 => 10,
            pins => pins.min(10) as u32,
        };
        Ok(Some(Equipment {
            system,
            coefficients: self.parameters.coefficients.clone(),
            dac_bits,
            sdram,
            uart_bit_clocks,
        }))
    }

    /// All of it but PLLs and pad cells.
    pub fn core(&self, board: &Board) -> Result<Core> {
        let hardware: Box<dyn Hardware> = match (self.equipment(board)?, self.kind) {
            (Some(equipment), _) => Box::new(Station::new(&equipment)),
            (None, Kind::Inserter) => Box::new(InserterStation::default()),
            (None, _) => Box::new(SdiStation::default()),
        };
        Core::export(self.name, &*hardware)
    }

    pub fn top(&self, board: &Board) -> Result<Top> {
        let top = || {
            let (clocks, pads) = self.wiring(board)?;
            Top::new(&self.core(board)?, clocks, &pads, board)
        };
        top().with_context(|| format!("{} cannot be built for {}", self.name, board.name))
    }

    fn wiring(&self, board: &Board) -> Result<(Vec<Clock>, Vec<Pad>)> {
        let made = |name, mhz| Clock { name, mhz, external: false };
        let buttons = pad("buttons", 0..=6, Input("buttons"));
        let bt656_data = pad("bt656_data", 10..=10, RegisteredInput("bt656_data", "bt656"));
        let Some(equipment) = self.equipment(board)? else {
            return Ok(match self.kind {
                Kind::Inserter => (
                    vec![BT656],
                    vec![
                        bt656_data,
                        pad("switches", 0..=4, Input("switches")),
                        pad("leds", 0..=3, Output("leds")),
                        pad("bt656_out", 10..=10, RegisteredOutput("bt656_out", "bt656")),
                        pad("bt656_out_clock", 1..=1, ClockOutput("bt656")),
                    ],
                ),
                _ => (
                    vec![made("video", 27.0), made("serial", 135.0)],
                    vec![
                        buttons,
                        pad("leds", 0..=4, Output("leds")),
                        pad("sdi", 1..=1, DoubleRate("sdi", "serial")),
                    ],
                ),
            });
        };
        let mut clocks = vec![made("video", equipment.system.video_clock_hz() / 1e6)];
        let mut pads = vec![
            buttons,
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
        if let Some(chip) = equipment.sdram {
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
        if equipment.uart_bit_clocks.is_some() {
            clocks.push(BT656);
            pads.extend([
                bt656_data,
                pad("uart_rx", 1..=1, Input("uart_rx")),
                pad("uart_tx", 1..=1, Output("uart_tx")),
            ]);
        }
        Ok((clocks, pads))
    }
}
