//! The options of `encode`.

use super::scope::{NTSC, PAL};
use super::signalling::{ASPECTS, Line23, annex_2_word, id1_payload};
use crate::support::Sandbox;

const BARS: &str = "pattern:bars --frames 1";

#[test]
fn each_625_line_flag_sets_its_bit() {
    let sent = |options: &str| Line23::of(&PAL.encode(&format!("{BARS} {options}")), 0).word;
    for (name, bits) in ASPECTS {
        assert_eq!(sent(&format!("--aspect {name}")), bits);
    }
    for (flag, bit) in [
        ("--mode film", 4),
        ("--teletext-subtitles", 8),
        ("--open-subtitles inside", 9),
        ("--open-subtitles outside", 10),
        ("--surround", 11),
        ("--copyright", 12),
        ("--copy-restricted", 13),
    ] {
        assert_eq!(sent(&format!("--aspect 4:3 {flag}")), 0b1000 | 1 << bit, "{flag}");
    }
    assert_eq!(sent("--aspect 16:9 --copyright --wss 0x096B"), 0x096b);
}

#[test]
fn each_525_line_flag_sets_its_bits() {
    let b = |n: u32| 1 << (n - 3);
    let (bit, no_information) = (|n: u32| 1 << (n - 1), 0b1111 << 2);
    for (options, word, payload) in [
        ("4:3", 0, no_information),
        ("16:9", 0, bit(1) | no_information),
        ("16:9-letterbox", b(3) | b(4), bit(2) | no_information),
        ("4:3 --station-bits 1 --cgms free", b(12), 0),
        ("4:3 --station-bits 2 --cgms once", b(13), bit(7)),
        ("4:3 --cgms never", 0, bit(7) | bit(8)),
    ] {
        let scope = NTSC.encode(&format!("{BARS} --aspect {options}"));
        assert_eq!(annex_2_word(&scope, 0, 22), word, "{options}");
        assert_eq!([20, 283].map(|line| id1_payload(&scope, line)), [payload; 2], "{options}");
    }
}

#[test]
fn off_leaves_the_lines_blank() {
    for (system, options, lines) in [
        (PAL, "--wss off", &[23][..]),
        (NTSC, "--wss off", &[20, 22, 283, 285]),
        (NTSC, "--id1 off", &[20, 283]),
    ] {
        let scope = system.encode(&format!("{BARS} {options}"));
        for zero in lines.iter().map(|&line| system.line(0, line)) {
            assert!(scope.samples(zero + 8.5..zero + 42.0).all(|(_, mv)| mv == 0.0), "{options}");
        }
    }
}

#[test]
fn what_cannot_be_sent_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("x.u16", "earlier");
    for (options, reason) in [
        ("palplus --open-subtitles outside", "would overwrite the helper (BT.1119 4.2.3.2)"),
        ("palplus --aspect 16:9-top", "16:9-letterbox"),
        ("ntsc --aspect 14:9-letterbox", "no code for 14:9-letterbox"),
        ("pal --wss 0x4000", "more than 14 bits"),
        ("ntsc --wss 0x8000", "more than 15 bits"),
        ("ntsc --id1 0x4000", "more than 14 bits"),
        ("pal --wss wide", "a word such as 0x096B"),
        ("ntsc --id1 1 --cgms never", "cannot be used with"),
        ("pal --vcd x.vcd", "needs --engine rtl"),
        ("pal --engine rtl --vcd x.vcd --vcd-lines 9-3", "two in order"),
        ("pal --cgms never", "--cgms does not apply to --system pal"),
        ("pal --gcr", "--gcr does not apply to --system pal"),
        ("pal --helpers vt", "--helpers does not apply to --system pal"),
        ("pal --no-edh", "--no-edh does not apply to --system pal"),
        ("ntsc --mode film", "--mode does not apply to --system ntsc"),
        ("ntsc-j --surround", "--surround does not apply to --system ntsc-j"),
    ] {
        let said = sandbox.refused(&format!("widecast encode {BARS} -o x.u16 --system {options}"));
        assert!(said.contains(reason), "{options}: {said}");
        assert_eq!(sandbox.read("x.u16"), b"earlier");
    }
}

#[test]
fn a_forbidden_raw_word_is_sent_with_a_warning() {
    for (options, reason) in [
        ("pal --wss 0x0000", "parity is wrong"),
        ("pal --wss 0x0088", "b7 is reserved"),
        ("pal --wss 0x0608", "subtitle mode 11 is reserved"),
        ("pal --wss 0x0067", "the helper needs the aspect"),
        ("ntsc --wss 0x0001", "parity is wrong"),
        ("ntsc --wss 0x0020", "needs the 16:9 letterbox"),
    ] {
        let line = format!("widecast encode {BARS} -o x.u16 --system {options}");
        let output = Sandbox::new().output(&line);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && said.contains(reason), "{options}: {said}");
    }
}

#[test]
fn pieces_join_into_the_bytes_of_one_run() {
    for system in [PAL, NTSC] {
        let card = |span: &str| system.encode(&format!("pattern:card {span}")).mv;
        let pieces = ["--frames 1", "--start 1 --frames 2", "--start 3 --frames 3"].map(card);
        assert!(pieces.concat() == card("--frames 6"), "{}", system.name);
    }
}

#[test]
fn s16_is_the_same_signal_in_volts() {
    for (system, samples) in [(PAL, 864 * 625), (NTSC, 910 * 525)] {
        let line = format!("widecast encode {BARS} -o - --format s16 --system {}", system.name);
        let (bytes, codes) = (Sandbox::new().output(&line).stdout, system.encode(BARS).mv);
        assert_eq!((bytes.len(), codes.len()), (2 * samples, samples));
        let mv = bytes.chunks(2).map(|b| f64::from(i16::from_le_bytes([b[0], b[1]])) / 32.767);
        assert!(mv.zip(codes).all(|(mv, code)| (mv - code).abs() < 0.02));
    }
}

#[test]
fn a_three_by_two_photograph_goes_to_ntsc_with_no_options() {
    let sandbox = Sandbox::new();
    sandbox.run("ffmpeg -f lavfi -i testsrc=s=300x200 -frames:v 1 photo.png");
    sandbox.run("widecast encode photo.png -o a.u16 --system ntsc");
    sandbox.run("widecast encode photo.png -o b.u16 --system ntsc --aspect 4:3");
    assert!(sandbox.read("a.u16") == sandbox.read("b.u16"));
}

#[test]
fn pal_m_is_written_as_a_tbc_and_pal_n_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast encode pattern:bars75 -o m.tbc --system pal-m --frames 4");
    let sidecar: serde_json::Value = serde_json::from_slice(&sandbox.read("m.tbc.json")).unwrap();
    let video = &sidecar["videoParameters"];
    assert!(video["system"] == "PAL_M" && video["fieldWidth"] == 909);
    assert_eq!(sidecar["fields"][7]["fieldPhaseID"], 8);
    let bytes = sandbox.read("m.tbc");
    assert_eq!(bytes.len(), 8 * 2 * 909 * 263);
    let at = |sample: usize| {
        let first = 2 * (100 * 909 + sample);
        f64::from(u16::from_le_bytes([bytes[first], bytes[first + 1]]))
    };
    for (sample, level) in [(180, "white16bIre"), (840, "black16bIre")] {
        assert!((at(sample) - video[level].as_f64().unwrap()).abs() < 64.0, "{level}");
    }
    // At exactly four times the subcarrier, a bar repeats every four samples.
    assert!((at(270) - at(272)).abs() + (at(271) - at(273)).abs() > 10_000.0);
    assert!((270..274).all(|sample| (at(sample) - at(sample + 20)).abs() < 200.0));

    let said = sandbox.refused("widecast encode pattern:bars -o n.tbc --system pal-n");
    assert!(said.contains("n.tbc: a .tbc cannot hold PAL-N") && !sandbox.path("n.tbc").exists());
}
