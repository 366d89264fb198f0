//! `widecast encode`, on its three engines.

use widecast_registry::ports::palplus::frame_stimulus;
use widecast_sim::{Bench, Engine, Stimulus, check};
use widecast_spec::wss625::Aspect;

use super::*;
use crate::support::Sandbox;

/// The word on line 23 of each frame, sliced at the middle of each bit's first half.
fn words(frames: &[SignalFrame]) -> Vec<u16> {
    let bit = |frame: &SignalFrame, n: usize| frame.line(23)[(296 * 10 + 162 * n) / 10] > 440;
    frames.iter().map(|frame| (0..14).map(|n| u16::from(bit(frame, n)) << n).sum()).collect()
}

fn encoded(sandbox: &Sandbox, arguments: &str) -> Vec<SignalFrame> {
    sandbox.run(&format!("widecast encode {arguments} -o out.u16"));
    sandbox.signal("out.u16", STANDARD)
}

#[test]
fn the_signalling_is_that_of_3_5_1() {
    let sandbox = Sandbox::new();
    for (name, width) in [("wide", 190), ("wider", 192)] {
        let header = format!("YUV4MPEG2 W{width} H100 F25:1 Ip A1:1 Cmono\nFRAME\n");
        sandbox
            .write(&format!("{name}.y4m"), [header.into_bytes(), vec![128; width * 100]].concat());
    }
    for (arguments, word) in [
        ("wide.y4m --system palplus", 0x06b),
        ("wide.y4m --system palplus --mode film --surround", 0x87b),
        ("wider.y4m --system palplus", 0x06d),
        ("wider.y4m --system palplus --wss off", 0),
        ("wide.y4m --system pal-macp", 0x027),
        ("wide.y4m --system pal-macp --mode film --aspect 4:3 --open-subtitles outside", 0x438),
    ] {
        assert_eq!(words(&encoded(&sandbox, arguments)), [word], "{arguments}");
    }
    let refusal = |options| {
        sandbox.refused(&format!("widecast encode wide.y4m -o x.u16 --system palplus {options}"))
    };
    assert!(refusal("--aspect 4:3").contains(Aspect::Letterbox16x9.name()));
    assert!(refusal("--open-subtitles outside").contains("overwrite the helper"));
    assert!(refusal("--mode-at film").contains("250=film"));
    assert!(refusal("--mode-at 3=film --start 5 --engine rtl").contains("too soon"));
}

#[test]
fn a_native_clip_is_the_source_and_a_raw_word_sets_the_mode() {
    let sandbox = Sandbox::new();
    sandbox.write_y4m("in.y4m", STANDARD, &[zone_plate()]);
    let frames = encoded(&sandbox, "in.y4m --system palplus --wss 0x7b");
    assert!(frames == encode(palplus(Mode::Film), &[zone_plate()]));
}

#[test]
fn pieces_join_across_a_change_of_mode() {
    let sandbox = Sandbox::new();
    let piece = |range| {
        encoded(
            &sandbox,
            &format!("pattern:card --system palplus --gcr --mode-at 2=film,5=camera {range}"),
        )
    };
    let whole = piece("--frames 15");
    assert_eq!(words(&whole[..6]), [0x6b, 0x6b, 0x7b, 0x7b, 0x7b, 0x6b]);
    let pieces = ["--frames 1", "--start 1 --frames 6", "--start 7 --frames 8"].map(piece).concat();
    assert!(pieces.iter().map(|frame| &frame.codes).eq(whole.iter().map(|frame| &frame.codes)));
}

/// Every table differs from the built-in one, is as long as allowed, has nearly the highest gain
/// allowed, and is lopsided, so that a reversed or truncated filter in the RTL would show.
fn extreme_coefficients() -> String {
    let mut random = fastrand::Rng::with_seed(7);
    let mut filter = |count: usize, first: Option<i32>| {
        let mut taps: Vec<_> =
            (0..count).map(|_| [-3, -2, -1, 1, 2, 4][random.usize(..6)]).collect();
        taps[count / 2] = count as i32;
        let divisor = f64::from(taps.iter().map(|tap| tap.abs()).sum::<i32>()) / 1.95;
        let first = first.map_or(String::new(), |first| format!("first = {first}, "));
        format!("{{ {first}divisor = {divisor}, taps = {taps:?} }}")
    };
    let mut text = String::new();
    for (section, first) in [("field1", -3), ("field2", -4), ("film", -3)] {
        for plane in ["luma", "chroma"] {
            let phases = [0, 2, 3].map(|place| filter(8, Some(first + place)));
            text += &format!("vertical.{section}.{plane} = [{}]\n", phases.join(", "));
        }
        text += &format!("vertical.{section}.helper = {}\n", filter(8, Some(first + 1)));
    }
    for (key, count) in [
        ("colour_plus.band_split", 31),
        ("colour_plus.vertical_prefilter", 9),
        ("colour_plus.chroma", 15),
        ("motion.low_pass", 15),
        ("helper.prefilter", 31),
        ("helper.in_phase", 31),
        ("helper.quadrature", 31),
    ] {
        text += &format!("{key} = {}\n", filter(count, None));
    }
    text + "motion.luma_fade = [1, 90, 90, 300]\nmotion.chroma_switch = 500\nhelper.camera_compander = [[512, 127]]"
}

#[test]
fn loaded_coefficients_reach_the_model_and_the_rtl() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let clip = [(); 2].map(|()| widecast_registry::stimuli::harsh_picture(&mut random, STANDARD));
    sandbox.write_y4m("in.y4m", STANDARD, &clip);
    sandbox.write("extreme.toml", extreme_coefficients());
    sandbox.write("same.toml", Coefficients::DEFAULT_TEXT.replace('\n', "\r\n"));
    let with = |options| encoded(&sandbox, &format!("in.y4m --system palplus {options}"));
    let (built_in, extreme) = (with(""), with("--coefficients extreme.toml"));
    assert!(with("--coefficients same.toml") == built_in && extreme != built_in);
    assert!(with("--coefficients extreme.toml --engine rtl") == extreme);
    let decoded = |options| {
        sandbox.run(&format!("widecast decode out.u16 -o out.y4m --system palplus {options}"));
        sandbox.read("out.y4m")
    };
    assert!(decoded("--coefficients extreme.toml") != decoded(""));

    sandbox.write("bad.toml", "[motion]\nlow_pass = { divisor = 1, taps = [1, 2, 1] }");
    for (file, cause) in
        [("bad.toml", "motion.low_pass"), ("none.toml", "No such file"), ("in.y4m", "1 MiB")]
    {
        let said = sandbox.refused(&format!(
            "widecast encode pattern:card -o x.u16 --system palplus --coefficients {file}"
        ));
        assert!(said.contains(file) && said.contains(cause), "{said}");
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_three_engines_agree_on_a_real_clip() {
    let sandbox = Sandbox::new();
    sandbox.borrow("pictures/bigbuckbunny.mp4", "clip.mp4");
    for system in ["palplus", "palplus --mode film", "pal-macp"] {
        let on = |engine| {
            encoded(
                &sandbox,
                &format!("clip.mp4 --start 41 --frames 1 --system {system} --engine {engine}"),
            )
        };
        let model = on("model");
        assert!(on("rtl") == model && on("netlist") == model, "{system}");
    }
}

/// The format changes at frame 1 and the mode at frame 2, so the picture is back at frame 9 and the
/// helper at frame 10.
#[test]
fn the_rtl_waits_eight_frames_as_the_model_does() {
    const FRAMES: usize = 11;
    let alone = Settings::signalled(Format::FullHeight, Mode::Film);
    let schedule =
        Schedule::from(alone).change(1, palplus(Mode::Film)).change(2, palplus(Mode::Camera));
    let draw = |index| {
        widecast_model::pattern::draw(widecast_spec::pattern::Pattern::Card, STANDARD, index)
    };
    let clip: Vec<_> = (0..FRAMES as u64).map(draw).collect();
    let (block, raster) = (widecast_registry::block("palplus-encoder").unwrap(), STANDARD.bt601());
    let beats = FRAMES * raster.frame_samples();
    let flush = Stimulus::default().positions("at", raster, beats..beats + block.timing.latency);
    let frames =
        (0..).zip(&clip).map(|(index, picture)| frame_stimulus(index, picture, schedule.at(index)));
    let bench = Bench::new("changes", frames.chain([flush]).reduce(Stimulus::then).unwrap())
        .expect_positions("out_at", raster)
        .expect("code", encode(schedule, &clip).iter().flat_map(|frame| frame.codes.samples()))
        .expect("overrun", vec![false; beats])
        .steady("overrun", "the memory keeps up; the block's own benches starve it");
    check(&block.simulated_core().unwrap(), block.timing, &[bench], Engine::Rtl, 1, None).unwrap();
}
