//! `widecast demo`, as far as its bitstream.

use widecast_media::fit::Target;
use widecast_media::source::Source;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::wss625::Aspect;

use super::names;
use crate::support::Sandbox;

#[test]
fn the_demo_leaves_verilog_a_signal_a_trace_and_a_picture() {
    let sandbox = Sandbox::new();
    let output =
        sandbox.command("widecast demo --no-bitstream").arg("--output=-my demo").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let said = String::from_utf8(output.stdout).unwrap();
    for name in names(&sandbox.path("-my demo")) {
        assert!(said.contains(&name), "it does not mention {name}");
    }
    assert!(said.ends_with("  gtkwave './-my demo/palplus.gtkw'\n"), "{said}");
    let read = |name: &str| sandbox.read(&format!("-my demo/{name}"));
    let text = |name| String::from_utf8(read(name)).unwrap();
    assert!(text("verilog/palplus-encoder.v").contains("module widecast_palplus_encoder"));
    assert!(text("palplus.gtkw").contains("model.code"));
    assert!(text("palplus.vcd").lines().count() > 5 * 864);

    sandbox.run("widecast encode pattern:card --system palplus --frames 4 -o model.u16");
    assert!(read("palplus.u16") == sandbox.read("model.u16"));

    let aspect = |name: &str| {
        Source::open(&sandbox.path("-my demo").join(name)).unwrap().default_aspect(Lines625)
    };
    assert_eq!(
        [aspect("plain-pal.y4m"), aspect("decoded.y4m")],
        [Aspect::Full4x3, Aspect::Full16x9]
    );

    // The three pictures are in the upper part, and each has the card's red.
    let sheet = Source::open(&sandbox.path("-my demo/demo.png")).unwrap();
    let sheet = sheet.fit(Target::new(Lines625, Aspect::Full16x9)).next().unwrap().unwrap();
    for third in 0..3 {
        let red = |row| sheet.cr.row(row)[120 * third..][..120].iter().any(|&cr| cr > 750);
        assert!((0..250).any(red), "picture {third} is missing");
    }
}

#[test]
fn the_demo_refuses_before_it_makes_anything() {
    let sandbox = Sandbox::new();
    assert!(sandbox.refused("widecast demo --board ulx3").contains("ulx3s-25f"));
    let output = sandbox.command("widecast demo").env("PATH", sandbox.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("apt install verilator"));
    assert!(names(&sandbox.path("")).is_empty());
}
