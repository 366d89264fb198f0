//! The whole designs that become bitstreams.

mod assembly;
pub mod circuit;
mod composite;
mod links;
mod model;
mod receiver;

use anyhow::{Context, Result};
use assembly::Assembly;
pub use model::Model;
use widecast_flow::board::Board;
use widecast_flow::top::{Router, Top};
use widecast_flow::verilog::Core;
use widecast_rtl_board::Equipment;
use widecast_spec::system::System;

use crate::parameters::{Configured, Parameters};

#[derive(Clone, Copy)]
pub struct Design {
    pub name: &'static str,
    pub summary: &'static str,
    /// The board that `bitstreams/` has it for.
    pub board: &'static str,
    /// The seed that places and routes it there.
    pub seed: u32,
    router: Router,
    assemble: fn(&Board, &Parameters) -> Result<Assembly>,
}

pub const DESIGNS: [Design; 10] = [
    Design {
        name: "pal-testcard",
        summary: "Test pictures in PAL, with wide-screen signalling",
        board: "ulx3s-25f",
        seed: 1,
        router: Router::First,
        assemble: |board, given| composite::testcard(System::PAL, board, given),
    },
    Design {
        name: "ntsc-testcard",
        summary: "Test pictures in NTSC, with wide-screen signalling and ID-1",
        board: "ulx3s-25f",
        seed: 1,
        router: Router::First,
        assemble: |board, given| composite::testcard(System::NTSC, board, given),
    },
    Design {
        name: "palplus-testcard",
        summary: "Test pictures through the whole PALplus encoder",
        board: "ulx3s-25f",
        seed: 1,
        router: Router::First,
        assemble: |board, given| composite::testcard(System::PALPLUS, board, given),
    },
    Design {
        name: "edtv2-testcard",
        summary: "Test pictures through the whole EDTV-II encoder",
        board: "ulx3s-25f",
        seed: 1,
        router: Router::Second,
        assemble: |board, given| composite::testcard(System::EDTV2, board, given),
    },
    Design {
        name: "palplus-live",
        summary: "BT.656 in, through a frame synchroniser, to PALplus",
        board: "ulx3s-45f",
        seed: 1,
        router: Router::Second,
        assemble: |board, given| composite::live(System::PALPLUS, board, given),
    },
    Design {
        name: "edtv2-live",
        summary: "BT.656 in, through a frame synchroniser, to EDTV-II",
        board: "ulx3s-45f",
        seed: 1,
        router: Router::Second,
        assemble: |board, given| composite::live(System::EDTV2, board, given),
    },
    Design {
        name: "palplus-receiver",
        summary: "PAL or PALplus from an ADC to a screen; and a capture and playback instrument",
        board: "ulx3s-25f",
        seed: 1,
        router: Router::Second,
        assemble: |board, given| receiver::television(System::PALPLUS, board, given),
    },
    Design {
        name: "edtv2-receiver",
        summary: "NTSC or EDTV-II from an ADC to a screen; and a capture and playback instrument",
        board: "ulx3s-45f",
        seed: 1,
        router: Router::Second,
        assemble: |board, given| receiver::television(System::EDTV2, board, given),
    },
    Design {
        name: "wss-inserter",
        summary: "BT.656 in, and out again with wide-screen signalling or ID-1",
        board: "ulx3s-25f",
        seed: 1,
        router: Router::First,
        assemble: |board, _| Ok(links::inserter(board)),
    },
    Design {
        name: "sdi-testcard",
        summary: "Test pictures, tone and the check field as 625-line SDI",
        board: "ulx3s-25f",
        seed: 1,
        router: Router::First,
        assemble: |_, _| Ok(links::sdi_testcard()),
    },
];

pub fn all() -> impl Iterator<Item = Configured<Design>> {
    DESIGNS.into_iter().map(Configured::new)
}

pub fn find(name: &str) -> Result<Configured<Design>> {
    all().find(|design| design.name == name).with_context(|| {
        format!(
            "there is no design {name:?}{}; the designs are {}",
            widecast_flow::spelling::hint(name, DESIGNS.map(|design| design.name)),
            DESIGNS.map(|design| design.name).join(", ")
        )
    })
}

impl Configured<Design> {
    /// What a composite design is built with on a board.
    pub fn equipment(&self, board: &Board) -> Result<Option<Equipment>> {
        Ok((self.assemble)(board, &self.parameters)?.equipment)
    }

    /// The system that a receiver's screen is for.
    pub fn receives(&self) -> Option<System> {
        System::named(self.name.strip_suffix("-receiver")?)
    }

    /// All of it but PLLs and pad cells.
    pub fn core(&self, board: &Board) -> Result<Core> {
        (self.assemble)(board, &self.parameters)?.core(self.name)
    }

    pub fn top(&self, board: &Board) -> Result<Top> {
        let top = || {
            let assembly = (self.assemble)(board, &self.parameters)?;
            let top = Top::new(&assembly.core(self.name)?, assembly.clocks, &assembly.pads, board)?;
            anyhow::Ok(Top { router: self.router, ..top })
        };
        top().with_context(|| format!("{} cannot be built for {}", self.name, board.name))
    }
}
