//! SECAM, against BT.470 table 2.

use std::f64::consts::TAU;
use std::ops::Range;

use super::scope::{PAL, Scope, System};
use super::signalling::ASPECTS;
use super::within;
use crate::captures::noise::libzvbi;

fn secam() -> System {
    let mut system = PAL;
    system.name = "secam";
    system
}

/// The peak and the phase of a tone.
fn tone(scope: &Scope, span: Range<f64>, mhz: f64) -> [f64; 2] {
    let mean = scope.mean(span.clone());
    let [re, im] = [0.0, 0.25].map(|lag| {
        scope.weighted(span.clone(), |us, mv| 2.0 * (mv - mean) * (TAU * (mhz * us + lag)).cos())
    });
    [re.hypot(im), im.atan2(re)]
}

/// The carrier's frequency, which is within 300 kHz of `near`, from its phase a little later.
fn frequency_mhz(scope: &Scope, span: Range<f64>, near: f64) -> f64 {
    let [early, late] = [span.start..span.end - 1.0, span.start + 1.0..span.end];
    let turns = (tone(scope, late, near)[1] - tone(scope, early, near)[1]) / TAU;
    near + turns - turns.round()
}

/// The carrier's peak at a frequency.
fn bell_mv(mhz: f64) -> f64 {
    let f = mhz / 4.286 - 4.286 / mhz;
    80.5 * (16.0 * f).hypot(1.0) / (1.26 * f).hypot(1.0)
}

/// The frequency at rest, and megahertz for one code of the line's colour difference.
fn component(frame: usize, line: usize) -> [f64; 2] {
    match (frame + line) % 2 {
        1 => [4.406_25, 0.28 * -1.902 * 1.402 / 896.0],
        _ => [4.25, 0.23 * 1.505 * 1.772 / 896.0],
    }
}

#[test]
fn flat_colours_have_their_frequencies_and_the_bells_amplitudes() {
    let codes = |row: usize| 64 + (row / 4 % 9) as i16 * 112;
    let scope = secam().show(|_, row| [502, codes(row), 1024 - codes(row)]);
    let [mut kilohertz, mut sizes, mut porches] = [const { Vec::new() }; 3];
    for line in (40..80).chain(400..440) {
        let (zero, [rest, per_code]) = (PAL.line(0, line), component(0, line));
        let row = PAL.standard.row_of_line(line).unwrap();
        let colour = f64::from(codes(row) - 512) * if line % 2 == 1 { -1.0 } else { 1.0 };
        let ideal = (rest + colour * per_code).clamp(3.9, 4.756_25);
        kilohertz.push(1e3 * (frequency_mhz(&scope, zero + 25.0..zero + 55.0, ideal) - ideal));
        sizes.push(tone(&scope, zero + 25.0..zero + 55.0, ideal)[0] - bell_mv(ideal));
        porches.push(1e3 * (frequency_mhz(&scope, zero + 6.0..zero + 9.6, rest) - rest));
    }
    within("SECAM's frequencies, kHz", 0.5, kilohertz);
    within("SECAM's amplitudes, mV", 1.5, sizes);
    within("SECAM's line identification, kHz", 3.0, porches);
}

/// A small tone in the colour gives two sidebands, which pre-emphasis and the bell both shape.
#[test]
fn sidebands_follow_the_pre_emphasis_and_the_bell() {
    let mut errors = Vec::new();
    for mhz in [0.1, 0.25, 0.5] {
        let peak = 150.0 * mhz / (mhz / 0.085_f64).hypot(1.0) * (mhz / 0.255_f64).hypot(1.0);
        let wave = |x: usize| 512 + (peak * (TAU * mhz * x as f64 / 13.5).sin()).round() as i16;
        let scope = secam().show(|x, _| [502, wave(x), wave(x)]);
        for line in [100, 101] {
            let (zero, [rest, per_code]) = (PAL.line(0, line), component(0, line));
            let index = 150.0 * per_code.abs();
            for side in [rest - mhz, rest + mhz] {
                let found = tone(&scope, zero + 16.0..zero + 58.0, side)[0];
                errors.push(20.0 * (found / (index / 2.0 * bell_mv(side))).log10());
            }
        }
    }
    // The table follows the bell's slope at the carrier, and not its curve. A receiver adds the two.
    within("SECAM's pairs of sidebands, dB", 0.3, errors.chunks(2).map(|it| (it[0] + it[1]) / 2.0));
    within("SECAM's sidebands, dB", 0.9, errors);
}

#[test]
fn lines_and_frames_alternate_and_fields_are_identified() {
    let scope = secam().encode("pattern:bars75 --frames 3");
    let mut kilohertz = Vec::new();
    for frame in 0..2 {
        for line in [7, 8, 15, 320, 321, 328] {
            let (zero, ideal) = (PAL.line(frame, line), [3.9, 4.756_25][(frame + line) % 2]);
            kilohertz.push(1e3 * (frequency_mhz(&scope, zero + 35.0..zero + 60.0, ideal) - ideal));
        }
        for line in [6, 16, 22, 319, 329, 335] {
            let zero = PAL.line(frame, line);
            assert!(scope.samples(zero + 6.0..zero + 62.0).all(|(_, mv)| mv == 0.0), "line {line}");
        }
    }
    within("SECAM's field identification, kHz", 1.0, kilohertz);
    // At rest each carrier makes whole cycles in a line, so its phase shows how it started.
    let phase = |frame, line| {
        let zero = PAL.line(frame, line);
        tone(&scope, zero + 6.0..zero + 9.6, component(frame, line)[0])[1]
    };
    let is_inverted =
        |frame, line: usize| (phase(frame, line) - phase(0, 100 + (frame + line) % 2)).cos() < 0.0;
    let pattern = |frame| Vec::from_iter((100..106).map(|line| is_inverted(frame, line)));
    assert_eq!(pattern(0), [false, false, true, false, false, true]);
    assert_eq!(pattern(1), [true, true, false, true, true, false]);
}

#[test]
fn libzvbi_reads_its_signalling() {
    let line = |(name, _): (&str, u16)| {
        let scope = secam().encode(&format!("pattern:card --frames 1 --aspect {name}"));
        scope.mv[22 * 864..][..864].iter().map(|mv| 256 + (mv * 512.0 / 700.0) as i16).collect()
    };
    assert_eq!(libzvbi(&ASPECTS.map(line)), ASPECTS.map(|(_, word)| Some(word)));
}
