//! Signalling generators.

use fastrand::Rng;
use widecast_model::signalling::{add_id1, add_wss525, add_wss625, crc6};
use widecast_sim::{Bench, Script, Stimulus};
use widecast_spec::raster::Position;
use widecast_spec::raster::Standard::{self, Lines525, Lines625};
use widecast_spec::{id1, wss525, wss625};

use crate::stimuli::{both_ways, per_frame};

pub fn wss625(rng: &mut Rng) -> Vec<Bench> {
    let draw = |word, _, line: &mut [i16]| add_wss625(word, line);
    generator(rng, Lines625, ("word", wss625::WORD_BITS), &[wss625::LINE], draw)
}

pub fn wss525(rng: &mut Rng) -> Vec<Bench> {
    generator(rng, Lines525, ("word", wss525::WORD_BITS), &wss525::LINES, add_wss525)
}

pub fn id1(rng: &mut Rng) -> Vec<Bench> {
    let draw = |word, _, line: &mut [i16]| add_id1(word, line);
    generator(rng, Lines525, ("payload", id1::PAYLOAD_BITS), &id1::LINES, draw)
}

/// Whole frames with a new word in each, one of them not sent.
fn generator(
    rng: &mut Rng,
    standard: Standard,
    (port, bits): (&str, usize),
    lines: &[usize],
    draw: fn(u16, usize, &mut [i16]),
) -> Vec<Bench> {
    let raster = standard.composite();
    let (words, sent) = (both_ways::<4>(rng, bits), [true, true, false, true]);
    let mut levels = vec![0; words.len() * raster.frame_samples()];
    for (n, levels) in levels.chunks_mut(raster.line_samples).enumerate() {
        let (frame, Position { field, line, .. }) =
            (n / standard.lines(), raster.position(n * raster.line_samples));
        if sent[frame] && lines.contains(&line) {
            draw(words[frame], field, levels);
        }
    }
    let stimulus = Stimulus::default()
        .positions("at", raster, 0..levels.len())
        .input(port, per_frame(raster, &words))
        .input("send", per_frame(raster, &sent))
        .garbled(&[port, "send"], |beat| beat % raster.frame_samples() == 0);
    let shown = (lines[0] - 1) * raster.line_samples..lines[0] * raster.line_samples;
    let bench = Bench::new("four frames", stimulus).expect("level", levels);

    let late = (lines[0] - 2) * raster.line_samples..(lines[0] + 1) * raster.line_samples;
    let joined = Stimulus::default().positions("at", raster, late.clone());
    let joined = joined.constant(port, words[0]).constant("send", true);
    vec![
        bench.on(raster).recovers_at(raster.frame_samples()).showing(shown),
        Bench::new("nothing until a frame starts", joined).expect("level", late.map(|_| 0)),
    ]
}

/// Each message is a preset, the word, its check bits, and a beat to see that nothing remains.
pub fn crc(rng: &mut Rng) -> Vec<Bench> {
    const BITS: usize = wss525::WORD_BITS + wss525::CRC_BITS;
    let mut script = Script::new(1 + BITS + 1);
    for _ in 0..400 {
        let word = rng.u16(..1 << wss525::WORD_BITS);
        let message =
            u32::from(word) | u32::from(crc6(word, wss525::WORD_BITS)) << wss525::WORD_BITS;
        let bits = Vec::from_iter((0..=BITS).map(|n| message >> n & 1));
        script.step().give("preset", 0, &[true]).give("shift", 0, &[true; 1 + BITS]);
        script.give("data", 1, &bits).want_every(BITS, "remainder", 1, &[0x3f, 0]);
        script.want("check", 1 + wss525::WORD_BITS, &bits[wss525::WORD_BITS..]);
    }
    let words = script.bench("random words");

    let mut script = Script::new(1);
    // Between its bits a message may pause, and reset presets the register too.
    for n in 0..200 {
        let word = rng.u16(..1 << wss525::WORD_BITS);
        if n > 0 {
            script.step().hold("preset", true).hold("shift", rng.bool()).hold("data", rng.bool());
        }
        let mut sent = 0;
        while sent < wss525::WORD_BITS {
            let shift = rng.bool();
            script.step().hold("shift", shift);
            script.hold("data", if shift { word >> sent & 1 } else { rng.u16(..2) });
            sent += usize::from(shift);
        }
        script.step().shows("check", crc6(word, wss525::WORD_BITS) & 1);
    }
    vec![words, script.bench("words with pauses")]
}
