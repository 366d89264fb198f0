//! The primitives, and the queue between two clocks.

use std::iter::{repeat_n, repeat_with};

use fastrand::Rng;
use widecast_rtl_common::latency;
use widecast_sim::{Bench, Script, Stimulus};

use super::queue::Queue;
use crate::stimuli::filter_trials;

/// The least and the greatest number of some bits, in two's complement.
pub fn ends(bits: u32) -> [i64; 2] {
    [-1 << (bits - 1), (1 << (bits - 1)) - 1]
}

fn word(rng: &mut Rng, width: u32) -> u32 {
    rng.u32(..) >> (32 - width)
}

/// The model is the definition in 64 bits, since the sum may need more than video's 16.
pub fn fir(rng: &mut Rng, taps: &[i16], fraction_bits: u32, widths: [u32; 2]) -> Vec<Bench> {
    let [[least, most], [min, max]] = widths.map(ends);
    let x = filter_trials(rng, taps, least as i16..=most as i16);
    let y = (0..x.len()).map(|n| {
        let sample = |k: usize| x.get((n + taps.len() / 2).checked_sub(k)?).copied();
        let term = |(k, &tap)| i64::from(tap) * i64::from(sample(k).unwrap_or(0));
        let sum: i64 = taps.iter().enumerate().map(term).sum();
        ((sum + (1 << fraction_bits >> 1)) >> fraction_bits).clamp(min, max)
    });
    vec![Bench::new("filter trials", Stimulus::default().input("x", &x)).expect("y", y)]
}

pub fn multiplier(rng: &mut Rng, widths: [u32; 2]) -> Vec<Bench> {
    let [a, b] = widths.map(ends);
    let corners = a.into_iter().flat_map(|a| b.map(|b| [a, b]));
    let noise = repeat_with(|| [a, b].map(|[least, most]| rng.i64(least..=most)));
    let rows: Vec<_> = corners.chain(noise.take(4000)).collect();
    let stimulus = Stimulus::default().rows(["a", "b"], rows.iter().copied());
    vec![Bench::new("corners and noise", stimulus).expect("p", rows.iter().map(|[a, b]| a * b))]
}

/// For `y` as a function of `x`: every input, or if there are too many, those round its `edges`
/// and noise of every size.
pub fn function(
    rng: &mut Rng,
    bits: u32,
    edges: [i64; 2],
    model: impl Fn(i64) -> i64,
) -> Vec<Bench> {
    let [least, most] = ends(bits);
    let (name, x): (_, Vec<i64>) = if bits <= 16 {
        ("every input", (least..=most).collect())
    } else {
        let near = [least, 0, most].into_iter().chain(edges).flat_map(|edge| edge - 4..=edge + 4);
        let noise = repeat_with(|| rng.i64(least..=most) >> rng.u32(..bits)).take(20_000);
        ("edges and noise", near.map(|x| x.clamp(least, most)).chain(noise).collect())
    };
    let bench = Bench::new(name, Stimulus::default().input("x", &x));
    vec![bench.expect("y", x.into_iter().map(model))]
}

pub fn line_delay(rng: &mut Rng, delay: usize, width: u32) -> Vec<Bench> {
    let x: Vec<u32> = repeat_with(|| word(rng, width)).take(3 * delay + 2400).collect();
    let bench = Bench::new("noise", Stimulus::default().input("x", &x));
    vec![bench.expect("y", repeat_n(0, delay).chain(x))]
}

pub fn fifo(rng: &mut Rng, places: usize, width: u32) -> Vec<Bench> {
    let (bench, levels) = fill_and_drain(rng, places, width, latency::FIFO, latency::REGISTER);
    vec![bench.expect("level", levels)]
}

/// Both sides are on one clock here. A pointer crosses between a register on each.
pub fn async_fifo(rng: &mut Rng, places: usize, width: u32) -> Vec<Bench> {
    const CROSSING: usize = latency::REGISTER + latency::SYNCHRONISER + latency::REGISTER;
    vec![fill_and_drain(rng, places, width, CROSSING, CROSSING).0]
}

/// A word shows `to_show` clocks after its push, and its place is free `to_free` clocks after its
/// pop. Also gives the places in use at each clock.
fn fill_and_drain(
    rng: &mut Rng,
    places: usize,
    width: u32,
    to_show: usize,
    to_free: usize,
) -> (Bench, Vec<usize>) {
    let (mut script, mut levels, mut lost) = (Script::new(1), Vec::new(), false);
    let (mut words, mut vacated) = (Queue::new(), Queue::new());
    // Long enough to fill it, or to drain it.
    let phase = 3 * places + 150;
    for now in 0..6000.max(5 * phase) {
        let [push, pop] = [0, 1].map(|turn| rng.u8(..10) < [3, 7][(now / phase + turn) % 2]);
        vacated.pop(now);
        let (data, front, level) =
            (word(rng, width), words.front(now), words.len() + vacated.len());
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
