//! Files that a release wrote still open. `v1/` is from release 7e4f4c8, and is never made again.

use std::fs;
use std::path::{Path, PathBuf};

use widecast_flow::bitstream::Manifest;

use crate::support::Sandbox;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v1")
}

/// A sandbox that holds those files, unpacked.
fn version_1() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(folder()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        sandbox.write(&name, fs::read(folder().join(&name)).unwrap());
        if name.ends_with(".xz") {
            sandbox.run(&format!("xz -d {name}"));
        }
    }
    sandbox
}

/// Each holds one frame of 75% bars at 525 lines.
fn assert_bars(sandbox: &Sandbox, file: &str) {
    sandbox.run(&format!("widecast decode {file} -o out.y4m"));
    let bytes = sandbox.read("out.y4m");
    let start = bytes.windows(6).position(|word| word == b"FRAME\n").unwrap() + 6;
    let planes = &bytes[start..];
    assert_eq!(planes.len(), 2 * 720 * 480, "{file}");
    // The middle of the red bar, in BT.601's 8-bit codes.
    let (y, cb) = (240 * 720 + 492, 720 * 480 + 240 * 360 + 246);
    let red = [y, cb, cb + 360 * 480].map(|at| planes[at]);
    assert!(red.iter().zip([65, 100, 212]).all(|(a, b)| a.abs_diff(b) <= 1), "{file}: {red:?}");
}

#[test]
fn signals_links_and_either_sidecar_decode() {
    let sandbox = version_1();
    for file in ["bars.u16", "bars.s16", "bars.656", "bars.sdi", "bars.tbc"] {
        assert_bars(&sandbox, file);
    }
    fs::remove_file(sandbox.path("bars.tbc.json")).unwrap();
    assert_bars(&sandbox, "bars.tbc");
}

#[test]
fn coefficients_a_board_and_a_manifest_open() {
    let sandbox = version_1();
    let tables = "--coefficients coefficients.toml";
    sandbox.run(&format!("widecast verilog palplus-live --board colorlight-i9.toml {tables} -o p"));
    let pins = String::from_utf8(sandbox.read("p/top.lpf")).unwrap();
    assert!(pins.contains("LOCATE COMP \"dac[9]\" SITE \"D19\""));
    let manifest = Manifest::read(&folder()).unwrap();
    assert_eq!((manifest.design.as_str(), manifest.area.lut4), ("wss-inserter", 1423));
}
