//! The two studio-link designs.

use widecast_flow::board::Board;
use widecast_model::pattern::draw;
use widecast_model::studio::inserter::write_data_line;
use widecast_model::studio::multiplex::Multiplex;
use widecast_registry::designs;
use widecast_rtl_studio::FlagKeeper;
use widecast_sim::Simulator;
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard::{Lines525, Lines625};
use widecast_spec::studio::data_line::DataLine;
use widecast_spec::studio::link::{Depth, Link};

use crate::support::Sandbox;

fn simulator(design: &str) -> Simulator {
    Simulator::new(
        &designs::find(design).unwrap().core(&Board::find("ulx3s-25f").unwrap()).unwrap(),
        1,
    )
    .unwrap()
}

#[test]
fn the_inserter_writes_the_switches_code_and_nothing_else() {
    let (mut simulator, link) = (simulator("wss-inserter"), Link::bt656(Lines625));
    let mut frame = Multiplex::new(link, &draw(Pattern::Card, Lines625, 0), Depth::Eight);
    simulator.run(&[1, 1, 0, 0, 0, 0, 0]);
    let rows: Vec<i32> = frame
        .words
        .iter()
        .cycle()
        .take(3 * link.frame_words() + 2000)
        .flat_map(|&word| [1, 0, word.into(), 0b0011, 0, 0, 0])
        .collect();
    let sent: Vec<u16> = simulator.run(&rows).chunks(4).map(|row| row[0] as u16).collect();
    write_data_line(Lines625, 0x000b, Depth::Eight, &mut frame.line_mut(23)[link.active()]);
    let latency = FlagKeeper::LATENCY;
    assert!(sent[2 * link.frame_words() + latency..][..link.frame_words()] == frame.words);
}

#[test]
fn the_inserter_keeps_the_flags_that_come_in_each_frame() {
    let mut simulator = simulator("wss-inserter");
    simulator.run(&[1, 1, 0, 0, 0, 0, 0]);
    // What comes in, how many words late, and what must go out. A word of bad parity has no flags.
    let wss = [(0x3917, 0, 0x391b), (0x0668, 6, 0x060b), (0x3910, 0, 0x000b)];
    let id1 = [(0x00c1, 0, 0x00c2), (0x3f40, 8, 0x3f42)];
    for (standard, words) in [(Lines625, &wss[..]), (Lines525, &id1)] {
        let link = Link::bt656(standard);
        let frame = |word: u16, late: usize| {
            let mut frame = Multiplex::black(link);
            for &line in DataLine::lines(standard) {
                let active = &mut frame.line_mut(line)[link.active()];
                write_data_line(standard, word, Depth::Eight, active);
                active.rotate_right(late);
            }
            frame.words
        };
        let mut play = |words: &[u16]| -> Vec<u16> {
            let rows = words.iter().flat_map(|&word| [1, 0, word.into(), 0b0011, 0, 0, 0]);
            simulator.run(&Vec::from_iter(rows)).chunks(4).map(|row| row[0] as u16).collect()
        };
        play(&frame(0, 0));
        for &(word, late, wanted) in words {
            let sent = &play(&frame(word, late))[FlagKeeper::LATENCY..];
            assert!(sent == &frame(wanted, 0)[..sent.len()], "{word:#x}");
        }
    }
}

#[test]
fn the_sdi_pin_carries_the_card() {
    let (mut simulator, sandbox) = (simulator("sdi-testcard"), Sandbox::new());
    let (video, serial) =
        (simulator.clock("video_clock").unwrap(), simulator.clock("serial_clock").unwrap());
    simulator.run(&[video | serial, 1, 1, 0]);
    let four_words = [video | serial, serial, serial, serial, serial]
        .map(|clocks| [clocks, 0, 0, 0])
        .concat()
        .repeat(4);
    let mut bytes = Vec::new();
    for _ in 0..2 * 625 + 30 {
        let outputs = simulator.run(&four_words.repeat(1728 / 4));
        bytes.extend(
            outputs
                .chunks(8)
                .map(|rows| (0..4).fold(0, |byte, n| byte | (rows[2 * n + 1] as u8) << (2 * n))),
        );
    }
    sandbox.write("pin.sdi", bytes);
    sandbox.run("widecast decode pin.sdi -o pin.y4m --depth 10");
    let decoded = sandbox.read("pin.y4m");
    let luma: Vec<u8> = draw(Pattern::Card, Lines625, 1)
        .y
        .samples()
        .iter()
        .flat_map(|code| code.to_le_bytes())
        .collect();
    assert!(
        decoded
            .windows(6)
            .enumerate()
            .any(|(at, tag)| tag == b"FRAME\n" && decoded[at + 6..].starts_with(&luma))
    );
}
