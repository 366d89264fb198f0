//! The part of a line that is decoded, in fixed point, and its groups of four samples.

use super::filter::nearest;
use super::strip::GROUP;
use crate::dsp::Line;

/// The last so many samples of a line hold its picture, and all that the filters reach.
pub(super) const SPAN: usize = 832;
pub(super) const GROUPS: usize = SPAN / GROUP;
/// Fractional bits of a code.
pub(super) const FINE_BITS: u32 = 4;
pub(super) const FINE: f32 = (1 << FINE_BITS) as f32;
/// Those of a share.
pub(super) const SHARE_BITS: u32 = 14;

/// A number for each group.
pub(super) type Groups<T = f32> = [T; GROUPS];

pub(super) fn span<T>(line: &[T]) -> &[T] {
    &line[line.len() - SPAN..]
}

/// From codes to the end of a span, with zeros before them.
#[vectorised]
pub(super) fn to_fine(codes: &[f32]) -> Line {
    Line::around(SPAN, SPAN - codes.len()..SPAN, |out| {
        for (out, code) in out.iter_mut().zip(codes) {
            *out = nearest((code * FINE).clamp(-32_000.0, 32_000.0));
        }
    })
}

/// A span made from others, sample by sample.
#[inline(always)]
pub(super) fn zip<const N: usize>(lines: [&[i16]; N], f: impl Fn([i16; N]) -> i16) -> Line {
    let lines: [&[i16; SPAN]; N] = lines.map(|line| line.first_chunk().expect("it is a span"));
    let mut line = Line::stale(SPAN);
    let out: &mut [i16; SPAN] = line.first_chunk_mut().expect("it is a span");
    for n in 0..SPAN {
        let mut samples = [0; N];
        for k in 0..N {
            samples[k] = lines[k][n];
        }
        out[n] = f(samples);
    }
    line
}

/// A number for each group, from its place.
#[inline(always)]
pub(super) fn each<T: Copy + Default>(f: impl Fn(usize) -> T) -> Groups<T> {
    let mut out = [T::default(); GROUPS];
    for n in 0..GROUPS {
        out[n] = f(n);
    }
    out
}

/// A span dealt into rows: the first sample of each group, then the second, and so on. Work on
/// groups then goes straight down the rows.
#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Dealt(pub [Groups<i16>; GROUP]);

impl Dealt {
    pub const ZERO: Self = Self([[0; GROUPS]; GROUP]);

    #[inline(always)]
    pub fn of(line: &[i16]) -> Self {
        let (mut dealt, groups) = (Self::ZERO, &line.as_chunks::<GROUP>().0[..GROUPS]);
        for n in 0..GROUPS {
            for k in 0..GROUP {
                dealt.0[k][n] = groups[n][k];
            }
        }
        dealt
    }

    #[inline(always)]
    pub fn line(&self) -> Line {
        gathered(self.0.each_ref())
    }
}

#[inline(always)]
fn gathered(rows: [&Groups<i16>; GROUP]) -> Line {
    let mut line = Line::stale(SPAN);
    let groups = &mut line.as_chunks_mut::<GROUP>().0[..GROUPS];
    for n in 0..GROUPS {
        for k in 0..GROUP {
            groups[n][k] = rows[k][n];
        }
    }
    line
}

/// Each group's number, for each of its samples.
#[inline(always)]
pub(super) fn spread(values: &Groups<i16>) -> Line {
    gathered([values; GROUP])
}

/// A group's sum of samples is in this fraction of a code.
pub(super) const SUM_UNIT: f32 = 1.0 / (FINE * GROUP as f32);

/// The sums of each group's sizes, smoothed. `size` is given a row and a group.
#[inline(always)]
pub(super) fn envelope(size: impl Fn(usize, usize) -> u16) -> Groups<u16> {
    let mut sums = [0; GROUPS + 4];
    for n in 0..GROUPS {
        let [a, b, c, d] = [size(0, n), size(1, n), size(2, n), size(3, n)];
        sums[n + 2] = a.saturating_add(b).saturating_add(c.saturating_add(d));
    }
    // The taps are 1, 4, 6, 4, 1.
    let mean = |a: u16, b: u16| ((u32::from(a) + u32::from(b) + 1) >> 1) as u16;
    each(|n| {
        let even = mean(mean(mean(sums[n], sums[n + 4]), sums[n + 2]), sums[n + 2]);
        mean(mean(sums[n + 1], sums[n + 3]), even)
    })
}
