//! The hardware engines, and their traces.

use widecast_spec::raster::Standard;
use widecast_spec::system::System;

use crate::support::{Sandbox, reference};
use crate::workbench::read_vcd;

#[test]
fn the_vcd_holds_the_chosen_lines_and_is_shown_as_an_analogue_trace() {
    let sandbox = Sandbox::new();
    sandbox.run(
        "widecast encode pattern:bars -o x.u16 --system pal --start 1 --frames 1 \
         --engine rtl --vcd x.vcd --vcd-lines 23-25",
    );
    let codes = &sandbox.signal("x.u16", Standard::Lines625)[0].codes;
    let lines: Vec<_> =
        codes.samples()[22 * 864..25 * 864].iter().map(|&c| Some(c.into())).collect();
    let trace = read_vcd(&sandbox.path("x.vcd"));
    assert!(trace["rtl.code"] == lines && trace["model.code"] == lines);
    assert_eq!((trace["rtl.out_at_field"][0], trace["rtl.out_at_line"][0]), (Some(2), Some(23)));
    for port in ["out_at_field", "out_at_line", "out_at_sample"] {
        assert!(trace[&format!("model.{port}")] == trace[&format!("rtl.{port}")], "{port}");
    }
    assert!(trace["rtl.framer.composer.code"] == lines);
    let changes = trace["rtl.framer.composer.waveforms.gate"].windows(2).filter(|w| w[0] != w[1]);
    assert!((5..100).contains(&changes.count()));

    const ANALOGUE_STEPS: u32 = 0x8000;
    let save_file = String::from_utf8(sandbox.read("x.gtkw")).unwrap();
    assert!(save_file.contains("[dumpfile] \"x.vcd\""));
    let flags = save_file.split_once("\nrtl.code[9:0]").unwrap().0.rsplit_once('@').unwrap().1;
    assert_ne!(u32::from_str_radix(flags, 16).unwrap() & ANALOGUE_STEPS, 0);
}

fn three_engines_agree_on_a_film(system: System) {
    let sandbox = Sandbox::new();
    std::fs::copy(reference("pictures/bigbuckbunny.mp4"), sandbox.path("film.mp4")).unwrap();
    let [model, rtl, netlist] = ["model", "rtl", "netlist"].map(|engine| {
        sandbox.run(&format!(
            "widecast encode film.mp4 -o x.u16 --system {} --frames 5 --engine {engine}",
            system.name
        ));
        sandbox.read("x.u16")
    });
    let frames: Vec<_> = model.chunks(2 * system.raster.frame_samples()).collect();
    assert_eq!(frames.len(), 5);
    assert!(frames[0] != frames[4], "the film does not move");
    assert!(model == rtl && model == netlist);
}

#[test]
#[ignore = "needs the reference data"]
fn three_engines_agree_in_pal() {
    for system in [System::PAL, System::PAL_M, System::PAL_N] {
        three_engines_agree_on_a_film(system);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn three_engines_agree_in_ntsc() {
    three_engines_agree_on_a_film(System::NTSC);
}
