//! The live designs, with a source that is fast, slow, unplugged and plugged in again.

use widecast_media::fit::Target;
use widecast_media::source::Source;
use widecast_model::pattern::draw;
use widecast_model::studio::multiplex::Multiplex;
use widecast_registry::stimuli::harsh_picture;
use widecast_spec::pattern::Pattern;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::studio::link::{Depth, Link};
use widecast_spec::system::System;
use widecast_spec::wss625::Aspect;

use super::rig::{LOCKED_LED, Rig, STORE_LED, assert_same, model, undefined_frames};
use crate::support::reference;

/// Finds which picture each output frame carries: one of the clip's, or the card as `None`. It
/// panics if a frame is not exactly the model's for any of them, as a torn one would be.
fn identify(system: System, sent: &[SignalFrame], clip: &[Multiplex]) -> Vec<Option<usize>> {
    let clip: Vec<_> = clip.iter().map(Multiplex::picture).collect();
    let (mut shown, mut found) = (Vec::<Picture>::new(), Vec::<Option<usize>>::new());
    for (index, frame) in sent.iter().enumerate() {
        let picture = |choice: Option<usize>| {
            choice.map_or_else(
                || draw(Pattern::Card, system.standard(), index as u64),
                |n| clip[n].clone(),
            )
        };
        // Whole colour sequences can be left out: no frame depends on more than the two before it.
        let history = &shown[index.saturating_sub(2) / 4 * 4..];
        let matches = |&choice: &Option<usize>| {
            index < undefined_frames(system)
                || model(system, &[history, &[picture(choice)]].concat()).last() == Some(frame)
        };
        let latest = found.iter().flatten().max().copied().unwrap_or(0);
        let choice = (latest..clip.len()).take(4).map(Some).chain([None]).rev().find(matches);
        let choice = choice.unwrap_or_else(|| {
            panic!("frame {index} is no whole picture; before it came {found:?}")
        });
        shown.push(picture(choice));
        found.push(choice);
    }
    assert_same(system, sent, &model(system, &shown));
    found
}

/// Frames of a film that differ well, as BT.656.
pub fn real_clip(standard: Standard, frames: usize) -> Vec<Multiplex> {
    let source = Source::open(&reference("pictures/bigbuckbunny.mp4")).unwrap();
    let pictures = source.fit(Target::new(standard, Aspect::Full16x9)).step_by(4).take(frames);
    pictures
        .map(|picture| Multiplex::new(Link::bt656(standard), &picture.unwrap(), Depth::Eight))
        .collect()
}

fn follows_a_troubled_source(design: &str, board: &str) {
    let mut rig = Rig::new(design, board);
    let (standard, link) = (rig.system.standard(), Link::bt656(rig.system.standard()));
    let mut rng = fastrand::Rng::with_seed(1);
    let frames =
        [(); 9].map(|()| Multiplex::new(link, &harsh_picture(&mut rng, standard), Depth::Eight));
    let words: Vec<u16> = frames.iter().flat_map(|frame| frame.words.clone()).collect();
    let part = |from: f64, to: f64| {
        &words
            [(from * link.frame_words() as f64) as usize..(to * link.frame_words() as f64) as usize]
    };

    // Real sources are within 50 ppm. These are 8% out, and timed so that each slips once.
    rig.run_frames(0.165);
    rig.set_source_rate(1.08);
    rig.source.extend(part(0.0, 4.6));
    while !rig.source.is_empty() {
        rig.run_line();
    }
    assert_eq!(rig.leds & (LOCKED_LED | STORE_LED), LOCKED_LED | STORE_LED);
    // Unplugged in mid-frame: first rubbish, then no clock at all.
    rig.source.extend(std::iter::repeat_with(|| rng.u16(..1024)).take(40_000));
    rig.run_frames(2.88);
    assert_eq!(rig.leds & (LOCKED_LED | STORE_LED), 0);
    rig.set_source_rate(0.92);
    rig.source.extend(part(5.49, 9.0));
    rig.run_frames(5.85);

    let found = identify(rig.system, &rig.frames(), &frames);
    println!(
        "{design} on {board}: the SDRAM's bus is busy up to {:.0}% of a line",
        100.0 * rig.peak_share
    );
    // Frame 0 gives the lock. 1 is dropped, as the source is fast; 3 is held for a while; 4 and 5
    // are cut; and 6 is repeated, as the source is slow.
    let (card, [a, b, c, d]) = (None, [2, 3, 6, 7].map(Some));
    assert_eq!(found, [card, card, card, a, b, b, b, card, card, c, c, d]);
}

#[test]
fn palplus_live_follows_a_troubled_source_on_32_bit_sdram() {
    follows_a_troubled_source("palplus-live", "colorlight-i9");
}

#[test]
fn edtv2_live_follows_a_troubled_source_on_16_bit_sdram() {
    follows_a_troubled_source("edtv2-live", "ulx3s-45f");
}
