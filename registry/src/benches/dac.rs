//! The DAC path.

use fastrand::Rng;
use widecast_model::dac::{noise_shape, oversample};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::dac::between_sample_taps;

use crate::stimuli::{filter_trials, noise};

pub fn interpolator(rng: &mut Rng, factor: usize) -> Vec<Bench> {
    let trials = between_sample_taps(factor).flat_map(|taps| filter_trials(rng, &taps, -512..=511));
    let codes: Vec<i16> = trials.map(|x| x + 512).collect();
    let oversampled = oversample(&codes, factor);
    let later = (0..factor - 2).map(|n| format!("later_code_{n}"));
    let ports = ["first_code".into(), "second_code".into()].into_iter().chain(later);
    let bench = Bench::new("filter trials", Stimulus::default().input("code", &codes));
    vec![ports.enumerate().fold(bench, |bench, (phase, port)| {
        bench.expect(&port, oversampled[phase..].iter().step_by(factor))
    })]
}

pub fn noise_shaper(rng: &mut Rng, bits: u32, gain: u8) -> Vec<Bench> {
    let codes = [noise(rng, 4000, 0..=1023), vec![1023; 40], vec![0; 40]].concat();
    let bench = Bench::new("noise and extremes", Stimulus::default().input("code", &codes));
    vec![bench.expect("out_code", noise_shape(codes, bits, gain))]
}
