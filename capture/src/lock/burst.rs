//! Locking to the colour burst.
//!
//! Where the subcarrier is tied to the lines, as in a broadcast or on a disc, the burst is the
//! finer clock: each line is moved, by under 100 ns, until its burst has the nominal phase. Where
//! it is not, as on colour-under tape, the lines stay put and the chrominance is to be rotated.
//! PAL-60 and NTSC-4.43 are never tied, and their decoder follows the phase instead.

use std::f64::consts::{PI, TAU};

use rustfft::num_complex::Complex64;
use widecast_spec::blanking::LineShape;
use widecast_spec::system::{Colour, System};

use super::colour::{KILLER_LEVEL, secam_carrier, survives_killer};
use super::drift::Turns;
use super::smooth::{Noise, drop_outliers, smooth};
use super::{Framed, line_phase, mean};

/// The colour sequence is taken to run on while the phase is within this of its nominal.
const HOLD_RADIANS: f64 = 2.0;
/// A subcarrier that wanders further than this within a frame is not tied to the lines.
const TIED_RADIANS: f64 = 2.5;

/// A frame's colour burst.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Burst {
    pub peak_to_peak_mv: f64,
    /// Its share of the nominal amplitude.
    pub level: f64,
    /// Subcarrier-to-sync phase, if the subcarrier is tied to the lines.
    pub sc_h_degrees: Option<f64>,
    /// The angle either side of -U: 45 for PAL, and 0 for NTSC.
    pub swing_degrees: f64,
}

pub(super) struct Locked {
    pub burst: Burst,
    pub colour_frame: usize,
    pub rotation: Option<Vec<f64>>,
}

/// Microseconds from 0H to the middle of the burst.
pub(crate) fn centre_us(system: &System) -> f64 {
    system.burst.start_us + system.burst.length_us / 2.0
}

/// The angle from -U to the burst of a line.
fn swing(system: &System, colour_frame: usize, line: usize) -> f64 {
    match system.colour {
        Colour::Pal if system.v_inverted(colour_frame, line) => PI / 4.0,
        Colour::Pal => -PI / 4.0,
        _ => 0.0,
    }
}

/// The angle from U to the burst of a line.
pub(crate) fn burst_phase(system: &System, colour_frame: usize, line: usize) -> f64 {
    PI + swing(system, colour_frame, line)
}

fn wrap(radians: f64) -> f64 {
    radians - TAU * (radians / TAU).round_ties_even()
}

/// Finds the colour frame and moves the lines on to the burst. `None` if there is no burst.
pub(super) fn lock(
    system: &System,
    framed: &mut Framed,
    gain: f64,
    noise: Noise,
    expected: Option<usize>,
) -> Option<Locked> {
    let (lines, levels) = (system.standard().lines(), system.levels);
    if system.colour == Colour::Secam {
        let (peak, odd_red) = secam_carrier(system, framed)?;
        let peak_to_peak_mv = 2.0 * peak * gain / levels.codes_per_mv();
        // Its level says nothing of the saturation.
        let burst = Burst { peak_to_peak_mv, level: 1.0, sc_h_degrees: None, swing_degrees: 0.0 };
        return Some(Locked { burst, colour_frame: usize::from(!odd_red), rotation: None });
    }
    let rate_hz = (framed.starts[lines] - framed.starts[0]) / lines as f64 * system.line_hz();
    let step = TAU * system.subcarrier_hz() / rate_hz;
    let mut bursts = measure(system, framed, rate_hz / 1e6, step);
    if !survives_killer(system, framed, &mut bursts, step) {
        return None;
    }

    let drift = turns(system, &bursts).drift(&framed.starts, step);
    let undrifted =
        |(burst, drift): (&Option<Complex64>, &f64)| Some((*burst)? * Complex64::cis(-drift));
    let bursts = match &drift {
        Some(drift) => bursts.iter().zip(drift).map(undrifted).collect(),
        None => bursts,
    };

    // The product of neighbouring bursts gives their amplitude free of noise, and the PAL switch.
    let pairs = turns(system, &bursts).of_lines;
    let count = pairs.iter().filter(|pair| pair.norm_sqr() > 0.0).count();
    let turn = pairs.iter().sum::<Complex64>() / count.max(1) as f64;
    let parity = usize::from(system.colour == Colour::Pal && turn.re < 0.0);
    let peak = turn.norm().sqrt();
    let nominal = nominal_peak(system, peak * gain) / gain;
    let error = f64::max(1.3 * noise.microsecond, 1.3 * noise.sample / (rate_hz / 1e6).sqrt());
    if peak < KILLER_LEVEL * nominal || peak < 0.7 * error {
        return None;
    }

    let sigma = error / peak + 0.01;
    let phase = |line: usize| {
        let burst = bursts[line - 1].filter(|burst| burst.norm_sqr() > 0.1 * peak * peak)?;
        Some(burst.arg() - line_phase(system, parity, line) - burst_phase(system, parity, line))
    };
    let mut phases: Vec<_> = (1..=lines + 1).map(phase).collect();
    unwrap(&mut phases, if sigma < 0.15 { 1.0 } else { 0.3 });
    let swing_error = remove_alternation(&mut phases) * -swing(system, parity, 1).signum();
    drop_outliers(&mut phases, 5.0 * sigma + 0.5);
    let mut curve = smooth(&phases, sigma);
    curve.iter_mut().zip(drift.iter().flatten()).for_each(|(phase, drift)| *phase += drift);

    let mut burst = Burst {
        peak_to_peak_mv: 2.0 * peak * gain / levels.codes_per_mv(),
        level: peak / nominal,
        sc_h_degrees: None,
        swing_degrees: (swing(system, 0, 1).abs() - swing_error).to_degrees(),
    };
    if !system.subcarrier_is_tied() {
        return Some(Locked { burst, colour_frame: parity, rotation: Some(curve) });
    }

    // Half of the colour sequence later, the subcarrier is inverted.
    let (half, average) = (system.colour_frames / 2, mean(curve.iter().copied()));
    let error_in = |frame: usize| wrap(average + if frame < half { 0.0 } else { PI });
    let (least, most) = curve.iter().fold((f64::MAX, f64::MIN), |(a, b), &x| (a.min(x), b.max(x)));
    let tied = framed.chroma.is_none() && most - least < TIED_RADIANS;
    let colour_frame = expected
        .filter(|&frame| frame % half == parity && (!tied || error_in(frame).abs() < HOLD_RADIANS))
        .unwrap_or(if error_in(parity).abs() <= PI / 2.0 { parity } else { parity + half });
    curve.iter_mut().for_each(|phase| *phase += error_in(colour_frame) - average);
    if tied {
        framed.starts.iter_mut().zip(&curve).for_each(|(start, phase)| *start -= phase / step);
    }
    burst.sc_h_degrees = tied.then(|| error_in(colour_frame).to_degrees());
    Some(Locked { burst, colour_frame, rotation: (!tied).then_some(curve) })
}

/// The peak in codes that a burst should have. At 525 lines, PAL's may be as the table has it, as
/// large as sync is deep, or anything between.
fn nominal_peak(system: &System, peak: f64) -> f64 {
    let (levels, burst) = (system.levels, system.burst);
    let sync = f64::from(levels.blanking - levels.sync) / 2.0;
    peak.min((burst.peak_to_peak_mv * levels.codes_per_mv()).round() / 2.0).max(sync)
}

/// Whether a frame's fields were not sent one after the other, going by the PAL switch.
pub(super) fn is_spliced(system: &System, framed: &Framed) -> bool {
    let lines = system.standard().lines();
    let rate_hz = (framed.starts[lines] - framed.starts[0]) / lines as f64 * system.line_hz();
    let step = TAU * system.subcarrier_hz() / rate_hz;
    system.colour == Colour::Pal
        && turns(system, &measure(system, framed, rate_hz / 1e6, step))
            .switch_breaks(&framed.starts, step)
}

fn turns<'a>(system: &'a System, bursts: &[Option<Complex64>]) -> Turns<'a> {
    let advance = line_phase(system, 0, system.sequence_line + 1);
    let undo = [2, 1]
        .map(|line| Complex64::cis(swing(system, 0, line) - swing(system, 0, line + 1) - advance));
    let turn =
        |line: usize| Some(bursts[line]? * bursts[line.checked_sub(1)?]?.conj() * undo[line % 2]);
    Turns {
        system,
        of_lines: (0..bursts.len()).map(|line| turn(line).unwrap_or_default()).collect(),
    }
}

/// The peak and the phase, as a sine from 0H, of each burst that every frame has.
fn measure(system: &System, framed: &Framed, us: f64, step: f64) -> Vec<Option<Complex64>> {
    let samples = framed.chroma.as_ref().unwrap_or(&framed.samples);
    let length = ((system.burst.length_us - 0.1) * us) as usize;
    let weight = |n: usize| (PI * (n as f64 + 0.5) / length as f64).sin().powi(2);
    let wave = |n: usize| Complex64::i() * Complex64::cis(-step * n as f64);
    let offset = (0..length).map(|n| wave(n) * weight(n)).sum::<Complex64>() * 2.0 / length as f64;
    // Less its mean, so that the level of blanking does not count.
    let template: Vec<_> =
        (0..length).map(|n| (wave(n) - offset) * weight(n) * 4.0 / length as f64).collect();
    let cycles_per_line = system.subcarrier_hz() / system.line_hz();
    let burst = |line: usize| {
        let sent = line <= system.standard().lines()
            && LineShape::of_system(system, line).burst == [true; 2];
        (sent && framed.seen[line - 1]).then(|| {
            let start = framed.starts[line - 1];
            let first = (start + centre_us(system) * us - length as f64 / 2.0 + 1.0) as usize;
            let products = template.iter().zip(&samples[first..]).map(|(t, &x)| t * f64::from(x));
            // The subcarrier speeds up and slows down with the lines.
            let own_step = cycles_per_line * TAU / (framed.starts[line] - start);
            let half = (length - 1) as f64 / 2.0;
            let undo = step * half - own_step * (first as f64 + half - start);
            products.sum::<Complex64>() * Complex64::cis(undo)
        })
    };
    (1..=system.standard().lines() + 1).map(burst).collect()
}

/// Adds whole turns, to keep each phase near a reference that follows them at `rate`.
fn unwrap(phases: &mut [Option<f64>], rate: f64) {
    let mut reference = phases.iter().flatten().next().map_or(0.0, |&phase| wrap(phase));
    for phase in phases.iter_mut().flatten() {
        *phase = reference + wrap(*phase - reference);
        reference += rate * (*phase - reference);
    }
}

/// Takes out, and returns, how far odd lines lead the mean and even lines lag it.
fn remove_alternation(phases: &mut [Option<f64>]) -> f64 {
    let sign = |index: usize| if index.is_multiple_of(2) { 1.0 } else { -1.0 };
    let steps = phases.windows(2).enumerate();
    let lead = mean(steps.filter_map(|(n, pair)| Some(sign(n) * (pair[0]? - pair[1]?) / 2.0)));
    for (n, phase) in phases.iter_mut().enumerate() {
        *phase = phase.map(|phase| phase - sign(n) * lead);
    }
    lead
}
