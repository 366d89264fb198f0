//! Filters that share their adders among the clocks of a beat.

use fastrand::Rng;
use widecast_flow::verilog::Core;
use widecast_rtl_common::prelude::*;
use widecast_sim::{Bench, Engine, Stimulus, Timing, check};

use super::{SEED, timing};

const BITS: u32 = 9;

#[derive(LogicBlock, Default)]
struct Bank {
    x: Signal<In, S<12>>,
    y: Vec<Signal<Out, S<13>>>,
    filters: Vec<Fir<12, 13>>,
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        for n in 0..self.filters.len() {
            self.filters[n].x.next = self.x.val();
            self.y[n].next = self.filters[n].y.val();
        }
    }
}

/// Odd and even lengths, of either symmetry, with gaps.
fn mirrored_taps(rng: &mut Rng, length: usize) -> Vec<i16> {
    let (sign, spacing, most) = ([1, 1, -1][rng.usize(..3)], rng.usize(1..=2), 1 << rng.u32(1..10));
    let mut taps = vec![0; length];
    for k in (0..length / 2).rev().step_by(spacing) {
        taps[k] = rng.i16(-most..=most) * i16::from(rng.u8(..6) > 0);
        taps[length - 1 - k] = sign * taps[k];
    }
    if length % 2 == 1 && sign == 1 {
        taps[length / 2] = rng.i16(-512..=512);
    }
    taps
}

#[test]
fn any_taps_give_the_same_samples_when_folded() {
    let mut rng = Rng::with_seed(SEED);
    let mut tables = Vec::from_iter((1..=33).map(|length| mirrored_taps(&mut rng, length)));
    tables.extend([vec![0; 5], vec![100, 200, 50]]);
    let filters = tables.iter().map(|taps| Fir::new(taps, BITS).folded(rng.usize(..3))).collect();
    let bank = Bank { y: many(tables.len()), filters, ..Bank::default() };
    let core = Core::export("bank", &Strobed::new(bank)).unwrap();
    assert!(core.verilog.matches("reg stepping;").count() > 28);

    let x = Vec::from_iter((0..3000).map(|n| match n % 1000 {
        ..500 => [-2048, 2047][rng.usize(..2)],
        _ => rng.i32(-2048..2048),
    }));
    let mut bench = Bench::new("ends and noise", Stimulus::default().input("x", &x));
    for (number, taps) in tables.iter().enumerate() {
        // From the first beat after the reset, so with the filter's latency in the model.
        let lag = fir_latency(taps.len()) - taps.len() / 2;
        let y = (0..x.len()).map(|n| {
            let term = |(k, &tap)| i32::from(tap) * n.checked_sub(lag + k).map_or(0, |n| x[n]);
            let sum: i32 = taps.iter().enumerate().map(term).sum();
            ((sum + (1 << BITS >> 1)) >> BITS).clamp(-4096, 4095)
        });
        let port = format!("y_{number}");
        bench = bench.expect(&port, y);
        if taps.iter().all(|&tap| tap == 0) {
            bench = bench.steady(&port, "every tap is zero");
        }
    }
    check(&core, Timing { spacing: 4, ..timing(0) }, &[bench], Engine::Rtl, SEED, None).unwrap();
}
