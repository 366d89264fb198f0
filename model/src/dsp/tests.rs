//! Every quick form against its definition. The lengths choose between the kernels.

use fastrand::Rng;
use widecast_spec::ntsc::{self, LINE_PIXELS, RESAMPLE_FIRST_PHASE, RESAMPLE_IN, RESAMPLE_OUT};

use super::sum::plain_block_sums;
use super::terms::{PERIODS, STRIDE};
use super::*;

const LENGTHS: [usize; 8] = [9, 62, 64, 190, 192, 251, 360, 440];

fn noise(rng: &mut Rng, length: usize, peak: i16) -> Vec<i16> {
    (0..length).map(|_| rng.i16(-peak - 1..=peak)).collect()
}

#[test]
fn an_impulse_gives_the_taps_in_order() {
    for length in [9, 200] {
        let mut line = vec![0; length];
        line[4] = 1;
        assert_eq!(fir(&line, &[1, 2, 3], 0)[2..7], [0, 1, 2, 3, 0]);
        assert_eq!(fir(&line, &[1, 2, 3, 4], 0)[1..7], [0, 1, 2, 3, 4, 0]);
    }
}

#[test]
fn halves_round_up_and_overflow_saturates() {
    assert_eq!(fir(&[-3, -1, 1, 3], &[1], 1), [-1, 0, 1, 2]);
    assert_eq!(fir(&[-20_000, 20_000], &[2], 0), [i16::MIN, i16::MAX]);
}

#[test]
fn a_product_is_rounded_like_any_sum() {
    let mut rng = Rng::with_seed(1);
    for bits in (1..16).cycle().take(100_000) {
        let [a, b, c, d] = [(); 4].map(|()| rng.i16(..));
        let [first, second] = [[a, b], [c, d]].map(|[x, y]| i32::from(x) * i32::from(y));
        assert_eq!(product(a, b, bits), round(first, bits) as i16);
        assert_eq!(products([[a, b], [c, d]], bits), round(first + second, bits) as i16);
    }
}

#[test]
fn a_weighted_sum_is_the_same_from_every_kernel() {
    let rng = &mut Rng::with_seed(1);
    for (length, count) in LENGTHS.into_iter().flat_map(|n| (0..8).map(move |k| (n, k))) {
        let lines: Vec<_> = (0..count).map(|_| noise(rng, length, i16::MAX)).collect();
        let terms: Vec<_> = lines.iter().map(|line| (rng.i16(-8000..8000), &line[..])).collect();
        for (bits, offset, range) in [(0, 0, [i16::MIN, i16::MAX]), (13, -64, [-9000, 20_000])] {
            let sample = |n: usize| {
                let sum = terms.iter().map(|(w, line)| i32::from(*w) * i32::from(line[n])).sum();
                (round(sum, bits) + i32::from(offset)).clamp(range[0].into(), range[1].into())
                    as i16
            };
            let mut out = vec![0; length];
            weighted_sum(&terms, Rounding::drop(bits).plus(offset).within(range), &mut out);
            assert_eq!(out, (0..length).map(sample).collect::<Vec<_>>(), "{count} of {length}");
        }
    }
}

#[test]
fn an_arranged_filter_equals_the_convolution_at_every_rate() {
    const BITS: u32 = 11;
    let (rng, rounding) = (&mut Rng::with_seed(1), Rounding::drop(BITS));
    for (length, count) in LENGTHS.into_iter().flat_map(|n| [1, 3, 9, 11, 41].map(|k| (n, k))) {
        let (line, taps) = (noise(rng, 2 * length, i16::MAX), noise(rng, count, 1023));
        let filtered =
            |filter: Fir, line: &[i16], length| filter.take(&Line::of(line), length).to_vec();
        for (step, first) in [(1, 0), (1, 3), (2, 0), (3, 5)] {
            let whole = fir(&line, &taps, BITS);
            let wanted: Vec<_> = whole.into_iter().skip(first).step_by(step).collect();
            let filter = Fir::decimating(&taps, step, rounding).starting_at(first as isize);
            assert_eq!(filtered(filter, &line, wanted.len()), wanted, "{count} taps, step {step}");
        }
        let around = [&[0; 4], &line[..length], &[0; 4]].concat();
        let spaced: Vec<_> = around.iter().flat_map(|&sample| [sample, 0]).collect();
        let filter = Fir::interpolating(&taps, rounding).starting_at(-4);
        assert_eq!(filtered(filter, &line[..length], spaced.len()), fir(&spaced, &taps, BITS));
    }
}

#[test]
fn the_resampler_follows_its_table() {
    let line = noise(&mut Rng::with_seed(1), 858, 8191);
    for length in [2, 8, 16] {
        let table = ntsc::resample_taps(length);
        let pixel = |sample: usize| {
            let phase = RESAMPLE_IN * sample + RESAMPLE_FIRST_PHASE;
            let input =
                |k: usize| line.get((phase / RESAMPLE_OUT + 1 + k).checked_sub(length / 2)?);
            let taps = table[phase % RESAMPLE_OUT].iter().enumerate();
            let sum = taps.filter_map(|(k, &tap)| Some(i32::from(tap) * i32::from(*input(k)?)));
            round(sum.sum(), ntsc::RESAMPLE_TAP_BITS) as i16
        };
        let wanted: Vec<_> = (0..LINE_PIXELS).map(pixel).collect();
        assert_eq!(*Resampler::new(length).apply(&Line::of(&line)), wanted);
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn block_sums_are_the_same_from_every_kernel() {
    let (rng, rounding) = (&mut Rng::with_seed(1), Rounding::drop(9).within([-30_000, 30_000]));
    let (blocks, samples) = (Resampler::new(16).blocks, noise(rng, 1100, i16::MAX));
    for length in LENGTHS {
        let mut plain = vec![0; length];
        plain_block_sums::<STRIDE>(&blocks, &samples, rounding, &mut plain);
        if let Some(kernels) = simd::Kernels::for_length(length) {
            let mut quick = vec![0; length];
            kernels.block_sums::<STRIDE, PERIODS>(&blocks, &samples, rounding, &mut quick);
            assert_eq!(quick, plain, "{length} samples");
        }
    }
}

#[test]
fn a_converter_gives_each_output_its_own_taps() {
    let rng = &mut Rng::with_seed(1);
    let line = noise(rng, 800, 8000);
    for length in LENGTHS {
        let taps =
            Vec::from_iter((0..length).map(|_| [rng.i16(-900..900), 5000, rng.i16(-900..900)]));
        let taps = Vec::from_iter(taps.iter().map(|&[a, b, c]| [a, b - a - c, c]));
        let kernel = |n: usize| ((n * 35 / 33) as isize, taps[n].map(f64::from).to_vec());
        let mut out = vec![0; length];
        Converter::new(length, kernel, 5000.0, Rounding::drop(12)).fill(&Line::of(&line), &mut out);
        let sum = |n: usize| {
            (0..3).map(|k| i32::from(taps[n][k]) * i32::from(line[n * 35 / 33 + k])).sum()
        };
        assert_eq!(out, Vec::from_iter((0..length).map(|n| round(sum(n), 12) as i16)));
    }
}

#[test]
fn dot_products_come_in_order() {
    let rng = &mut Rng::with_seed(1);
    let [a, b] = [(); 2].map(|()| noise(rng, 500, 1000));
    for length in LENGTHS {
        let (mut out, mut next) = (vec![0.0; length], 0..);
        let operands = || {
            let n = next.next().unwrap();
            [&a[n..][..3 * RUN], &b[..3 * RUN]].map(|run| run.as_chunks().0)
        };
        dot_products(operands, 0.5, &mut out);
        let sum =
            |n: usize| (0..3 * RUN).map(|k| i32::from(a[n + k]) * i32::from(b[k])).sum::<i32>();
        assert_eq!(out, Vec::from_iter((0..length).map(|n| sum(n) as f32 / 2.0)));
    }
}
