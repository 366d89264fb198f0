//! `--set`.

use serde_json::{Value, json};
use widecast_flow::verilog::Core;
use widecast_registry::{Block, Configured, block, blocks};
use widecast_rtl_common::prelude::*;
use widecast_sim::Engine;
use widecast_spec::pal::{CHROMA_TAP_BITS, CHROMA_TAPS};

use super::SEED;
use crate::support::Sandbox;

/// From `BLOCK NAME=VALUE ...`.
fn configured(line: &str) -> Configured<Block> {
    let mut words = line.split(' ');
    let found = block(words.next().unwrap()).unwrap();
    let settings: Vec<_> = words.map(|word| word.split_once('=').unwrap()).collect();
    found.set(&settings).unwrap()
}

fn equal_their_models(lines: &[&str]) {
    for line in lines {
        configured(line).check(Engine::Rtl, SEED, None).unwrap_or_else(|e| panic!("{line}: {e:#}"));
    }
}

#[test]
fn primitives_follow_their_parameters() {
    equal_their_models(&[
        "fir taps=-32768,32767,0,1 fraction_bits=0 input_bits=15 output_bits=32",
        "multiplier a_bits=18 b_bits=2",
        "round input_bits=32 fraction_bits=31",
        "saturate input_bits=32 min=-2147483648 max=-5",
        "resize input_bits=32 output_bits=2",
        "line-delay delay=3 width=1",
        "fifo depth=65535 width=32",
    ]);
}

#[test]
fn memories_buses_and_the_dac_follow_their_parameters() {
    equal_their_models(&[
        "async-fifo depth=4 width=1",
        "memory-arbiter clients=4 turn_words=1",
        "sdram-controller clock_mhz=120 data_bits=32 row_bits=11 column_bits=8 t_rcd_ns=25 t_rp_ns=100 t_ras_ns=1 t_wr_ns=100 t_refi_ns=1000 power_up_us=400",
        "dac-interpolator oversampling=8",
        "dac-noise-shaper bits=10 gain=1",
        "axis-video-out-525 depth=127",
        "wishbone-memory in_flight=3",
    ]);
}

#[test]
fn the_rgb_converter_follows_its_clock_and_system() {
    equal_their_models(&[
        "rgb-to-composite clock_hz=21477270 system=ntsc frame_clocks=357368",
        "rgb-to-composite clock_hz=80000000 system=secam",
        "rgb-to-composite clock_hz=79999999 system=pal-m",
    ]);
}

/// Simulating takes a C++ build for each, so here they are only exported, compiled and linted, and their
/// benches written.
#[test]
fn each_end_of_each_range_gives_verilog_and_one_step_more_is_refused() {
    let (sandbox, mut exported) = (Sandbox::new(), 0);
    for block in blocks() {
        for parameter in block.settable() {
            let with = |value: String| block.clone().set(&[(parameter.name, value)]);
            assert!(with(parameter.default().to_string()).unwrap().changes().is_empty());
            let Some([least, most]) = parameter.ends() else { continue };
            for (end, beyond) in [(least, least - 1), (most, most + 1)] {
                let refusal = with(beyond.to_string()).err().unwrap().to_string();
                assert!(refusal.contains(&parameter.range()), "{refusal}");
                // Some ends go only with other values of the other parameters.
                let Ok(block) = with(end.to_string()) else { continue };
                sandbox.write("core.v", block.core().unwrap().verilog);
                sandbox.run("iverilog -g2005 -t null core.v");
                sandbox.run("verilator --lint-only -Wall core.v");
                // Benches assert what they are meant to show. The synchroniser's take seconds each.
                assert!(block.name == "frame-synchroniser" || !block.benches(SEED).is_empty());
                exported += 1;
            }
        }
    }
    assert!(exported > 70, "{exported}");
}

#[test]
fn a_chosen_width_gives_the_same_verilog_as_a_compiled_one() {
    let fir = Strobed::new(Fir::<12, 12>::new(&CHROMA_TAPS, CHROMA_TAP_BITS));
    let fifo = Strobed::new(Fifo::<8, U<24>>::default());
    for (line, compiled) in [
        ("fir", Core::export("fir", &fir)),
        ("fifo depth=255 width=24", Core::export("fifo", &fifo)),
    ] {
        assert_eq!(configured(line).simulated_core().unwrap().verilog, compiled.unwrap().verilog);
    }
}

#[test]
fn the_exported_files_follow_the_parameters_and_record_them() {
    let sandbox = Sandbox::new();
    sandbox
        .run("widecast verilog fir --set taps=1,2,1 --set fraction_bits=2 --set input_bits=9 -o .");
    let manifest: Value = serde_json::from_slice(&sandbox.read("fir.json")).unwrap();
    let recorded =
        json!({"taps": [1, 2, 1], "fraction_bits": 2, "input_bits": 9, "output_bits": 12});
    assert_eq!(manifest["parameters"], recorded);
    assert_eq!(manifest["latency_beats"], fir_latency(3));
    assert!(String::from_utf8(sandbox.read("fir.v")).unwrap().contains("// taps=1,2,1 "));
    sandbox.run("iverilog -o tb fir.v fir_tb.v");
    assert!(sandbox.run("vvp -n tb").contains("PASS"));
}

#[test]
fn two_sizes_of_one_block_share_a_project() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast verilog fifo -o .");
    sandbox.run("widecast verilog fifo --set depth=255 --suffix deep -o .");
    sandbox.run("iverilog -o tb fifo.v fifo-deep.v fifo-deep_tb.v");
    assert!(sandbox.run("vvp -n tb").contains("PASS"));
    let manifest: Value = serde_json::from_slice(&sandbox.read("fifo-deep.json")).unwrap();
    assert_eq!([&manifest["module"], &manifest["verilog"]], ["widecast_fifo_deep", "fifo-deep.v"]);
}

#[test]
fn bad_settings_are_refused_with_what_would_do() {
    let sandbox = Sandbox::new();
    for (line, said) in [
        ("verilog fifo -o out --set depth=16", "one less than a power of two, from 3 to 65535"),
        ("sim dac-noise-shaper --set bits=six", "from 1 to 10"),
        ("describe dac-interpolator --set oversampling=3", "2, 4 or 8"),
        ("describe fifo --set dpeth=7", "did you mean depth?"),
        ("describe fifo --set depth", "NAME=VALUE"),
        ("verilog fifo -o out --suffix ../x", "small letters and digits"),
        ("describe crc6 --set width=7", "it has none"),
        ("describe rgb-to-composite --set system=palplus", "secam, pal-60 or ntsc-443"),
        ("describe rgb-to-composite --set frame_clocks=1000", "move the subcarrier"),
        ("describe fir --set taps=", "1 to 127 whole numbers"),
        ("describe fir --set taps=0,0", "larger taps"),
        ("describe saturate --set max=2048", "from -2048 to 2047"),
        ("describe sdram-controller --set row_bits=11 --set column_bits=8", "8 MB"),
        ("verilog pal-testcard --board ulx3s-25f -o out --set bits=8", "board's file"),
    ] {
        let refusal = sandbox.refused(&format!("widecast {line}"));
        assert!(refusal.contains(said), "{line}: {refusal}");
    }
    assert!(!sandbox.path("out").exists());
}
