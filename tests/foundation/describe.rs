//! `describe`, beyond the datasheet.

use serde_json::Value;
use widecast::describe::block_json;
use widecast_registry::{block, blocks};

use crate::support::Sandbox;

/// The cells of the row of docs/area.md that starts so, from LUT4 on.
fn area_cells(start: &str) -> Vec<&'static str> {
    let row = include_str!("../../docs/area.md").lines().find(|row| row.starts_with(start));
    row.unwrap().split(" | ").skip(2).map(|cell| cell.trim_end_matches(" |")).collect()
}

#[test]
fn it_gives_the_datasheet_and_the_figures_of_the_area_page() {
    let sandbox = Sandbox::new();
    let (said, cells) =
        (sandbox.run("widecast describe pal-encoder"), area_cells("| `pal-encoder`"));
    assert!(said.starts_with(&block("pal-encoder").unwrap().datasheet().unwrap()));
    assert!(said.contains(&format!("{} LUT4, {} flip-flops", cells[0], cells[1])), "{said}");
    assert!(said.contains(&format!("reaches {} MHz, and needs 13.5", cells[5])), "{said}");

    let said = sandbox.run("widecast describe palplus-live --json");
    let (design, cells): (Value, _) =
        (serde_json::from_str(&said).unwrap(), area_cells("| **`palplus-live`"));
    assert_eq!(design["measured"]["block_rams"].to_string(), cells[2]);
    assert_eq!(design["measured"]["clocks"][1]["name"], "memory");
}

#[test]
fn figures_are_withheld_for_other_parameters_than_those_measured() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("widecast describe fifo --set depth=15").contains("LUT4"));
    let said = sandbox.run("widecast describe fifo --set depth=255");
    assert!(said.contains("not measured with depth=255") && !said.contains("LUT4"), "{said}");
    assert!(
        said.contains("out level     u8") && said.contains("fifo --set depth=255 -o"),
        "{said}"
    );

    let json = sandbox.run("widecast describe fifo --set depth=255 --json");
    let json: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["measured"], Value::Null);
    assert_eq!([&json["parameters"]["depth"], &json["settable"]["depth"]["default"]], [255, 15]);
}

#[test]
fn every_wiring_example_compiles_with_each_port_connected_at_its_width() {
    let sandbox = Sandbox::new();
    for block in blocks() {
        let example = block_json(&block).unwrap()["wiring_example"].as_str().unwrap().to_owned();
        sandbox.write("example.v", format!("`default_nettype none\n{example}"));
        sandbox.write("core.v", block.core().unwrap().verilog);
        let output = sandbox.output("iverilog -g2005 -Wportbind -t null example.v core.v");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && said.is_empty(), "{}: {said}\n{example}", block.name);
    }
}
