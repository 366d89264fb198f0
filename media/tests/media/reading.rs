//! Y4M and PNG in all their forms, good and bad.

use std::process::Command;

use proptest::prelude::*;
use widecast_media::png::Rgb8;
use widecast_media::source::Source;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use crate::support::*;

#[test]
fn native_frames_go_in_sample_for_sample_whatever_the_framing() {
    let mut rng = fastrand::Rng::with_seed(1);
    let frame: Vec<u8> = (0..720 * 576 * 2).map(|_| rng.u8(..)).collect();
    let file = y4m("W720 H576 F25:1 It A1:1 C422", [frame.clone()]);
    for framing in Aspect::ALL {
        let target = widecast_media::fit::Target { framing, vertical_prefilter: true, ..PAL };
        let [picture] = &fit(&file, target)[..] else { panic!("one frame in, one out") };
        let codes = [picture.y.samples(), picture.cb.samples(), picture.cr.samples()].concat();
        assert!(codes.iter().zip(&frame).all(|(&code, &byte)| code == 4 * i16::from(byte)));
    }
}

#[test]
fn every_sampling_and_depth_gives_the_same_colour() {
    let forms = [
        ("", [2, 2], 8),
        ("C420jpeg", [2, 2], 8),
        ("C420mpeg2", [2, 2], 8),
        ("C420paldv", [2, 2], 8),
        ("C420p10", [2, 2], 10),
        ("C411", [4, 1], 8),
        ("C422", [2, 1], 8),
        ("C422p10", [2, 1], 10),
        ("C444", [1, 1], 8),
        ("C444p16", [1, 1], 16),
    ];
    for (tag, [across, down], bits) in forms {
        for (width, height) in [(720usize, 576usize), (37, 27)] {
            let flat = |value: u16, count: usize| match bits {
                8 => vec![value as u8; count],
                _ => (value << (bits - 8)).to_le_bytes().repeat(count),
            };
            let chroma = width.div_ceil(across) * height.div_ceil(down);
            let frame = [flat(100, width * height), flat(90, chroma), flat(200, chroma)].concat();
            let pictures = fit(&y4m(&format!("W{width} H{height} It {tag}"), vec![frame; 2]), PAL);
            assert_eq!(
                pictures.iter().map(middle).collect::<Vec<_>>(),
                [[400, 360, 800]; 2],
                "{tag}"
            );
        }
    }
}

#[test]
fn full_range_becomes_studio_range() {
    let frames = [0, 255].map(|level| vec![level; 720 * 480]);
    let pictures = fit(&y4m("W720 H480 F2997:100 Cmono XCOLORRANGE=FULL", frames), NTSC);
    assert_eq!([middle(&pictures[0]), middle(&pictures[1])], [[64, 512, 512], [940, 512, 512]]);
    let red = [76, 85, 255].map(|value| vec![value; 12]).concat();
    let picture = &fit(&y4m("W4 H3 C444 XCOLORRANGE=FULL", [red]), PAL)[0];
    assert_near(middle(picture), [326, 361, 960], 2, "red");
}

#[test]
fn high_definition_is_taken_as_bt709() {
    // 75% yellow in BT.709, then in BT.601.
    let frame = [168, 44, 136].map(|value| vec![value; 1280 * 720]).concat();
    assert_near(
        middle(&fit(&y4m("W1280 H720 C444", [frame]), PAL)[0]),
        [646, 176, 567],
        3,
        "yellow",
    );
}

#[test]
fn chroma_is_read_from_where_its_tag_sites_it() {
    // Cb rises by one for each luma column, and Cr for each luma row, over the part tested.
    for (tags, first) in
        [("C420jpeg", [0.5, 0.5]), ("C420mpeg2", [0.0, 0.5]), ("C420paldv", [0.0, 0.0])]
    {
        for order in ["Ip", "It"] {
            let cosited_fields = tags == "C420paldv" && order == "It";
            let ramp = |position: usize| (position % 256) as u8;
            let cb = plane(360, 288, |x, _| ramp(2 * x));
            let cr = plane(360, 288, |_, y| ramp(2 * y - if cosited_fields { y % 2 } else { 0 }));
            let frame = [vec![16; 720 * 576], cb, cr].concat();
            let picture = &fit(&y4m(&format!("W720 H576 {order} {tags}"), [frame]), PAL)[0];
            for n in 100..104 {
                assert_eq!(f64::from(picture.cb.row(9)[n]), 4.0 * (2.0 * n as f64 - first[0]));
                assert_eq!(
                    f64::from(picture.cr.row(n)[9]),
                    4.0 * (n as f64 - first[1]),
                    "{tags} {order}"
                );
            }
        }
    }
}

#[test]
fn interlaced_420_chroma_stays_in_its_field() {
    for (width, height) in [(720, 576), (64, 48)] {
        let chroma = plane(width / 2, height / 2, |_, y| [60, 200][y % 2]);
        let frame = [vec![100; width * height], chroma.clone(), chroma].concat();
        let picture = &fit(&y4m(&format!("W{width} H{height} It C420mpeg2"), [frame]), PAL)[0];
        assert!((0..576).all(|row| picture.cb.row(row)[180] == [240, 800][row % 2]));
    }
}

#[test]
fn a_pipe_with_frame_parameters_reads_like_a_file() {
    let folder = Folder::new();
    let mut bytes = b"YUV4MPEG2 W4  H3 F50:1 A0:0 Cmono XNOTE=caf\xe9\n".to_vec();
    for level in [50, 100, 150, 200] {
        bytes.extend(b"FRAME Ip XTIME=1\n".iter().chain(&[level; 12]));
    }
    let expected = fit(&bytes, PAL);
    assert_eq!(expected.len(), 2);
    let pipe = folder.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        scope.spawn(|| std::fs::write(&pipe, &bytes).unwrap());
        assert!(read(&pipe, PAL) == expected);
    });
}

#[test]
fn bad_files_are_refused_by_name_and_cause() {
    let png = Rgb8 { width: 8, height: 8, pixels: vec![[9; 3]; 64] }.encode().unwrap();
    let cases: [(&str, &[u8], &str); 15] = [
        ("a.y4m", b"", "empty"),
        ("a.y4m", b"RIFF", "not Y4M"),
        ("a.y4m", b"YUV4MPEG2 W720", "header is cut short"),
        ("a.y4m", b"YUV4MPEG2 W720\n", "no height"),
        ("a.y4m", b"YUV4MPEG2 W0 H576\n", "0x576"),
        ("a.y4m", b"YUV4MPEG2 W-1 H576\n", "not a size"),
        ("a.y4m", b"YUV4MPEG2 W99999999999 H99999999999\n", "limit"),
        ("a.y4m", b"YUV4MPEG2 W4 H4 F0:1\n", "frame rate"),
        ("a.y4m", b"YUV4MPEG2 W4 H4 F25:0\n", "frame rate"),
        ("a.y4m", b"YUV4MPEG2 W4 H4 C410\n", "colour space"),
        ("a.y4m", b"YUV4MPEG2 W4 H4\n", "no frames"),
        ("a.y4m", b"YUV4MPEG2 W4 H4\nPICTURE\n", "does not start with FRAME"),
        ("a.y4m", b"YUV4MPEG2 W8192 H8192\nFRAME\nabc", "frame 0 has 3 of"),
        ("a.png", &png[..50], "incomplete PNG"),
        ("a.mp4", b"not a film at all", "not a picture or video"),
    ];
    let folder = Folder::new();
    for (name, bytes, cause) in cases {
        let message = message(Source::open(&folder.file(name, bytes)));
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_cut_frame_is_an_error_after_the_whole_ones() {
    let bytes = y4m("W4 H3 Cmono", vec![vec![99; 12]; 3]);
    for cut in 1..18 {
        let mut pictures = open(&bytes[..bytes.len() - cut]).unwrap().fit(PAL);
        assert!(pictures.by_ref().take(2).all(|picture| picture.is_ok()));
        assert!(message(pictures.next().unwrap()).contains("input: it is cut short: frame 2"));
        assert!(pictures.next().is_none());
    }
}

fn png_of(colour: png::ColorType, depth: png::BitDepth, row: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == png::ColorType::Indexed {
        encoder.set_palette(&[0, 0, 0, 255, 0, 0]);
    }
    encoder.write_header().unwrap().write_image_data(row).unwrap();
    bytes
}

#[test]
fn every_kind_of_png_is_read() {
    use png::{BitDepth::*, ColorType::*};
    let (white, red) = ([940, 512, 512], [326, 361, 960]);
    let cases: [(_, _, &[u8], _); 9] = [
        (Grayscale, One, &[0x80], white),
        (Grayscale, Four, &[0x50], [356, 512, 512]),
        (Grayscale, Sixteen, &[0x40, 0x00], [283, 512, 512]),
        (GrayscaleAlpha, Eight, &[255, 51], [239, 512, 512]),
        (Indexed, Two, &[0x40], red),
        (Rgb, Eight, &[255, 0, 0], red),
        (Rgb, Sixteen, &[255; 6], white),
        (Rgba, Eight, &[255, 0, 0, 0], [64, 512, 512]),
        (Rgba, Sixteen, &[255, 255, 0, 0, 0, 0, 255, 255], red),
    ];
    for (colour, depth, row, codes) in cases {
        let pictures = fit(&png_of(colour, depth, row), PAL);
        assert_eq!(
            pictures.iter().map(middle).collect::<Vec<_>>(),
            [codes],
            "{colour:?} {depth:?}"
        );
    }
}

#[test]
fn a_still_lasts_one_frame_unless_more_are_wanted() {
    let file = png_of(png::ColorType::Rgb, png::BitDepth::Eight, &[1, 2, 3]);
    let source = || open(&file).unwrap();
    assert!(source().is_still() && !source().is_native(Standard::Lines625));
    assert_eq!(source().fit(PROGRESSIVE).count(), 2);
    assert_eq!(source().fit(PAL).skip_frames(7).count(), 1);
    assert_eq!(source().fit(PAL).repeat_still().take(60).map(Result::unwrap).count(), 60);
}

/// Either pictures of the right size, or an error that names the file.
fn check_any_input(bytes: &[u8]) {
    let pictures = Source::open(&Folder::new().file("input.y4m", bytes))
        .and_then(|source| source.fit(NTSC).take(2).collect::<anyhow::Result<Vec<_>>>());
    match pictures {
        Ok(pictures) => {
            assert!(!pictures.is_empty() && pictures.iter().all(|p| p.y.height() == 480))
        }
        Err(error) => assert!(error.to_string().contains("input.y4m")),
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_y4m_header_panics(
        tags in "W[0-9] H[0-9]( [FA][0-9]{1,3}:[0-9]{1,2}| I[ptbm?]| C(42[02]|411|444|mono)(jpeg|paldv|alpha|p1[0-7])?| \\PC{1,3}){0,4}",
        frame in prop::collection::vec(any::<u8>(), 0..200),
    ) {
        check_any_input(&y4m(&tags, [frame]));
    }

    #[test]
    fn no_damage_panics(is_png: bool, changes in prop::collection::vec((0..200usize, any::<u8>()), 1..4), length in 1..300usize) {
        let mut bytes = match is_png {
            true => Rgb8 { width: 5, height: 4, pixels: (0..20).map(|i| [i; 3]).collect() }.encode().unwrap(),
            false => y4m("W6 H4 F30:1 Ib A10:11 C420mpeg2", vec![vec![77; 36]; 3]),
        };
        bytes.truncate(length);
        for (position, byte) in changes {
            let position = position % bytes.len();
            bytes[position] = byte;
        }
        check_any_input(&bytes);
    }
}

#[test]
fn pictures_from_a_link_are_native_to_their_own_standard() {
    let pictures = [noise(Standard::Lines625, 1), noise(Standard::Lines625, 2)];
    let source = |standard| {
        Source::from_pictures(
            "link".into(),
            standard,
            Aspect::Top16x9,
            pictures.clone().into_iter().map(Ok),
        )
    };
    let own = || source(Standard::Lines625).unwrap();
    assert_eq!(own().default_aspect(Standard::Lines625), Aspect::Top16x9);
    let same = widecast_media::fit::Target { framing: Aspect::Top16x9, ..PAL };
    assert!(own().fit(same).map(Result::unwrap).eq(pictures.clone()));
    assert_eq!(
        own().fit(NTSC).map(|picture| picture.unwrap().y.height()).collect::<Vec<_>>(),
        [480; 3]
    );
    assert!(message(source(Standard::Lines525)).contains("link"));
}
