//! Boards as data, bitstreams, and the committed results.

use std::fs;
use std::path::Path;

use widecast_flow::bitstream::{self, Manifest};
use widecast_flow::board::Board;
use widecast_flow::top::{Cell, Clock, Pad, Top};
use widecast_flow::verilog::Core;
use widecast_registry::designs::{self, DESIGNS};
use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::RasterGenerator;
use widecast_spec::control::{Access, REGISTERS, Values};
use widecast_spec::raster::Standard;

use crate::support::Sandbox;

fn checkout(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_committed_bitstreams_are_of_todays_verilog() {
    for design in designs::all() {
        let folder = checkout(&format!("bitstreams/{}-{}", design.name, design.board));
        let manifest = Manifest::read(&folder).unwrap();
        assert!(
            manifest.is_of(&design.top(&Board::find(design.board).unwrap()).unwrap()),
            "{} is stale: run `./run bitstreams`",
            design.name
        );
        assert!(
            fs::read(folder.join("top.bit"))
                .unwrap()
                .windows(9)
                .any(|part| part == manifest.device.as_bytes())
        );
        let plain = matches!(design.name, "pal-testcard" | "ntsc-testcard");
        assert!(
            manifest
                .clocks
                .iter()
                .all(|clock| clock.achieved_mhz
                    >= clock.required_mhz * if plain { 1.5 } else { 1.0 })
        );
        assert!(
            !plain || manifest.area.lut4 <= 4000 && manifest.area.multipliers <= 12,
            "{} is too large",
            design.name
        );
    }
}

#[test]
fn the_area_table_has_every_block_and_todays_bitstreams() {
    let page = fs::read_to_string(checkout("docs/area.md")).unwrap();
    let blocks = widecast_registry::blocks().map(|block| format!("| `{}` | alone |", block.name));
    let designs = DESIGNS.iter().map(|design| {
        let (name, board) = (design.name, design.board);
        let area = Manifest::read(&checkout(&format!("bitstreams/{name}-{board}"))).unwrap().area;
        format!("| **`{name}`** | `{board}` | {} | {} |", area.lut4, area.flip_flops)
    });
    for row in blocks.chain(designs) {
        assert!(page.contains(&row), "docs/area.md lacks `{row}`: run `./run area`");
    }
}

#[test]
fn a_users_board_builds_from_files_saved_on_windows() {
    let sandbox = Sandbox::new();
    let windows = |text: String| format!("\u{feff}{}", text.replace('\n', " \r\n"));
    let read = |path: &str| fs::read_to_string(checkout(path)).unwrap();
    sandbox.write("mine/pins.lpf", windows(read("constraints/ulx3s.lpf")));
    sandbox.write(
        "mine/own.toml",
        windows(read("constraints/ulx3s-25f.toml").replace("ulx3s.lpf", "pins.lpf")),
    );
    let said = sandbox.run("widecast bitstream wss-inserter --board mine/own.toml -o out");
    assert!(said.contains("openFPGALoader -b ulx3s out/top.bit"), "{said}");
    let manifest = Manifest::read(&sandbox.path("out")).unwrap();
    assert_eq!((manifest.board.as_str(), manifest.run_on_hardware), ("own", false));
    assert!(manifest.area.lut4 > 100 && sandbox.read("out/top.bit").len() > 50_000);
}

#[test]
fn a_board_that_cannot_take_a_design_says_why() {
    let sandbox = Sandbox::new();
    let board = "device = \"LFE5U-25F\"\npackage = \"CABGA381\"\nspeed = 6\nclock_mhz = 25\npins = \"b.lpf\"\n";
    let refusal = |toml: &str, lpf: &str, design: &str| {
        sandbox.write("b.toml", toml);
        sandbox.write("b.lpf", lpf);
        sandbox.refused(&format!("widecast bitstream {design} --board b.toml -o out"))
    };
    let clock = "LOCATE COMP \"board_clock\" SITE \"G2\";";
    assert!(refusal(board, clock, "palplus-testcard").contains("needs SDRAM"));
    assert!(refusal(board, clock, "pal-testcard").contains("pins for dac"));
    assert!(
        refusal(&board.replace("= 25", "= 19.6608"), clock, "pal-testcard")
            .contains("cannot make exactly")
    );
    assert!(
        refusal(&board.replace("25F", "99F"), clock, "pal-testcard")
            .contains("b.toml: device must be")
    );
    assert!(refusal(board, "LOCATE dac;", "pal-testcard").contains("b.lpf: in `LOCATE dac`"));
    assert!(
        sandbox
            .refused("widecast bitstream pal-testcard --board nano -o out")
            .contains("ulx3s-25f")
    );
    assert!(!sandbox.path("out").exists());
}

#[test]
fn every_port_has_a_pin_on_every_ulx3s() {
    for name in ["ulx3s-25f", "ulx3s-45f", "ulx3s-85f"] {
        let top = designs::find("palplus-live").unwrap().top(&Board::find(name).unwrap()).unwrap();
        assert_eq!(top.lpf.matches("LOCATE").count(), 2 + 10 + 6 + 8 + 2 + 4 + 11 + 39 + 2);
    }
}

#[derive(LogicBlock, SmartDefault)]
struct Counter {
    pub video_clock: Signal<In, Bit>,
    pub video_reset: Signal<In, Bit>,
    pub leds: Signal<Out, U<8>>,
    #[default(Clocked::new(RasterGenerator::new(Standard::Lines625.bt601())))]
    raster: Clocked<RasterGenerator>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        self.raster.clock.next = self.video_clock.val();
        self.raster.reset.next = self.video_reset.val();
        self.leds.next = self.raster.out_at.val().line.into();
    }
}

#[test]
fn missed_timing_fails_and_leaves_no_bitstream() {
    let (sandbox, board) = (Sandbox::new(), Board::find("ulx3s-25f").unwrap());
    let (clock, leds) = (
        Clock { name: "video", mhz: 400.0, external: false },
        Pad { pin: "leds", pins: 8..=8, cell: Cell::Output("leds") },
    );
    let top = Top::new(
        &Core::export("counter", &Counter::default()).unwrap(),
        vec![clock],
        &[leds],
        &board,
    )
    .unwrap();
    let error =
        bitstream::build("counter", &top, &board, 1, &sandbox.path("out"), |_| {}).unwrap_err();
    assert!(
        format!("{error:#}").contains("timing is not met: the video clock needs 400.00 MHz"),
        "{error:#}"
    );
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 0);
}

/// `WIDECAST_UPDATE=1` rewrites the table.
#[test]
fn the_docs_register_table_is_the_hardwares() {
    let row = |(address, register): (usize, &widecast_spec::control::Register)| {
        let quoted = |names: &[&str]| {
            names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
        };
        let values = match register.values {
            Values::Choice(names) => quoted(names),
            Values::Flags(names) => format!("any of {}", quoted(names)),
            Values::Number => "0 to 127".into(),
        };
        let access = match register.access {
            Access::Setting => "read, write",
            Access::Status => "read",
            Access::Action => "write",
        };
        format!(
            "| {address} | `{}` | {access} | {values} | {} |\n",
            register.name, register.summary
        )
    };
    let table: String = REGISTERS.iter().enumerate().map(row).collect();
    let (path, heading) = (
        checkout("docs/boards.md"),
        "| Address | Name | Access | Values, from 0 | Meaning |\n|---|---|---|---|---|\n",
    );
    let page = fs::read_to_string(&path).unwrap();
    let (before, rest) = page.split_once(heading).unwrap();
    let current = format!("{before}{heading}{table}{}", &rest[rest.find("\n\n").unwrap() + 1..]);
    if std::env::var_os("WIDECAST_UPDATE").is_some() {
        return fs::write(path, current).unwrap();
    }
    assert!(page == current, "docs/boards.md is stale: run this test with WIDECAST_UPDATE=1");
}
