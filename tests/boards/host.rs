//! `widecast board`, through a pseudo-terminal to a simulated `palplus-live`.

use serde_json::{Value, json};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard::Lines625;

use super::i2c::{WRITES, ulx3s_with};
use super::rig::{Rig, model};
use super::wire::Wire;
use crate::support::Sandbox;

#[test]
fn the_command_sets_reads_uploads_a_still_and_verifies() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut rig = Rig::new("palplus-live", &ulx3s_with(&sandbox, WRITES));
    rig.run_frames(0.01);
    let status = |wire: &mut Wire, rig: &mut Rig| {
        serde_json::from_str::<Value>(&wire.run(&sandbox, rig, "status --json").unwrap()).unwrap()
    };
    wire.run(&sandbox, &mut rig, "set helpers=vt,hh pattern multiburst").unwrap();
    let said = status(&mut wire, &mut rig);
    assert_eq!(
        ["system", "design", "pattern", "input", "showing", "i2c"].map(|name| &said[name]),
        ["palplus", "live", "multiburst", "none", "pattern", "sending"]
    );
    assert_eq!([&said["helpers"], &said["faults"]], [&json!(["vt", "hh"]), &json!([])]);

    // The pattern is checked whatever the source, which is then put back.
    wire.latency_lines = 10;
    let said = wire.run(&sandbox, &mut rig, "verify --frames 1").unwrap();
    assert!(said.contains("palplus-live is bit-true"), "{said}");
    wire.latency_lines = 0;
    assert_eq!(status(&mut wire, &mut rig)["source"], "live");

    // Bands, which upload quickly, and two rows where every word differs.
    let still = Picture::from_fn(Lines625, |column, row| match row {
        100 | 301 => {
            [16 + column % 200, 60 + column % 130, 200 - column % 150].map(|code| 4 * code as i16)
        }
        _ => [40 + row / 4, 100 + row / 8, 160 - row / 8].map(|code| 4 * code as i16),
    });
    sandbox.write_y4m("still.y4m", Lines625, std::slice::from_ref(&still));
    wire.run(&sandbox, &mut rig, "show still.y4m").unwrap();
    // It goes in with the next frame, and two more push the pattern out of the encoder's history.
    let now = rig.dac.len() as f64 / (rig.system.video_clock_hz() / 25.0);
    rig.run_frames(now.ceil() - now + 4.1);
    let said = status(&mut wire, &mut rig);
    assert_eq!([&said["showing"], &said["i2c"]], ["frame-store", "refused"]);
    let sent = rig.frames();
    assert!(
        sent.last() == model(rig.system, &vec![still; sent.len()]).last(),
        "the last frame is not the still"
    );

    // The still is on the air already, so no more frames need be simulated.
    let said =
        wire.run(&sandbox, &mut rig, "verify palplus-live --frames 1 --still still.y4m").unwrap();
    assert!(said.contains("palplus-live is bit-true"), "{said}");
}

#[test]
fn mistakes_and_a_silent_board_get_clear_errors() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    assert!(
        sandbox
            .refused("widecast board set mode=cinema --port none")
            .contains("mode takes camera, film")
    );
    assert!(
        sandbox
            .refused("widecast board set colour=on --port none")
            .contains("the settings are source")
    );
    assert!(sandbox.refused("widecast board status --port none").contains("cannot open none"));
    assert!(
        sandbox
            .refused(&format!("widecast board status --timeout 1 --port {}", wire.port))
            .contains("no answer")
    );
}
