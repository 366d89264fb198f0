//! What a studio link carries beside its picture.

use super::*;

#[test]
fn flags_survive_a_link_that_is_converted_or_copied() {
    let sandbox = Sandbox::new();
    let flags =
        "--teletext-subtitles --open-subtitles inside --surround --copyright --copy-restricted";
    for link in ["bt656-625", "bt656-625 --depth 8", "bt1302-625"] {
        assert_eq!(
            encode(&sandbox, &format!("pattern:card --frames 1 --system {link} {flags} -o a.656")),
            ""
        );
        encode(&sandbox, "a.656 --system bt656-625 --aspect 16:9-letterbox -o b.656");
        for (input, system, word) in
            [("a", "pal", 0x3b07), ("b", "pal", 0x3b0b), ("b", "palplus", 0x3b6b)]
        {
            assert_eq!(encode(&sandbox, &format!("{input}.656 --system {system} -o x.u16")), "");
            assert_eq!(words625(&sandbox, "x.u16"), [word], "{link}");
        }
    }
    // Copying is the one flag that both standards have.
    encode(&sandbox, "a.656 --system ntsc -o x.u16");
    assert_eq!(last_word(&sandbox, "x.u16", "id1"), Some(0xc1));
}

#[test]
fn copy_control_survives_a_525_line_link_in_model_and_hardware() {
    let sandbox = Sandbox::new();
    for engine in ["model", "rtl"] {
        let options = format!("--frames 1 --system bt656-525 --cgms once --engine {engine}");
        encode(&sandbox, &format!("pattern:card {options} -o {engine}.656"));
    }
    assert!(sandbox.read("model.656") == sandbox.read("rtl.656"));
    for (system, payload) in [("ntsc", 0x41), ("edtv2", 0x42)] {
        encode(&sandbox, &format!("rtl.656 --system {system} -o x.u16"));
        assert_eq!(last_word(&sandbox, "x.u16", "id1"), Some(payload));
    }
}

#[test]
fn a_letterbox_is_not_letterboxed_again_and_each_frame_keeps_its_code() {
    let sandbox = Sandbox::new();
    sandbox.write("x.y4m", y4m([160, 90], "F25:1 Ip", 1, |_, _, _| 180));
    let part = |aspect: &str| {
        encode(
            &sandbox,
            &format!("x.y4m --system bt656-625 --no-edh --aspect {aspect} -o part.656"),
        );
        sandbox.read("part.656")
    };
    sandbox.write("x.656", [part("16:9-letterbox"), part("16:9"), part("16:9-top")].concat());
    encode(&sandbox, "x.656 --system pal -o x.u16");
    assert_eq!(words625(&sandbox, "x.u16"), [0xb, 0x7, 0x4]);
    encode(&sandbox, "x.656 --system palplus -o x.u16");
    for frame in sandbox.signal("x.u16", widecast::Standard::Lines625) {
        let lit = (24..=622).filter(|&line| frame.line(line)[400] > 500).count();
        assert!((428..=430).contains(&lit), "{lit} lines");
    }
}

#[test]
fn sound_keeps_its_time_against_the_files_own_pictures() {
    let sandbox = Sandbox::new();
    // The tone starts a tenth of a second into its track.
    let (pictures, tone) =
        ("-f lavfi -i color=s=64x48:d=0.4", "-f lavfi -i aevalsrc=0.5*gte(t\\,0.1):s=48000:d=0.3");
    for (inputs, start_ms) in [
        (format!("{pictures} -itsoffset 0.12 {tone}"), 220),
        (format!("-itsoffset 0.08 {pictures} {tone}"), 20),
    ] {
        sandbox.run(&format!(
            "ffmpeg -v error -y {inputs} -vsync passthrough -c:v ffv1 -c:a pcm_s16le x.mkv"
        ));
        encode(&sandbox, "x.mkv --audio x.mkv --system bt656-625 -o x.656");
        sandbox.run("widecast decode x.656 -o x.wav");
        let mut wav = hound::WavReader::open(sandbox.path("x.wav")).unwrap();
        let channels = usize::from(wav.spec().channels);
        let first =
            wav.samples::<i32>().position(|sample| sample.unwrap() > 1000).unwrap() / channels;
        assert!(first.abs_diff(48 * start_ms) <= 48, "{first} samples, not {start_ms} ms");
    }
}
