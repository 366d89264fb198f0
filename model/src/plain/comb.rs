//! Telling chrominance from luminance.

use widecast_spec::picture::SignalFrame;
use widecast_spec::system::{self, System};
use widecast_spec::{ntsc, pal};

use super::filter::{Filter, combine, nearest};
use super::strip::{GROUP, group_means, subtract_shares};
use super::{Colour, Prepared};
use crate::codec::Window;
use crate::dsp::MAX_SAMPLES;
use crate::pal::Subcarrier;

/// [`Bands`] are stored in this fraction of a code.
const UNIT: f32 = 1.0 / 8.0;
/// A band that is worked out is limited to this, so that the sum of two fits.
const MOST_STORED: i16 = (1500.0 / UNIT) as i16;

// These and the filters' bandwidths were tuned for PSNR on still, panning and synthetic pictures.
/// A comb's likely error in codes: a floor, and shares of the difference in the low band, of the
/// chrominance band that is left uncancelled and unforgiven, and of all that is left.
const ERROR_FLOOR: f32 = 0.05;
const ERROR_SHARES: [f32; 3] = [0.9, 0.06, 0.003];
/// The same for PAL's pair of fields. It is forgiven so many times what the best neighbour leaves.
const PAIR_FLOOR: f32 = 0.1;
const PAIR_SHARES: [f32; 3] = [0.9, 0.1, 0.02];
const PAIR_FORGIVES: f32 = 4.0;
/// Fine chrominance is half dropped where the likely error is this many codes, or this share of it.
const DETAIL_FLOOR: f32 = 4.2;
const DETAIL_SHARE: f32 = 0.8;
/// Likewise what alternates down the field, with a share of the colour's step across the line too.
/// Its own share keeps a test card's anti-PAL patches free of dots.
const ALTERNATING_FLOOR: f32 = 1.7;
const ALTERNATING_SHARE: f32 = 0.2;
const STEP_SHARE: f32 = 0.17;
/// The likely error, in codes, of chrominance that no neighbour helps to find.
const UNCOMBED_ERROR: f32 = 30.0;

/// A line below the chrominance band, and within it.
pub(super) struct Bands {
    low: Vec<i16>,
    band: Vec<i16>,
}

/// The first estimate of a line's chrominance, in codes.
pub(super) struct Chroma {
    modulated: Vec<f32>,
    /// The square of how far that is likely to be wrong, for each group.
    pub doubt: Vec<f32>,
    /// The carriers of U and V.
    axes: [Vec<f32>; 2],
    uv: [Vec<f32>; 2],
}

/// Where the carriers come from.
#[derive(Clone, Copy)]
enum Carrier {
    Pal(&'static Subcarrier),
    /// Four samples to a cycle.
    Ntsc,
    /// Each frame brings its own.
    Swept,
}

pub(super) struct Comb {
    system: System,
    carrier: Carrier,
    /// Lines to an inverted subcarrier in the same field, the next field and a later frame. A
    /// table's is known; a swept carrier takes the better of each two.
    distances: [[isize; 2]; 3],
    low: Filter,
    band: Filter,
    wide: Filter,
    narrow: Filter,
    envelope: Filter,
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
        let carrier = match system.colour {
            _ if !system.subcarrier_is_tied() => Carrier::Swept,
            system::Colour::Pal if system.sample_offset == 0.0 => {
                Carrier::Pal(Subcarrier::of(&system))
            }
            system::Colour::Ntsc if system.raster == System::NTSC.raster => Carrier::Ntsc,
            _ => Carrier::Swept,
        };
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
            low: low_pass(subcarrier_mhz - 1.6, 8),
            band: low_pass(2.2, 8).centred_on(subcarrier_mhz / rate_mhz),
            wide: low_pass(2.2, 6),
            narrow: low_pass(0.58, 10),
            envelope: low_pass(0.3 * GROUP as f64, 2),
        }
    }

    pub fn has_table(&self) -> bool {
        !matches!(self.carrier, Carrier::Swept)
    }

    pub fn split(&self, frame: &SignalFrame, line: usize) -> Bands {
        split(self, frame.line(line))
    }

    /// A line above blanking, the carriers of U and V, and the line below the chrominance band.
    pub fn parts(&self, prepared: &Prepared, line: usize) -> [Vec<f32>; 4] {
        let blanking = self.system.levels.blanking;
        let levels = combine([prepared.frame.line(line)], |[code]| f32::from(code - blanking));
        let ([sin, cos], low) = (axes(self, prepared, line), self.low.apply(&levels));
        [levels, sin, cos, low]
    }

    pub fn separate(&self, window: &Window<'_, Prepared>, line: usize) -> Chroma {
        let current = window.current();
        let none = || vec![0.0; self.system.raster.line_samples];
        let (modulated, doubt) = match (&current.colour, self.bands(window, line, 0)) {
            (Colour::Separate(chroma), _) => {
                (combine([chroma.row(line - 1)], |[code]| code.into()), none())
            }
            (_, Some(own)) if self.has_table() => {
                let pair = |[d, _]: [isize; 2]| [-d, d].map(|d| self.bands(window, line, d));
                // PAL's other two lines in the fields either side have each other's carrier inverted.
                let others = self.system.standard().lines() as isize - self.distances[1][0];
                let between = match pair([others; 2]) {
                    [Some(a), Some(b)] if self.system.colour == system::Colour::Pal => {
                        Some(mirrored(own, a, b))
                    }
                    _ => None,
                };
                comb(self, own, self.distances.map(pair), between.as_ref())
            }
            (_, Some(own)) => {
                let pair = |[a, b]: [isize; 2]| {
                    [[-a, -b], [a, b]].map(|choices| self.opposite(window, line, own, choices))
                };
                let pairs = self.distances.map(pair);
                comb(
                    self,
                    own,
                    pairs.each_ref().map(|pair| pair.each_ref().map(Option::as_ref)),
                    None,
                )
            }
            (_, None) => (none(), none()),
        };
        let axes = axes(self, current, line);
        let uv = demodulate(&self.wide, &modulated, &axes);
        Chroma { modulated, doubt, axes, uv }
    }

    /// The chrominance to take from a line, and its U and V, given the lines either side.
    pub fn refine(&self, line: &Chroma, around: [&Chroma; 2]) -> (Vec<f32>, [Vec<f32>; 2]) {
        refine(self, line, around)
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
        other.bands.get(index)?.as_ref()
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
            let bands = other.bands.get(index)?.as_ref()?;
            Some((bands, sweep.skew(other.sweeps[index], own.band.len())?))
        };
        let candidates = distances.into_iter().filter_map(candidate);
        let (other, skew) = candidates.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let band = turn(&own.band, &other.band, (skew / (2.0 * sweep.step.sin())) as f32);
        Some(Bands { low: other.low.clone(), band })
    }
}

vectorised! {
    /// Adds the quadrature of the difference between two lines to the second. That turns its
    /// chrominance, and leaves the luminance that they share.
    fn turn(own: &[i16], other: &[i16], weight: f32) -> Vec<i16> {
        const MOST: f32 = MOST_STORED as f32;
        let lines = [&other[2..], &own[2..], &other[1..], own, other];
        let turned = combine(lines, |lines| {
            let [other_after, own_after, other, own_before, other_before] = lines.map(f32::from);
            other + weight * (own_before - other_before - own_after + other_after)
        });
        let mut band = vec![0; own.len()];
        for (stored, value) in band[1..].iter_mut().zip(turned) {
            *stored = nearest(value.clamp(-MOST, MOST));
        }
        band
    }

    fn axes(comb: &Comb, prepared: &Prepared, line: usize) -> [Vec<f32>; 2] {
        let colour_frame = prepared.frame.colour_frame;
        match comb.carrier {
            Carrier::Swept => prepared.sweeps[line - 1].axes(comb.system.raster.line_samples),
            Carrier::Pal(subcarrier) => {
                let carrier = subcarrier.line(colour_frame, line);
                let unit = 1.0 / (1 << pal::CARRIER_BITS) as f32;
                let v_unit = unit * f32::from(carrier.v_sign);
                [
                    combine([carrier.sin], |[sin]| f32::from(sin) * unit),
                    combine([carrier.cos], |[cos]| f32::from(cos) * v_unit),
                ]
            }
            Carrier::Ntsc => {
                // Sample 0 of an upright line lies on +Q, which is 33 degrees from U.
                let sign = if ntsc::carrier_inverted(colour_frame, line) { -1.0 } else { 1.0 };
                let (sin, cos) = 33_f32.to_radians().sin_cos();
                [[cos, sin, -cos, -sin], [sin, -cos, -sin, cos]].map(|cycle| {
                    let mut axis = cycle.map(|x| x * sign).repeat(ntsc::LINE_PIXELS / 4 + 1);
                    axis.truncate(ntsc::LINE_PIXELS);
                    axis
                })
            }
        }
    }

    /// A line's mirror image about the mean of two others. If that mean is its luminance, this is a
    /// neighbour with inverted chrominance.
    fn mirrored(own: &Bands, a: &Bands, b: &Bands) -> Bands {
        let mut bands = Bands { low: a.low.clone(), band: a.band.clone() };
        for (out, b, own) in [(&mut bands.low, &b.low, &own.low), (&mut bands.band, &b.band, &own.band)] {
            for ((out, b), own) in out.iter_mut().zip(b).zip(own) {
                *out = out.saturating_add(*b).saturating_sub(*own).clamp(-MOST_STORED, MOST_STORED);
            }
        }
        bands
    }

    fn split(comb: &Comb, codes: &[i16]) -> Bands {
        let blanking = comb.system.levels.blanking;
        let line = combine([codes], |[code]| f32::from(code - blanking) / UNIT);
        let (low, band) = (comb.low.apply(&line), comb.band.apply(&line));
        let mut bands = Bands { low: vec![0; line.len()], band: vec![0; line.len()] };
        for (stored, filtered) in [(&mut bands.low, low), (&mut bands.band, band)] {
            for (stored, value) in stored.iter_mut().zip(filtered) {
                *stored = nearest(value);
            }
        }
        bands
    }

    fn demodulate(filter: &Filter, modulated: &[f32], axes: &[Vec<f32>; 2]) -> [Vec<f32>; 2] {
        let u = combine([modulated, &axes[0]], |[chroma, carrier]| 2.0 * chroma * carrier);
        let v = combine([modulated, &axes[1]], |[chroma, carrier]| 2.0 * chroma * carrier);
        [filter.apply(&u), filter.apply(&v)]
    }

    /// The weighted mean of the combs with each neighbour, and its doubt.
    ///
    /// A neighbour is unlike the line if their low bands differ, or if their chrominance does not
    /// cancel. Fine luminance does not cancel either, so that is forgiven as far as the neighbours
    /// on both sides agree.
    fn comb(comb: &Comb, own: &Bands, pairs: [[Option<&Bands>; 2]; 3], between: Option<&Bands>) -> (Vec<f32>, Vec<f32>) {
        let mut neighbours = Vec::with_capacity(7);
        let mut least_left = vec![f32::MAX; own.band.len() / GROUP];
        for pair in pairs {
            let disagreement = match pair {
                [Some(a), Some(b)] => Some(envelope(comb, &a.band, &b.band, -1)),
                _ => None,
            };
            for other in pair.into_iter().flatten() {
                let low = envelope(comb, &own.low, &other.low, -1);
                let left = envelope(comb, &own.band, &other.band, 1);
                let lines = [&low[..], &left, disagreement.as_ref().unwrap_or(&left)];
                let weights = combine(lines, |[low, left, disagreement]| {
                    let unforgiven = if left < disagreement { left } else { disagreement };
                    let [a, b, c] = ERROR_SHARES;
                    (ERROR_FLOOR + a * low + b * unforgiven + c * left).powi(-2)
                });
                neighbours.push((weights, other.band.as_chunks::<GROUP>().0));
                least_left = combine([&least_left, &left], |[least, left]| least.min(left));
            }
        }
        if let Some(other) = between {
            let (low, left) = (envelope(comb, &own.low, &other.low, -1), envelope(comb, &own.band, &other.band, 1));
            let weights = combine([&low, &left, &least_left], |[low, left, least]| {
                let [a, b, c] = PAIR_SHARES;
                (PAIR_FLOOR + a * low + b * (left - PAIR_FORGIVES * least).max(0.0) + c * left).powi(-2)
            });
            neighbours.push((weights, other.band.as_chunks::<GROUP>().0));
        }
        if neighbours.is_empty() {
            let doubt = vec![UNCOMBED_ERROR.powi(2); own.band.len() / GROUP];
            return (combine([&own.band], |[band]| UNIT * f32::from(band)), doubt);
        }
        let (mut modulated, mut doubt) = (vec![0.0; own.band.len()], vec![0.0; own.band.len() / GROUP]);
        let groups = modulated.as_chunks_mut::<GROUP>().0.iter_mut().zip(own.band.as_chunks::<GROUP>().0);
        for (n, (out, band)) in groups.enumerate() {
            let (mut total, mut sums) = (0.0, [0.0; GROUP]);
            for (weights, opposite) in &neighbours {
                total += weights[n];
                for k in 0..GROUP {
                    sums[k] += weights[n] * f32::from(opposite[n][k]);
                }
            }
            doubt[n] = 1.0 / total;
            for k in 0..GROUP {
                out[k] = 0.5 * UNIT * (f32::from(band[k]) - sums[k] * doubt[n]);
            }
        }
        (modulated, doubt)
    }

    /// The local size in codes of the sum or the difference of two bands, once for each group.
    fn envelope(comb: &Comb, a: &[i16], b: &[i16], sign: i16) -> Vec<f32> {
        let mut sizes = [0; MAX_SAMPLES];
        for (size, (a, b)) in sizes[..a.len()].iter_mut().zip(a.iter().zip(b)) {
            *size = (a + sign * b).abs();
        }
        let mut means = vec![0.0; a.len() / GROUP];
        for (mean, group) in means.iter_mut().zip(sizes.as_chunks::<GROUP>().0) {
            *mean = group.iter().map(|&size| i32::from(size)).sum::<i32>() as f32 * (UNIT / GROUP as f32);
        }
        comb.envelope.apply(&means)
    }

    fn refine(comb: &Comb, line: &Chroma, [above, below]: [&Chroma; 2]) -> (Vec<f32>, [Vec<f32>; 2]) {
        let [mut down, mut smooth, mut steps] = [(); 3].map(|()| [Vec::new(), Vec::new()]);
        for axis in 0..2 {
            let lines = [&line.uv[axis][..], &above.uv[axis], &below.uv[axis]];
            down[axis] = combine(lines, |[own, a, b]| 0.5 * own + 0.25 * (a + b));
            smooth[axis] = comb.narrow.apply(&down[axis]);
            steps[axis] = comb.envelope.apply(&group_means(&combine([lines[1], lines[2]], |[a, b]| a - b)));
        }
        let ([sin, cos], [u, v]) = (&line.axes, &line.uv);
        let detail = combine([&line.modulated, &smooth[0], sin, &smooth[1], cos], |[all, u, sin, v, cos]| {
            all - u * sin - v * cos
        });
        let alternating = combine([u, &down[0], sin, v, &down[1], cos], |[u, slow_u, sin, v, slow_v, cos]| {
            (u - slow_u) * sin + (v - slow_v) * cos
        });
        let size = comb.envelope.apply(&group_means(&combine([&detail], |[x]| x.abs())));
        let dropped = combine([&size, &line.doubt], |[size, doubt]| {
            doubt / (doubt + (DETAIL_SHARE * size).powi(2) + DETAIL_FLOOR.powi(2))
        });
        // What alternates is a part of the detail, and the likeliest to be luminance.
        let more = combine([&steps[0], &steps[1], &size, &line.doubt, &dropped], |[u, v, size, doubt, dropped]| {
            let kept = STEP_SHARE.powi(2) * (u * u + v * v) + (ALTERNATING_SHARE * size).powi(2) + ALTERNATING_FLOOR.powi(2);
            (doubt.powi(2) / (doubt.powi(2) + kept.powi(2)) - dropped).max(0.0)
        });
        let mut modulated = line.modulated.clone();
        subtract_shares(&mut modulated, &detail, &dropped);
        subtract_shares(&mut modulated, &alternating, &more);
        let mut uv = demodulate(&comb.wide, &modulated, &line.axes);
        if comb.system.colour == system::Colour::Pal {
            // The delay line, limited to what a phase error could explain, so that edges stay sharp.
            let averaged = |axis: usize| {
                let lines = [&uv[axis][..], &uv[1 - axis], &above.uv[axis], &below.uv[axis]];
                combine(lines, |[own, other, a, b]| {
                    let limit = 0.25 * other.abs();
                    let same = if (a - own).abs() < (b - own).abs() { a } else { b };
                    own + (0.5 * (same - own)).min(limit).max(-limit)
                })
            };
            uv = [averaged(0), averaged(1)];
        }
        (modulated, uv)
    }
}
