//! A second encoder of still, grey pictures, written from BT.1298's text. Its filters are drawn from
//! all that the masks allow, and it shares none with ours.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use widecast_model::dsp::{Line, Resampler, Rounding, fir, weighted_sum};
use widecast_spec::picture::{Plane, SignalFrame};

const SAMPLES: usize = 910;
const MHZ: f64 = 14.318_18;
const TAP_BITS: u32 = 13;
/// Levels are quarter codes.
const IRE: f64 = 22.4;

type Rows = Vec<Vec<i16>>;

/// A low-pass that halves `half`, and falls as a cosine over `reach` either side of that.
#[derive(Clone, Copy, Debug)]
struct Slope {
    half: f64,
    reach: f64,
}

impl Slope {
    fn gain(self, at: f64) -> f64 {
        0.5 - 0.5 * (PI / 2.0 * ((at - self.half) / self.reach).clamp(-1.0, 1.0)).sin()
    }

    fn loss_db(self, at: f64) -> f64 {
        -20.0 * self.gain(at).log10()
    }

    /// Draws until the `mask` holds.
    fn draw(rng: &mut Rng, half: [f64; 2], reach: [f64; 2], mask: fn(Self) -> bool) -> Self {
        let mut within = |[least, most]: [f64; 2]| least + (most - least) * rng.f64();
        let drawn = std::iter::repeat_with(|| Self { half: within(half), reach: within(reach) });
        drawn.into_iter().find(|&slope| mask(slope)).unwrap()
    }
}

/// The tap of a response so many samples from its centre, if they come at `rate`.
fn tap(response: impl Fn(f64) -> f64, rate: f64, samples: f64) -> i16 {
    let term = |cycles: f64| response(cycles * rate) * (TAU * cycles * samples).cos();
    let mean = (0..200).map(|n| term((f64::from(n) + 0.5) / 400.0)).sum::<f64>() / 200.0;
    (mean * f64::from(1 << TAP_BITS)).round() as i16
}

/// A filter along the line.
fn along(response: impl Fn(f64) -> f64) -> impl Fn(&[i16]) -> Vec<i16> {
    let mut taps = Vec::from_iter((-40..=40).map(|k| tap(&response, MHZ, k.into())));
    taps[40] += (response(0.0) * f64::from(1 << TAP_BITS)) as i16 - taps.iter().sum::<i16>();
    move |line| fir(line, &taps, TAP_BITS)
}

fn sum<'a>(terms: impl Iterator<Item = (i16, &'a Vec<i16>)>, bits: u32) -> Vec<i16> {
    let mut line = vec![0; SAMPLES];
    let terms = Vec::from_iter(terms.map(|(weight, row)| (weight, &row[..])));
    weighted_sum(&terms, Rounding::drop(bits), &mut line);
    line
}

/// A row, mirrored about the edges.
fn row(rows: &Rows, n: isize) -> &Vec<i16> {
    &rows[n.unsigned_abs().min(2 * (rows.len() - 1) - n.unsigned_abs())]
}

/// From 480 rows to 360, with each odd source row times `odd_sign` (5.1.1).
fn convert(source: &Rows, slope: Slope, odd_sign: i16) -> Rows {
    let phases = [0, 1, 2].map(|phase| {
        let late = (f64::from(8 * phase + 1) / 6.0).fract();
        let mut taps =
            Vec::from_iter((-7..=8).map(|k| tap(|f| slope.gain(f), 960.0, f64::from(k) - late)));
        // A flat picture stays flat, and has no VH.
        let sign = |k: usize| if k % 2 == 1 { 1 } else { odd_sign };
        let flat: i16 = taps.iter().enumerate().map(|(k, tap)| sign(k) * tap).sum();
        taps[7] += (1 << TAP_BITS) * i16::from(odd_sign == 1) - flat;
        taps
    });
    let made = |n: isize| {
        let terms = ((8 * n + 1) / 6 - 7..).zip(&phases[n as usize % 3]);
        let term = |(k, tap): (isize, &i16)| {
            (if k % 2 == 0 { *tap } else { odd_sign * tap }, row(source, k))
        };
        sum(terms.map(term), TAP_BITS)
    };
    (0..360).map(made).collect()
}

fn down(rows: &Rows, taps: &[i16], bits: u32) -> Rows {
    let near = |n: isize| (n - taps.len() as isize / 2..).map(|k| row(rows, k));
    (0..360).map(|n| sum(taps.iter().copied().zip(near(n)), bits)).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct Filters {
    /// In lines. The high-pass is as it is once the odd rows are inverted.
    vertical_low: Slope,
    vertical_high: Slope,
    /// In MHz.
    luma_low: Slope,
    helper_low: Slope,
    gain_low: Slope,
    nyquist: Slope,
    setup_high: Slope,
    setup_low: Slope,
    nl_slope: f64,
}

impl Filters {
    /// The middle of each mask.
    pub const NOMINAL: Self = Self {
        vertical_low: Slope { half: 275.0, reach: 110.0 },
        vertical_high: Slope { half: 205.0, reach: 110.0 },
        luma_low: Slope { half: 4.2, reach: 0.35 },
        helper_low: Slope { half: 0.9, reach: 0.3 },
        gain_low: Slope { half: 0.9, reach: 0.5 },
        nyquist: Slope { half: MHZ / 4.0, reach: 0.6 },
        setup_high: Slope { half: 2.0, reach: 1.0 },
        setup_low: Slope { half: 0.8, reach: 0.4 },
        nl_slope: 0.5,
    };

    pub fn draw(rng: &mut Rng) -> Self {
        let halves_by_1_mhz = |it: Slope| it.loss_db(0.8) < 6.0 && it.loss_db(1.0) >= 6.0;
        Self {
            vertical_low: Slope::draw(rng, [180.0, 360.0], [60.0, 160.0], |it| {
                it.loss_db(180.0) < 1.0 && it.loss_db(360.0) >= 20.0
            }),
            vertical_high: Slope::draw(rng, [120.0, 300.0], [60.0, 160.0], |it| {
                it.loss_db(480.0 - 360.0) < 1.0 && it.loss_db(480.0 - 180.0) >= 20.0
            }),
            luma_low: Slope::draw(rng, [4.15, 4.25], [0.2, 0.5], |_| true),
            helper_low: Slope::draw(rng, [0.8, 1.0], [0.15, 0.6], |it| it.loss_db(1.2) >= 20.0),
            gain_low: Slope::draw(rng, [0.8, 1.0], [0.2, 0.8], halves_by_1_mhz),
            nyquist: Slope::draw(rng, [3.56, 3.6], [0.3, 1.0], |_| true),
            setup_high: Slope::draw(rng, [1.0, 3.0], [0.3, 1.0], |it| {
                1.0 - it.gain(1.0) < 0.177 && 1.0 - it.gain(3.08) > 0.795
            }),
            setup_low: Slope::draw(rng, [0.6, 1.3], [0.2, 0.6], |it| it.loss_db(1.0) >= 2.0),
            nl_slope: rng.f64(),
        }
    }

    /// The lines between where the letterbox is halved and where VH is. Neither sends them.
    pub fn unsent_lines(&self) -> f64 {
        480.0 - self.vertical_high.half - self.vertical_low.half
    }

    /// Replaces the picture and the bands of each frame, whose first is a reference frame.
    pub fn encode(&self, y: &Plane, frames: &mut [SignalFrame]) {
        let resampler = Resampler::new(16);
        let at_4fsc = |row: &[i16]| {
            let level =
                |n: usize| (i32::from(row[n.clamp(122, 841) - 122] - 64) * 2240 / 876) as i16;
            resampler.apply(&Line::of(&Vec::from_iter((0..858).map(level)))).to_vec()
        };
        let source: Rows = y.samples().chunks(720).map(at_4fsc).collect();
        let letterbox = convert(&source, self.vertical_low, 1);
        let (sent, vt) =
            (down(&letterbox, &[-1, 2, 6, 2, -1], 3), down(&letterbox, &[-1, 2, -1], 2));
        let vh = convert(&source, self.vertical_high, -1);
        let made =
            [0, 1].map(|frame| [self.picture(&sent, frame), self.bands(&sent, [&vt, &vh], frame)]);
        for (n, frame) in frames.iter_mut().enumerate() {
            for (line, levels) in made[n % 2].iter().flatten() {
                let codes = frame.line_mut(*line)[132..888].iter_mut();
                codes
                    .zip(&levels[132..])
                    .for_each(|(code, level)| *code = 240 + ((level + 2) >> 2));
            }
        }
    }

    /// 5.2. Pixel 36 is sample 161.
    fn picture(&self, sent: &Rows, frame: usize) -> Vec<(usize, Vec<i16>)> {
        let low_pass = along(|f| self.luma_low.gain(f));
        let lower_sideband = along(|f| 1.0 - Slope { half: 2.06, reach: 0.15 }.gain(f));
        let carrier = [0, 1, 2, 3, 4, 5, 6].map(|n| -(TAU * 4.0 * f64::from(n - 161) / 7.0).sin());
        let line = |(n, luma): (usize, &Vec<i16>)| {
            let (low, sign) =
                (low_pass(luma), if (frame + n / 2).is_multiple_of(2) { 1.0 } else { -1.0 });
            let mixed =
                |k: usize| (sign * f64::from(luma[k] - low[k]) * carrier[k % 7]).round() as i16;
            let hh = lower_sideband(&Vec::from_iter((0..SAMPLES).map(mixed)));
            (53 + 263 * (n % 2) + n / 2, sum([(1, &low), (1, &hh)].into_iter(), 0))
        };
        sent.iter().enumerate().map(line).collect()
    }

    /// 5.1.3 and 5.3. Pixel 7 is sample 132.
    fn bands(&self, sent: &Rows, [vt, vh]: [&Rows; 2], frame: usize) -> Vec<(usize, Vec<i16>)> {
        let [helper_low, gain_low, nyquist, setup_low] =
            [self.helper_low, self.gain_low, self.nyquist, self.setup_low]
                .map(|it| along(move |f| it.gain(f)));
        let setup_high = along(|f| 1.0 - self.setup_high.gain(f));
        let read: Rows = sent.iter().map(|row| gain_low(row)).collect();
        let line = |n: usize| {
            let (field, index) = (n % 2, n / 2);
            let number = if index < 30 { 23 + index } else { 203 + index } + 263 * field;
            let mut product = vec![0; SAMPLES];
            for part in 0..3 {
                let kept = 2 * (3 * index + part) + field;
                let terms = [
                    (2, &vt[kept ^ 1]),
                    (if (frame + index).is_multiple_of(2) { 1 } else { -1 }, &vh[kept]),
                ];
                let helper = helper_low(&sum(terms.into_iter(), 1));
                let [a, b, c] = [-1, 0, 1].map(|k| row(&read, (kept ^ 1) as isize + k));
                for place in (0..252).step_by(2) {
                    let (from, to) = (133 + 3 * place, 132 + 252 * part + place);
                    let e_in = f64::from((a[from] - b[from]).abs() + (b[from] - c[from]).abs())
                        / 4.0
                        / IRE;
                    let level = f64::from(helper[from]) * (1.0 / (0.25 * e_in + 0.375)).max(0.5);
                    let sign = if (frame + number + to / 2) % 2 == 1 { 2.0 } else { -2.0 };
                    product[to] = (sign * level.clamp(-15.0 * IRE, 15.0 * IRE)).round() as i16;
                }
            }
            let modulated = nyquist(&product);
            let nl = |level: i16| (f64::from(level.abs()) * self.nl_slope).min(5.0 * IRE) as i16;
            let depth = setup_low(&Vec::from_iter(setup_high(&modulated).into_iter().map(nl)));
            (number, sum([(1, &modulated), (-1, &depth)].into_iter(), 0))
        };
        (0..120).map(line).collect()
    }
}
