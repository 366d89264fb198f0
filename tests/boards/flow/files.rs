//! Board files, and the projects that are written from them. No FPGA tool runs.

use std::collections::BTreeSet;

use widecast::{ExportOptions, WarningKind};
use widecast_flow::board::Board;
use widecast_registry::designs;

use crate::support::Sandbox;

/// Every key that the first release knew, and no other.
const RELEASED: &str = r#"device = "LFE5U-45F"
package = "CABGA381"
speed = 6
clock_mhz = 25
pins = "b.lpf"
loader = "ulx3s"
uart_baud = 3_000_000

[sdram]
clock_mhz = 100
data_bits = 16
row_bits = 13
column_bits = 9
t_rcd_ns = 21
t_rp_ns = 21
t_ras_ns = 44
t_rc_ns = 66
t_rfc_ns = 66
t_wr_ns = 20
t_refi_ns = 7812
power_up_us = 200
"#;
const PINS: &str = r#"SYSCONFIG CONFIG_IOVOLTAGE=3.3;
LOCATE COMP "board_clock" SITE "G2"; FREQUENCY PORT "board_clock" 25 MHZ;
LOCATE COMP "leds[0]" SITE "B2";
LOCATE COMP "sdi" SITE "H18"; IOBUF PORT "sdi" IO_TYPE=LVCMOS33D;
"#;

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn a_released_board_file_becomes_a_project() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", RELEASED);
    sandbox.write("b.lpf", PINS);
    let output = sandbox.output("widecast verilog sdi-testcard --board b.toml -o out");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(output.stdout, b"out/top.v\nout/top.lpf\nout/Makefile\n");
    assert!(text(&sandbox, "out/top.v").contains("assign leds = core_leds[n];"));
    assert!(text(&sandbox, "out/top.lpf").ends_with("FREQUENCY PORT \"board_clock\" 25 MHZ;\n"));
    assert!(text(&sandbox, "out/Makefile").contains("openFPGALoader -b ulx3s -f top.bit"));
}

#[test]
fn the_board_option_tells_a_design_from_a_block() {
    let sandbox = Sandbox::new();
    let written = sandbox.run("widecast verilog wss-inserter --beats 0 -o out");
    assert!(written.starts_with("out/wss-inserter.v"));
    let written = sandbox.run("widecast verilog wss-inserter --board icepi-zero -o out");
    assert!(written.starts_with("out/top.v"));
    assert!(sandbox.refused("widecast verilog pal-testcard -o out").contains("needs --board"));
    let refusal = sandbox.refused("widecast verilog pal-encoder --board icepi-zero -o out");
    assert!(refusal.contains("there is no design"));
}

#[test]
fn a_name_that_no_design_knows_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", RELEASED);
    sandbox.write("b.lpf", PINS.replace("leds", "led") + r#"LOCATE COMP "gp[3]" SITE "B9";"#);
    let mut options = ExportOptions::default();
    options.board = Some(sandbox.path("b.toml").display().to_string());
    let warnings =
        widecast::export("sdi-testcard", sandbox.path("out"), &options).unwrap().warnings;
    assert!(warnings.iter().all(|warning| warning.kind == WarningKind::Constraints));
    assert_eq!(
        warnings.iter().map(|warning| &warning.message).collect::<Vec<_>>(),
        [
            r#"b.lpf: no design has a pin "gp", so it is ignored"#,
            r#"b.lpf: no design has a pin "led", so it is ignored; did you mean "leds"?"#
        ]
    );
    sandbox.write("b.lpf", PINS.replace("sdi", "sid"));
    let refusal = sandbox.refused("widecast bitstream sdi-testcard --board b.toml -o out");
    assert!(refusal.contains(r#"did you mean "sdi"?"#) && refusal.contains("pins for sdi"));
}

#[test]
fn a_board_files_text_stays_text_in_the_makefile() {
    let (sandbox, name) = (Sandbox::new(), "a $(error run)\n$(error run)\\.toml");
    sandbox.write(name, format!("flash_command = '$(error run) \\'\n{RELEASED}"));
    sandbox.write("b.lpf", PINS);
    let mut export = sandbox.command("widecast verilog sdi-testcard -o . --board");
    assert!(export.arg(name).output().unwrap().status.success());
    assert!(sandbox.run("make -n NEXTPNR=other").contains("\nother --45k --package CABGA381"));
    sandbox.write("b.toml", format!("flash_command = \"a\\nb\"\n{RELEASED}"));
    let refusal = sandbox.refused("widecast verilog sdi-testcard -o . --board b.toml");
    assert!(refusal.contains("b.toml: flash_command must be one line"));
}

#[test]
fn the_serial_port_is_the_board_files() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", format!("serial_port = \"unplugged\"\n{RELEASED}"));
    sandbox.write("b.lpf", PINS);
    let refusal =
        |options| sandbox.refused(&format!("widecast board status --board b.toml {options}"));
    assert!(refusal("").contains("cannot open unplugged"));
    assert!(refusal("--port given").contains("cannot open given"));
}

#[test]
fn eight_bt656_pins_are_the_upper_bits_however_they_are_numbered() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", RELEASED);
    let pins = std::fs::read_to_string(super::checkout("constraints/ulx3s.lpf")).unwrap();
    let verilog = [[0, 1], [8, 9]].map(|bits| {
        let kept = |line: &&str| bits.iter().all(|n| !line.contains(&format!("bt656_data[{n}]")));
        sandbox.write("b.lpf", pins.lines().filter(kept).collect::<Vec<_>>().join("\n"));
        sandbox.run("widecast verilog wss-inserter --board b.toml -o .");
        assert!(text(&sandbox, "top.lpf").contains("bt656_data[0]"));
        text(&sandbox, "top.v")
    });
    assert!(verilog[0] == verilog[1]);
    for wiring in ["[7:0] bt656_data", ".Q(core_bt656_data[n + 2])", "core_bt656_data[1:0] = 0;"] {
        assert!(verilog[0].contains(wiring), "no {wiring}");
    }
}

#[test]
fn a_board_that_cannot_take_a_design_says_why() {
    let sandbox = Sandbox::new();
    let board = "device = \"LFE5U-25F\"\npackage = \"CABGA381\"\nspeed = 6\nclock_mhz = 25\npins = \"b.lpf\"\n";
    let refusal = |toml: &str, lpf: &str, design: &str| {
        sandbox.write("b.toml", toml);
        sandbox.write("b.lpf", lpf);
        sandbox.refused(&format!("widecast bitstream {design} --board b.toml -o out"))
    };
    let clock = "LOCATE COMP \"board_clock\" SITE \"G2\";";
    assert!(refusal(board, clock, "palplus-testcard").contains("needs SDRAM"));
    assert!(refusal(board, clock, "pal-testcard").contains("pins for dac"));
    assert!(
        refusal(&board.replace("= 25", "= 19.6608"), clock, "pal-testcard")
            .contains("cannot make exactly")
    );
    assert!(
        refusal(&board.replace("25F", "99F"), clock, "pal-testcard")
            .contains("b.toml: device must be")
    );
    assert!(refusal(board, "LOCATE dac;", "pal-testcard").contains("b.lpf: in `LOCATE dac`"));
    assert!(
        sandbox
            .refused("widecast bitstream pal-testcard --board nano -o out")
            .contains("ulx3s-25f")
    );
    assert!(!sandbox.path("out").exists());
}

/// One design has all of a board's pins but those of the links, and keeps off its HDMI socket.
#[test]
fn every_port_has_a_pin_on_every_built_in_board() {
    let boards = [
        ("ulx3s", 84, "A17 B18 A16 B16 A14 C14 A12 A13"),
        ("colorlight", 75, "J19 K19 G19 H20 E20 F19 C20 D19"),
        ("icepi", 71, "R12 T13 R13 T14 R15 T15 P16 R16"),
        ("icesugar", 67, "E2 D3 G1 F1 J1 H2 L1 K2"),
    ];
    for name in Board::names() {
        let (_, pins, hdmi) = boards.iter().find(|(family, ..)| name.starts_with(family)).unwrap();
        let board = Board::find(name).unwrap();
        assert_eq!(board.warnings().next(), None);
        let lpf = designs::find("palplus-live").unwrap().top(&board).unwrap().lpf;
        let located = lpf.lines().filter(|line| line.starts_with("LOCATE"));
        let sites: BTreeSet<_> = located.map(|line| line.split('"').nth(3).unwrap()).collect();
        assert_eq!(sites.len(), *pins, "{name}");
        assert!(hdmi.split(' ').all(|site| !sites.contains(site)), "{name}");
    }
}
