//! SECAM. The bell and the de-emphasis invert those of BT.470; the rest is our own design.
//!
//! No comb can cancel a carrier whose frequency follows the picture, so luminance is the signal
//! less a fixed band. Each line carries one colour difference, and takes the other from the lines
//! above and below.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use widecast_spec::blanking::{LineShape, Timing};
use widecast_spec::levels::{U_PER_CB, V_PER_CR};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::secam::{BELL_HZ, BELL_Q, BLUE, EMPHASIS_HZ, EMPHASIS_RATIO, LIMITS_HZ, RED};
use widecast_spec::system::System;

use super::Colour;
use super::filter::{Filter, combine};
use super::groups::{span, to_fine};
use super::output::Output;

/// Half way between the two frequencies at rest.
const MIDDLE_HZ: f64 = (BLUE.rest_hz + RED.rest_hz) / 2.0;
/// The carrier on the back porch is read in two windows of this length, from these times after 0H.
const WINDOW_US: f64 = 2.0;
const WINDOWS_US: [f64; 2] = [6.2, 7.9];
/// The discriminator follows the carrier this far past its limits, where filters make it overshoot.
const OVERSHOOT_HZ: f64 = 250e3;
/// A carrier whose peak is under this many codes after the bell has dropped out.
const LEAST_CODES: f32 = 2.0;

/// The undeviated carrier on the back porches of one field, which tells red lines from blue.
#[derive(Clone, Copy, Debug)]
pub struct Porches {
    /// Whether the odd lines are the red ones.
    pub odd_red: bool,
    /// The carrier's peak, in steps of a sample.
    pub peak: f64,
    /// How surely its frequency alternates: about 0.7 in SECAM, and 0 in anything else.
    pub alternation: f64,
    /// How far it is above the standard's frequencies.
    pub offset_hz: f64,
}

impl Porches {
    /// Each line comes with its number, and its samples from 0H.
    pub fn measure<'a>(lines: impl Iterator<Item = (usize, &'a [i16])>, rate_hz: f64) -> Self {
        let [early, late] = WINDOWS_US.map(|us| (us * 1e-6 * rate_hz) as usize);
        let length = (WINDOW_US * 1e-6 * rate_hz) as usize;
        let step = TAU * MIDDLE_HZ / rate_hz;
        let template = tone(length, step);
        // For even and for odd lines: the late window times the conjugate of the early one.
        let (mut sums, mut total, mut count) = ([[0.0; 2]; 2], 0.0, 0.0);
        for (line, samples) in lines {
            let [[a, b], [c, d]] = [late, early].map(|from| correlate(&template, &samples[from..]));
            let product = [a * c + b * d, b * c - a * d];
            (0..2).for_each(|part| sums[line % 2][part] += product[part]);
            total += product[0].hypot(product[1]);
            count += 1.0;
        }
        let apart = (late - early) as f64;
        let [even, odd] = sums.map(|[re, im]| {
            let (sin, cos) = (step * apart).sin_cos();
            [re * cos + im * sin, im * cos - re * sin]
        });
        let [even_hz, odd_hz] = [even, odd].map(|[re, im]| im.atan2(re) / TAU * rate_hz / apart);
        let coherent = even[0].hypot(even[1]) + odd[0].hypot(odd[1]);
        let half_turn = PI * (odd_hz - even_hz).abs() * apart / rate_hz;
        Self {
            odd_red: odd_hz > even_hz,
            peak: (coherent / f64::max(count, 1.0)).sqrt(),
            alternation: half_turn.sin() * coherent / total.max(1e-9),
            offset_hz: (even_hz + odd_hz) / 2.0,
        }
    }
}

/// Samples of a tone that are summed side by side.
const LANES: usize = 8;

/// The cosine and the negated sine of a tone, under a window and less their means. Correlating
/// with them gives the tone's peak and phase, whatever level it stands on.
pub fn tone(length: usize, radians_per_sample: f64) -> [Vec<f32>; 2] {
    let weight = |n: usize| (PI * (n as f64 + 0.5) / length as f64).sin().powi(2) / length as f64;
    [0.0, PI / 2.0].map(|lead| {
        let wave = |n: usize| (radians_per_sample * n as f64 + lead).cos();
        let offset = 2.0 * (0..length).map(|n| wave(n) * weight(n)).sum::<f64>();
        let taps = (0..length).map(|n| (4.0 * (wave(n) - offset) * weight(n)) as f32);
        taps.chain(std::iter::repeat(0.0)).take(length.next_multiple_of(LANES)).collect()
    })
}

/// The real and imaginary parts of a [`tone`] at the start of some samples.
#[vectorised]
pub fn correlate(tone: &[Vec<f32>; 2], samples: &[i16]) -> [f64; 2] {
    let mut parts = [0.0; 2];
    for (part, tone) in parts.iter_mut().zip(tone) {
        let mut sums = [0.0; LANES];
        for (taps, samples) in
            tone.as_chunks::<LANES>().0.iter().zip(samples.as_chunks::<LANES>().0)
        {
            (0..LANES).for_each(|k| sums[k] += taps[k] * f32::from(samples[k]));
        }
        let [a, b, c, d, e, f, g, h] = sums;
        *part = f64::from((a + e + (c + g)) + (b + f + (d + h)));
    }
    parts
}

pub(super) struct Secam {
    system: System,
    /// The cosine and the negated sine of the bell's centre, along a line.
    oscillator: [Vec<f32>; 2],
    trap: Filter,
    baseband: Filter,
    video: Filter,
}

/// One line, taken apart.
struct Received {
    modulated: Vec<f32>,
    /// U or V, in codes.
    difference: Vec<f32>,
    red: bool,
    /// Whether it has picture from end to end.
    whole: bool,
}

impl Secam {
    pub fn new(system: System) -> Self {
        let rate_hz = system.raster.sample_rate_hz();
        let wave = |lead: f64| {
            let phase = |n: usize| TAU * BELL_HZ / rate_hz * n as f64 + lead;
            (0..system.raster.line_samples).map(|n| phase(n).cos() as f32).collect()
        };
        Self {
            system,
            oscillator: [0.0, PI / 2.0].map(wave),
            trap: Filter::low_pass(1.0e6 / rate_hz, 24).centred_on(MIDDLE_HZ / rate_hz),
            baseband: Filter::low_pass(1.4e6 / rate_hz, 14),
            video: Filter::low_pass(1.3e6 / rate_hz, 10),
        }
    }

    pub fn decode(&self, frame: &SignalFrame, colour: &Colour, output: &Output) -> Picture {
        let (standard, length) = (self.system.standard(), self.system.raster.line_samples);
        let (mut picture, none) = (Picture::black(standard), vec![0.0; length]);
        let carrier = match colour {
            Colour::Separate(chroma) => chroma,
            _ => &frame.codes,
        };
        for field in 0..2 {
            let rows = (field..standard.picture_rows()).step_by(2);
            if *colour == Colour::Killed {
                let grey = [(); 2].map(|()| to_fine(&[]));
                rows.for_each(|row| output.write(frame, row, &grey[0], &grey, &mut picture));
                continue;
            }
            let lines = rows.clone().map(|row| standard.line_of_row(row));
            let lines = lines.map(|line| (line, carrier.row(line - 1)));
            let porches = Porches::measure(lines.clone(), self.system.raster.sample_rate_hz());
            let mut lines = lines.map(|(line, codes)| self.receive(line, codes, colour, porches));
            let (mut above, mut here) = (None::<Received>, lines.next());
            for row in rows {
                let (Some(own), below) = (here, lines.next()) else { break };
                let [a, b] = [&above, &below].map(|line| line.as_ref().filter(|line| line.whole));
                let [a, b] = [a.or(b), b.or(a)].map(|line| line.map_or(&none, |l| &l.difference));
                let other = combine([a, b], |[a, b]| 0.5 * (a + b));
                let mut uv = [&own.difference, &other].map(|line| to_fine(span(line)));
                uv.rotate_left(usize::from(own.red));
                output.write(frame, row, &to_fine(span(&own.modulated)), &uv, &mut picture);
                (above, here) = (Some(own), below);
            }
        }
        picture
    }

    fn receive(&self, line: usize, codes: &[i16], colour: &Colour, porches: Porches) -> Received {
        let (levels, rate_hz) = (self.system.levels, self.system.raster.sample_rate_hz());
        let apart = matches!(colour, Colour::Separate(_));
        let zero = if apart { 0 } else { levels.blanking };
        let signal = combine([codes], |[code]| f32::from(code - zero));
        let red = (line % 2 == 1) == porches.odd_red;
        let (component, share) = if red { (RED, V_PER_CR) } else { (BLUE, U_PER_CB) };
        // As in a receiver, the porch is the reference for grey. A tape's carrier may be off.
        let offset_hz = if porches.alternation > 0.3 { porches.offset_hz } else { 0.0 };
        let radians = |hz: f64| (TAU * (hz + offset_hz - BELL_HZ) / rate_hz) as f32;
        let limits = [LIMITS_HZ[0] - OVERSHOOT_HZ, LIMITS_HZ[1] + OVERSHOOT_HZ].map(radians);
        let mut deviation = discriminate(self, &signal, radians(component.rest_hz), limits);
        let halves = LineShape::of_system(&self.system, line).picture;
        let picture = self.unblanked(halves);
        deviation[..picture.start].fill(0.0);
        deviation[picture.end..].fill(0.0);
        let codes_per_hz =
            share * f64::from(levels.white - levels.blanking) / component.hz_per_unit;
        de_emphasise(&mut deviation, rate_hz, (codes_per_hz * rate_hz / TAU) as f32);
        let mut difference = self.video.apply(&deviation);
        difference[picture.end..].fill(0.0);
        let modulated = if apart { signal } else { self.trap.apply(&signal) };
        Received { modulated, difference, red, whole: halves == [true; 2] }
    }

    /// The samples in which the carrier may be deviated.
    fn unblanked(&self, [first, second]: [bool; 2]) -> Range<usize> {
        let (timing, raster) = (Timing::of_system(&self.system), self.system.raster);
        let sample = |us: f64| (us * 1e-6 * raster.sample_rate_hz()) as usize;
        let half = raster.line_samples / 2;
        let start = sample(timing.picture_start_us - 0.7) + if first { 0 } else { half };
        start..half + if second { half } else { 0 } - sample(timing.front_porch_us)
    }
}

/// Undoes the bell in a line that has been moved down from its centre, where it is a pole and a zero.
#[inline(always)]
fn undo_bell([re, im]: &mut [Vec<f32>; 2], rate_hz: f64) {
    let ([narrow, wide], mut state) = (BELL_Q, [0.0; 2]);
    let (pole, direct) = (one_pole(BELL_HZ / (2.0 * narrow), rate_hz), (wide / narrow) as f32);
    for (re, im) in re.iter_mut().zip(im) {
        for (x, state) in [re, im].into_iter().zip(&mut state) {
            *x = direct * *x + (1.0 - direct) * pole(state, *x);
        }
    }
}

fn de_emphasise(line: &mut [f32], rate_hz: f64, gain: f32) {
    let (pole, direct) = (one_pole(EMPHASIS_HZ, rate_hz), EMPHASIS_RATIO.recip() as f32);
    let mut state = 0.0;
    line.iter_mut().for_each(|x| *x = gain * (direct * *x + (1.0 - direct) * pole(&mut state, *x)));
}

/// One step of the low-pass 1 / (1 + jf/corner), by the bilinear transform.
#[inline(always)]
fn one_pole(corner_hz: f64, rate_hz: f64) -> impl Fn(&mut f32, f32) -> f32 {
    let warped = (PI * corner_hz / rate_hz).tan();
    let share = (warped / (1.0 + warped)) as f32;
    move |state, x| {
        let out = *state + share * (x - *state);
        // The last term keeps silence from decaying into slow, subnormal numbers.
        *state = (1.0 - 2.0 * share) * *state + (2.0 * share * x + 1e-12);
        out
    }
}

/// The carrier's frequency less `rest`, in radians a sample above the bell's centre.
#[vectorised]
fn discriminate(secam: &Secam, signal: &[f32], rest: f32, [least, most]: [f32; 2]) -> Vec<f32> {
    let mut carrier = secam
        .oscillator
        .each_ref()
        .map(|wave| secam.baseband.apply(&combine([signal, wave], |[x, wave]| 2.0 * x * wave)));
    undo_bell(&mut carrier, secam.system.raster.sample_rate_hz());
    let [re, im] = &carrier;
    let mut deviation = combine([&re[2..], &im[2..], re, im], |[a, b, c, d]| {
        let (cos, sin) = (a * c + b * d, b * c - a * d);
        let power = (cos * cos + sin * sin).sqrt();
        // The tangent of half the angle over two samples, and then its arc.
        let t = (sin / (power + cos + 1e-6)).clamp(-0.6, 0.6);
        let radians = t * (1.0 - t * t * (1.0 / 3.0 - 0.18 * t * t));
        if power > LEAST_CODES.powi(2) { radians.max(least).min(most) - rest } else { 0.0 }
    });
    deviation.insert(0, 0.0);
    deviation.push(0.0);
    deviation
}
