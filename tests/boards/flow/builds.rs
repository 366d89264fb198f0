//! Synthesis, place and route, through widecast and through an exported Makefile.

use std::fs;

use widecast_flow::bitstream::{self, Manifest};
use widecast_flow::board::Board;
use widecast_flow::tools::Tool;
use widecast_flow::top::{Cell, Clock, Pad, Top};
use widecast_flow::verilog::Core;
use widecast_flow::{cache, project};
use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::RasterGenerator;
use widecast_spec::raster::Standard;

use super::checkout;
use crate::support::Sandbox;

#[test]
fn a_users_board_builds_from_files_saved_on_windows() {
    let sandbox = Sandbox::new();
    let windows = |text: String| format!("\u{feff}{}", text.replace('\n', " \r\n"));
    let read = |path: &str| fs::read_to_string(checkout(path)).unwrap();
    sandbox.write("mine/pins.lpf", windows(read("constraints/icepi-zero.lpf")));
    sandbox.write(
        "mine/own.toml",
        windows(read("constraints/icepi-zero.toml").replace("icepi-zero.lpf", "pins.lpf")),
    );
    let said = sandbox.run("widecast bitstream wss-inserter --board mine/own.toml -o out");
    assert!(said.contains("openFPGALoader -b icepi-zero out/top.bit"), "{said}");
    assert!(said.contains("openFPGALoader -b icepi-zero -f out/top.bit"), "{said}");
    let manifest = Manifest::read(&sandbox.path("out")).unwrap();
    assert_eq!((manifest.board.as_str(), manifest.run_on_hardware), ("own", false));
    assert!(manifest.area.lut4 > 100 && sandbox.read("out/top.bit").len() > 50_000);
    for (log, phrase) in [("out/yosys.log", "synth_ecp5"), ("out/nextpnr.log", "Max frequency")] {
        assert!(String::from_utf8_lossy(&sandbox.read(log)).contains(phrase), "{log}");
    }
}

#[derive(LogicBlock, SmartDefault)]
struct Counter {
    pub bt656_clock: Signal<In, Bit>,
    pub bt656_reset: Signal<In, Bit>,
    pub leds: Signal<Out, U<8>>,
    #[default(Clocked::new(RasterGenerator::new(Standard::Lines625.bt601())))]
    raster: Clocked<RasterGenerator>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        self.raster.clock.next = self.bt656_clock.val();
        self.raster.reset.next = self.bt656_reset.val();
        self.leds.next = (self.raster.out_at.val().line + self.raster.out_at.val().sample).into();
    }
}

fn too_fast() -> (Top, Board) {
    let board = Board::find("ulx3s-12f").unwrap();
    let clock = Clock { name: "bt656", mhz: 400.0, external: true };
    let leds = Pad { pin: "leds", pins: 8..=8, cell: Cell::Output("leds") };
    let core = Core::export("counter", &Counter::default()).unwrap();
    (Top::new(&core, vec![clock], &[leds], &board).unwrap(), board)
}

fn files(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn missed_timing_names_the_path_and_leaves_no_bitstream() {
    let (sandbox, (top, board)) = (Sandbox::new(), too_fast());
    let folder = sandbox.path("");
    let error = bitstream::build("counter", &top, &board, 1, &folder, |_| {}).unwrap_err();
    let said = format!("{error:#}");
    let number = |before: &str| -> f64 {
        said.split(before).nth(1).unwrap().split([' ', ';']).next().unwrap().parse().unwrap()
    };
    assert!(said.contains("timing is not met: the bt656 clock needs 400.00 MHz"), "{said}");
    assert!(said.contains(" ns from ") && said.contains(" to core."), "{said}");
    assert!((number("path takes ") * number("reaches ") / 1000.0 - 1.0).abs() < 0.01, "{said}");
    assert!(files(&sandbox).is_empty());

    bitstream::build_with_logs("counter", &top, &board, 1, &folder, Some(&folder), |_| {})
        .unwrap_err();
    assert_eq!(files(&sandbox), ["nextpnr.log", "yosys.log"]);
}

#[test]
fn make_gives_a_bitstream_only_if_timing_is_met() {
    let (sandbox, (top, board)) = (Sandbox::new(), too_fast());
    for (name, text) in project::files("counter", &top, &board, 1).unwrap() {
        sandbox.write(&name, text);
    }
    let make = || {
        let mut command = sandbox.command("make");
        for (name, tool) in ["YOSYS", "NEXTPNR", "ECPPACK"].into_iter().zip(Tool::ALL) {
            command.env(name, format!("'{}'", tool.find().unwrap().program.display()));
        }
        let output =
            command.env("YOWASP_CACHE_DIR", cache::root().unwrap().join("yowasp")).output();
        let output = output.expect("make is needed");
        (output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned())
    };
    sandbox.write("top.bit", "an earlier build's");
    let (made, said) = make();
    assert!(!made && said.contains("FAIL at 400.00 MHz"), "{said}");
    assert!(!sandbox.path("top.bit").exists() && !sandbox.path("top.config").exists());

    sandbox.write("top.lpf", top.lpf.replace("400 MHZ", "27 MHZ"));
    let (made, said) = make();
    assert!(made, "{said}");
    assert!(sandbox.read("top.bit").windows(9).any(|part| part == b"LFE5U-12F"));
}

/// nextpnr alone would take it.
#[test]
fn a_design_too_large_is_refused_before_place_and_route() {
    let (sandbox, board) = (Sandbox::new(), Board::find("ulx3s-12f").unwrap());
    let verilog = "module top; (* keep *) DP16KD rams [32:0] (); endmodule".into();
    let top = Top { verilog, lpf: String::new(), clocks: Vec::new(), router: Default::default() };
    let step = |step: &str| assert_eq!(step, "synthesising");
    let error = bitstream::build("rams", &top, &board, 1, &sandbox.path(""), step).unwrap_err();
    assert_eq!(
        format!("{error:#}"),
        "rams does not fit ulx3s-12f: it needs 33 block RAMs, and the LFE5U-12F has 32"
    );
}
