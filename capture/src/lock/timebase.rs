//! The exact start and the blanking level of every line of a frame.

use widecast_spec::blanking::{Pulse, Timing};
use widecast_spec::system::System;

use super::burst::{self, Burst};
use super::gain::{Gain, Reference};
use super::levels::{Lines, Measured, average, measure};
use super::smooth::{drop_outliers, smooth};
use super::{Framed, mean, median};
use crate::carried::Carried;
use crate::source::Scale;

/// An edge of sync is timed over this much either side, or less if the tip is busy.
const EDGE_US: f64 = 0.5;
const BUSY_EDGE_US: f64 = 0.3;
/// Lines that start this near to whole samples are taken as they are: 2.4 degrees of subcarrier.
const SNAP_SAMPLES: f64 = 0.02;

/// What locking to a frame found out about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Lock {
    /// Samples of the file in a line.
    pub period: f64,
    /// The depth of sync, if the format or a sidecar gives a likely scale in volts.
    pub sync_mv: Option<f64>,
    /// Whether the scale was set by the depth of sync, rather than by the format or a sidecar.
    pub levels_from_sync: bool,
    /// The rms noise on the sync tips.
    pub noise_mv: f64,
    /// The rms distance of the lines from an even spacing.
    pub wander_ns: f64,
    pub burst: Option<Burst>,
    /// Whether the samples lie on the native raster already.
    pub native: bool,
}

/// What the sync pulses of a frame are like.
#[derive(Clone, Copy)]
pub(crate) struct SyncShape {
    /// Their share of the depth that the rest of the signal calls for.
    pub depth: f64,
    /// Whether the tips carry a tone or pulses.
    pub busy: bool,
    /// Whether what crushed them reaches the lower half of the burst.
    pub burst_crushed: bool,
}

impl SyncShape {
    /// Whether they are clipped or crushed.
    pub fn is_shallow(self) -> bool {
        self.depth < 0.96
    }

    pub fn is_nominal(self) -> bool {
        !self.busy && (self.depth - 1.0).abs() < 0.02
    }
}

/// A frame that is ready to be resampled.
pub(crate) struct Located {
    pub framed: Framed,
    /// The level of blanking on each line.
    pub blanking: Vec<f64>,
    /// Codes for each step of a sample.
    pub gain: f64,
    pub colour_frame: usize,
    /// The error in subcarrier phase at each burst, in radians, if timing could not take it up.
    pub rotation: Option<Vec<f64>>,
    pub sync: SyncShape,
    /// Whether the PAL switch breaks between its fields, so that they are not of one frame.
    pub spliced: bool,
    pub lock: Lock,
}

pub(crate) struct TimeBase {
    system: System,
    gain: Gain,
    /// Whether the source has corrected its time base and stated its levels.
    corrected: bool,
    colour_frame: Option<usize>,
}

impl TimeBase {
    /// `scale` is what the format usually has, or what a sidecar states if the source is `corrected`.
    pub fn new(system: System, scale: Option<Scale>, corrected: bool) -> Self {
        Self { system, gain: Gain::new(scale, corrected), corrected, colour_frame: None }
    }

    /// Locks to another colour system from now on.
    pub fn set_system(&mut self, system: System) {
        (self.system, self.colour_frame) = (system, None);
    }

    pub fn carry(&mut self, system: System, carried: &mut Carried<'_>) {
        self.system = system;
        carried.maybe(&mut self.colour_frame, Carried::whole);
        self.gain.carry(carried);
    }

    /// Counts a frame, and returns its place in the colour sequence if that runs on.
    pub fn advance(&mut self) -> usize {
        let next = self.colour_frame.map_or(0, |last| (last + 1) % self.system.colour_frames);
        *self.colour_frame.insert(next)
    }

    /// As `locate`, for a field that need not be in the colour sequence.
    pub fn locate_alone(&mut self, framed: Framed) -> Located {
        let sequence = self.colour_frame.take();
        let located = self.locate(framed);
        self.colour_frame = sequence;
        located
    }

    pub fn locate(&mut self, mut framed: Framed) -> Located {
        let (system, lines) = (self.system, self.system.standard().lines());
        let period = (framed.starts[lines] - framed.starts[0]) / lines as f64;
        let us = period * system.line_hz() / 1e6;
        let (measured, sigma) = self.time_lines(&mut framed, us);
        let scale = self.gain.choose(Lines { system: &system, framed: &framed, us }, &measured);
        let (levels, Measured { depth, noise, busy, sound, .. }) = (system.levels, &measured);
        let (depth, noise, nominal) = (*depth, *noise, f64::from(levels.blanking - levels.sync));
        let mut sync = SyncShape {
            burst_crushed: false,
            depth: if *sound { depth * scale.gain / nominal } else { 1.0 },
            busy: *busy,
        };
        if sync.is_shallow() {
            let early = clipping_us(Lines { system: &system, framed: &framed, us }, &measured);
            framed.starts.iter_mut().for_each(|start| *start += early * us);
        }

        let expected = self.colour_frame.is_some().then(|| self.advance());
        let locked = burst::lock(&system, &mut framed, scale.gain, noise, expected);
        let colour_frame = locked.as_ref().map(|l| l.colour_frame).or(expected).unwrap_or(0);
        self.colour_frame = Some(colour_frame);

        let native = snap(&system, &mut framed.starts, SNAP_SAMPLES.max(0.15 * sigma));
        let starts = &framed.starts;
        let period = (starts[lines] - starts[0]) / lines as f64;
        let off = |line: usize| starts[line] - starts[0] - line as f64 * period;
        let centre = mean((0..lines).map(off));
        let mv = scale.gain / levels.codes_per_mv();
        let doubtful =
            locked.as_ref().is_none_or(|it| it.rotation.is_some() || it.burst.level < 0.6);
        let spliced = doubtful && burst::is_spliced(&system, &framed);
        let (mut burst, rotation) = locked.map_or((None, None), |l| (Some(l.burst), l.rotation));
        if let (Some(burst), Some(upper)) = (&mut burst, scale.upper_burst)
            && sync.is_shallow()
            && upper > 1.05 * burst.level
        {
            // The picture's chrominance lies higher, and is spared.
            (burst.level, sync.burst_crushed) = (upper, true);
        }
        let levels_from_sync = scale.reference == Reference::Sync;
        let volts = self.gain.stated.filter(|_| !(self.corrected && levels_from_sync));
        let sync_mv = volts.map(|scale| depth * scale.gain / levels.codes_per_mv());
        let lock = Lock {
            period,
            sync_mv: sync_mv.filter(|mv| (30.0..1000.0).contains(mv)),
            levels_from_sync,
            noise_mv: noise.sample * mv,
            wander_ns: mean((0..lines).map(|l| (off(l) - centre).powi(2))).sqrt() / us * 1e3,
            burst,
            native,
        };
        let blanking = scale.blanking.map_or(measured.porches, |level| vec![level; lines + 1]);
        Located { framed, blanking, gain: scale.gain, colour_frame, rotation, sync, spliced, lock }
    }

    /// Moves the lines on to their sync edges. Gives the levels, and the likely error of an edge.
    fn time_lines(&self, framed: &mut Framed, us: f64) -> (Measured, f64) {
        let rough = framed.starts.clone();
        let mut time = || {
            let measured = measure(Lines { system: &self.system, framed, us });
            let sigma = measured.noise.microsecond * (2.0 * EDGE_US).sqrt() * us / measured.depth
                + 0.0015 * us;
            // A second look at the edges helps where the first was from the wrong place.
            let unsure = self.corrected || measured.busy;
            for _ in 0..if unsure { 3 } else { 1 + usize::from(sigma > 0.02 * us) } {
                self.time_edges(framed, &measured, us, sigma);
                // Whatever the signal, a line stays within the samples held.
                for (start, rough) in framed.starts.iter_mut().zip(&rough) {
                    *start = start.clamp(rough - 8.0 * us, rough + 8.0 * us);
                }
            }
            let moved = median(framed.starts.iter().zip(&rough).map(|(a, b)| (a - b).abs()));
            (moved > if measured.busy { 0.05 } else { 0.15 } * us, (measured, sigma))
        };
        match time() {
            // The levels were read in the wrong places too.
            (true, _) => time().1,
            (false, found) => found,
        }
    }

    /// Times each edge by the area under it, which is linear in the noise.
    fn time_edges(&self, framed: &mut Framed, measured: &Measured, us: f64, sigma: f64) {
        let (porches, depth) = (&measured.porches, measured.depth);
        let (first, lines) = (framed.starts[0], self.system.standard().lines());
        let period = (framed.starts[lines] - first) / lines as f64;
        let even = |line: usize| first + line as f64 * period;
        let width = (2.0 * if measured.busy { BUSY_EDGE_US } else { EDGE_US } * us).round();
        let window = |line: usize| (framed.starts[line] - (width - 1.0) / 2.0).round();
        let level = |line: usize, [from, to]: [f64; 2]| {
            let [from, to] = [from, to].map(|offset| (window(line) + offset) as usize);
            average(&framed.samples[from..to]) - porches[line]
        };
        // Echoes and tilt move the levels next to the edge away from the porch and the tip.
        let beside = (0.3 * us).round();
        let [before, after] = [[-beside, 0.0], [width, width + beside]].map(|span| {
            median((1..lines).step_by(3).filter(|&l| framed.seen[l]).map(|l| level(l, span)))
        });
        let flat = before - after > 0.7 * depth && !measured.busy;
        let (after, fall) = if flat { (after, before - after) } else { (-depth, depth) };
        let edge = |line: usize| {
            let high = ((level(line, [0.0, width]) - after) / fall).clamp(-0.5, 1.5);
            window(line) - 0.5 + width * high - even(line)
        };
        // The first and last edges lie partly in other frames, which may be damaged or missing.
        let timed =
            |line: usize| (framed.seen[line] && !line.is_multiple_of(lines)).then(|| edge(line));
        let mut offsets: Vec<_> = (0..=lines).map(timed).collect();
        let offsets = if self.corrected {
            vec![median(offsets.into_iter().flatten()); lines + 1]
        } else {
            drop_outliers(&mut offsets, 5.0 * sigma + 0.1 * us);
            smooth(&offsets, sigma)
        };
        for (line, start) in framed.starts.iter_mut().enumerate() {
            *start = even(line) + offsets[line];
        }
    }
}

/// How early clipping makes the middle of the leading edge. It makes the trailing edge as late.
fn clipping_us(lines: Lines, measured: &Measured) -> f64 {
    let nominal_us = Timing::of_system(lines.system).sync_us;
    let count = (2.0 * BUSY_EDGE_US * lines.us).round();
    let width_us = |line: usize| {
        let start = lines.framed.starts[line];
        let first = (start + (nominal_us + 0.1) * lines.us - (count - 1.0) / 2.0).round();
        let level = average(&lines.framed.samples[first as usize..][..count as usize]);
        (first - 0.5 + count * (measured.porches[line] - level) / measured.depth - start) / lines.us
    };
    ((median(lines.opening_with(Pulse::Line).map(width_us)) - nominal_us) / 2.0).clamp(0.0, 0.12)
}

/// Moves the lines on to whole samples of the native raster, if they are all but there.
fn snap(system: &System, starts: &mut [f64], tolerance: f64) -> bool {
    let (length, offset) = (system.raster.line_samples, system.sample_offset);
    let first = (starts[0] + offset).round() - offset;
    let place = |line: usize| first + (line * length) as f64;
    let native = starts.iter().enumerate().all(|(line, at)| (at - place(line)).abs() <= tolerance);
    if native {
        starts.iter_mut().enumerate().for_each(|(line, at)| *at = place(line));
    }
    native
}
