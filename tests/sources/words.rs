//! The word on the signalling line, against the picture under it.

use super::*;
use crate::captures::{decode, psnr};

fn lit_lines(sandbox: &Sandbox, name: &str) -> usize {
    let frame = &sandbox.signal(name, widecast::Standard::Lines625)[0];
    (24..=622).filter(|&line| frame.line(line)[600..700].iter().all(|&code| code > 500)).count()
}

#[test]
fn shapes_take_the_codes_of_table_3() {
    let sandbox = Sandbox::new();
    for (width, pal, palplus) in
        [(146, 8, 11), (147, 1, 11), (166, 1, 11), (167, 7, 11), (190, 7, 11), (191, 7, 13)]
    {
        sandbox.write("x.y4m", y4m([width, 100], "F25:1 Ip", 1, |_, _, _| 180));
        for (system, word) in [("pal", pal), ("palplus", palplus | 0x60)] {
            assert_eq!(encode(&sandbox, &format!("x.y4m --system {system} -o x.u16")), "");
            assert_eq!(words625(&sandbox, "x.u16"), [word], "{width} by 100");
        }
    }
}

#[test]
fn a_native_picture_is_converted_if_its_shape_is_known() {
    let sandbox = Sandbox::new();
    for (tag, options, lines, warns) in [
        ("A16:11", "", 432, false),
        ("A12:11", "--source-aspect 16:9", 432, false),
        ("A12:11", "", 574, true),
    ] {
        sandbox.write("x.y4m", y4m([720, 576], &format!("F25:1 It {tag}"), 1, |_, _, _| 180));
        let said = encode(
            &sandbox,
            &format!("x.y4m --system pal --aspect 16:9-letterbox -o x.u16 {options}"),
        );
        assert_eq!(
            (lit_lines(&sandbox, "x.u16"), said.contains("--source-aspect")),
            (lines, warns)
        );
    }
}

#[test]
fn the_word_follows_a_source_that_changes_shape_and_size() {
    let sandbox = Sandbox::new();
    let part = |size: &str, shape: &str| {
        let options = format!("-frames:v 2 -c:v mpeg2video -aspect {shape} -f mpeg2video");
        sandbox.run(&format!(
            "ffmpeg -v error -y -f lavfi -i color=white:s={size}:r=25 {options} part"
        ));
        sandbox.read("part")
    };
    let parts = [part("352x288", "4:3"), part("352x288", "16:9"), part("320x240", "4:3")];
    sandbox.write("x.m2v", parts.concat());
    for (system, coding) in [("pal", 0), ("pal-macp", 0x20)] {
        encode(&sandbox, &format!("x.m2v --system {system} -o x.u16"));
        let mut words = words625(&sandbox, "x.u16");
        words.dedup();
        assert_eq!(words, [8, 7, 8].map(|code| code | coding));
    }
}

#[test]
fn the_film_bit_is_set_only_where_both_fields_show_one_picture() {
    let sandbox = Sandbox::new();
    let fields_match = |frame: &widecast::SignalFrame| frame.line(150)[400] == frame.line(463)[400];
    for (tags, field_step, film) in
        [("F24:1 Ip", 0, 0x10), ("F30:1 It", 6, 0x10), ("F25:1 It", 0, 0x10), ("F25:1 It", 6, 0)]
    {
        let grey = |frame: usize, _, row: usize| (30 + 12 * frame + row % 2 * field_step) as u8;
        sandbox.write("x.y4m", y4m([128, 96], tags, 5, grey));
        let said = encode(&sandbox, "x.y4m --system pal --mode film --frames 4 -o x.u16");
        assert_eq!(words625(&sandbox, "x.u16"), [8 | film; 4], "{tags}");
        let frames = sandbox.signal("x.u16", widecast::Standard::Lines625);
        assert_eq!(
            [frames.iter().all(fields_match), said.is_empty()],
            [film != 0; 2],
            "{tags}: {said}"
        );
    }
}

#[test]
fn a_word_that_is_forbidden_or_untrue_is_sent_with_its_clause() {
    let sandbox = Sandbox::new();
    for (options, clause) in [
        ("ntsc --wss 0x0803 --aspect 16:9-letterbox", "B14 must be 0 (BT.1119 Annex 2, 3.2.4)"),
        ("ntsc --wss 0x0006", "B5 must be 0"),
        ("ntsc --wss 0x4000", "B17 must be 0"),
        ("ntsc --wss 0x0023 --aspect 16:9-letterbox", "B8 says that VT is sent"),
        ("ntsc --wss 0x0000 --aspect 16:9-letterbox", "B3 says that a letterbox is not sent"),
        ("edtv2 --wss 0x00e3 --helpers vt", "B10 says"),
        ("edtv2 --wss off", "plain NTSC (BT.1119"),
        ("pal --wss 0x0027", "Colour Plus is sent, and it is not (BT.1119 table 5)"),
        ("pal --wss 0x0008 --aspect 16:9", "it says 4:3, and the picture is 16:9"),
        ("pal --wss 0x000b", "BT.1119 table 2"),
        ("palplus --wss 0x002b", "b6 says that the helper is not sent"),
        ("palplus --wss off", "plain PAL (BT.1197"),
        ("pal --wss 0x3917", ""),
        ("palplus --wss 0x004b --no-colour-plus", ""),
        ("edtv2 --wss 0x0023", ""),
    ] {
        let said =
            encode(&sandbox, &format!("pattern:card --frames 1 -o x.u16 --system {options}"));
        assert!(said.contains(clause) && said.is_empty() == clause.is_empty(), "{options}: {said}");
    }
}

#[test]
fn the_helper_works_without_colour_plus() {
    let sandbox = Sandbox::new();
    // Fine rows on the left. On the right, fine columns in the first field alone.
    let luma = |_, x: usize, y: usize| {
        let phase = if x < 360 { 1.35 * y as f64 } else { 2.3 * x as f64 };
        (126.0 + if x < 360 || y.is_multiple_of(2) { 20.0 * phase.sin() } else { 0.0 }) as u8
    };
    sandbox.write("x.y4m", y4m([720, 576], "F25:1 It A16:11", 3, luma));
    let encode =
        |options: &str| encode(&sandbox, &format!("x.y4m --system palplus -o x.u16 {options}"));
    let second_field_swing = || {
        let frame = &sandbox.signal("x.u16", widecast::Standard::Lines625)[2];
        let codes = &frame.line(450)[600..700];
        codes.iter().max().unwrap() - codes.iter().min().unwrap()
    };
    encode("");
    assert!(second_field_swing() > 20, "Colour Plus shares that detail between the fields");
    assert_eq!(encode("--no-colour-plus"), "");
    assert!(second_field_swing() <= 1);
    assert_eq!(words625(&sandbox, "x.u16"), [0x4b; 3]);

    let left = |of: &dyn Fn(usize, usize) -> i16| {
        widecast::Plane::from_fn(300, 500, |x, y| of(x + 30, y + 40))
    };
    let sent = left(&|x, y| 4 * i16::from(luma(0, x, y)));
    let [with, without] = ["x.u16", "x.u16 --no-helper"].map(|arguments| {
        let picture = &decode(&sandbox, arguments).pictures[1];
        psnr(&sent, &left(&|x, y| picture.y.row(y)[x]))
    });
    assert!(with > 40.0 && with > without + 10.0, "{with} and {without} dB");
}
