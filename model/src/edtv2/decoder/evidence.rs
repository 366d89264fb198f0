//! What a frame says of the choices that the standard leaves open.
//!
//! Each candidate is scored on some rows, by how well its helper agrees with the letterbox. The guess
//! that the decoder started from stands unless another clearly beats it.

use std::ops::Range;

use widecast_spec::edtv2::filters::CONTROL_LOW;
use widecast_spec::edtv2::guesses::NL_ENTRIES;
use widecast_spec::edtv2::{
    GAIN_BITS, HELPER_LIMIT, HELPER_SAMPLES, IRE, LETTERBOX_ROWS, PICTURE_LINES, SEGMENTS,
    helper_line,
};
use widecast_spec::picture::{Plane, SignalFrame};

use super::helpers::{band, changes_of, still_vt};
use super::motion::{STILL, Stillness, alternating};
use super::separate::detail;
use super::{Gains, Received, WHOLE_SAMPLES, neighbour};
use crate::codec::Window;
use crate::dsp::{Line, apply, combine, look_up, merge};
use crate::edtv2::horizontal::LUMA_LOW;
use crate::edtv2::lines::filter;
use crate::edtv2::multiplex::{rectified, segment};

/// It is odd, so that the rows come from both fields.
const ROW_STEP: usize = 7;
/// A lead must be this share of all that was at stake, and so many standard errors.
const LEAST_LEAD: f64 = 0.01;
const STANDARD_ERRORS: f64 = 3.0;
/// More of HH's band than can leak through an encoder's low-pass, with either sign: as a share of it,
/// and as a step from sample to sample.
const LEAK_SHARE: f64 = 0.03;
const LEAK_SLOPE: i16 = (2.0 * IRE) as i16;
/// The stake has this much power in each sample, which rounding might give.
const FLOOR: f64 = (0.15 * IRE) * (0.15 * IRE);
/// The samples whose edges are the picture's own, wherever blanking falls, and how many make a strip.
const INNER: Range<usize> = WHOLE_SAMPLES.start + 16..WHOLE_SAMPLES.start + 736;
const STRIP: usize = 30;
/// The power of the detail at edges, over its mean.
const GATHERED: f64 = 1.5;
/// A helper beyond this may have been limited.
const UNLIMITED: i16 = HELPER_LIMIT - IRE as i16;

/// The score of each candidate in each part of a frame. Candidate 0 is the guess.
#[derive(Default)]
pub(super) struct Scores {
    parts: Vec<Vec<f64>>,
    stake: f64,
}

impl Scores {
    fn beats(&self, a: usize, b: usize) -> bool {
        let leads = || self.parts.iter().map(|part| part[a] - part[b]);
        let (lead, count) = (leads().sum::<f64>(), self.parts.len() as f64);
        let spread = leads().map(|each| (each - lead / count).powi(2)).sum::<f64>().sqrt();
        lead > LEAST_LEAD * self.stake && lead > STANDARD_ERRORS * spread
    }

    fn candidates(&self) -> Range<usize> {
        0..self.parts.first().map_or(0, Vec::len)
    }

    fn total(&self, candidate: usize) -> f64 {
        self.parts.iter().map(|part| part[candidate]).sum()
    }

    fn best(&self) -> usize {
        self.candidates().max_by(|&a, &b| self.total(a).total_cmp(&self.total(b))).unwrap_or(0)
    }

    /// The candidate to decode by.
    pub fn choice(&self) -> usize {
        Some(self.best()).filter(|&best| self.beats(best, 0)).unwrap_or(0)
    }

    /// The candidate that beats every other, if one does.
    pub fn winner(&self) -> Option<usize> {
        let beats_all = |&n: &usize| self.candidates().all(|k| k == n || self.beats(n, k));
        self.candidates().find(beats_all)
    }
}

/// The slopes along a row of the letterbox, and along its detail by each pair of carriers.
struct Slopes {
    luma: Line,
    details: Vec<Line>,
}

/// The `carriers` come in pairs, of which the second is the first inverted.
pub(super) fn hh(luma: &Plane, hh: &Plane, carriers: &[Vec<i16>]) -> Scores {
    let slopes = |line: &[i16]| combine(&line[INNER], &line[INNER.start - 1..], |a, b| a - b);
    let row = |row: usize| {
        let details =
            carriers.iter().step_by(2).map(|carrier| slopes(&detail(hh.row(row), carrier)));
        Slopes { luma: slopes(luma.row(row)), details: details.collect() }
    };
    let rows = Vec::from_iter((0..LETTERBOX_ROWS).step_by(ROW_STEP).map(row));
    let shows_a_sign = |scores: &Scores| {
        let best = scores.best();
        scores.total(best) > LEAK_SHARE * scores.stake && scores.beats(best, best ^ 1)
    };
    [overlap, edges].into_iter().map(|score| score(&rows)).find(shows_a_sign).unwrap_or_default()
}

fn dot(a: &[i16], b: &[i16]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| i64::from(a) * i64::from(b)).sum::<i64>() as f64
}

fn power(row: &Slopes) -> f64 {
    dot(&row.details[0], &row.details[0]) + FLOOR * INNER.len() as f64
}

/// Near 4.2 MHz the letterbox and HH each carry a part of the same detail, so their slopes agree.
fn overlap(rows: &[Slopes]) -> Scores {
    let part = |row: &Slopes| {
        row.details.iter().map(|detail| dot(&row.luma, detail)).flat_map(|x| [x, -x]).collect()
    };
    Scores { parts: rows.iter().map(part).collect(), stake: rows.iter().map(power).sum() }
}

/// If an encoder's two bands do not overlap, the cube of the slope still reaches into HH's at a sharp
/// edge. A chart can fake that, so it is taken from strips down the picture, and only if the detail
/// gathers at the edges, as a grating's does not.
fn edges(rows: &[Slopes]) -> Scores {
    let mut parts = vec![vec![0.0; 2 * rows[0].details.len()]; INNER.len() / STRIP];
    let (mut cubes, mut detail_there) = (0.0, 0.0);
    for row in rows {
        for (n, &slope) in LUMA_LOW.apply(&row.luma).iter().enumerate() {
            let cube = f64::from(slope - slope.clamp(-LEAK_SLOPE, LEAK_SLOPE)).powi(3);
            for (pair, detail) in parts[n / STRIP].chunks_mut(2).zip(&row.details) {
                pair[0] += cube * f64::from(detail[n]);
                pair[1] = -pair[0];
            }
            cubes += cube * cube;
            detail_there += (cube * f64::from(row.details[0][n])).powi(2);
        }
    }
    let detail = rows.iter().map(power).sum::<f64>();
    match detail_there * (rows.len() * INNER.len()) as f64 > GATHERED * cubes * detail {
        true => Scores { parts, stake: (cubes * detail).sqrt() },
        false => Scores::default(),
    }
}

/// Where the picture is still, its two fields give its VT. Under the right table of `gains`, the
/// helper comes back to that. Compared before the gain is undone, a lower one would win, since it
/// shrinks the error of the picture's own VT.
pub(super) fn e_in_unit(
    window: &Window<'_, Received>,
    still: &Stillness,
    luma: &Plane,
    gains: &[Gains],
) -> Scores {
    let (current, mut scores) = (window.current(), Scores::default());
    let Some(segments) = current.segments.as_ref().filter(|_| current.flags.vt) else {
        return scores;
    };
    let others = [-1, 1].iter().filter_map(|&at| neighbour(window, at)?.segments.as_ref());
    for row in (0..LETTERBOX_ROWS).step_by(ROW_STEP) {
        let (both, mut vt) = (segments.row(row), Line::of(segments.row(row)));
        if current.flags.vh {
            let others = Vec::from_iter(others.clone().map(|other| other.row(row)));
            let Some(vh) = alternating(both, &others) else { return scores };
            merge(&mut vt, &vh, |both, vh| both - vh);
        }
        let (known, changes) = (segment(&still_vt(luma, row ^ 1)), changes_of(window, 0, row));
        let counts = |&n: &usize| {
            still.at_segment(row)[n] == STILL && vt[n].abs() + (both[n] - vt[n]).abs() < UNLIMITED
        };
        let error = |gains: &Gains| {
            let gain = |n: usize| i64::from(gains[changes[n] as usize]);
            let levelled = |n: usize| (i64::from(vt[n]) << GAIN_BITS) / gain(n);
            let error = |n: usize| (levelled(n) - i64::from(known[n])).pow(2);
            -((0..vt.len()).filter(counts).map(error).sum::<i64>() as f64)
        };
        let row: Vec<f64> = gains.iter().map(error).collect();
        scores.stake += FLOOR * vt.len() as f64 - row[0];
        scores.parts.push(row);
    }
    scores
}

/// How far the set-up sinks, as a share of what `nl` would do. `None` if the helper varies too
/// little to show it.
pub(super) fn setup_share(frame: &SignalFrame, nl: &[i16; NL_ENTRIES]) -> Option<f64> {
    /// The helper has almost nothing as slow as this many samples.
    const SPAN: usize = 126;
    const LEAST_SPREAD: f64 = 0.15 * IRE;
    let weight = |n: usize| (std::f64::consts::PI * n as f64 / SPAN as f64).sin().powi(2);
    let mean = |span: &[i16]| {
        span.iter().enumerate().map(|(n, &x)| weight(n) * f64::from(x)).sum::<f64>() * 2.0
            / SPAN as f64
    };
    let mut points = Vec::new();
    for index in (0..PICTURE_LINES).step_by(SEGMENTS) {
        let signal = band(frame.line(helper_line(index % 2, index)));
        let mut depth = rectified(&signal);
        apply(&mut depth, |size| (size >> 1).min(NL_ENTRIES as i16 - 1));
        look_up(nl, &mut depth);
        let depth = const { &filter(&CONTROL_LOW, 0) }.apply(&depth);
        let spans = depth[HELPER_SAMPLES].chunks(SPAN).zip(signal[HELPER_SAMPLES].chunks(SPAN));
        points.extend(spans.map(|(depth, signal)| [mean(depth), -mean(signal)]));
    }
    let average = |of: &dyn Fn([f64; 2]) -> f64| {
        points.iter().map(|&p| of(p)).sum::<f64>() / points.len() as f64
    };
    let [x, y] = [0, 1].map(|axis| average(&|point| point[axis]));
    let variance = average(&|point| (point[0] - x).powi(2));
    (variance.sqrt() > LEAST_SPREAD).then(|| average(&|p| (p[0] - x) * (p[1] - y)) / variance)
}
