//! `widecast sim DESIGN`: each bitstream's own top level, from pins to pins.

use std::iter;

use serde_json::Value;
use widecast_flow::board::Board;
use widecast_model::dac::noise_shape;
use widecast_model::pattern::draw;
use widecast_model::studio::inserter::write_data_line;
use widecast_model::studio::multiplex::Multiplex;
use widecast_model::studio::sdi::Deserialiser;
use widecast_registry::designs::{self, circuit::Circuit};
use widecast_spec::dac::preview_gain;
use widecast_spec::pattern::Pattern;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::studio::link::{Depth, Link};
use widecast_spec::system::System;

use super::i2c::{WRITES, ulx3s_with};
use super::live::real_clip;
use super::rig::{assert_same, equipment, frames_from_start, model, undefined_frames};
use crate::support::Sandbox;

/// Runs the command, whose samples must come at `hz`, and gives what it printed.
fn simulate(sandbox: &Sandbox, arguments: &str, hz: f64) -> String {
    let said = sandbox.run(&format!("widecast sim {arguments}"));
    let mhz: f64 = said.split_whitespace().nth_back(1).unwrap().parse().unwrap();
    assert!((mhz * 1e6 / hz - 1.0).abs() < 2e-6, "the pins should run at {hz} Hz: {said}");
    said
}

fn words(sandbox: &Sandbox, name: &str) -> Vec<i16> {
    sandbox.read(name).as_chunks().0.iter().map(|&word| i16::from_le_bytes(word)).collect()
}

fn assert_found(sandbox: &Sandbox, name: &str, system: System) {
    let said = sandbox.run(&format!("widecast inspect {name} --json"));
    assert_eq!(serde_json::from_str::<Value>(&said).unwrap()["system"], system.name);
}

fn cards(system: System, frames: usize) -> Vec<Picture> {
    (0..frames as u64).map(|n| draw(Pattern::Card, system.standard(), n)).collect()
}

fn sends_the_card(design: &str) {
    let (sandbox, system) = (Sandbox::new(), equipment(design, "ulx3s-25f").system);
    let frames = undefined_frames(system) + 1;
    let arguments = format!("{design} --board ulx3s-25f --frames {frames} -o dac.u16");
    simulate(&sandbox, &arguments, system.video_clock_hz());
    let sent = sandbox.signal("dac.u16", system.standard());
    assert_same(system, &sent, &model(system, &cards(system, frames)));
    assert_found(&sandbox, "dac.u16", system);
}

fn encodes_a_real_clip(design: &str, board: &str) {
    let (sandbox, system) = (Sandbox::new(), equipment(design, board).system);
    let clip: Vec<_> = real_clip(system.standard(), 2).iter().map(Multiplex::picture).collect();
    sandbox.write_y4m("clip.y4m", system.standard(), &clip);
    let arguments = format!("{design} --board {board} --input clip.y4m --frames 1 -o dac.u16");
    simulate(&sandbox, &arguments, system.video_clock_hz());
    // Two frames of the card go out while the source gives the lock and its first frame is stored.
    let expected = model(system, &[cards(system, 2), clip].concat());
    let sent = sandbox.signal("dac.u16", system.standard());
    assert!(
        sent.len() == 1 && sent[0].codes == expected[2].codes,
        "it is not the clip's first frame"
    );
    assert_found(&sandbox, "dac.u16", system);
}

#[test]
fn pal_testcard() {
    sends_the_card("pal-testcard");
}

/// Its oscillator is at 50 MHz, and its buttons are active low.
#[test]
fn pal_testcard_on_the_icepi_at_every_clock() {
    let (sandbox, system) = (Sandbox::new(), System::PAL);
    simulate(&sandbox, "pal-testcard --board icepi-zero --every-clock --frames 1 -o dac.u16", 27e6);
    let sent = frames_from_start(system, &words(&sandbox, "dac.u16"));
    assert_same(system, &sent, &model(system, &cards(system, 1)));
}

#[test]
fn a_board_with_no_dac_gives_its_preview() {
    let (sandbox, system) = (Sandbox::new(), System::PAL);
    ulx3s_with(&sandbox, "");
    let pins = String::from_utf8(sandbox.read("ulx3s.lpf")).unwrap();
    let kept: Vec<_> = pins.lines().filter(|line| !line.contains("\"dac")).collect();
    sandbox.write("ulx3s.lpf", kept.join("\n"));
    simulate(&sandbox, "pal-testcard --board b.toml --every-clock --frames 1 -o jack.u16", 27e6);
    // The error that is carried in from before the frame is not known, but running sums hide it.
    let codes =
        widecast_model::dac::interpolate(model(system, &cards(system, 1))[0].codes.samples());
    let expected =
        noise_shape(codes[16..codes.len() - 16].iter().copied(), 4, preview_gain(Lines625));
    let mut sum = 0;
    for (model, pins) in expected.zip(&words(&sandbox, "jack.u16")[16..]) {
        sum += pins - (model << 6);
        assert!(sum == 0 || sum == 1 << 6, "the pins are {sum} from the model");
    }
}

#[test]
fn ntsc_testcard() {
    sends_the_card("ntsc-testcard");
}

#[test]
fn palplus_testcard() {
    sends_the_card("palplus-testcard");
}

#[test]
fn edtv2_testcard() {
    sends_the_card("edtv2-testcard");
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

/// Gives what the command printed. `wired` has the bits that reach the input.
fn inserts(sandbox: &Sandbox, board: &str, wired: u16) -> String {
    let arguments = format!("wss-inserter --board {board} --switches 3 --frames 1 -o out.656");
    let (said, link) = (simulate(sandbox, &arguments, 27e6), Link::bt656(Lines625));
    let mut frame = Multiplex::new(link, &draw(Pattern::Card, Lines625, 0), Depth::Eight);
    write_data_line(Lines625, 0x000b, Depth::Eight, &mut frame.line_mut(23)[link.active()]);
    assert!(
        words(sandbox, "out.656")
            .into_iter()
            .eq(frame.words.iter().map(|word| (word & wired) as i16))
    );
    said
}

#[test]
fn wss_inserter() {
    assert!(!inserts(&Sandbox::new(), "ulx3s-25f", 0x3ff).contains("I2C"));
}

#[test]
fn wss_inserter_wakes_a_decoder_that_has_eight_pins() {
    let sandbox = Sandbox::new();
    ulx3s_with(&sandbox, WRITES);
    let pins = String::from_utf8(sandbox.read("ulx3s.lpf")).unwrap();
    let kept = |line: &&str| !line.contains("bt656_data[0]") && !line.contains("bt656_data[1]");
    sandbox.write("ulx3s.lpf", pins.lines().filter(kept).collect::<Vec<_>>().join("\n"));
    let said = inserts(&sandbox, "b.toml", 0x3fc);
    let writes = "I2C write to 0x5d: 0x03 0x09\nI2C write to 0x20: 0xff 0x00 0xa5\nwss-inserter";
    assert!(said.starts_with(writes), "{said}");
}

/// Only some lines, as a bit takes as long as a sample of the others. `./run designs` has frames.
#[test]
fn sdi_testcard() {
    const LINE: usize = 30;
    let (link, board) = (Link::bt656(Lines625), Board::find("ulx3s-25f").unwrap());
    let circuit = Circuit::new(&designs::find("sdi-testcard").unwrap(), &board).unwrap();
    let length = (LINE + 2) * link.line_words() * 5 / 4;
    let run =
        circuit.build().unwrap().run(0, iter::empty(), |pins| Ok((pins.take(length)?, pins.hz)));
    let (bytes, hz) = run.unwrap();
    assert!((8.0 * hz.unwrap() / 270e6 - 1.0).abs() < 2e-6);
    let mut words = Vec::new();
    Deserialiser::default()
        .push(&bytes.iter().map(|&byte| byte as u8).collect::<Vec<_>>(), &mut words);
    let mut frame = Multiplex::new(link, &draw(Pattern::Card, Lines625, 0), Depth::Ten);
    let wanted = &frame.line_mut(LINE)[link.active()];
    assert!(words.windows(wanted.len()).any(|words| words == wanted));
}

#[test]
fn mistakes_are_refused_before_anything_is_built() {
    let sandbox = Sandbox::new();
    sandbox.write("in.656", "not a link");
    for (arguments, cause) in [
        ("pal-testcard -o out.u16", "needs --board"),
        ("pal-encoder --board icepi-zero -o out.u16", "there is no design"),
        ("pal-testcard --board icepi-zero", "needs -o"),
        ("pal-testcard --board icepi-zero -o out.656", "end the name in .s16 or .u16 or .tbc"),
        ("pal-testcard --board icepi-zero -o out.u16 --frames 0", "--frames"),
        ("pal-testcard --board icepi-zero -o out.u16 --vcd out.vcd", "cannot be used with"),
        ("pal-testcard --board icepi-zero -o out.u16 --input pattern:bars", "takes no --input"),
        ("pal-testcard --board icepi-zero -o out.u16 --switches 1", "reads no --switches"),
        ("sdi-testcard --board ulx3s-25f -o out.sdi --every-clock", "has none"),
        ("wss-inserter --board icepi-zero -o out.656 --input lost.png", "lost.png"),
        ("wss-inserter --board icepi-zero -o in.656 --input in.656", "in.656"),
    ] {
        let said = sandbox.refused(&format!("widecast sim {arguments}"));
        assert!(said.contains(cause), "{said}");
    }
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    assert_eq!(sandbox.read("in.656"), b"not a link");
}
