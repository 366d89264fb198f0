//! Telling chrominance from luminance.

use widecast_spec::picture::SignalFrame;
use widecast_spec::system::{self, System};

use super::carrier::Carrier;
use super::filter::{Filter, nearest};
use super::groups::{
    Dealt, FINE_BITS, GROUPS, Groups, SHARE_BITS, SPAN, SUM_UNIT, each, envelope, span,
};
use super::refine::{Chroma, Refiner};
use super::strip::GROUP;
use super::{Colour, Prepared};
use crate::codec::Window;
use crate::dsp::{Fir, Line, map, prefetch, product};

// These and the filters' bandwidths were tuned for PSNR on still, panning and synthetic pictures.
/// A comb's likely error in codes: a floor, and shares of the difference in the low band, of the
/// chrominance band that is left uncancelled and unforgiven, and of all that is left.
const ERROR_FLOOR: f32 = 0.05;
const ERROR_SHARES: [f32; 3] = [0.9, 0.06, 0.003];
/// The same for PAL's pair of fields. It is forgiven so many times what the best neighbour leaves.
const PAIR_FLOOR: f32 = 0.1;
const PAIR_SHARES: [f32; 3] = [0.9, 0.1, 0.02];
const PAIR_FORGIVES: u16 = 4;
/// Shares of the noise's rms: what it explains of the difference in the low band, and adds to the floor.
const NOISE_SHARES: [f32; 2] = [0.5, 0.3];
/// The likely error, in codes, of chrominance that no neighbour helps to find.
const UNCOMBED_ERROR: f32 = 30.0;

/// A span below the chrominance band, and within it.
pub(super) struct Bands {
    pub low: Dealt,
    band: Dealt,
}

pub(super) struct Comb {
    system: System,
    carrier: Carrier,
    /// Lines to an inverted subcarrier in the same field, the next field and a later frame. A
    /// table's is known; a swept carrier takes the better of each two.
    distances: [[isize; 2]; 3],
    low: Fir,
    band: Fir,
    refiner: Refiner,
}

/// The first of two numbers of lines after which the subcarrier is inverted and V is not.
fn inverted_after(system: &System, choices: [isize; 2]) -> isize {
    let cycles = f64::from(system.subcarrier.cycles) / f64::from(system.subcarrier.lines);
    let inverted = |&lines: &isize| {
        ((cycles * lines as f64).fract() - 0.5).abs() < 0.01
            && system.v_inverted(0, 1) == system.v_inverted(0, 1 + lines as usize)
    };
    choices.into_iter().find(inverted).expect("the subcarrier is tied to the lines")
}

impl Comb {
    pub fn new(system: System) -> Self {
        let lines = system.standard().lines() as isize;
        let carrier = Carrier::of(&system);
        let distances =
            [[1, 2], [lines / 2, lines / 2 + 1], [lines, 2 * lines]].map(|choices| match carrier {
                Carrier::Swept => choices,
                _ => [inverted_after(&system, choices); 2],
            });
        let rate_mhz = system.raster.sample_rate_hz() / 1e6;
        let subcarrier_mhz = system.subcarrier_hz() / 1e6;
        let low_pass = |mhz: f64, reach| Filter::low_pass(mhz / rate_mhz, reach);
        Self {
            system,
            carrier,
            distances,
            low: low_pass(subcarrier_mhz - 1.6, 8).fixed(FINE_BITS),
            band: low_pass(2.2, 8).centred_on(subcarrier_mhz / rate_mhz).fixed(FINE_BITS),
            refiner: Refiner::new(&system),
        }
    }

    pub fn has_table(&self) -> bool {
        !matches!(self.carrier, Carrier::Swept)
    }

    /// A span in whole codes above blanking.
    pub fn levels(&self, frame: &SignalFrame, line: usize) -> Line {
        let blanking = self.system.levels.blanking;
        map(span(frame.line(line)), move |code| code.saturating_sub(blanking))
    }

    /// The carriers of U and V along a span.
    pub fn axes(&self, prepared: &Prepared, line: usize) -> [Line; 2] {
        self.carrier.axes(&self.system, &prepared.sweeps, prepared.frame.colour_frame, line)
    }

    /// Those of each row of the picture.
    pub fn split(&self, frame: &SignalFrame) -> Vec<Bands> {
        let standard = self.system.standard();
        let mut bands = Vec::with_capacity(standard.picture_rows());
        for row in 0..standard.picture_rows() {
            let levels = self.levels(frame, standard.line_of_row(row));
            push_dealt(&mut bands, &self.low.apply(&levels), &self.band.apply(&levels));
        }
        bands
    }

    /// The chrominance of each line of a field, from the top.
    pub fn field<'a>(
        &'a self,
        window: &'a Window<'a, Prepared>,
        field: usize,
    ) -> impl Iterator<Item = Chroma> {
        let standard = self.system.standard();
        let mut lines = (field..standard.picture_rows()).step_by(2).map(move |row| {
            let line = standard.line_of_row(row);
            let ((modulated, doubt), axes) =
                (self.separate(window, line), self.axes(window.current(), line));
            self.prefetch(window, line + 1);
            (self.refiner.demodulate(modulated, doubt, &axes), axes)
        });
        let (mut above, mut here) = (None, lines.next());
        std::iter::from_fn(move || {
            let (own, axes) = std::mem::replace(&mut here, lines.next())?;
            let (up, down) = (above.as_ref(), here.as_ref().map(|(chroma, _)| chroma));
            let around = [up.or(down), down.or(up)].map(|other| other.unwrap_or(&own));
            let refined = self.refiner.refine(&own, &axes, around);
            above = Some(own);
            Some(refined)
        })
    }

    /// Starts to fetch a line's neighbours in other fields.
    fn prefetch(&self, window: &Window<'_, Prepared>, line: usize) {
        let distances = self.distances[1..].iter().flat_map(|[distance, _]| [-distance, *distance]);
        for Bands { low, band } in
            distances.filter_map(|distance| self.bands(window, line, distance))
        {
            [low, band].into_iter().for_each(|dealt| prefetch(dealt.0.as_flattened()));
        }
    }

    /// A first estimate of a line's chrominance, and its doubt.
    fn separate(&self, window: &Window<'_, Prepared>, line: usize) -> (Line, Groups) {
        let rms = window.current().noise.power().sqrt();
        match (&window.current().colour, self.bands(window, line, 0)) {
            (Colour::Separate(chroma), _) => {
                let fine = |code: i16| code.saturating_mul(1 << FINE_BITS);
                (map(span(chroma.row(line - 1)), fine), [0.0; GROUPS])
            }
            (_, Some(own)) if self.has_table() => {
                let pair = |[d, _]: [isize; 2]| [-d, d].map(|d| self.bands(window, line, d));
                // PAL's other two lines in the fields either side have each other's carrier inverted.
                let others = self.system.standard().lines() as isize - self.distances[1][0];
                let between = match pair([others; 2]) {
                    [Some(a), Some(b)] if self.system.colour == system::Colour::Pal => Some([a, b]),
                    _ => None,
                };
                comb(own, self.distances.map(pair), between, rms)
            }
            (_, Some(own)) => {
                let pair = |[a, b]: [isize; 2]| {
                    [[-a, -b], [a, b]].map(|choices| self.opposite(window, line, own, choices))
                };
                let pairs = self.distances.map(pair);
                comb(
                    own,
                    pairs.each_ref().map(|pair| pair.each_ref().map(Option::as_ref)),
                    None,
                    rms,
                )
            }
            (_, None) => (Line::filled(SPAN, 0), [0.0; GROUPS]),
        }
    }

    /// The line `distance` later, if it holds picture and the colour sequence runs on to it.
    fn bands<'a>(
        &self,
        window: &Window<'a, Prepared>,
        line: usize,
        distance: isize,
    ) -> Option<&'a Bands> {
        let (frames, other, index) = self.neighbour(window, line, distance)?;
        let expected = window.current().frame.colour_frame as isize + frames;
        let sequence = self.system.colour_frames as isize;
        if expected.rem_euclid(sequence) != other.frame.colour_frame as isize {
            return None;
        }
        other.bands.get(self.system.standard().row_of_line(index + 1)?)
    }

    /// Where the line `distance` later is: how many frames on, that frame, and its place there.
    fn neighbour<'a>(
        &self,
        window: &Window<'a, Prepared>,
        line: usize,
        distance: isize,
    ) -> Option<(isize, &'a Prepared, usize)> {
        let (lines, index) =
            (self.system.standard().lines() as isize, line as isize - 1 + distance);
        let frames = index.div_euclid(lines);
        Some((frames, window.at(frames)?, index.rem_euclid(lines) as usize))
    }

    /// The neighbour whose swept carrier is more nearly inverted, as it would be if it were exactly.
    fn opposite(
        &self,
        window: &Window<'_, Prepared>,
        line: usize,
        own: &Bands,
        distances: [isize; 2],
    ) -> Option<Bands> {
        let sweep = window.current().sweeps[line - 1];
        let candidate = |distance| {
            let (_, other, index) = self.neighbour(window, line, distance)?;
            let bands = other.bands.get(self.system.standard().row_of_line(index + 1)?)?;
            Some((bands, sweep.skew(other.sweeps[index], self.system.raster.line_samples)?))
        };
        let candidates = distances.into_iter().filter_map(candidate);
        let (other, skew) = candidates.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let band = turn(&own.band, &other.band, (skew / (2.0 * sweep.step.sin())) as f32);
        Some(Bands { low: other.low.clone(), band })
    }
}

#[vectorised]
fn push_dealt(bands: &mut Vec<Bands>, low: &[i16], band: &[i16]) {
    bands.push(Bands { low: Dealt::of(low), band: Dealt::of(band) });
}

/// Adds the quadrature of the difference between two lines to the second. That turns its
/// chrominance, and leaves the luminance that they share.
#[vectorised]
fn turn(own: &Dealt, other: &Dealt, weight: f32) -> Dealt {
    let (own, other, mut turned) = (own.line(), other.line(), [0; SPAN]);
    let (own, other) = (&own[..SPAN], &other[..SPAN]);
    for n in 1..SPAN - 1 {
        let apart = |n: usize| f32::from(own[n]) - f32::from(other[n]);
        let level = f32::from(other[n]) + weight * (apart(n - 1) - apart(n + 1));
        turned[n] = nearest(level.clamp(-32_000.0, 32_000.0));
    }
    Dealt::of(&turned)
}

/// A line's mirror image about the mean of two others. If that mean is its luminance, this is a
/// neighbour with inverted chrominance.
#[inline(always)]
fn mirrored(own: &Dealt, a: &Dealt, b: &Dealt) -> Dealt {
    let mut mirrored = Dealt::ZERO;
    for k in 0..GROUP {
        for n in 0..GROUPS {
            mirrored.0[k][n] = a.0[k][n].saturating_add(b.0[k][n].saturating_sub(own.0[k][n]));
        }
    }
    mirrored
}

/// The local size of the difference between two bands.
#[inline(always)]
fn apart(a: &Dealt, b: &Dealt) -> Groups<u16> {
    envelope(|k, n| a.0[k][n].saturating_sub(b.0[k][n]).unsigned_abs())
}

/// That of their sum.
#[inline(always)]
fn left(a: &Dealt, b: &Dealt) -> Groups<u16> {
    envelope(|k, n| a.0[k][n].saturating_add(b.0[k][n]).unsigned_abs())
}

/// The inverse square of an error.
#[inline(always)]
fn weight(floor: f32, [a, b, c]: [f32; 3], [low, unforgiven, left]: [u16; 3]) -> f32 {
    let part = |share: f32, size: u16| share * SUM_UNIT * f32::from(size);
    1.0 / (floor + part(a, low) + part(b, unforgiven) + part(c, left)).powi(2)
}

/// The weighted mean of the combs with each neighbour, and its doubt.
///
/// A neighbour is unlike the line if their low bands differ, or if their chrominance does not
/// cancel. Fine luminance does not cancel either, so that is forgiven as far as the neighbours
/// on both sides agree.
#[vectorised]
fn comb(
    own: &Bands,
    pairs: [[Option<&Bands>; 2]; 3],
    between: Option<[&Bands; 2]>,
    noise_rms: f32,
) -> (Line, Groups) {
    let [explained, floor] = NOISE_SHARES.map(|share| share * noise_rms);
    let explained = (explained / SUM_UNIT) as u16;
    let (mut neighbours, mut least_left) = (Vec::with_capacity(7), [u16::MAX; GROUPS]);
    for pair in pairs {
        let disagreement = match pair {
            [Some(a), Some(b)] => apart(&a.band, &b.band),
            _ => [u16::MAX; GROUPS],
        };
        for other in pair.into_iter().flatten() {
            let (low, left) = (apart(&own.low, &other.low), left(&own.band, &other.band));
            let weights: Groups = each(|n| {
                weight(
                    ERROR_FLOOR + floor,
                    ERROR_SHARES,
                    [low[n].saturating_sub(explained), left[n].min(disagreement[n]), left[n]],
                )
            });
            neighbours.push((weights, &other.band));
            least_left = each(|n| least_left[n].min(left[n]));
        }
    }
    let band;
    if let Some([a, b]) = between {
        band = mirrored(&own.band, &a.band, &b.band);
        let (low, left) =
            (apart(&own.low, &mirrored(&own.low, &a.low, &b.low)), left(&own.band, &band));
        let unforgiven = |n: usize| {
            left[n].saturating_sub(least_left[n].min(u16::MAX / PAIR_FORGIVES) * PAIR_FORGIVES)
        };
        neighbours.push((
            each(|n| {
                weight(
                    PAIR_FLOOR + floor,
                    PAIR_SHARES,
                    [
                        low[n].saturating_sub((explained / 4).saturating_mul(7)),
                        unforgiven(n),
                        left[n],
                    ],
                )
            }),
            &band,
        ));
    }
    if neighbours.is_empty() {
        return (own.band.line(), [UNCOMBED_ERROR.powi(2); GROUPS]);
    }
    let mut total = [0.0; GROUPS];
    for (weights, _) in &neighbours {
        (0..GROUPS).for_each(|n| total[n] += weights[n]);
    }
    let doubt: Groups = each(|n| 1.0 / total[n]);

    // Half of the line, less half of each neighbour's share.
    let mut halves = Dealt::ZERO;
    for k in 0..GROUP {
        halves.0[k] = each(|n| own.band.0[k][n] >> 1);
    }
    for (weights, band) in &neighbours {
        let shares = each(|n| nearest(weights[n] * doubt[n] * (1 << SHARE_BITS) as f32));
        for k in 0..GROUP {
            for n in 0..GROUPS {
                let half = product(band.0[k][n], shares[n], SHARE_BITS + 1);
                halves.0[k][n] = halves.0[k][n].wrapping_sub(half);
            }
        }
    }
    (halves.line(), doubt)
}
