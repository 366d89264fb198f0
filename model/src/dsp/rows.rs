//! Rows of planes, and the cache.

use widecast_spec::picture::Plane;

/// A plane whose rows `fill` makes from zeros, each while it is still in the cache.
pub(crate) fn plane_of_rows(
    width: usize,
    rows: usize,
    mut fill: impl FnMut(usize, &mut [i16]),
) -> Plane {
    let mut samples = Vec::with_capacity(width * rows);
    (0..rows).for_each(|row| fill(row, new_row(&mut samples, width)));
    Plane::new(width, samples)
}

/// Adds a row of zeros to the samples of a plane.
pub(crate) fn new_row(samples: &mut Vec<i16>, width: usize) -> &mut [i16] {
    let start = samples.len();
    samples.resize(start + width, 0);
    &mut samples[start..]
}
