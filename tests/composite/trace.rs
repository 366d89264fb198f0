//! The hardware engines, and their traces.

use std::collections::HashMap;
use std::path::Path;

use vcd::{Command, Parser, ScopeItem, Value};
use widecast_spec::raster::Standard;
use widecast_spec::system::System;

use crate::support::{Sandbox, reference};

/// The value of each `scope.name` on every clock of a VCD. `None` is unknown.
pub fn read_vcd(path: &Path) -> HashMap<String, Vec<Option<i32>>> {
    let bytes = std::fs::read(path).unwrap();
    let (mut parser, mut names) = (Parser::new(&bytes[..]), HashMap::new());
    for item in parser.parse_header().unwrap().items {
        let ScopeItem::Scope(scope) = item else { continue };
        for item in scope.items {
            let ScopeItem::Var(var) = item else { continue };
            names.insert(var.code, format!("{}.{}", scope.identifier, var.reference));
        }
    }
    let bit = |value| [Value::V0, Value::V1].iter().position(|v| *v == value).map(|n| n as i32);
    let (mut now, mut columns) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
    for command in parser {
        match command.unwrap() {
            Command::ChangeScalar(id, Value::V0) if names[&id] == "rtl.clock" => {
                for (id, name) in &names {
                    columns.entry(name.clone()).or_default().push(now.get(id).copied().flatten());
                }
            }
            Command::ChangeScalar(id, value) => _ = now.insert(id, bit(value)),
            Command::ChangeVector(id, bits) => {
                now.insert(id, bits.iter().try_fold(0, |x, value| Some(x << 1 | bit(value)?)));
            }
            _ => {}
        }
    }
    columns
}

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
