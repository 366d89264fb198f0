//! The picture: levels, vectors and frequency responses.

use std::f64::consts::TAU;

use super::scope::{NTSC, NTSC_J, PAL, PAL_M, PAL_N, System};
use super::within;

#[test]
fn bars_have_their_luminance_and_vectors() {
    const BARS: [&str; 8] = ["rgb", "rg", "gb", "g", "rb", "r", "b", ""];
    for system in [PAL, NTSC, NTSC_J, PAL_M, PAL_N] {
        let (mut levels, mut vectors) = (Vec::new(), Vec::new());
        let span = system.white_mv - system.black_mv;
        for (pattern, strength) in [("bars", 1.0), ("bars75", 0.75)] {
            let scope = system.encode(&format!("pattern:{pattern} --frames 4"));
            for (n, bar) in BARS.iter().enumerate() {
                let full = if n == 0 { span } else { strength * span };
                let [r, g, b] =
                    ['r', 'g', 'b'].map(|gun| if bar.contains(gun) { full } else { 0.0 });
                let y = 0.299 * r + 0.587 * g + 0.114 * b;
                for (frame, line) in (0..4).flat_map(|f| [100, 101, 400, 401].map(|l| (f, l))) {
                    let middle = system.line(frame, line) + system.column(52.0 + 88.0 * n as f64);
                    let [u, v] = scope.vector(middle - 2.0..middle + 2.0);
                    levels.push(scope.mean(middle - 2.0..middle + 2.0) - system.black_mv - y);
                    let v = v * system.v_sign(frame, line);
                    vectors.push((u - 0.493 * (b - y)).hypot(v - 0.877 * (r - y)));
                }
            }
        }
        within(&format!("{} bar luminance, mV", system.name), 3.0, levels);
        within(&format!("{} bar vectors, mV", system.name), 4.0, vectors);
    }
}

/// The gain in decibels, and the delay in nanoseconds, of Y, Cb or Cr at a frequency. Above
/// 3.375 MHz, chroma is the image that 4:2:2 sampling makes of a lower frequency.
fn response(system: System, component: usize, mhz: f64) -> [f64; 2] {
    const PEAK: f64 = 300.0;
    let phase = |column: f64, row: usize| TAU * (mhz * column / 13.5 + (row / 2 % 8) as f64 / 8.0);
    let sample = |n: usize| {
        let mut codes = [502, 512, 512];
        codes[component] += (PEAK * phase((n % 720) as f64, n / 720).cos()).round() as i16;
        codes
    };
    let rows: Vec<[i16; 3]> = (0..16 * 720).map(sample).collect();
    let scope = system.show(|column, row| rows[row % 16 * 720 + column]);
    let (middle, span) =
        ((system.white_mv + system.black_mv) / 2.0, system.white_mv - system.black_mv);
    let ideal =
        PEAK * span * [1.0 / 876.0, 0.493 * 1.772 / 896.0, 0.877 * 1.402 / 896.0][component];
    let part = |turn: f64, k: usize| {
        let (zero, sign) = (system.line(0, 23 + k), system.v_sign(0, 23 + k));
        scope.weighted(zero + 14.0..zero + 58.0, |time, mv| {
            let carrier = match component {
                0 => 1.0,
                1 => system.modulate([2.0, 0.0], time),
                _ => system.modulate([0.0, 2.0 * sign], time),
            };
            let column = (time - zero - system.column(0.0)) * 13.5;
            2.0 * (mv - middle) * carrier * (phase(column, 2 * k) - turn).cos()
        })
    };
    let [along, behind] =
        [0.0, TAU / 4.0].map(|turn| (16..48).map(|k| part(turn, k)).sum::<f64>() / 32.0);
    let response =
        [20.0 * (along.hypot(behind) / ideal).log10(), 1e3 * behind.atan2(along) / (TAU * mhz)];
    println!("{} {} at {mhz} MHz: {response:.2?}", system.name, ["Y", "Cb", "Cr"][component]);
    response
}

#[test]
fn chroma_meets_the_mask_and_lies_on_its_luma() {
    // BT.470 and SMPTE 170M: the most loss at 1.3 MHz, and where it must reach 20 dB.
    for (system, loss_db, stop_mhz) in [(PAL, 3.0, 4.0), (NTSC_J, 2.0, 3.6), (PAL_M, 2.0, 3.6)] {
        for component in [1, 2] {
            let [low, edge, stop] =
                [0.2, 1.3, stop_mhz].map(|mhz| response(system, component, mhz));
            assert!(low[0].abs() < 0.1 && edge[0] > -loss_db && stop[0] < -20.0);
            within(&format!("{} chroma delay, ns", system.name), 2.0, [low[1], edge[1]]);
        }
    }
}

#[test]
fn luma_is_flat_and_in_its_place() {
    for (system, top_mhz, ripple_db) in [(PAL, 6.0, 0.02), (NTSC_J, 4.2, 0.25)] {
        let found = [0.5, 2.0, 3.0, 3.58, top_mhz].map(|mhz| response(system, 0, mhz));
        within(&format!("{} luma gain, dB", system.name), ripple_db, found.map(|[gain, _]| gain));
        within(&format!("{} luma delay, ns", system.name), 1.0, found.map(|[_, delay]| delay));
    }
    // Past the band of NTSC, the 33:35 conversion falls away gently.
    assert!(response(NTSC_J, 0, 5.0)[0] > -1.5 && response(NTSC_J, 0, 5.5)[0] > -3.0);
}

#[test]
fn colours_beyond_the_codes_saturate_and_never_wrap() {
    for system in [PAL, NTSC] {
        let (low, high) = if system.pal { (-344.6, 1043.2) } else { (-301.1, 993.7) };
        for (codes, limit) in [([1019, 4, 1019], high), ([4, 1019, 4], low)] {
            let (scope, zero) = (system.show(|_, _| codes), system.line(0, 100));
            let line: Vec<f64> =
                scope.samples(zero + 15.0..zero + 55.0).map(|(_, mv)| mv).collect();
            assert!(line.iter().any(|mv| (mv - limit).abs() < 0.2));
            let on_its_side = |mv: &f64| if limit > 0.0 { *mv > 100.0 } else { *mv < 650.0 };
            assert!(line.iter().all(|mv| (low..=high).contains(mv) && on_its_side(mv)));
        }
    }
}
