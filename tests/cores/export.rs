//! What `widecast verilog` writes, in other people's simulators.

use serde_json::{Value, json};
use widecast_registry::blocks;

use super::planted;
use crate::support::Sandbox;

/// Whether a block's bench passes in Icarus, and what it printed.
fn icarus(sandbox: &Sandbox, name: &str) -> (bool, String) {
    sandbox.run(&format!("iverilog -g2005 -o tb {name}.v {name}_tb.v"));
    let output = sandbox.output("vvp -n tb");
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

#[test]
fn a_core_with_a_frame_store_gets_vectors_on_request_and_a_memory() {
    let sandbox = Sandbox::new();
    let advice = sandbox.output("widecast verilog palplus-encoder -o .").stderr;
    assert!(String::from_utf8(advice).unwrap().contains("--beats 200000"));
    assert!(description(&sandbox, "palplus-encoder")["vectors"].is_null());

    sandbox.run("widecast verilog palplus-encoder -o . --beats 200000");
    sandbox.run("verilator --binary -o tb palplus-encoder.v palplus-encoder_tb.v");
    assert!(sandbox.run(&sandbox.path("obj_dir/tb").to_string_lossy()).contains("PASS"));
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
