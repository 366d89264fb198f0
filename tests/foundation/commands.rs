//! `list`, `verilog` and `doctor`.

use serde_json::Value;

use crate::support::Sandbox;

#[test]
fn the_verilog_of_a_small_core() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast verilog crc6 -o out");
    insta::assert_snapshot!("crc6", String::from_utf8(sandbox.read("out/crc6.v")).unwrap());
}

#[test]
fn the_list_has_the_names_that_scripts_rely_on() {
    let list: Value = serde_json::from_str(&Sandbox::new().run("widecast list --json")).unwrap();
    for (key, names) in [
        ("blocks", "pal-encoder ntsc-encoder palplus-encoder edtv2-encoder wss625-gen wss525-gen"),
        ("designs", "pal-testcard ntsc-testcard palplus-testcard edtv2-testcard"),
        ("designs", "palplus-live edtv2-live wss-inserter sdi-testcard"),
        ("boards", "ulx3s-25f ulx3s-45f ulx3s-85f colorlight-i9"),
        ("patterns", "card bars multiburst zoneplate"),
    ] {
        let entries = list[key].as_array().unwrap();
        assert!(entries.iter().all(|entry| !entry["summary"].as_str().unwrap().is_empty()));
        for name in names.split(' ') {
            assert_eq!(entries.iter().filter(|entry| entry["name"] == name).count(), 1, "{name}");
        }
    }
}

#[test]
fn an_unknown_block_points_to_the_list() {
    let said = Sandbox::new().refused("widecast describe mac-encoder");
    assert!(said.contains("mac-encoder") && said.contains("widecast list"), "{said}");
}

#[test]
fn the_list_takes_a_filter() {
    let sandbox = Sandbox::new();
    let said = sandbox.run("widecast list WSS 625");
    assert!(said.contains("wss625-gen") && said.contains("Blocks: Slicers"), "{said}");
    assert!(!said.contains("wss525-gen") && !said.contains("Boards"), "{said}");
    let list: Value = serde_json::from_str(&sandbox.run("widecast list boards --json")).unwrap();
    assert_eq!(list["patterns"], Value::Array(Vec::new()));
    assert!(list["boards"].as_array().unwrap().len() >= 4);
}

#[test]
fn a_mistyped_name_gets_a_suggestion() {
    let sandbox = Sandbox::new();
    for (line, meant) in [
        ("describe pal_encdoer", "mean pal-encoder?"),
        ("sim frame-synchronizer", "mean frame-synchroniser?"),
        ("verilog pal-testcrad -o out", "mean pal-testcard?"),
        ("bitstream palplus-life --board ulx3s-45f -o out", "mean palplus-live?"),
        ("bitstream pal-testcard --board colourlight-i9 -o out", "mean colorlight-i9?"),
        ("encode pattern:zone-plate --system pal -o out.u16", "mean zoneplate?"),
        ("encode pattern:bars --system palpus -o out.u16", "similar value exists: 'palplus'"),
        ("list synchronizer", "mean synchroniser?"),
    ] {
        let said = sandbox.refused(&format!("widecast {line}"));
        assert!(said.contains(meant), "{line}: {said}");
    }
}

#[test]
fn the_doctor_says_what_to_install_on_a_bare_machine() {
    let sandbox = Sandbox::new();
    let mut doctor = sandbox.command("widecast doctor");
    doctor
        .env_clear()
        .env("PATH", sandbox.path("bin"))
        .env("XDG_CACHE_HOME", sandbox.path("cache"));
    let output = doctor.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let report = String::from_utf8(output.stdout).unwrap();
    for (tool, remedy) in [
        ("yosys", "widecast setup"),
        ("nextpnr-ecp5", "widecast setup"),
        ("ecppack", "widecast setup"),
        ("verilator", "apt install verilator"),
        ("c++", "apt install g++"),
        ("ffmpeg", "apt install ffmpeg"),
    ] {
        let line = report.lines().find(|line| line.starts_with(tool)).unwrap();
        assert!(line.contains("missing") && line.contains(remedy), "{line}");
    }
}
