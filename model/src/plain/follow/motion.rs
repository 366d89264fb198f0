//! Finding where a block of one field lies in another, from the luminance below the chrominance band.

use super::warp::{Sheet, WIDTH};

/// A block has this many samples, on so many lines of a field.
pub(super) const BLOCK: [usize; 2] = [32, 8];
/// It is matched with some of its surroundings.
const PATCH: [usize; 2] = [48, 12];
/// A sample of a thumbnail stands for this many columns, and rows of the frame.
const SHRINK: usize = 4;
/// The patch that is sought in a thumbnail, and how far either way.
const SMALL_PATCH: [usize; 2] = [16, 8];
const RANGE: [usize; 2] = [10, 5];
const STEPS: usize = 4;
/// Slopes whose squares add up to less than this are not trusted.
const FLAT: f32 = 100.0;
/// A step shorter than this, in samples, ends the refining.
const SETTLED: f32 = 0.02;

/// Columns to the right, and rows of the frame down.
pub(super) type Vector = [f32; 2];
type Samples = [[f32; PATCH[0]]; PATCH[1]];

/// A field made small, with a margin that any search fits in.
pub(super) struct Thumbnail(Vec<i16>);

impl Thumbnail {
    const MARGIN: usize = 16;
    const STRIDE: usize = WIDTH / SHRINK + 2 * Self::MARGIN;

    pub fn new(low: &Sheet, field: usize) -> Self {
        let mut samples = vec![0; Self::STRIDE * (low.rows() / SHRINK + 2 * Self::MARGIN)];
        let rows = samples.chunks_mut(Self::STRIDE).skip(Self::MARGIN);
        for (out, row) in rows.zip((field..low.rows()).step_by(SHRINK)) {
            let pairs = low.row(row).chunks(SHRINK).zip(low.row(row + 2).chunks(SHRINK));
            for (out, (a, b)) in out[Self::MARGIN..].iter_mut().zip(pairs) {
                *out = (a.iter().chain(b).sum::<f32>() / (2 * SHRINK) as f32) as i16;
            }
        }
        Self(samples)
    }
}

/// A block with its surroundings, and their slopes across and down.
pub(super) struct Patch {
    /// Its first column, and its first row of the frame.
    corner: [isize; 2],
    samples: Samples,
    slopes: [Samples; 2],
    /// Sums of the slopes' products: across with itself, with down, and down with itself.
    moments: [f32; 3],
}

/// `block` is the block's first column and row.
#[vectorised]
pub(super) fn patch(low: &Sheet, block: [usize; 2]) -> Patch {
    let [column, row] = [block[0] as isize - 8, block[1] as isize - 4];
    let at = |x: isize, y: isize| -> Samples {
        std::array::from_fn(|n| {
            *low.span(column + x, row + y + 2 * n as isize).first_chunk().expect("a span is wider")
        })
    };
    let slope = |after: Samples, before: Samples, apart: f32| -> Samples {
        std::array::from_fn(|y| std::array::from_fn(|x| (after[y][x] - before[y][x]) / apart))
    };
    // A difference of neighbours is too shallow for fine detail, so each is made a little steeper.
    let slopes = [slope(at(1, 0), at(-1, 0), 1.8), slope(at(0, 2), at(0, -2), 2.8)];
    let moments =
        [(0, 0), (0, 1), (1, 1)].map(|(a, b)| total(&slopes[a], &slopes[b], |a, b| a * b));
    Patch { corner: [column, row], samples: at(0, 0), slopes, moments }
}

/// The best whole shift of a block between two thumbnails. A shorter one wins a near tie.
#[vectorised]
pub(super) fn search(own: &Thumbnail, other: &Thumbnail, block: [usize; 2]) -> Vector {
    let [left, top] = [0, 1].map(|n| block[n] / SHRINK + Thumbnail::MARGIN - SMALL_PATCH[n] / 4);
    let mut best = (u32::MAX, [0.0; 2]);
    for y in top - RANGE[1]..=top + RANGE[1] {
        for x in left - RANGE[0]..=left + RANGE[0] {
            let mut sums = [0; SMALL_PATCH[0]];
            for n in 0..SMALL_PATCH[1] {
                let a = &own.0[(top + n) * Thumbnail::STRIDE + left..][..SMALL_PATCH[0]];
                let b = &other.0[(y + n) * Thumbnail::STRIDE + x..][..SMALL_PATCH[0]];
                for k in 0..SMALL_PATCH[0] {
                    sums[k] = a[k].abs_diff(b[k]).wrapping_add(sums[k]);
                }
            }
            let length = (x.abs_diff(left) + y.abs_diff(top)) as u32;
            let cost = sums.into_iter().map(u32::from).sum::<u32>() + 8 * length;
            if cost < best.0 {
                best = (cost, [x as f32 - left as f32, y as f32 - top as f32]);
            }
        }
    }
    best.1.map(|shift| shift * SHRINK as f32)
}

/// The best of some guesses, refined by Gauss and Newton's method. `field` is as for [`Sheet::read`].
#[vectorised]
pub(super) fn follow(
    patch: &Patch,
    other: &Sheet,
    field: Option<usize>,
    guesses: &[Vector],
) -> Vector {
    let (mut best, mut errors) = ((f32::MAX, [0.0; 2]), [0.0; 2]);
    let mut seen = [[0.0; PATCH[0]]; PATCH[1]];
    let mut next = None;
    for n in 0..guesses.len() + STEPS {
        let near = |a: &Vector, b: &Vector| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < 0.25;
        let vector = match guesses.get(n) {
            Some(guess) if guesses[..n].iter().any(|tried| near(tried, guess)) => continue,
            Some(&guess) => guess,
            None => {
                let [xx, xy, yy] = patch.moments;
                // A patch with no detail in some direction stays where it is in that one.
                let [xx, yy] = [xx, yy].map(|own| own + 0.001 * (xx + yy) + FLAT);
                let step = [yy * errors[0] - xy * errors[1], xx * errors[1] - xy * errors[0]];
                let step = step.map(|part| (part / (xx * yy - xy * xy)).clamp(-2.0, 2.0));
                let vector = [0, 1].map(|n| best.1[n] + step[n]);
                if step[0].abs().max(step[1].abs()) < SETTLED {
                    return vector;
                }
                if next.replace(vector) == Some(vector) {
                    break;
                }
                vector
            }
        };
        other.read(field, [0, 1].map(|n| patch.corner[n] as f32 + vector[n]), seen.iter_mut());
        for (seen, own) in seen.as_flattened_mut().iter_mut().zip(patch.samples.as_flattened()) {
            *seen = own - *seen;
        }
        let cost = total(&seen, &seen, |a, b| a * b);
        if cost < best.0 {
            best = (cost, vector);
            errors = [
                total(&seen, &patch.slopes[0], |a, b| a * b),
                total(&seen, &patch.slopes[1], |a, b| a * b),
            ];
        }
    }
    best.1
}

/// In an order that vectors of any width keep.
#[inline(always)]
fn total(a: &Samples, b: &Samples, term: impl Fn(f32, f32) -> f32) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in
        a.as_flattened().as_chunks::<16>().0.iter().zip(b.as_flattened().as_chunks::<16>().0)
    {
        for k in 0..16 {
            sums[k] += term(a[k], b[k]);
        }
    }
    sums.iter().sum()
}
