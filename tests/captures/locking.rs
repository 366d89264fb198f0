//! Finding and following a signal at any rate, level and phase.

use widecast_spec::blanking::LineShape;
use widecast_spec::levels::{Levels, U_PER_CB, V_PER_CR};
use widecast_spec::raster::Standard::{Lines525, Lines625};

use super::*;
use crate::support::reference_bytes;

/// Passes a clean PALplus signal through a channel that starts in mid-line of its first frame.
fn check_rates(sandbox: &Sandbox, word: u64) {
    let clean = decode(sandbox, "clean.u16 --start 1 --frames 3").pictures;
    for rate in [17_730_000, 20_000_000, 28_640_000, 40_000_000] {
        sandbox.run(&format!(
            "widecast channel clean.u16 -o x.s16 --output-rate {rate} --gain 0.55 --offset 120 --snr 55 --skip 12345"
        ));
        let found = inspect(sandbox, "x.s16");
        assert_eq!((&found["system"], &found["first_field"]), (&"palplus".into(), &3.into()));
        assert_eq!(words(&found), [Some(word); 3]);
        assert!(
            found["sample_rate"].as_u64().unwrap().abs_diff(rate) < 50,
            "{}",
            found["sample_rate"]
        );
        let psnr = worst_psnr(&clean, &decode(sandbox, "x.s16").pictures);
        println!("{rate} Hz: {psnr:.1} dB");
        assert!(psnr >= 40.0, "{rate} Hz: {psnr:.1} dB");
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_philips_card_is_recognised_at_any_rate() {
    let sandbox = Sandbox::new();
    sandbox.borrow("signals/philips/philips_camera.u16.xz", "clean.u16");
    check_rates(&sandbox, 0x096b);
}

#[test]
fn our_own_palplus_is_recognised_at_any_rate() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast encode pattern:bars75 -o clean.u16 --system palplus --frames 4");
    check_rates(&sandbox, 0x006b);
}

#[test]
fn a_clean_signal_passes_through_exactly() {
    let sandbox = Sandbox::new();
    for system in ["palplus", "ntsc", "edtv2"] {
        for name in ["a.u16", "a.s16"] {
            sandbox.run(&format!(
                "widecast encode pattern:card -o {name} --system {system} --start 1 --frames 2"
            ));
            sandbox.run(&format!("widecast convert {name} -o b.u16"));
            assert!(sandbox.read("a.u16") == sandbox.read("b.u16"), "{system} {name}");
        }
    }
}

#[test]
fn a_drifting_time_base_is_followed() {
    let sandbox = Sandbox::new();
    for system in ["pal", "ntsc"] {
        record(&sandbox, "clean.u16", &[(system, 3)]);
        let clean = decode(&sandbox, "clean.u16").pictures;
        for wander in
            ["--wander 8 --output-rate 54M", "--wander 1 --wander-rate 200 --output-rate 13.5M"]
        {
            sandbox.run(&format!("widecast channel clean.u16 -o x.s16 --snr 60 {wander}"));
            let psnr = worst_psnr(&clean, &decode(&sandbox, "x.s16").pictures);
            println!("{system} {wander}: {psnr:.1} dB");
            assert!(psnr >= 40.0, "{system} {wander}: {psnr:.1} dB");
        }
    }
}

/// As on colour-under tape, or from a game console.
#[test]
fn a_subcarrier_that_is_not_tied_to_the_lines_gives_the_right_hue() {
    use std::f64::consts::{PI, TAU};
    let sandbox = Sandbox::new();
    for (standard, system, hz, swing) in
        [(Lines625, "pal", 4_433_900.0, PI / 4.0), (Lines525, "ntsc-j", 3_579_100.0, 0.0)]
    {
        sandbox.write_y4m("grey.y4m", standard, &vec![Picture::flat(standard, [500, 512, 512]); 3]);
        sandbox.run(&format!("widecast encode grey.y4m -o grey.u16 --system {system}"));
        let (raster, levels) = (standard.composite(), Levels::of(standard));
        let (white, burst) = (
            f64::from(levels.white - levels.blanking),
            f64::from(levels.blanking - levels.sync) / 2.0,
        );
        let [u, v] = [-112.0 * U_PER_CB, 188.0 * V_PER_CR].map(|codes| codes / 896.0 * white);
        let mut bytes = Vec::new();
        for (n, code) in sandbox
            .signal("grey.u16", standard)
            .iter()
            .flat_map(|frame| frame.codes.samples())
            .enumerate()
        {
            let (at, phase) = (raster.position(n), TAU * hz * n as f64 / raster.sample_rate_hz());
            let switch = if swing > 0.0 && n / raster.line_samples % 2 == 1 { -1.0 } else { 1.0 };
            let code = match at.sample {
                _ if !LineShape::of(standard, at.line).burst.contains(&true) => *code,
                76..108 => levels.blanking + (burst * (phase + PI - switch * swing).sin()) as i16,
                70..120 => levels.blanking,
                150..830 if *code > 400 => {
                    code + (u * phase.sin() + switch * v * phase.cos()) as i16
                }
                _ => *code,
            };
            bytes.extend(code.to_le_bytes());
        }
        sandbox.write("x.u16", bytes);
        for (picture, row) in decode(&sandbox, "x.u16").pictures.iter().zip([30, 200, 411]) {
            let colour = colour_at(picture, 500, row);
            let close = colour.iter().zip([500.0, 400.0, 700.0]).all(|(a, b)| (a - b).abs() < 6.0);
            assert!(close, "{system} row {row}: {colour:?}");
        }
    }
}

#[test]
fn hum_and_an_inverted_signal_do_no_harm() {
    let sandbox = Sandbox::new();
    record(&sandbox, "clean.s16", &[("pal", 2)]);
    let hummed = |(n, bytes): (usize, &[u8])| {
        let hum = 1500.0 * (std::f64::consts::TAU * 50.0 * n as f64 / 13.5e6).sin();
        (hum as i16 - i16::from_le_bytes([bytes[0], bytes[1]]) / 2).to_le_bytes()
    };
    sandbox.write(
        "x.s16",
        sandbox.read("clean.s16").chunks(2).enumerate().flat_map(hummed).collect::<Vec<_>>(),
    );
    let psnr =
        worst_psnr(&decode(&sandbox, "clean.s16").pictures, &decode(&sandbox, "x.s16").pictures);
    assert!(psnr >= 40.0, "{psnr:.1} dB");
    assert!(sandbox.run("widecast inspect x.s16").contains("inverted"));
}

#[test]
fn every_kind_of_file_gives_the_same_picture() {
    let sandbox = Sandbox::new();
    record(&sandbox, "clean.u16", &[("pal --aspect 16:9", 1)]);
    let clean = decode(&sandbox, "clean.u16").pictures;
    for name in ["x.s16", "x.u8", "x.s8", "x.u16"] {
        sandbox.run(&format!("widecast convert clean.u16 -o {name} --output-rate 40M"));
    }
    let from = "ffmpeg -v error -f s16le -ar 40000 -i x.s16";
    for to in [
        "x.wav",
        "x.flac",
        "-c:a pcm_u8 u8.wav",
        "-c:a pcm_s24le -rf64 always s24.wav",
        "-f u16le full.u16",
    ] {
        sandbox.run(&format!("{from} {to}"));
    }
    sandbox.write("piped.wav", sandbox.output(&format!("{from} -f wav -")).stdout);
    sandbox.write("CAPTURE.bin", sandbox.read("x.s16"));
    let names = "x.s16,x.u8,x.s8,x.u16,full.u16,x.wav,x.flac,u8.wav,s24.wav,piped.wav";
    for name in names.split(',').chain(["CAPTURE.bin --format s16 --rate 40e6"]) {
        let clip = decode(&sandbox, name);
        assert!(worst_psnr(&clean, &clip.pictures) >= 40.0 && clip.is_wide(), "{name}");
        assert_eq!(inspect(&sandbox, name)["sample_rate"], 40_000_000, "{name}");
    }
    let mut piped = sandbox.command("widecast decode - --format u16 -o - --depth 10");
    let piped =
        piped.stdin(std::fs::File::open(sandbox.path("clean.u16")).unwrap()).output().unwrap();
    assert!(Clip::parse(&piped.stdout).pictures == clean);
}

#[test]
fn a_frame_short_by_less_than_a_line_is_whole() {
    let sandbox = Sandbox::new();
    for (system, line_bytes) in [("pal", 1728), ("ntsc", 1820)] {
        record(&sandbox, "clean.u16", &[(system, 3)]);
        let bytes = sandbox.read("clean.u16");
        let (under, over) = (line_bytes - 40, line_bytes + 40);
        for (front, back, frames) in [(under, 0, 3), (0, under + 1, 3), (over, 0, 2), (0, over, 2)]
        {
            sandbox.write("x.u16", &bytes[front..bytes.len() - back]);
            assert_eq!(inspect(&sandbox, "x.u16")["frames"], frames, "{system} {front} {back}");
        }
    }
}

#[test]
fn hacktv_is_read_with_the_right_colours() {
    let sandbox = Sandbox::new();
    for (options, system, word) in [
        ("-m pal -s 13500000 --wss 16:9", "pal", Some(7)),
        ("-m pal -s 27000000 --wss 14:9-letterbox", "pal", Some(1)),
        ("-m ntsc -s 13500000", "ntsc", None),
        ("-m ntsc -s 14318182", "ntsc", None),
    ] {
        let line = format!(
            "hacktv -o file:- -t int16 {options} test:colourbars | head -c 4400000 > x.s16"
        );
        assert!(sandbox.command("sh -c").arg(line).output().unwrap().status.success());
        let found = inspect(&sandbox, "x.s16");
        assert_eq!((&found["system"], words(&found)[1]), (&system.into(), word), "{options}");
        let (clip, _) = decode_warned(&sandbox, "x.s16");
        assert_eq!(clip.is_wide(), word == Some(7));
        for (n, bar) in BARS_75.iter().enumerate() {
            let colour = colour_at(&clip.pictures[1], 133 + 88 * n, 120);
            let close = (0..3).all(|c| (colour[c] - f64::from(bar[c])).abs() < 8.0);
            assert!(close, "{options}: {colour:?} for {bar:?}");
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn a_captured_line_23_is_read() {
    let sandbox = Sandbox::new();
    record(&sandbox, "blank.u16", &[("pal --wss off", 1)]);
    sandbox.run("widecast convert blank.u16 -o x.u8");
    let (mut frame, line) = (sandbox.read("x.u8"), reference_bytes("signals/line23_green.u8"));
    // Its run-in starts at its eighth sample, and its levels are far above nominal.
    frame[22 * 864 + 141..][..line.len()].copy_from_slice(&line);
    sandbox.write("x.u8", frame);
    assert_eq!(words(&inspect(&sandbox, "x.u8")), [Some(0x0028)]);
}
