//! Each bitstream's own top level, PLLs and pad cells included, on a simulated board.

use std::fs;
use std::path::Path;
use std::process::Command;

use widecast_flow::board::Board;
use widecast_flow::top::Top;
use widecast_flow::verilog::Core;
use widecast_flow::{cache, tools};
use widecast_model::pattern::draw;
use widecast_model::studio::inserter::write_data_line;
use widecast_model::studio::multiplex::Multiplex;
use widecast_model::studio::sdi::Deserialiser;
use widecast_registry::designs;
use widecast_rtl_memory::SdramChip;
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::studio::link::{Depth, Link};
use widecast_spec::system::System;

use super::live::{identify, real_clip};
use super::rig::{assert_same, frames_on_dac, model, undefined_frames};
use crate::support::Sandbox;

/// Fast enough for the first whole frame to be in before the output's third.
const SOURCE_HZ: f64 = 27e6 * 1.02;

/// What to record: a pin, when, and how many times.
struct Probe {
    pins: &'static str,
    edge: &'static str,
    delay: &'static str,
    samples: usize,
    /// The rate at which the samples must come.
    hz: f64,
}

fn record(design: &str, board: &str, source: &[u16], probe: Probe) -> Vec<i16> {
    let (design, board) = (designs::find(design).unwrap(), Board::find(board).unwrap());
    let Top { verilog: top, lpf, .. } = design.top(&board).unwrap();
    let pulled_up = lpf.lines().any(|line| line.contains("buttons") && line.contains("=UP"));
    let ports = top[..top.find(");").unwrap()].lines().skip(1);
    let names = ports.map(|port| port.trim_end_matches(',').rsplit(' ').next().unwrap());
    let pins: Vec<_> = names.map(|name| format!(".{name}({name})")).collect();
    let mut macros = vec![
        ("PINS", pins.join(", ")),
        ("BUTTONS", if pulled_up { "'1" } else { "'0" }.into()),
        ("BOARD_PERIOD_PS", (1e6 / board.clock_mhz).to_string()),
        ("SOURCE_PERIOD_PS", format!("{:.3}", 1e12 / SOURCE_HZ)),
        ("RECORDED", probe.pins.into()),
        ("RECORD_AT", probe.edge.into()),
        ("RECORD_DELAY", probe.delay.into()),
        ("SAMPLES", probe.samples.to_string()),
    ];
    if board.name.starts_with("ulx3s") {
        macros.push(("HOLDS_HIGH", String::new()));
    }
    let mut chip = String::new();
    if let Some(sdram) = design.equipment(&board).unwrap().and_then(|equipment| equipment.sdram) {
        let hardware = SdramChip::new(sdram, f64::from(sdram.clock_mhz) * 1e6);
        chip = Core::export("chip", &hardware).unwrap().verilog;
        macros.push(("SDRAM_BITS", sdram.data_bits.to_string()));
    }
    let macros: String =
        macros.iter().map(|(name, text)| format!("`define {name} {text}\n")).collect();
    let verilog = [&macros, include_str!("cells.v"), include_str!("board.v"), &top, &chip].concat();

    let sandbox = Sandbox::new();
    sandbox
        .write("source.bin", source.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>());
    let program = cache::entry("boards", &[&verilog], |folder| build(&verilog, folder)).unwrap();
    tools::run(Command::new(program.join("board")).current_dir(sandbox.path(""))).unwrap();
    let text = String::from_utf8(sandbox.read("record.txt")).unwrap();
    let mut values = text.lines().map(|line| u64::from_str_radix(line, 16).unwrap());
    let hz = (probe.samples - 1) as f64 * 1e15 / values.next_back().unwrap() as f64;
    assert!((hz / probe.hz - 1.0).abs() < 2e-6, "samples come at {hz} Hz, and not {}", probe.hz);
    values.map(|value| value as i16).collect()
}

fn build(verilog: &str, folder: &Path) -> anyhow::Result<()> {
    const OPTIONS: &str = "--binary -O3 --top-module board -o ../board --output-split 0 -Wno-fatal \
        -Wno-lint -Wno-style -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O1 board.v";
    fs::write(folder.join("board.v"), verilog)?;
    tools::run(Command::new("verilator").current_dir(folder).args(OPTIONS.split_whitespace()))?;
    Ok(fs::remove_dir_all(folder.join("obj_dir"))?)
}

fn system(design: &str, board: &str) -> System {
    let board = Board::find(board).unwrap();
    designs::find(design).unwrap().equipment(&board).unwrap().unwrap().system
}

/// The DAC's pins, as a converter on `dac_clock` takes them, until so many frames are out.
fn on_the_dac(system: System, frames: usize) -> Probe {
    let frame_clocks = system.standard().composite().frame_samples() * system.sample_clocks();
    let samples = (frames + usize::from(system.is_enhanced())) * frame_clocks + frame_clocks / 10;
    Probe {
        pins: "dac",
        edge: "posedge dac_clock",
        delay: "",
        samples,
        hz: system.video_clock_hz(),
    }
}

fn sends_the_card(design: &str, board: &str) {
    let system = system(design, board);
    let frames = undefined_frames(system) + 1;
    let dac = record(design, board, &[], on_the_dac(system, frames));
    let cards: Vec<_> =
        (0..frames as u64).map(|n| draw(Pattern::Card, system.standard(), n)).collect();
    assert_same(system, &frames_on_dac(system, &dac), &model(system, &cards));
}

fn encodes_a_real_clip(design: &str, board: &str) {
    let system = system(design, board);
    let clip = real_clip(system.standard(), 5);
    let words: Vec<_> = clip.iter().flat_map(|frame| frame.words.clone()).collect();
    let dac = record(design, board, &words, on_the_dac(system, 3));
    // The source's frame 0 gives the lock.
    assert_eq!(identify(system, &frames_on_dac(system, &dac), &clip), [None, None, Some(1)]);
}

#[test]
fn pal_testcard() {
    sends_the_card("pal-testcard", "ulx3s-25f");
}

/// Its oscillator is at 50 MHz, and its buttons are active low.
#[test]
fn pal_testcard_on_the_icepi() {
    sends_the_card("pal-testcard", "icepi-zero");
}

#[test]
fn ntsc_testcard() {
    sends_the_card("ntsc-testcard", "ulx3s-25f");
}

#[test]
fn palplus_testcard() {
    sends_the_card("palplus-testcard", "ulx3s-25f");
}

#[test]
fn edtv2_testcard() {
    sends_the_card("edtv2-testcard", "ulx3s-25f");
}

#[test]
#[ignore = "needs the reference data"]
fn palplus_live_on_the_ulx3s() {
    encodes_a_real_clip("palplus-live", "ulx3s-45f");
}

#[test]
#[ignore = "needs the reference data"]
fn palplus_live_on_the_colorlight() {
    encodes_a_real_clip("palplus-live", "colorlight-i9");
}

#[test]
#[ignore = "needs the reference data"]
fn edtv2_live() {
    encodes_a_real_clip("edtv2-live", "ulx3s-45f");
}

#[test]
fn wss_inserter() {
    let link = Link::bt656(Lines625);
    let mut frame = Multiplex::new(link, &draw(Pattern::Card, Lines625, 0), Depth::Eight);
    let (source, samples) = (frame.words.repeat(4), 3 * link.frame_words() + 200);
    let probe = Probe {
        pins: "bt656_out",
        edge: "posedge bt656_out_clock",
        delay: "",
        samples,
        hz: SOURCE_HZ,
    };
    let sent = record("wss-inserter", "ulx3s-25f", &source, probe);
    write_data_line(Lines625, 0x000b, Depth::Eight, &mut frame.line_mut(23)[link.active()]);
    let wanted: Vec<_> = frame.words.iter().map(|&word| word as i16).collect();
    assert!((0..200).any(|latency| sent[2 * link.frame_words() + latency..].starts_with(&wanted)));
}

#[test]
fn sdi_testcard() {
    const LINE: usize = 30;
    let link = Link::bt656(Lines625);
    let samples = 10 * (LINE + 2) * link.line_words();
    let probe =
        Probe { pins: "sdi", edge: "fpga.serial_clock", delay: "#1000;", samples, hz: 270e6 };
    let bits = record("sdi-testcard", "ulx3s-25f", &[], probe);
    let byte = |bits: &[i16]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | bit as u8);
    let mut words = Vec::new();
    Deserialiser::default().push(&bits.chunks(8).map(byte).collect::<Vec<_>>(), &mut words);
    let mut frame = Multiplex::new(link, &draw(Pattern::Card, Lines625, 0), Depth::Ten);
    let wanted = &frame.line_mut(LINE)[link.active()];
    assert!(words.windows(wanted.len()).any(|words| words == wanted));
}
