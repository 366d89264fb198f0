//! The primitives, and the queue between two clocks.

use fastrand::Rng;
use widecast_model::dsp;
use widecast_rtl_common::latency;
use widecast_sim::{Bench, Script, Stimulus};
use widecast_spec::pal::{CHROMA_TAP_BITS, CHROMA_TAPS};

use super::queue::Queue;
use crate::stimuli::{filter_trials, noise};

pub fn fir(rng: &mut Rng) -> Vec<Bench> {
    let x = filter_trials(rng, &CHROMA_TAPS, -2048..=2047);
    let y = dsp::fir(&x, &CHROMA_TAPS, CHROMA_TAP_BITS).into_iter().map(|y| y.clamp(-2048, 2047));
    vec![Bench::new("filter trials", Stimulus::default().input("x", &x)).expect("y", y)]
}

pub fn multiplier(rng: &mut Rng) -> Vec<Bench> {
    let [a, b] = [i16::MIN, i16::MAX]
        .map(|corner| [vec![i16::MIN, corner], noise(rng, 4000, i16::MIN..=i16::MAX)].concat());
    let products = a.iter().zip(&b).map(|(&a, &b)| i32::from(a) * i32::from(b));
    let stimulus = Stimulus::default().input("a", &a).input("b", &b);
    vec![Bench::new("corners and noise", stimulus).expect("p", products)]
}

pub fn every_input(model: fn(i32) -> i32) -> Vec<Bench> {
    let bench = Bench::new("every input", Stimulus::default().input("x", -2048..2048));
    vec![bench.expect("y", (-2048..2048).map(model))]
}

pub fn line_delay(rng: &mut Rng) -> Vec<Bench> {
    let x = noise(rng, 5000, 0..=1023);
    let bench = Bench::new("noise", Stimulus::default().input("x", &x));
    vec![bench.expect("y", [0; 864].iter().chain(&x))]
}

pub fn fifo(rng: &mut Rng) -> Vec<Bench> {
    let (bench, levels) = fill_and_drain(rng, 15, latency::FIFO, latency::REGISTER);
    vec![bench.expect("level", levels)]
}

/// Both sides are on one clock here. A pointer crosses between a register on each.
pub fn async_fifo(rng: &mut Rng) -> Vec<Bench> {
    const CROSSING: usize = latency::REGISTER + latency::SYNCHRONISER + latency::REGISTER;
    vec![fill_and_drain(rng, 16, CROSSING, CROSSING).0]
}

/// A word shows `to_show` clocks after its push, and its place is free `to_free` clocks after its
/// pop. Also gives the places in use at each clock.
fn fill_and_drain(
    rng: &mut Rng,
    places: usize,
    to_show: usize,
    to_free: usize,
) -> (Bench, Vec<usize>) {
    let (mut script, mut levels, mut lost) = (Script::new(1), Vec::new(), false);
    let (mut words, mut vacated) = (Queue::new(), Queue::new());
    for now in 0..6000 {
        let [push, pop] = [0, 1].map(|turn| rng.u8(..10) < [3, 7][(now / 200 + turn) % 2]);
        vacated.pop(now);
        let (data, front, level) = (rng.u16(..1024), words.front(now), words.len() + vacated.len());
        script.step().hold("push", push).hold("data", data).hold("pop", pop);
        script.may_show("front", front).shows("available", front.is_some());
        script.shows("full", level == places).shows("overflow", lost);
        levels.push(level);
        lost |= push && level == places;
        if pop && words.pop(now).is_some() {
            vacated.push(now + to_free, ());
        }
        if push && level < places {
            words.push(now + to_show, data);
        }
    }
    (script.bench("filling and draining"), levels)
}
