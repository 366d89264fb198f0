//! PAL's delay line, for pictures that need it. The design is our own.
//!
//! A phase error between the burst and the picture turns the hue one way on a line, and the other
//! way on the next: Hanover bars. Averaging lines cancels them but blurs the colour, so it is done
//! only in a picture that is seen to have them.

use widecast_spec::picture::Plane;

/// Bars are looked for in blocks of this many lines of a field, and columns that are spaced apart.
const BLOCK_LINES: usize = 12;
const BLOCK_COLUMNS: usize = 4;
const COLUMN_SPACING: usize = 6;
/// This many blocks must have bars of this many 10-bit codes, from peak to peak.
const LEAST_BLOCKS: usize = 3;
const LEAST_CODES: f32 = 3.0;
/// Lines either side that differ by more than this many codes lie across an edge.
const EDGE_CODES: i16 = 32;

/// Cancels any bars in Cb and Cr. The lines of a field are `step` rows apart, and grey is `zero`.
pub(crate) fn cancel(chroma: [&mut Plane; 2], step: usize, zero: i16) {
    let (planes, span) = ([&*chroma[0], &*chroma[1]], BLOCK_COLUMNS * COLUMN_SPACING);
    let rows = (step..planes[0].height() - BLOCK_LINES * step).step_by(BLOCK_LINES * step);
    let blocks = rows.flat_map(|row| (0..planes[0].width() / span).map(move |n| (row, n * span)));
    let mut barred = blocks.filter(|&(row, column)| {
        let blocks = planes.map(|plane| Block::at(plane, row, column, step));
        let saturation = blocks.iter().map(|b| (b.level - f32::from(zero)).abs()).sum::<f32>();
        blocks.iter().any(|block| {
            (LEAST_CODES..saturation).contains(&block.bars.abs())
                && 2.0 * block.bars.powi(2) > block.power
        })
    });
    if barred.nth(LEAST_BLOCKS - 1).is_some() {
        chroma.into_iter().for_each(|plane| average(plane, step));
    }
}

/// Means over a block.
struct Block {
    level: f32,
    /// Of each line's difference from those either side: the part that alternates, and the square.
    bars: f32,
    power: f32,
}

impl Block {
    fn at(plane: &Plane, row: usize, column: usize, step: usize) -> Self {
        let line = |row: usize| -> [f32; BLOCK_COLUMNS] {
            let codes = &plane.row(row)[column..][..BLOCK_COLUMNS * COLUMN_SPACING];
            std::array::from_fn(|n| codes[n * COLUMN_SPACING].into())
        };
        let (mut above, mut own, mut sign) = (line(row - step), line(row), 1.0);
        let mut sums = [[0.0; BLOCK_COLUMNS]; 3];
        for n in 1..=BLOCK_LINES {
            let below = line(row + n * step);
            for k in 0..BLOCK_COLUMNS {
                let difference = own[k] - 0.5 * (above[k] + below[k]);
                sums[0][k] += own[k];
                sums[1][k] += sign * difference;
                sums[2][k] += difference * difference;
            }
            (above, own, sign) = (own, below, -sign);
        }
        let [level, bars, power] =
            sums.map(|sums| sums.iter().sum::<f32>() / (BLOCK_LINES * BLOCK_COLUMNS) as f32);
        Self { level, bars, power }
    }
}

/// Averages each line with those either side, or at an edge with the one that is more like it.
fn average(plane: &mut Plane, step: usize) {
    let received = plane.clone();
    for row in 0..plane.height() {
        let below = if row + step < plane.height() { row + step } else { row - step };
        let above = row.checked_sub(step).unwrap_or(below);
        let around = received.row(above).iter().zip(received.row(below));
        for (own, (&a, &b)) in plane.row_mut(row).iter_mut().zip(around) {
            let nearer = if (a - *own).abs() < (b - *own).abs() { a } else { b };
            let others = if (a - b).abs() > EDGE_CODES { 2 * nearer } else { a + b };
            *own = (2 * *own + others + 2) >> 2;
        }
    }
}
