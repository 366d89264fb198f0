//! The DAC path's figures, on its model.

use std::f64::consts::TAU;

use widecast_model::dac::{interpolate, noise_shape, oversample};
use widecast_spec::dac::{HALF_SAMPLE_TAPS, UNITY_GAIN};

/// White over the rms error below 5.5 MHz, in dB, for a moving signal at `clocks` per sample.
fn in_band_db(clocks: usize, quantise: impl Fn(&[i16]) -> Vec<f64>) -> f64 {
    let codes: Vec<i16> = (0..6000)
        .map(|n| {
            (500.0 + 200.0 * (f64::from(n) * 0.0123).sin() + 100.0 * (f64::from(n) * 2.0635).sin())
                as i16
        })
        .collect();
    let held: Vec<i16> = interpolate(&codes)
        .into_iter()
        .flat_map(|code| std::iter::repeat_n(code, clocks / 2))
        .collect();
    let errors: Vec<f64> =
        quantise(&held).iter().zip(&held).map(|(out, &code)| out - f64::from(code)).collect();
    let band = 5.5 / 13.5 / clocks as f64;
    let tap = |k: f64| {
        if k == 0.0 {
            2.0 * band
        } else {
            (TAU * band * k).sin() / (TAU / 2.0 * k) * (TAU * k / 402.0).cos().powi(2)
        }
    };
    let taps: Vec<f64> = (-100..=100).map(|k| tap(f64::from(k))).collect();
    let filtered: Vec<f64> = errors
        .windows(taps.len())
        .map(|window| window.iter().zip(&taps).map(|(e, t)| e * t).sum())
        .collect();
    let mean = filtered.iter().sum::<f64>() / filtered.len() as f64;
    20.0 * (512.0
        / (filtered.iter().map(|e| (e - mean).powi(2)).sum::<f64>() / filtered.len() as f64).sqrt())
    .log10()
}

#[test]
fn noise_shaping_beats_plain_truncation_at_every_width() {
    for bits in 4..=8 {
        let step = f64::from(1 << (10 - bits));
        let plain = in_band_db(2, |codes| {
            codes.iter().map(|&code| (f64::from(code) / step).floor() * step).collect()
        });
        let shaped = [2, 4].map(|clocks| {
            in_band_db(clocks, |codes| {
                noise_shape(codes.iter().copied(), bits, UNITY_GAIN)
                    .map(|code| f64::from(code) * step)
                    .collect()
            })
        });
        println!("| {bits} | {plain:.1} | {:.1} | {:.1} |", shaped[0], shaped[1]);
        assert!(shaped[0] > plain + 2.0 && shaped[1] > plain + 9.0);
    }
}

#[test]
fn the_interpolator_is_flat_and_its_images_are_45_db_down() {
    for step in 0..=110 {
        let turns = 0.05 * f64::from(step) / 13.5;
        let gain: f64 = (0..)
            .zip(HALF_SAMPLE_TAPS)
            .map(|(k, tap)| f64::from(tap) / 512.0 * (TAU * turns * (f64::from(k) - 6.5)).cos())
            .sum();
        assert!((20.0 * ((1.0 + gain) / 2.0).log10()).abs() < 0.1);
        assert!((1.0 - gain).abs() / 2.0 < 10_f64.powf(-45.0 / 20.0));
    }
}

#[test]
fn a_tone_at_four_and_eight_times_the_rate_is_within_1_percent_and_rounding() {
    for (factor, mhz) in [(4, 4.43), (8, 1.0), (8, 3.58), (8, 5.5)] {
        let tone = |sample: f64| 512.0 + 400.0 * (TAU * mhz / 13.5 * sample).sin();
        let codes: Vec<i16> = (0..200).map(|n| tone(n.into()).round() as i16).collect();
        let oversampled = oversample(&codes, factor);
        for n in 10 * factor..190 * factor {
            let error = f64::from(oversampled[n]) - tone(n as f64 / factor as f64);
            // The half-way taps are within 1.4%.
            let limit = if n % factor == factor / 2 { 5.6 } else { 4.0 } + 1.5;
            assert!(error.abs() < limit, "{error} at {n} of {mhz} MHz");
        }
    }
}
