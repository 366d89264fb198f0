//! Work on lines, sample by sample.

use super::Line;

/// A function of each sample of a line and of its like in another.
#[inline]
pub(crate) fn combine(a: &[i16], b: &[i16], f: impl Fn(i16, i16) -> i16) -> Line {
    Line::made(a.len(), |out| combine_into(a, b, out, f))
}

/// A function of each sample of a line.
#[inline]
pub(crate) fn map(line: &[i16], f: impl Fn(i16) -> i16) -> Line {
    combine(line, line, move |sample, _| f(sample))
}

/// Replaces each sample by the entry of a table that it numbers.
pub(crate) fn look_up<const N: usize>(table: &[i16; N], line: &mut [i16]) {
    line.iter_mut().for_each(|sample| *sample = table[*sample as usize % N]);
}

/// Sets each sample from its place and its value. A plain loop of a constant length gets vectors
/// narrow enough to divide that length, and this one gets the widest. It is a macro because a
/// closure that two loops call is not always inlined, and is then twenty times slower.
macro_rules! update {
    ($line:expr, |$place:pat_param, $sample:pat_param| $value:expr $(,)?) => {{
        let line: &mut [i16] = $line;
        let whole = line.len() / 32 * 32;
        for i in 0..whole {
            let ($place, $sample) = (i, line[i]);
            line[i] = $value;
        }
        for i in whole..line.len() {
            let ($place, $sample) = (i, line[i]);
            line[i] = $value;
        }
    }};
}
pub(crate) use update;

/// Replaces each sample by a function of itself.
#[vectorised]
pub(crate) fn apply(line: &mut [i16], f: impl Fn(i16) -> i16) {
    for sample in line {
        *sample = f(*sample);
    }
}

/// Replaces each sample by a function of itself and of its like in another line.
#[vectorised]
pub(crate) fn merge(line: &mut [i16], other: &[i16], f: impl Fn(i16, i16) -> i16) {
    for (sample, &other) in line.iter_mut().zip(other) {
        *sample = f(*sample, other);
    }
}

/// Sets each sample to a function of its likes in two lines.
#[vectorised]
fn combine_into(a: &[i16], b: &[i16], out: &mut [i16], f: impl Fn(i16, i16) -> i16) {
    let (a, b) = (&a[..out.len()], &b[..out.len()]);
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = f(a, b);
    }
}

/// Takes a sample from each of two lines in turn.
#[vectorised]
pub(crate) fn interleave(even: &[i16], odd: &[i16], out: &mut [i16]) {
    for ((pair, &even), &odd) in out.as_chunks_mut().0.iter_mut().zip(even).zip(odd) {
        *pair = [even, odd];
    }
}

/// The even samples of a line, or from `first` = 1 the odd ones.
#[vectorised]
pub(crate) fn every_other(line: &[i16], first: usize) -> Line {
    let (pairs, mut out) = (line.as_chunks::<2>().0, Line::stale(line.len() / 2));
    for (out, &[even, odd]) in out.iter_mut().zip(pairs) {
        *out = if first == 0 { even } else { odd };
    }
    out
}
