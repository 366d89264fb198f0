//! A picture with the edges and the spectrum of a detailed photograph: discs that hide each other.

use fastrand::Rng;
use widecast_model::dsp::{Rounding, fir, weighted_sum};
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::Standard::Lines525;

const SOFT: [i16; 3] = [1, 6, 1];

pub fn leaves() -> Picture {
    let (mut rng, mut y) = (Rng::with_seed(480), Plane::filled(720, 480, 500));
    for n in 1..12_000 {
        let radius = 1.0 + 260.0 / f64::from(n).powf(0.55);
        let (across, down, level) = (720.0 * rng.f64(), 480.0 * rng.f64(), rng.i16(200..780));
        for row in (down - radius) as usize..((down + radius) as usize + 1).min(480) {
            let reach = (radius.powi(2) - (row as f64 - down).powi(2)).max(0.0).sqrt();
            let [left, right] = [across - reach, across + reach].map(|x| (x as usize).min(720));
            y.row_mut(row)[left..right].fill(level);
        }
    }
    let soften = |row: usize| {
        let mut line = [0; 720];
        let terms = [0, 1, 2].map(|k| (SOFT[k], y.row((row + k).clamp(1, 480) - 1)));
        weighted_sum(&terms, Rounding::drop(3), &mut line);
        fir(&line, &SOFT, 3)
    };
    let y = Plane::new(720, (0..480).flat_map(soften).collect());
    Picture { y, ..Picture::black(Lines525) }
}

/// The picture moved to the left.
pub fn panned(picture: &Picture, columns: usize) -> Picture {
    let mut moved = picture.clone();
    moved.y.samples_mut().chunks_mut(720).for_each(|row| row.rotate_left(columns));
    moved
}
