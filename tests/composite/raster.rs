//! Sync, blanking and burst: BT.470 and SMPTE 170M.

use std::f64::consts::{SQRT_2, TAU};

use widecast_spec::picture::Picture;

use super::scope::{NTSC, PAL, PAL_M, PAL_N, System, degrees, pulse};
use super::within;
use crate::support::Sandbox;

/// The width of the pulse that opens a half line, counted from 0 at line 1.
fn pulse_us(system: System, half: usize) -> Option<f64> {
    let (group, equalising, lead) = if system.lines == 625 { (5, 2.35, 5) } else { (6, 2.3, 0) };
    match (half + lead) % system.lines / group {
        0 | 2 => Some(equalising),
        1 => Some(system.line_us / 2.0 - 4.7),
        _ => half.is_multiple_of(2).then_some(4.7),
    }
}

#[test]
fn every_pulse_has_its_place_width_depth_and_edges() {
    for (system, rise_us) in [(PAL, 0.2), (NTSC, 0.14), (PAL_M, 0.14)] {
        let (scope, depth) = (system.encode("pattern:bars75 --frames 3"), system.sync_mv);
        let [mut times, mut rises, mut depths] = [const { Vec::new() }; 3];
        for half in 0..2 * system.lines {
            let start = system.line(1, 1) + half as f64 * system.line_us / 2.0;
            let width = pulse_us(system, half);
            let samples = scope.samples(start..start + system.line_us / 2.0 - 0.5);
            let deep = samples.filter(|(_, mv)| *mv < 0.8 * depth).count() as f64;
            assert!((deep / system.sample_mhz - width.unwrap_or(0.0)).abs() < 0.3, "{half}");
            let Some(width) = width else { continue };
            for edge in [start, start + width] {
                times.push(1e3 * (scope.edge(edge, depth) - edge));
                rises.push(1e3 * (scope.rise(edge, depth) - rise_us));
            }
            depths.push(scope.mean(start + 0.5..start + 2.0) - depth);
        }
        within(&format!("{} sync edge times, ns", system.name), 3.0, times);
        within(&format!("{} sync rise times, ns", system.name), 20.0, rises);
        within(&format!("{} sync depth, mV", system.name), 1.0, depths);
    }
}

#[test]
fn blanking_frames_the_picture_and_its_half_lines() {
    // The start of the picture with its tolerance, and the rise time with its own.
    // SMPTE 170M table 2 allows 9.1 to 9.4 us.
    for (system, [start, slack], [rise, spread]) in [
        (PAL, [10.5, 0.02], [0.3, 0.1]),
        (NTSC, [9.25, 0.15], [0.14, 0.02]),
        (PAL_M, [9.25, 0.15], [0.14, 0.02]),
    ] {
        let (scope, white) = (system.show(|_, _| [940, 512, 512]), system.white_mv);
        let half = system.line_us / 2.0;
        let [mut starts, mut ends, mut rises, mut porches] = [const { Vec::new() }; 4];
        for line in 1..=system.lines {
            let (from, to) = match (system.lines, line) {
                (625, 23) => (half, 2.0 * half),
                (625, 623) | (525, 263) => (0.0, half),
                (625, 24..=310 | 336..=622) | (525, 23..=262 | 286..=525) => (0.0, 2.0 * half),
                _ => (0.0, 0.0),
            };
            let zero = system.line(0, line);
            let span = zero + from + start..zero + to - 1.5;
            let mut outside = scope.samples(zero..zero + 2.0 * half);
            let stray = |(time, mv): (f64, f64)| {
                mv > 520.0 && !(span.start - 0.2..span.end + 0.2).contains(&time)
            };
            assert!(!outside.any(stray), "picture in the blanking of line {line}");
            porches.extend(
                [8.6, 2.0 * half - 0.9]
                    .map(|time| scope.at(zero + time))
                    .into_iter()
                    .filter(|_| line > 9 && to > 0.0),
            );
            if (system.lines, line) == (525, 263) {
                // This half line is past the 480 rows, so it is black.
                assert!(
                    (scope.mean(span.start + 1.0..span.end - 1.0) - system.black_mv).abs() < 1.0
                );
                assert!((scope.edge(span.end, system.black_mv) - span.end).abs() < 0.02);
            } else if to > 0.0 {
                starts.push(1e3 * (scope.edge(span.start, white) - span.start));
                ends.push(1e3 * (scope.edge(span.end, white) - span.end));
                rises.extend([span.start, span.end].map(|at| 1e3 * (scope.rise(at, white) - rise)));
            }
        }
        within(&format!("{} start of picture, ns", system.name), 1e3 * slack, starts);
        within(&format!("{} front porch, ns", system.name), 20.0, ends);
        within(&format!("{} blanking rise times, ns", system.name), 1e3 * spread, rises);
        within(&format!("{} porch level, mV", system.name), 1.0, porches);
    }
}

/// PAL blanks nine lines round the start of each field, in a cycle of four, and PAL-M eleven
/// (BT.1700 figures 8 and 9). SMPTE 170M blanks the nine lines of field sync.
fn has_burst(system: System, frame: usize, line: usize) -> bool {
    let (firsts, blanked) = match (system.pal, system.lines) {
        (true, 625) => ([1248, 310, 622, 625 + 311], 9),
        (true, _) => ([1048, 260, 522, 525 + 259], 11),
        (false, _) => ([1, 264, 526, 525 + 264], 9),
    };
    let period = 2 * system.lines;
    let own_number = period + frame * system.lines + line + 1 - system.first_line;
    firsts.iter().all(|first| (own_number + period - first) % period >= blanked)
}

fn ideal_burst(system: System, frame: usize, line: usize) -> [f64; 2] {
    let peak = system.burst_mv / 2.0;
    match system.pal {
        true => [-peak / SQRT_2, system.v_sign(frame, line) * peak / SQRT_2],
        false => [-peak, 0.0],
    }
}

#[test]
fn burst_follows_the_colour_sequence_on_every_line() {
    for system in [PAL, NTSC, PAL_M, PAL_N] {
        let [start, length] = system.burst_us;
        let scope = system.encode("pattern:bars --frames 5");
        let [mut shapes, mut sizes, mut phases] = [const { Vec::new() }; 3];
        for (frame, line) in (0..5).flat_map(|f| (1..=system.lines).map(move |line| (f, line))) {
            let (zero, ideal) = (system.line(frame, line), ideal_burst(system, frame, line));
            let [u, v] = scope.burst(zero);
            if !has_burst(system, frame, line) {
                assert!(u.hypot(v) < 0.1, "a burst on line {line} of frame {frame}");
                continue;
            }
            sizes.push(2.0 * (u.hypot(v) - ideal[0].hypot(ideal[1])));
            phases.push(degrees(ideal, [u, v]));
            shapes.extend(scope.errors(zero + 4.95..zero + 9.0, |time| {
                pulse(time - zero, start..start + length, 0.3) * system.modulate(ideal, time)
            }));
        }
        within(&format!("{} burst against the ideal, mV", system.name), 2.0, shapes);
        within(&format!("{} burst peak to peak, mV", system.name), 2.0, sizes);
        within(&format!("{} subcarrier to sync, degrees", system.name), 0.5, phases);
    }
}

#[test]
fn the_colour_sequence_has_eight_or_four_fields_and_never_drifts() {
    let sandbox = Sandbox::new();
    sandbox.run("ffmpeg -f lavfi -i smptebars -frames:v 1 bars.png");
    for (system, period) in [(PAL, 4), (NTSC, 2), (PAL_M, 4), (PAL_N, 4)] {
        let near = system.encode_in(&sandbox, "bars.png --frames 5").mv;
        let frames: Vec<&[f64]> = near.chunks(near.len() / 5).collect();
        assert_eq!((1..5).find(|&n| frames[n] == frames[0]), Some(period));
        // More than a year in.
        let far = system.encode_in(&sandbox, "bars.png --start 999999997 --frames 2").mv;
        assert!(far == frames[1..3].concat(), "{}", system.name);
    }
}

/// The strongest frequency in the chrominance of a flat blue, which lies on U and so is not switched.
#[test]
fn the_subcarrier_has_its_published_frequency() {
    for (system, published_hz) in [(PAL_M, 3_575_611.888), (PAL_N, 3_582_056.25)] {
        let (sandbox, rate_hz) = (Sandbox::new(), system.sample_mhz * 1e6);
        let blue = Picture::flat(system.standard, [400, 800, 512]);
        sandbox.write_y4m("x.y4m", system.standard, &vec![blue; 8]);
        let mv = system.encode_in(&sandbox, "x.y4m").mv;
        // The phase's advance over ever longer gaps: each removes the next one's ambiguity.
        let mut hz = 3.58e6;
        let line = (system.line_us * system.sample_mhz).round() as usize;
        for gap in [100, line, 20 * line, system.lines * line, 7 * system.lines * line] {
            let phase = |first: usize| {
                let sum = |wave: fn(f64) -> f64| -> f64 {
                    let window = |n: usize| (TAU * n as f64 / 800.0).sin().powi(2);
                    let turn = |n: usize| TAU * hz * (first + n) as f64 / rate_hz;
                    (0..400).map(|n| window(n) * mv[first + n] * wave(turn(n))).sum()
                };
                [sum(f64::cos), -sum(f64::sin)]
            };
            let first = 100 * line + 200;
            hz += degrees(phase(first), phase(first + gap)) / 360.0 * rate_hz / gap as f64;
        }
        within(&format!("{} subcarrier, Hz", system.name), 0.01, [hz - published_hz]);
    }
}

#[test]
fn the_ntsc_clock_is_57_degrees_behind_burst() {
    let scope = NTSC.encode("pattern:bars --frames 1");
    // From the samples alone: the burst's phase at a sample is how far the clock lags it.
    let lag = |line: usize| {
        let burst = &scope.mv[(line - 1) * 910 + 88..];
        (burst[0] - burst[2]).atan2(burst[1] - burst[3]).rem_euclid(TAU / 4.0).to_degrees() - 57.0
    };
    within("ntsc clock phase, degrees", 1.0, (10..=263).map(lag));
}
