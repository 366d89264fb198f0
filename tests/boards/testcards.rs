//! The test-card designs.

use widecast_model::pal::PalEncoder;
use widecast_model::pattern::draw;
use widecast_spec::pattern::Pattern;

use super::rig::{Rig, assert_same, model, undefined_frames};
use super::wire::Wire;
use crate::support::Sandbox;

fn sends_the_moving_card(design: &str) -> Rig {
    let mut rig = Rig::new(design, "ulx3s-25f");
    let (system, frames) = (rig.system, undefined_frames(rig.system).max(1) + 1);
    rig.run_frames(frames as f64 + if system.is_enhanced() { 1.1 } else { 0.1 });
    let cards: Vec<_> =
        (0..frames as u64).map(|index| draw(Pattern::Card, system.standard(), index)).collect();
    assert_same(system, &rig.frames(), &model(system, &cards));
    let said = Wire::new().run(&Sandbox::new(), &mut rig, "verify --frames 1").unwrap();
    assert!(said.starts_with(&format!("frame {:3}  0x", frames - 1)), "{said}");
    assert!(said.contains(&format!("{design} is bit-true")), "{said}");
    rig
}

fn sends_the_card_through_sdram(design: &str) {
    let rig = sends_the_moving_card(design);
    println!(
        "{design}: the SDRAM's bus is busy {:.0}% of the time, {:.0}% in the worst line",
        100.0 * rig.mean_share(),
        100.0 * rig.peak_share
    );
    assert!(rig.mean_share() > 0.2);
}

#[test]
fn pal_testcard_sends_the_card_and_obeys_its_buttons() {
    let mut rig = sends_the_moving_card("pal-testcard");
    // Fire 1 and down, held for longer than a frame: one step each, to the bars and to 14:9.
    rig.buttons = 0b1001;
    rig.run_frames(2.0);
    let bars = draw(Pattern::Bars, rig.system.standard(), 3);
    assert!(rig.frames()[3] == PalEncoder::new(Some(0x000e)).encode(3, &bars));
    assert_eq!(rig.leds >> 5, 6);
}

#[test]
fn ntsc_testcard_sends_the_card() {
    sends_the_moving_card("ntsc-testcard");
}

#[test]
fn palplus_testcard_sends_the_card_through_sdram() {
    sends_the_card_through_sdram("palplus-testcard");
}

#[test]
fn edtv2_testcard_sends_the_card_through_sdram() {
    sends_the_card_through_sdram("edtv2-testcard");
}
