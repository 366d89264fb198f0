//! How soon the receiver finds a signal, and what it keeps hold of.

use serde_json::json;

use super::*;
use crate::captures::time::{CONSOLES, console};

const FRAME_BYTES: usize = 2 * 1_080_086;

/// Frames count from the first whole one, so frame 2 has ended within four frames of the start.
#[test]
fn it_locks_and_follows_the_signalling_from_cold_wherever_it_starts() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("palplus --mode film", 5)]);
    let clean = decode(&sandbox, "x.u16").pictures;
    for skip_us in [150, 1430, 9000, 19_900, 20_200, 30_000] {
        spoil(&sandbox, &format!("--snr 55 --skip {skip_us}"));
        let figures = luma_psnrs(&receive(&sandbox, "adc.s16"), &clean);
        assert!(least(&figures[2..]) > 38.0, "from {skip_us} us: {figures:.1?}");
    }
}

#[test]
fn it_locks_again_after_a_cut_to_another_source() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("pal", 4)]);
    sandbox
        .run("widecast channel x.u16 -o first.s16 --output-rate 27000000 --gain 1.3 --offset 60");
    record(&sandbox, "x.u16", &[("palplus --mode camera", 5)]);
    spoil(&sandbox, "--snr 55");
    let (first, second) = (sandbox.read("first.s16"), sandbox.read("adc.s16"));
    let clean = decode(&sandbox, "x.u16").pictures;
    for (end, start) in [(3.31, 0.77), (3.5, 0.01), (3.0004, 0.5), (3.9, 0.13)] {
        let at = |frames: f64| (frames * FRAME_BYTES as f64) as usize & !1;
        sandbox.write("cut.s16", [&first[..at(end)], &second[at(start)..]].concat());
        let pictures = receive(&sandbox, "cut.s16");
        let figures = luma_psnrs(&pictures[pictures.len() - 4..], &clean);
        assert!(least(&figures[2..]) > 37.0, "from {end} to {start}: {figures:.1?}");
    }
}

#[test]
fn it_follows_the_signalling_from_frame_to_frame() {
    let sandbox = Sandbox::new();
    let parts =
        [("palplus --mode film", 4), ("palplus --mode camera", 2), ("pal --aspect 16:9", 3)];
    record(&sandbox, "x.u16", &parts);
    let figures = luma_psnrs(&receive(&sandbox, "x.u16"), &decode(&sandbox, "x.u16").pictures);
    // A new mode is taken at once. Any other change waits for a second frame.
    assert!(least(&figures[1..6]) > 50.0 && least(&figures[7..]) > 40.0, "{figures:.1?}");
    assert!(figures[6] < 20.0, "{figures:.1?}");
}

/// The lines of each field's end come 6 us late, from one head to the next.
#[test]
fn a_head_switch_is_over_before_the_picture_starts() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast encode pattern:bars75 -o x.u16 --system pal --frames 4");
    let mut bytes = sandbox.read("x.u16");
    for field in (0..8).rev() {
        let (at, step) = (2 * 864 * (field * 625 / 2 + 305) + 800, 2 * 81);
        match field % 2 {
            0 => drop(bytes.splice(at..at, bytes[at..at + step].to_vec())),
            _ => drop(bytes.drain(at..at + step)),
        }
    }
    sandbox.write("tape.u16", bytes);
    let [ours, wanted] = ["tape.u16", "x.u16"].map(|it| receive(&sandbox, it).remove(3));
    assert_bars(&ours, 12.0, "head switch");
    for row in 4..540 {
        let edge = |picture: &Picture| picture.y.row(row)[40..].iter().position(|&y| y < 790);
        assert!(edge(&ours).unwrap().abs_diff(edge(&wanted).unwrap()) <= 1, "row {row}");
    }
}

#[test]
fn a_console_s_fields_are_pictures_in_the_right_colour() {
    let sandbox = Sandbox::new();
    for (cycles, lines) in CONSOLES {
        sandbox.write("x.s16", console((cycles, lines), 10.1));
        let clip = decode_warned(&sandbox, "x.s16 --decoder hardware").0;
        assert!(clip.header.contains(" Ip ") && clip.pictures.len() == 10, "{}", clip.header);
        for picture in &clip.pictures[6..] {
            let [_, cb, cr] = colour_at(picture, 200, 100);
            assert!((cb - 371.0).abs().max((cr - 612.0).abs()) < 16.0, "{cycles}: {cb:.0} {cr:.0}");
        }
    }
}

#[test]
fn a_piece_a_pipe_and_a_tbc_give_the_same_pictures() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("palplus", 5)]);
    let whole = receive(&sandbox, "x.u16");
    assert!(receive(&sandbox, "x.u16 --start 3 --frames 1") == whole[3..4]);
    let mut piped =
        sandbox.command("widecast decode - --format u16 --decoder hardware -o - --depth 10");
    let output = piped.stdin(std::fs::File::open(sandbox.path("x.u16")).unwrap()).output().unwrap();
    assert!(Clip::parse(&output.stdout).pictures == whole);
    sandbox.run("widecast convert x.u16 -o x.tbc");
    let figures = luma_psnrs(&receive(&sandbox, "x.tbc"), &whole);
    assert!(least(&figures[2..]) > 40.0, "{figures:.1?}");
}

#[test]
fn bursts_that_are_blanked_after_each_field_sync_leave_the_colour_as_it_is() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast encode pattern:bars75 -o x.u16 --system pal --frames 3");
    let mut bytes = sandbox.read("x.u16");
    for (n, line) in bytes.as_chunks_mut().0.chunks_mut(864).enumerate() {
        if matches!(n % 625 + 1, 6..=18 | 303..=310 | 319..=331 | 615..=622) {
            line[70..115].fill(256_u16.to_le_bytes());
        }
    }
    sandbox.write("tape.u16", bytes);
    assert_bars(&receive(&sandbox, "tape.u16")[2], 8.0, "blanked bursts");
}

/// Each file has one frame, which is played four times.
#[test]
#[ignore = "needs the reference data"]
fn real_tapes_and_a_capture_card_have_the_software_s_colours() {
    let sandbox = Sandbox::new();
    for (name, parts) in [("pal_composite", &[""][..]), ("pal_svideo", &["", "_chroma"])] {
        let bytes = |end: &str| reference_bytes(&format!("signals/real/{name}{end}"));
        for part in parts {
            sandbox.write(&format!("{name}{part}.tbc"), bytes(&format!("{part}.tbc.xz")).repeat(4));
        }
        let mut json: serde_json::Value = serde_json::from_slice(&bytes(".tbc.json")).unwrap();
        json["fields"] =
            (0..8).map(|n| json!({"seqNo": n + 1, "isFirstField": n % 2 == 0})).collect();
        json["videoParameters"]["numberOfSequentialFields"] = 8.into();
        sandbox.write(&format!("{name}.tbc.json"), json.to_string());
        let ours = receive(&sandbox, &format!("{name}.tbc"));
        let wanted = decode_warned(&sandbox, &format!("{name}.tbc")).0.pictures;
        for column in [150, 260, 350, 460, 560] {
            let [a, b] = [&ours[3], &wanted[3]].map(|picture| colour_at(picture, column, 150));
            assert!((0..3).all(|k| (a[k] - b[k]).abs() < 30.0), "{name}: {a:.0?} and {b:.0?}");
        }
    }
}
