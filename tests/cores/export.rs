//! What `widecast verilog` writes, in other people's simulators.

use serde_json::{Value, json};
use widecast_flow::verilog::Direction;
use widecast_registry::blocks;
use widecast_spec::system::System;

use super::planted;
use crate::support::Sandbox;

/// Whether a block's bench passes in Icarus, and what it printed. Whole frames would take minutes,
/// so it stops after their first line, or before a latency of a frame.
fn icarus(sandbox: &Sandbox, name: &str) -> (bool, String) {
    sandbox.run(&format!("iverilog -g2005 -o tb {name}.v {name}_tb.v"));
    let lines = u8::from(description(sandbox, name)["vectors"]["rows"] != 0);
    verdict(sandbox, &format!("vvp -n tb +lines={lines}"))
}

/// Builds a block's bench in Verilator, and gives the program.
fn verilated(sandbox: &Sandbox, name: &str) -> String {
    sandbox
        .run(&format!("verilator --binary -MAKEFLAGS OPT_GLOBAL=-O0 -o tb {name}.v {name}_tb.v"));
    sandbox.path("obj_dir/tb").to_string_lossy().into_owned()
}

fn verdict(sandbox: &Sandbox, command: &str) -> (bool, String) {
    let output = sandbox.output(command);
    (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
}

fn description(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_slice(&sandbox.read(&format!("{name}.json"))).unwrap()
}

fn plant(sandbox: &Sandbox, file: &str, right: &str, wrong: &str) {
    sandbox.write(file, planted(&String::from_utf8(sandbox.read(file)).unwrap(), right, wrong));
}

#[test]
fn an_export_needs_no_tools_and_describes_its_ports() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("widecast verilog pal-encoder -o .");
    let output =
        command.env("PATH", "").env("XDG_CACHE_HOME", sandbox.path("none")).output().unwrap();
    let files =
        [".v", "_tb.v", ".hex", ".core", ".json"].map(|end| format!("./pal-encoder{end}\n"));
    assert_eq!(String::from_utf8(output.stdout).unwrap(), files.concat() + "./pal_encoder.rs\n");
    assert!(sandbox.read("pal-encoder.hex").len() < 1_000_000);

    let description = description(&sandbox, "pal-encoder");
    assert_eq!(description["module"], "widecast_pal_encoder");
    let ports = description["ports"].as_array().unwrap();
    assert_eq!([&ports[0]["role"], &ports[1]["role"]], ["clock", "reset"]);
    let code = json!({
        "name": "code", "direction": "output", "width": 10, "signed": false, "role": "data",
        "meaning": "composite video: sync 37, blanking 256, white 768",
    });
    assert_eq!(ports.last(), Some(&code));
}

#[test]
fn the_bench_passes_in_icarus_and_fails_on_a_planted_fault() {
    let faults = [
        ("pal-encoder", "Y_BLACK = 64", "Y_BLACK = 65", "code"),
        ("fifo", "next_head != tail", "head != tail", "available"),
        ("wishbone-memory", "wb_ack || wb_err", "wb_ack", "memory_reply"),
    ];
    for (name, right, wrong, port) in faults {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("widecast verilog {name} -o ."));
        let (passed, said) = icarus(&sandbox, name);
        let values = &description(&sandbox, name)["vectors"]["values"];
        assert!(passed && said.contains(&format!("PASS: {values} values")), "{name}: {said}");

        plant(&sandbox, &format!("{name}.v"), right, wrong);
        let (passed, said) = icarus(&sandbox, name);
        assert!(!passed && said.contains("FAIL: row") && said.contains(port), "{name}: {said}");
    }
}

#[test]
fn a_table_that_is_cut_short_fails() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast verilog round -o .");
    assert!(icarus(&sandbox, "round").0);
    sandbox.write("round.hex", &sandbox.read("round.hex")[..5000]);
    let (passed, said) = icarus(&sandbox, "round");
    assert!(!passed && said.contains("FAIL"), "{said}");
}

/// The PAL switch should turn over with each frame. One build serves with that fault and without.
#[test]
fn a_pal_encoder_that_is_wrong_from_the_third_field_on_fails_the_default_bench() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast verilog pal-encoder -o .");
    let switch = "reg broken; initial broken = $test$plusargs(\"broken\") != 0;
        assign v_inverted = (at_field[1] && !broken)";
    plant(&sandbox, "pal-encoder.v", "assign v_inverted = at_field[1]", switch);
    let bench = verilated(&sandbox, "pal-encoder");

    let (passed, said) = verdict(&sandbox, &bench);
    assert!(passed && said.contains("2500 of 2500 lines"), "{said}");
    let (passed, said) = verdict(&sandbox, &format!("{bench} +broken +lines=625"));
    assert!(passed && said.contains("625 of 2500 lines"), "the first two fields are right: {said}");
    let (passed, said) = verdict(&sandbox, &format!("{bench} +broken"));
    assert!(!passed && said.contains("frame 2, field 3, line 6: the checksum of code"), "{said}");
}

#[test]
fn every_encoders_vectors_are_small_and_reach_every_field_and_every_bit_of_every_setting() {
    let encoders = blocks().filter(|block| {
        System::ALL.iter().any(|system| block.name == format!("{}-encoder", system.name))
    });
    let mut count = 0;
    for block in encoders {
        let (name, sweep) = (block.name, block.sweep().unwrap());
        let longest = sweep.clips.iter().map(|clip| clip.frames.len()).max();
        assert!(longest >= Some(sweep.system.colour_frames), "{name}");
        let not_settings = ["clock", "reset", "valid", "at_", "other_", "memory_"];
        for port in block.core().unwrap().ports {
            let is_setting = !not_settings.iter().any(|start| port.name.starts_with(start));
            if port.direction == Direction::Input
                && is_setting
                && !["y", "c"].contains(&&*port.name)
            {
                let settings = sweep.frames().flat_map(|frame| &frame.settings);
                let values = settings.filter(|(own, _)| *own == port.name).map(|(_, value)| *value);
                let (ones, zeros) = values.fold((0, 0), |(ones, zeros), x| (ones | x, zeros | !x));
                assert_eq!(ones & zeros, (1 << port.width) - 1, "{} of {name}", port.name);
            }
        }
        let sandbox = Sandbox::new();
        sandbox.run(&format!("widecast verilog {name} -o ."));
        let bytes = [".hex", "_tb.v"].map(|end| sandbox.read(&format!("{name}{end}")).len());
        assert!(bytes[0] + bytes[1] < 1_500_000, "{name}: {bytes:?}");
        let lines = sweep.frames().count() * sweep.system.standard().lines();
        assert_eq!(description(&sandbox, name)["vectors"]["lines"], lines);
        count += 1;
    }
    assert!(count >= 7);
}

#[test]
fn a_core_with_a_frame_store_gets_a_memory_in_its_bench() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast verilog palplus-encoder -o .");
    let bench = verilated(&sandbox, "palplus-encoder");
    assert!(sandbox.run(&format!("{bench} +lines=230")).contains("230 of 3750 lines"));
}

#[test]
fn beats_gives_a_table_alone() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast verilog pal-encoder -o . --beats 100");
    let vectors = &description(&sandbox, "pal-encoder")["vectors"];
    assert_eq!([&vectors["rows"], &vectors["lines"]], [130, 0]);
    assert!(icarus(&sandbox, "pal-encoder").1.contains("PASS: 400 values over 130 beats\n"));
}

/// Icarus has unknown values where Verilator has random ones, so it is the stricter about reset.
#[test]
fn every_blocks_bench_passes_in_icarus() {
    let fails = |name: &&str| {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("widecast verilog {name} -o ."));
        !description(&sandbox, name)["vectors"].is_null() && !icarus(&sandbox, name).0
    };
    assert_eq!(blocks().map(|block| block.name).filter(fails).collect::<Vec<_>>(), [""; 0]);
}
