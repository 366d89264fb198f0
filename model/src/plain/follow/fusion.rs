//! Solving for the colour of a strip from several views of it.
//!
//! Every view has the same luminance, U and V, on carriers of another phase. So its difference from
//! the strip itself is an equation in U and V. The equations are solved by least squares, each
//! weighted by how well it fits, in rounds that start from the comb's answer.

use widecast_spec::system::System;

use super::views::{STRIP, View};
use super::warp::WIDTH;
use crate::plain::filter::{Filter, combine};
use crate::plain::noise::Noise;
use crate::plain::strip::{GROUP, blur, difference, local_power, spread};

const GROUPS: usize = WIDTH / GROUP;
/// Samples whose sums are kept side by side.
const LANES: usize = 16;

// These and the filters' bandwidths were tuned for PSNR. Errors and powers are in codes squared.
/// An equation's error has this floor, with this share of the noise.
const ERROR_FLOOR: [f32; 2] = [0.03, 0.1];
/// In each round, the share of its residue that counts too. At first that is mostly the comb's fault.
const RESIDUE_SHARES: [f32; 2] = [0.02, 0.35];
/// The strip's own error, as shares of the floor and of the best equation's.
const OWN_SHARES: [f32; 2] = [0.5, 0.8];
/// The comb's answer weighs this much, over its doubt and a floor.
const TRUST: f32 = 2.0;
const DOUBT_FLOOR: f32 = 0.05;
/// That doubt is at most these shares of the power of the luminance's detail, and of the noise.
const DETAIL_SHARE: f32 = 0.3;
const NOISE_SHARE: f32 = 2.0;
/// A change of this power is half taken.
const LEAST_CHANGE: f32 = 2.5;
/// In the mean of the luminance, what another view weighs at most.
const MOST_WEIGHT: f32 = 0.7;
/// So many views count as one for the noise that is left, since they share lines.
const VIEWS_TO_ONE: f32 = 3.0;

/// The `Chroma` of a strip's lines, end to end and in codes.
pub(super) struct Estimate {
    pub modulated: Vec<f32>,
    pub uv: [Vec<f32>; 2],
    pub doubt: Vec<f32>,
}

pub(super) struct Averaged {
    /// What averaging would take from the signal, in codes.
    pub noise: Vec<f32>,
    /// The share of the noise's power that each group would still have.
    pub left: Vec<f32>,
}

/// A view less the strip itself.
struct Equation {
    /// The part of the signal that may hold chrominance, and the rest.
    high: Vec<f32>,
    low: Vec<f32>,
    carriers: [Vec<f32>; 2],
    /// The local power of the signal below the chrominance band.
    unlikeness: Vec<f32>,
}

/// The normal equations at each sample, in the changes to U and V.
struct Normal {
    /// Weighted sums of the carriers' products: U's with itself, with V's, and V's with itself.
    matrix: [Vec<f32>; 3],
    /// Those of each carrier with the residue.
    pulls: [Vec<f32>; 2],
}

pub(in crate::plain) struct Fusion {
    below: Filter,
    far_below: Filter,
    coarse: Filter,
    wide: Filter,
    smooth: Filter,
}

impl Fusion {
    pub fn new(system: &System) -> Self {
        let (rate_mhz, subcarrier_mhz) =
            (system.raster.sample_rate_hz() / 1e6, system.subcarrier_hz() / 1e6);
        let low_pass = |mhz: f64, reach| Filter::low_pass(mhz / rate_mhz, reach);
        Self {
            below: low_pass(subcarrier_mhz - 1.8, 8),
            far_below: low_pass(subcarrier_mhz - 2.2, 8),
            coarse: low_pass(1.7, 8),
            wide: low_pass(2.0, 6),
            smooth: low_pass(0.1, 4),
        }
    }

    /// The first view is the strip itself. With `averages`, it finds the noise too.
    pub(super) fn solve(
        &self,
        views: Vec<View>,
        mut combed: Estimate,
        noise: Noise,
        averages: bool,
    ) -> (Estimate, Option<Averaged>) {
        let mut views = views.into_iter();
        let own = views.next().expect("there is the strip itself");
        let equations: Vec<Equation> = views.map(|view| equation(self, &own, view)).collect();
        combed.doubt = bounded_doubt(self, &own, &combed, noise.power());
        let floor = ERROR_FLOOR[0] + ERROR_FLOOR[1] * noise.0[2];
        let mut uv = combed.uv.clone();
        let [_, last] = RESIDUE_SHARES.map(|share| {
            let normal = normal(self, &equations, &uv, [floor, share]);
            step(self, &normal, &combed, &mut uv);
            normal
        });
        let solved = settle(&own, &last, combed, uv);
        let averaged =
            (averages && noise.matters()).then(|| average(&equations, &solved.uv, noise.power()));
        (solved, averaged)
    }
}

/// The comb doubts wherever the picture changes, but only noise and the luminance's detail can mislead it.
#[vectorised]
fn bounded_doubt(fusion: &Fusion, [signal, ..]: &View, combed: &Estimate, noise: f32) -> Vec<f32> {
    let luminance = difference(signal, &combed.modulated);
    let detail = local_power(&difference(&luminance, &fusion.coarse.apply(&luminance)), GROUPS, 2);
    combine([&combed.doubt, &detail], |[doubt, detail]| {
        doubt.min(DETAIL_SHARE * detail + NOISE_SHARE * noise)
    })
}

/// What an equation leaves unexplained.
#[inline(always)]
fn residue(
    Equation { high, carriers: [sin, cos], .. }: &Equation,
    [u, v]: &[Vec<f32>; 2],
) -> Vec<f32> {
    combine([high, u, sin, v, cos], |[high, u, sin, v, cos]| high - u * sin - v * cos)
}

#[vectorised]
fn equation(fusion: &Fusion, own: &View, mut view: View) -> Equation {
    for (theirs, own) in view.iter_mut().zip(own) {
        for (theirs, own) in theirs.iter_mut().zip(own) {
            *theirs -= own;
        }
    }
    let [all, sin, cos] = view;
    let (below, low) = (fusion.below.apply(&all), fusion.far_below.apply(&all));
    let unlikeness = local_power(&below, GROUPS, 1);
    Equation { high: difference(&all, &low), low, carriers: [sin, cos], unlikeness }
}

/// An equation's squared error is taken as a floor, its unlikeness, and a share of its residue's power.
#[vectorised]
fn normal(
    fusion: &Fusion,
    equations: &[Equation],
    uv: &[Vec<f32>; 2],
    [floor, share]: [f32; 2],
) -> Normal {
    let (mut fits, mut least) = (Vec::new(), vec![f32::MAX; STRIP / GROUP]);
    for equation in equations {
        let residue = residue(equation, uv);
        let powers = [&equation.unlikeness[..], &local_power(&residue, GROUPS, 1)];
        let errors = combine(powers, |[low, high]| floor + low + share * high);
        least = combine([&least, &errors], |[least, error]| least.min(error));
        fits.push((residue, errors));
    }
    // Weighted sums of 1, the residue r, the carriers s and c, and their products.
    let mut sums = vec![[[0.0_f32; LANES]; 9]; STRIP / LANES];
    for (Equation { carriers: [sin, cos], .. }, (residue, errors)) in equations.iter().zip(fits) {
        // The views' errors are not independent, so those that are worse than the best count less.
        let weights = spread(&combine([&errors, &least], |[error, least]| {
            0.5 * (1.0 + least / error) / error
        }));
        let [w, r, s, c] = [&weights, &residue, sin, cos].map(|line| line.as_chunks::<LANES>().0);
        for (n, sums) in sums.iter_mut().enumerate() {
            let (w, r, s, c) = (w[n], r[n], s[n], c[n]);
            for k in 0..LANES {
                let (ws, wc) = (w[k] * s[k], w[k] * c[k]);
                let terms = [
                    w[k],
                    w[k] * r[k],
                    ws,
                    wc,
                    ws * r[k],
                    wc * r[k],
                    ws * s[k],
                    ws * c[k],
                    wc * c[k],
                ];
                for (sum, term) in sums.iter_mut().zip(terms) {
                    sum[k] += term;
                }
            }
        }
    }
    let [w, r, s, c, rs, rc, ss, sc, cc]: [Vec<f32>; 9] =
        std::array::from_fn(|k| Vec::from_iter(sums.iter().map(|sums| sums[k])).into_flattened());
    // The strip itself is a view too, whose luminance has its own error. Taking out the means
    // solves for the luminance that all share.
    let total = combine([&w, &spread(&least)], |[w, least]| {
        w + 1.0 / (OWN_SHARES[0] * floor + OWN_SHARES[1] * least)
    });
    let centred = |product: &[f32], a: &[f32], b: &[f32]| {
        combine([product, a, b, &total], |[product, a, b, total]| product - a * b / total)
    };
    let matrix = [centred(&ss, &s, &s), centred(&sc, &s, &c), centred(&cc, &c, &c)];
    let pulls = [centred(&rs, &r, &s), centred(&rc, &r, &c)];
    Normal { matrix: matrix.map(|entry| fusion.smooth.apply(&entry)), pulls }
}

/// The weight of the comb's answer, at each sample.
#[vectorised]
fn trust(combed: &Estimate) -> Vec<f32> {
    spread(&combine([&combed.doubt], |[doubt]| TRUST / (doubt + DOUBT_FLOOR)))
}

/// Solves the normal equations, with the comb's answer as one more.
#[vectorised]
fn step(fusion: &Fusion, normal: &Normal, combed: &Estimate, uv: &mut [Vec<f32>; 2]) {
    let (Normal { matrix: [ss, sc, cc], pulls }, trust) = (normal, trust(combed));
    let [on_u, on_v] = [0, 1].map(|axis| {
        let lines = [&pulls[axis][..], &trust, &combed.uv[axis], &uv[axis]];
        combine(lines, |[pull, trust, combed, now]| pull + trust * (combed - now))
    });
    for (values, [own, other, diagonal]) in
        uv.iter_mut().zip([[&on_u, &on_v, cc], [&on_v, &on_u, ss]])
    {
        let changes = combine(
            [own, other, diagonal, ss, sc, cc, &trust],
            |[own, other, diagonal, ss, sc, cc, trust]| {
                let determinant =
                    (ss * cc - sc * sc).max(0.0) + trust * ((ss + cc).max(0.0) + trust);
                ((diagonal + trust) * own - sc * other) / determinant
            },
        );
        *values = combine([values, &fusion.wide.apply(&changes)], |[value, change]| value + change);
    }
}

/// Leaves the comb's answer only as far as the change is large enough to matter.
#[vectorised]
fn settle(
    [_, sin, cos]: &View,
    normal: &Normal,
    combed: Estimate,
    [u, v]: [Vec<f32>; 2],
) -> Estimate {
    let changes = [difference(&u, &combed.uv[0]), difference(&v, &combed.uv[1])];
    let [of_u, of_v] = changes.each_ref().map(|change| local_power(change, GROUPS, 2));
    let taken = spread(&combine([&of_u, &of_v], |[u, v]| (u + v) / (u + v + LEAST_CHANGE)));
    // What the comb took beyond its own U and V goes as far as the views outweigh it.
    let [ss, _, cc] = &normal.matrix;
    let outweighed = combine([ss, cc, &trust(&combed)], |[ss, cc, trust]| {
        1.0 - trust / (trust + 0.5 * (ss + cc).max(0.0))
    });
    let lines = [
        &combed.modulated[..],
        &combed.uv[0],
        &combed.uv[1],
        &changes[0],
        &changes[1],
        sin,
        cos,
        &outweighed,
        &taken,
    ];
    let modulated = combine(lines, |[all, u, v, more_u, more_v, sin, cos, outweighed, taken]| {
        all + taken * (more_u * sin + more_v * cos - outweighed * (all - u * sin - v * cos))
    });
    let uv = [0, 1].map(|axis| {
        combine([&combed.uv[axis], &changes[axis], &taken], |[old, change, taken]| {
            old + taken * change
        })
    });
    Estimate { modulated, uv, ..combed }
}

/// Averages the luminance with that of the views which differ from it by little more than noise.
#[vectorised]
fn average(equations: &[Equation], uv: &[Vec<f32>; 2], power: f32) -> Averaged {
    let (mut sums, mut total) = (vec![0.0; STRIP], vec![1.0; STRIP / GROUP]);
    for equation in equations {
        let apart = combine([&residue(equation, uv), &equation.low], |[high, low]| high + low);
        // Noise alone gives the difference twice its power.
        let weights = combine([&blur(&local_power(&apart, GROUPS, 2), GROUPS)], |[local]| {
            MOST_WEIGHT / (local / power - 1.0).max(1.0).powi(2)
        });
        sums = combine([&sums, &spread(&weights), &apart], |[sum, weight, apart]| {
            sum + weight * apart
        });
        total = combine([&total, &weights], |[total, weight]| total + weight);
    }
    Averaged {
        noise: combine([&sums, &spread(&total)], |[sum, total]| -sum / total),
        left: combine([&total], |[total]| (VIEWS_TO_ONE / total).min(1.0)),
    }
}
