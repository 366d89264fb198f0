//! What goes into a waveform, and whether GTKWave agrees.

use std::collections::BTreeSet;

use super::read_vcd;
use crate::support::Sandbox;

const BARS: &str = "widecast encode pattern:bars -o x.u16 --system pal --frames 1 --engine rtl";

fn names(sandbox: &Sandbox, file: &str) -> BTreeSet<String> {
    read_vcd(&sandbox.path(file)).into_keys().collect()
}

#[test]
fn an_encoder_is_seen_from_inside_with_its_model_beside_it() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast sim pal-encoder --engine rtl --vcd x.vcd --vcd-lines 626-627");
    let trace = read_vcd(&sandbox.path("x.vcd"));
    let moving = trace.iter().filter(|(_, values)| values.iter().any(|value| *value != values[0]));
    let moving = Vec::from_iter(moving.map(|(name, _)| name));
    let scopes = BTreeSet::from_iter(moving.iter().map(|name| name.rsplit_once('.').unwrap().0));
    assert!(moving.len() >= 100 && scopes.len() >= 10, "{moving:?}");
    assert!(trace.values().flatten().all(Option::is_some), "something is unknown");

    assert_eq!(trace["rtl.code"].len(), 2 * 864);
    assert_eq!((trace["rtl.out_at_field"][0], trace["rtl.out_at_line"][0]), (Some(2), Some(1)));
    for port in ["code", "out_at_field", "out_at_line", "out_at_sample"] {
        assert!(trace[&format!("model.{port}")] == trace[&format!("rtl.{port}")], "{port}");
    }
    // Inner signals are on the same clock as the ports.
    let (input, registered) = (&trace["rtl.at_sample"], &trace["rtl.component.area.column"]);
    let offsets = input.iter().zip(registered).map(|(at, column)| column.unwrap() - at.unwrap());
    assert!(offsets.filter(|&offset| (offset + 132 + 1) % 2048 == 0).count() > 1700);
}

#[test]
fn globs_and_ranges_choose_what_goes_in() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("{BARS} --vcd x.vcd --vcd-signals code,quadrature.on_? --vcd-signals rtl.y"));
    let inner = ["a", "b", "clock", "enable", "p", "reset"]
        .map(|name| ["u", "v"].map(|axis| format!("rtl.modulator.quadrature.on_{axis}.{name}")));
    let ports = ["model.code", "rtl.clock", "rtl.code", "rtl.y"].map(String::from);
    assert_eq!(names(&sandbox, "x.vcd"), inner.into_iter().flatten().chain(ports).collect());

    sandbox.run("widecast sim fir --engine netlist --vcd x.vcd --vcd-beats 10-29");
    let trace = read_vcd(&sandbox.path("x.vcd"));
    assert!(trace["model.y"].len() == 20 && trace["model.y"] == trace["rtl.y"] && trace.len() > 10);
    for (line, cause) in [
        (&*format!("{BARS} --vcd y.vcd --vcd-signals nothing*"), "rtl.framer, rtl.modulator"),
        ("widecast sim fir --vcd y.vcd --vcd-lines 3-4", "has no lines: choose with --vcd-beats"),
        ("widecast sim fir --vcd y.vcd --vcd-beats 999999-9999999", "no bench reaches beat 999999"),
        ("widecast sim crc6 --vcd-signals data", "--vcd <FILE>"),
    ] {
        let said = sandbox.refused(line);
        assert!(said.contains(cause) && !sandbox.path("y.vcd").exists(), "{said}");
    }
}

#[test]
fn fst_holds_what_vcd_does() {
    let sandbox = Sandbox::new();
    for name in ["x.vcd", "x.fst"] {
        sandbox.run(&format!("{BARS} --vcd {name} --vcd-lines 23-24"));
    }
    sandbox.run("fst2vcd --fstname x.fst --output back.vcd");
    assert!(read_vcd(&sandbox.path("back.vcd")) == read_vcd(&sandbox.path("x.vcd")));
    assert!(4 * sandbox.read("x.fst").len() < sandbox.read("x.vcd").len());
}

#[test]
fn gtkwave_opens_a_save_file_that_has_moved_from_another_folder() {
    const SIGNED_ANALOGUE: u32 = 0x8400;
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("here")).unwrap();
    sandbox.run(&format!("{BARS} --vcd here/x.vcd --vcd-signals code,quadrature.chroma"));
    std::fs::rename(sandbox.path("here"), sandbox.path("there")).unwrap();
    sandbox.write(
        "list.tcl",
        "for {set n 0} {$n < [gtkwave::getTotalNumTraces]} {incr n} {
            puts \"trace [gtkwave::getTraceFlagsFromIndex $n] [gtkwave::getTraceNameFromIndex $n]\"
        }
        gtkwave::/File/Quit\n",
    );
    let said = sandbox.run("timeout 120 xvfb-run -a gtkwave --script list.tcl there/x.gtkw");
    let traces = said.lines().filter_map(|line| line.strip_prefix("trace ")?.split_once(' '));
    let traces = traces.filter(|(_, name)| !name.is_empty());
    let traces =
        Vec::from_iter(traces.map(|(f, name)| (name, f.parse::<u32>().unwrap() & SIGNED_ANALOGUE)));
    let expected = [
        ("clock", 0),
        ("code[9:0]", 0x8000),
        ("model/code", 0x8000),
        ("modulator/quadrature/chroma", 0x8400),
    ];
    assert_eq!(traces, expected, "{said}");

    let surfer = String::from_utf8(sandbox.read("there/x.surf.ron")).unwrap();
    let analogue = surfer.lines().filter(|line| line.contains("analog: Some"));
    assert_eq!(analogue.count(), 3, "{surfer}");
}
