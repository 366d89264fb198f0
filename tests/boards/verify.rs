//! `widecast board verify`. `testcards` and `host` run it on the other designs.

use widecast_spec::control::{DESIGN, DESIGN_TESTCARD, READ, SYSTEM};

use super::rig::{Rig, equipment};
use super::wire::Wire;
use crate::support::Sandbox;

#[test]
fn it_joins_at_any_frame_and_goes_round_the_colour_sequence() {
    let (sandbox, mut wire, mut rig) =
        (Sandbox::new(), Wire::new(), Rig::new("pal-testcard", "ulx3s-25f"));
    rig.run_frames(0.01);
    wire.run(&sandbox, &mut rig, "set mode=film aspect=14:9-top").unwrap();
    // It joins before a frame is whole, and reading a checksum takes longer than a frame.
    wire.latency_lines = 130;
    let said = wire.run(&sandbox, &mut rig, "verify pal-testcard --frames 4").unwrap();
    assert!(
        said.ends_with("pal-testcard is bit-true: 4 of 4 checksums are the model's\n"),
        "{said}"
    );
    let number = |line: &str| line.split_whitespace().nth(1).unwrap().parse::<u8>().unwrap();
    let mut places: Vec<u8> = said.lines().take(4).map(|line| number(line) % 4).collect();
    places.sort_unstable();
    assert_eq!(places, [0, 1, 2, 3], "{said}");

    wire.latency_lines = 0;
    for (arguments, refusal) in [
        ("verify ntsc-testcard", "has the design pal-testcard, not ntsc-testcard"),
        ("verify --still pattern:bars", "a still needs a live design"),
        ("set source=live", "a test card has only those of its buttons"),
    ] {
        let said = wire.run(&sandbox, &mut rig, arguments).unwrap_err();
        assert!(said.contains(refusal), "{said}");
    }
}

fn follows(design: &str, settings: &str, frames: u8) {
    let (sandbox, mut wire, mut rig) = (Sandbox::new(), Wire::new(), Rig::new(design, "ulx3s-25f"));
    // A design with SDRAM takes these while it warms up, so they hold from frame 0.
    wire.run(&sandbox, &mut rig, &format!("set {settings}")).unwrap();
    wire.latency_lines = 10;
    let said = wire.run(&sandbox, &mut rig, &format!("verify {design} --frames {frames}")).unwrap();
    assert!(said.contains("is bit-true"), "{said}");
}

#[test]
fn the_model_follows_the_settings() {
    follows("ntsc-testcard", "aspect=16:9-letterbox pattern=zoneplate", 1);
    follows("palplus-testcard", "aspect=4:3 mode=film gcr=on", 1);
}

#[test]
fn a_burst_that_is_missing_on_one_line_of_every_other_frame_is_caught() {
    let mut faulty = equipment("pal-testcard", "ulx3s-25f");
    faulty.system.burst.lines[1][0].0 += 1;
    let (sandbox, mut wire, mut rig) = (Sandbox::new(), Wire::new(), Rig::of("faulty", &faulty));
    rig.run_frames(1.1);
    wire.latency_lines = 10;
    // Frame 2 matches, and 3 is too soon after joining to count.
    let said = wire.run(&sandbox, &mut rig, "verify").unwrap_err();
    assert!(said.contains("frame 7 has the checksum") && said.contains("(1 matched"), "{said}");
    assert!(said.contains("not bit-true"), "{said}");
}

#[test]
fn a_board_that_cannot_be_verified_says_why() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut refusal = |arguments: &str, registers: &[(usize, u8)]| {
        let value =
            |byte: &u8| registers.iter().find(|(address, _)| READ | *address as u8 == *byte);
        let answer =
            |bytes: &[u8]| bytes.iter().map(|byte| value(byte).map_or(0, |r| r.1)).collect();
        wire.serve(&sandbox, arguments, answer).unwrap_err()
    };
    // The first release reads 0 from the registers that it lacks.
    assert!(refusal("verify", &[(SYSTEM, 3)]).contains("an older bitstream of edtv2-live"));
    assert!(refusal("verify", &[(SYSTEM, 0x55)]).contains("does not answer as a widecast design"));
    assert!(
        refusal("verify --timeout 2", &[(DESIGN, DESIGN_TESTCARD)]).contains("sends no frames")
    );
    assert!(refusal("verify sdi-testcard", &[]).contains("sdi-testcard has no UART"));
    assert!(refusal("verify pal", &[]).contains("there is no design"));
    let silence = wire.serve(&sandbox, "verify --timeout 1", |_| Vec::new()).unwrap_err();
    assert!(silence.contains("no answer") && silence.contains("older test cards have no UART"));
}
