//! The DAC path.

use fastrand::Rng;
use widecast_model::dac::{interpolate, noise_shape};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::dac::{HALF_SAMPLE_TAPS, UNITY_GAIN};

use crate::stimuli::{filter_trials, noise};

pub fn interpolator(rng: &mut Rng) -> Vec<Bench> {
    let codes: Vec<i16> =
        filter_trials(rng, &HALF_SAMPLE_TAPS, -512..=511).iter().map(|x| x + 512).collect();
    let pairs = interpolate(&codes).as_chunks().0.to_vec();
    let bench = Bench::new("filter trials", Stimulus::default().input("code", &codes));
    vec![bench.expect_rows(["first_code", "second_code"], pairs.into_iter().map(Some))]
}

pub fn noise_shaper(rng: &mut Rng) -> Vec<Bench> {
    let codes = [noise(rng, 4000, 0..=1023), vec![1023; 40], vec![0; 40]].concat();
    let bench = Bench::new("noise and extremes", Stimulus::default().input("code", &codes));
    vec![bench.expect("out_code", noise_shape(codes, 6, UNITY_GAIN))]
}
