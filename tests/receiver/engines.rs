//! The model, the Verilog and the netlist, through `decode`.

use super::*;

/// The signal wanders in noise, is lost for a field, and returns.
fn agree(system: &str, engines: &[&str]) {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[(system, 5)]);
    spoil(&sandbox, "--snr 34 --wander 3 --pad-field 5 --skip 25000");
    let arguments = format!("adc.s16 --system {system}");
    let model = receive(&sandbox, &arguments);
    let figures = luma_psnrs(&model, &decode(&sandbox, "x.u16").pictures);
    let frame = |n: usize| figures[n * figures.len() / 4];
    // EDTV-II's first frame after a loss has no VH or HH.
    let least_db = if system == "edtv2" { 21.0 } else { 26.0 };
    assert!(frame(1) < 20.0 && frame(3) > least_db, "{figures:.1?}");
    for engine in engines {
        assert!(receive(&sandbox, &format!("{arguments} --engine {engine}")) == model, "{engine}");
    }
}

#[test]
fn palplus_gives_the_same_bytes_while_the_signal_is_lost_and_returns() {
    agree("palplus", &["rtl", "netlist"]);
}

#[test]
fn edtv2_does_too() {
    agree("edtv2", &["rtl", "netlist"]);
}

#[test]
fn ntsc_does_too() {
    agree("ntsc", &["rtl", "netlist"]);
}

#[test]
fn a_system_from_the_table_does_too() {
    agree("pal-m", &["rtl"]);
}
