//! Photographs and numbered pictures.

use super::*;
use crate::captures::decode;

#[test]
fn a_photograph_of_any_shape_encodes_in_every_system() {
    let sandbox = Sandbox::new();
    for (n, system) in widecast::AnySystem::all().enumerate() {
        let size = [[151, 101], [3, 97], [97, 1], [1, 1], [150, 100]][n % 5];
        sandbox.write("x.y4m", y4m(size, "F25:1 Ip", 1, |_, _, _| 180));
        let (input, mut options) = (sandbox.path("x.y4m"), widecast::EncodeOptions::default());
        options.format = Some(if system.name().starts_with("bt") {
            widecast::Format::Bt656
        } else {
            widecast::Format::U16
        });
        let encoded = widecast::encode_file(
            widecast::Input::file(input),
            system,
            sandbox.path("out"),
            &options,
        );
        assert!(encoded.unwrap_or_else(|error| panic!("{}: {error}", system.name())).value >= 1);
    }
}

#[test]
fn numbered_pictures_go_in_and_come_out_one_to_a_frame() {
    let sandbox = Sandbox::new();
    // They change size, and start at 98.
    for (n, size) in ["64x48", "32x24", "64x48"].into_iter().enumerate() {
        let grey = format!("0x{0:02x}{0:02x}{0:02x}", 60 + 60 * n);
        sandbox.run(&format!(
            "ffmpeg -v error -f lavfi -i color={grey}:s={size} -frames:v 1 f{}.png",
            98 + n
        ));
    }
    assert_eq!(encode(&sandbox, "f%d.png --system ntsc -o x.u16"), "");
    sandbox.run("widecast decode x.u16 --system ntsc -o g%03d.png");
    sandbox.run("widecast decode x.u16 --system ntsc -o h%03d.png --start 2");
    assert!(sandbox.read("g003.png") == sandbox.read("h003.png"));
    assert!(["g000.png", "g004.png", "g%03d.png"].iter().all(|name| !sandbox.path(name).exists()));

    encode(&sandbox, "g%03d.png --system bt656-625 -o x.656");
    let greys =
        decode(&sandbox, "x.656 --format 656").pictures.into_iter().map(|it| it.y.row(200)[360]);
    assert!(greys.zip([270, 476, 682]).filter(|(a, b)| (a - b).abs() < 8).count() == 3);

    std::fs::remove_file(sandbox.path("f99.png")).unwrap();
    assert!(encode(&sandbox, "f%d.png --system pal -o x.u16").contains("f99.png is missing"));
    assert!(
        sandbox.refused("widecast encode e%04d.png --system pal -o x.u16").contains("e0001.png")
    );
}
