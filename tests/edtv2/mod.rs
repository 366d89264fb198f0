//! EDTV-II through the command line. The signal itself is measured in the model's own tests.

pub mod foreign;
mod guesses;
mod masks;
mod plots;
mod quality;
pub mod scene;

use std::f64::consts::PI;

use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard::Lines525;

use crate::support::{Sandbox, reference};

const FRAME_BYTES: usize = 2 * Lines525.composite().frame_samples();

/// Encodes to a `.u16` file, and returns its bytes.
fn encode(sandbox: &Sandbox, arguments: &str) -> Vec<u8> {
    sandbox.run(&format!("widecast encode {arguments} -o out.u16 --system edtv2"));
    sandbox.read("out.u16")
}

fn inspect(sandbox: &Sandbox) -> serde_json::Value {
    serde_json::from_str(&sandbox.run("widecast inspect out.u16 --json")).unwrap()
}

#[test]
fn every_choice_of_helpers_is_signalled_and_decoded() {
    let sandbox = Sandbox::new();
    for (options, b11_to_b8) in [
        ("", 0b0111),
        ("--helpers vt", 0b0001),
        ("--helpers vh", 0b0010),
        ("--helpers hh", 0b0100),
        ("--helpers vh,vt", 0b0011),
        ("--helpers vt,hh --precomb", 0b1101),
        ("--helpers VH,HH", 0b0110),
    ] {
        encode(&sandbox, &format!("pattern:card --frames 2 {options}"));
        let report = inspect(&sandbox);
        assert_eq!(report["system"], "edtv2");
        // B3 and B4 are the letterbox, and B7 marks the frame after the reference frame.
        assert_eq!(report["wss"][0]["word"], b11_to_b8 << 5 | 0b00011, "{options}");
        assert_eq!(report["wss"][1]["word"], b11_to_b8 << 5 | 0b10011, "{options}");
        sandbox.run("widecast decode out.u16 -o back.y4m");
        let header = String::from_utf8_lossy(&sandbox.read("back.y4m")[..80]).into_owned();
        let scan = if b11_to_b8 & 1 == 1 { "F60000:1001 Ip" } else { "F30000:1001 It" };
        assert!(header.contains(scan), "{options}: {header}");
    }
}

#[test]
fn a_raw_word_chooses_the_helpers_unless_they_are_named() {
    let sandbox = Sandbox::new();
    let frame = |options: &str| encode(&sandbox, &format!("pattern:card --frames 1 {options}"));
    assert!(frame("--wss 0x83") == frame("--helpers hh"));
    assert!(frame("--wss 0x83") != frame("--wss 0x83 --helpers vt"));
}

#[test]
fn what_the_standard_forbids_is_refused() {
    let sandbox = Sandbox::new();
    for (options, reason) in [
        ("--helpers=", "vt, vh, hh"),
        ("--helpers vt,none", "vt, vh, hh"),
        ("--helpers vt --precomb", "add hh"),
        ("--aspect 16:9", "letterbox"),
    ] {
        let said = sandbox
            .refused(&format!("widecast encode pattern:card -o out.u16 --system edtv2 {options}"));
        assert!(said.contains(reason), "{options}: {said}");
        assert!(!sandbox.path("out.u16").exists());
    }
}

#[test]
fn each_frame_carries_its_own_picture() {
    let sandbox = Sandbox::new();
    let levels =
        [0, 3, 1, 4].map(|quarters| Picture::flat(Lines525, [64 + 219 * quarters, 512, 512]));
    sandbox.write_y4m("in.y4m", Lines525, &levels);
    encode(&sandbox, "in.y4m");
    let frames = sandbox.signal("out.u16", Lines525);
    let found: Vec<_> =
        frames.iter().map(|frame| [53, 495].map(|line| frame.line(line)[500])).collect();
    assert_eq!(found, [240, 660, 380, 800].map(|code| [code; 2]));
}

#[test]
fn pieces_join_exactly() {
    let sandbox = Sandbox::new();
    let piece = |(start, frames)| {
        encode(&sandbox, &format!("pattern:card --gcr --start {start} --frames {frames}"))
    };
    assert!([(0, 1), (1, 1), (2, 3), (5, 2)].map(piece).concat() == piece((0, 7)));
}

#[test]
fn an_1125_line_source_is_prefiltered() {
    let sandbox = Sandbox::new();
    // 440 lines per picture height.
    let row = |y: usize| {
        [(126.0 + 20.0 * (std::f64::consts::PI * 440.0 / 1080.0 * y as f64).cos()) as u8; 1920]
    };
    let frame = [b"FRAME\n".to_vec(), (0..1080).flat_map(row).collect()].concat();
    sandbox.write(
        "in.y4m",
        [&b"YUV4MPEG2 W1920 H1080 F60:1 Ip A1:1 Cmono\n"[..], &frame.repeat(4)].concat(),
    );
    let helper = |options: &str| {
        encode(&sandbox, &format!("in.y4m --frames 1 --helpers vh {options}"));
        let frame = &sandbox.signal("out.u16", Lines525)[0];
        (30..50)
            .flat_map(|line| &frame.line(line)[140..880])
            .map(|code| i32::from(code - 240).abs())
            .sum::<i32>()
    };
    assert!(3 * helper("") < 2 * helper("--prefilter off"));
}

/// Writes four monochrome frames as `in.y4m`, from the level of each row of each.
fn rows(
    sandbox: &Sandbox,
    tags: &str,
    [width, height]: [usize; 2],
    level: impl Fn(usize, usize) -> f64,
) {
    let mut bytes = format!("YUV4MPEG2 W{width} H{height} {tags} Cmono\n").into_bytes();
    for frame in 0..4 {
        bytes.extend(b"FRAME\n");
        bytes.extend((0..height).flat_map(|row| vec![level(frame, row).round() as u8; width]));
    }
    sandbox.write("in.y4m", bytes);
}

#[test]
fn the_prefilter_softens_525p_when_it_is_asked_to() {
    let sandbox = Sandbox::new();
    let grating = |_, row| 126.0 + 6.0 * (PI * 420.0 / 480.0 * row as f64).cos();
    rows(&sandbox, "F60000:1001 Ip A40:33", [720, 480], grating);
    let [usual, off, on] = ["", "--prefilter off", "--prefilter on"].map(|option| {
        encode(&sandbox, &format!("in.y4m --frames 1 --helpers vh {option}"));
        let frame = &sandbox.signal("out.u16", Lines525)[0];
        frame.line(40)[200..800].iter().map(|code| i32::from(code - 240).abs()).sum::<i32>()
    });
    assert!(usual == off && 3 * on < 2 * off && on > 0, "{usual}, {off}, {on}");
}

/// A moving grating of 260 lines is beyond what a field of the letterbox carries.
#[test]
fn each_field_of_1080i_is_a_picture_with_its_vt() {
    let sandbox = Sandbox::new();
    rows(&sandbox, "F30000:1001 It A4:1", [480, 1080], |frame, row| {
        let field = (2 * frame + row % 2) as f64;
        126.0 + 20.0 * (PI * 260.0 / 1080.0 * row as f64 + 1.1 * field).cos()
    });
    encode(&sandbox, "in.y4m --helpers vt --prefilter off");
    let luma = &crate::captures::decode(&sandbox, "out.u16").pictures[4].y;
    let peak = |lines: f64| {
        let part = |wave: fn(f64) -> f64| {
            let term = |row| f64::from(luma.row(row)[360]) * wave(PI * lines / 480.0 * row as f64);
            (48..432).map(term).sum::<f64>() / 192.0
        };
        part(f64::sin).hypot(part(f64::cos))
    };
    assert!(peak(260.0) > 36.0 && peak(220.0) < 8.0, "{}, {}", peak(260.0), peak(220.0));
}

/// After modulation the peaks in quadrature would reach 28 IRE, and the set-up takes 5 more.
#[test]
fn the_bands_keep_between_sync_and_15_ire() {
    let sandbox = Sandbox::new();
    sandbox.write("deep.toml", "edtv2.nl = [[1, 10]]");
    for arguments in ["zoneplate", "card", "zoneplate --coefficients deep.toml"] {
        encode(&sandbox, &format!("pattern:{arguments} --frames 2"));
        let frame = &sandbox.signal("out.u16", Lines525)[1];
        let lines = (23..53).chain(233..263).flat_map(|line| [line, line + 263]);
        let codes = Vec::from_iter(lines.flat_map(|line| &frame.line(line)[125..895]).copied());
        let [least, most] = [codes.iter().min(), codes.iter().max()].map(|code| *code.unwrap());
        assert!((129..150).contains(&least) && most <= 324, "{arguments}: {least} to {most}");
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_three_engines_agree_on_a_real_clip() {
    let sandbox = Sandbox::new();
    std::fs::copy(reference("pictures/bigbuckbunny.mp4"), sandbox.path("clip.mp4")).unwrap();
    let arguments = "clip.mp4 --start 41 --frames 2 --gcr";
    let model = encode(&sandbox, arguments);
    assert_eq!(model.len(), 2 * FRAME_BYTES);
    for engine in ["rtl", "netlist"] {
        assert!(encode(&sandbox, &format!("{arguments} --engine {engine}")) == model, "{engine}");
    }
}
