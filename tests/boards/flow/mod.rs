//! Boards as data, bitstreams, and the committed results.

mod builds;
mod files;

use std::fs;

use widecast_flow::bitstream::Manifest;
use widecast_flow::board::Board;
use widecast_registry::designs::{self, DESIGNS};
use widecast_spec::control::{Access, REGISTERS, Values};

pub fn checkout(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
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
            Access::Setting | Access::Job => "read, write",
            Access::Status | Access::Checksum | Access::Progress => "read",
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
