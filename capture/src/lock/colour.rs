//! Which colour system a frame is in, and whether it has colour at all. The design is our own.
//!
//! Whatever its frequency, a steady subcarrier advances as far from one burst to the next as it
//! did from the one before. So the second difference of the bursts' phases is zero in NTSC, half a
//! turn in PAL, whose burst swings, and anything at all in noise.

use std::f64::consts::TAU;
use std::ops::Range;

use rustfft::num_complex::Complex64;
use widecast_model::plain::secam::{Porches, correlate, tone};
use widecast_spec::raster::Standard;
use widecast_spec::system::{Colour, Enhancement, System};

use super::{Framed, mean};

/// A weaker burst than this share of the nominal turns the colour off.
pub(super) const KILLER_LEVEL: f64 = 0.12;
/// So does one whose coherence is less than this. That of noise is 0, give or take 0.04.
const KILLER_COHERENCE: f64 = 0.22;
/// The killer compares bursts this many lines apart: further than a tape's comb spreads noise.
const KILLER_LAG: usize = 5;
/// A system is taken up only at this coherence, and given up only for one that is twice as clear.
const SURE_COHERENCE: f64 = 0.35;
/// The lines of each field by which the system is judged.
const JUDGED_LINES: Range<usize> = 32..160;

/// The plain systems that share a line count and differ in their colour.
pub(crate) fn colour_systems(standard: Standard) -> impl Iterator<Item = System> {
    let rows = System::ALL.iter().copied();
    rows.filter(move |row| {
        row.standard() == standard && row.enhancement == Enhancement::None && *row != System::NTSC_J
    })
}

pub(crate) fn same_colour(a: &System, b: &System) -> bool {
    (a.colour, a.subcarrier) == (b.colour, b.subcarrier)
}

/// A system on the raster of another, which a capture keeps to its end.
pub(crate) fn on_raster_of(mut system: System, base: &System) -> System {
    (system.raster, system.sample_offset) = (base.raster, base.sample_offset);
    system.signalling = base.signalling;
    system
}

/// The system that a frame is clearly in, if that is not the `current` one.
pub(crate) fn recognise(framed: &Framed, current: &System) -> Option<System> {
    let view = View::of(framed, current);
    let least = KILLER_LEVEL * view.sync_depth() / 2.0;
    let others = || colour_systems(current.standard()).filter(|row| !same_colour(row, current));
    // SECAM's carrier may pass for a burst, but no burst passes for it.
    if current.standard() == Standard::Lines625 {
        let (peak, alternation) = strength(view.porches(JUDGED_LINES));
        let held = current.colour == Colour::Secam;
        if peak > least && alternation > if held { KILLER_COHERENCE } else { SURE_COHERENCE } {
            return others().find(|row| row.colour == Colour::Secam);
        }
    }
    let judge = |row: &System| match row.colour {
        Colour::Secam => (0.0, 0.0),
        _ => view.bursts(row),
    };
    let (peak, coherence) = judge(current);
    if peak > 4.0 * least && coherence > 2.0 * SURE_COHERENCE {
        return None;
    }
    let sure = others().filter_map(|row| {
        let (peak, coherence) = judge(&row);
        (peak > least && coherence > SURE_COHERENCE).then_some((row, peak * coherence))
    });
    let (best, clarity) = sure.max_by(|a, b| a.1.total_cmp(&b.1))?;
    (clarity > 2.0 * peak * coherence).then_some(best)
}

/// The peak of SECAM's carrier on the back porches, and whether the frame's odd lines are red.
/// `None` if it has no such carrier.
pub(super) fn secam_carrier(system: &System, framed: &Framed) -> Option<(f64, bool)> {
    let view = View::of(framed, system);
    let fields = view.porches(24..310);
    let (peak, alternation) = strength(fields);
    let there = peak > KILLER_LEVEL * view.sync_depth() / 2.0 && alternation > KILLER_COHERENCE;
    there.then_some((peak, fields[0].odd_red))
}

/// The peak and the alternation of the fields that have a signal.
fn strength(fields: [Porches; 2]) -> (f64, f64) {
    let live = || fields.iter().filter(|field| field.peak > 0.0);
    (mean(live().map(|field| field.peak)), mean(live().map(|field| field.alternation)))
}

/// Whether `bursts`, whose phases count from each line's 0H, are more than noise. If only one
/// field's are, the other loses its bursts and any chrominance that was recorded apart.
pub(super) fn survives_killer(
    system: &System,
    framed: &mut Framed,
    bursts: &mut [Option<Complex64>],
    radians_per_sample: f64,
) -> bool {
    let second = system.standard().second_field_line() - 1;
    let fields = [0..second, second..system.standard().lines()];
    let coherences = fields.clone().map(|lines| {
        let (bursts, starts) = (&bursts[lines.clone()], &framed.starts[lines]);
        let with_lines = coherence(system, bursts, KILLER_LAG)?;
        // A tape's lines wander under its subcarrier, which keeps to the clock instead.
        let by_clock = || {
            let undo = |start: f64| Complex64::cis(-radians_per_sample * start);
            let bursts = bursts.iter().zip(starts).map(|(b, &start)| Some((*b)? * undo(start)));
            coherence(system, &bursts.collect::<Vec<_>>(), KILLER_LAG)
        };
        Some(if with_lines > 0.5 { with_lines } else { with_lines.max(by_clock()?) })
    });
    if let [Some(first), Some(second)] = coherences
        && first.max(second) > 0.7
        && first.min(second) < KILLER_COHERENCE
    {
        let lines = fields[usize::from(second < first)].clone();
        if let Some(chroma) = &mut framed.chroma {
            chroma[framed.starts[lines.start] as usize..framed.starts[lines.end] as usize].fill(0);
        }
        bursts[lines].fill(None);
    }
    mean(coherences.into_iter().flatten()) > KILLER_COHERENCE
}

/// 1 if the bursts of successive lines are as the system has them, and 0 for noise. `lag` is odd.
/// `None` if they are too few to say.
fn coherence(system: &System, bursts: &[Option<Complex64>], lag: usize) -> Option<f64> {
    let second_difference = |run: &[Option<Complex64>]| {
        let product = run[0]? * run[2 * lag]? * run[lag]?.conj().powu(2);
        Some(product.re / product.norm_sqr().sqrt().max(f64::MIN_POSITIVE))
    };
    let cosines: Vec<f64> = bursts.windows(2 * lag + 1).filter_map(second_difference).collect();
    let sign = if system.colour == Colour::Pal { -1.0 } else { 1.0 };
    (cosines.len() >= 32).then(|| sign * mean(cosines))
}

/// A frame whose lines need be placed only roughly.
struct View<'a> {
    framed: &'a Framed,
    standard: Standard,
    rate_hz: f64,
}

impl<'a> View<'a> {
    fn of(framed: &'a Framed, system: &System) -> Self {
        let (standard, lines) = (system.standard(), system.standard().lines());
        let period = (framed.starts[lines] - framed.starts[0]) / lines as f64;
        Self { framed, standard, rate_hz: period * system.line_hz() }
    }

    /// Some lines of the first field, and the same of the second.
    fn fields(&self, lines: Range<usize>) -> [Range<usize>; 2] {
        [0, self.standard.lines() / 2 + 1].map(|later| lines.start + later..lines.end + later)
    }

    /// The sample that lies some way into a line, if its sync was seen.
    fn place(&self, line: usize, us: f64) -> Option<usize> {
        let at = self.framed.starts[line - 1] + us * 1e-6 * self.rate_hz;
        self.framed.seen[line - 1].then_some(at.round() as usize)
    }

    fn chrominance(&self) -> &'a [i16] {
        self.framed.chroma.as_ref().unwrap_or(&self.framed.samples)
    }

    fn sync_depth(&self) -> f64 {
        let length = (2e-6 * self.rate_hz) as usize;
        let level = |line, us| {
            let samples = &self.framed.samples[self.place(line, us)?..][..length];
            Some(mean(samples.iter().map(|&x| f64::from(x))))
        };
        let lines = self.fields(JUDGED_LINES).into_iter().flatten().step_by(8);
        mean(lines.filter_map(|line| Some(level(line, 6.5)? - level(line, 1.3)?))).max(1.0)
    }

    fn porches(&self, lines: Range<usize>) -> [Porches; 2] {
        let from_zero_h = |line| Some((line, &self.chrominance()[self.place(line, 0.0)?..]));
        self.fields(lines)
            .map(|lines| Porches::measure(lines.filter_map(from_zero_h), self.rate_hz))
    }

    /// The peak and the coherence of the bursts, if they are on a system's subcarrier.
    fn bursts(&self, system: &System) -> (f64, f64) {
        let step = TAU * system.subcarrier_hz() / self.rate_hz;
        let template = tone((system.burst.length_us * 1e-6 * self.rate_hz) as usize, step);
        let burst = |line| {
            let from = self.place(line, system.burst.start_us)?;
            let [re, im] = correlate(&template, &self.chrominance()[from..]);
            Some(Complex64::new(re, im) * Complex64::cis(-step * from as f64))
        };
        let lines = self.fields(JUDGED_LINES).into_iter();
        let bursts: Vec<_> = lines.flat_map(|lines| lines.map(burst).chain([None])).collect();
        let power = mean(bursts.iter().flatten().map(Complex64::norm_sqr));
        (power.sqrt(), coherence(system, &bursts, 1).unwrap_or(0.0))
    }
}
