//! Reading a block of a field or a frame from between its samples.

use std::sync::LazyLock;

use crate::plain::filter::windowed_sinc;

/// The samples of a line that are followed: its last ones, which hold the picture.
pub(super) const WIDTH: usize = 800;
/// A place is rounded to this fraction of a sample.
const PHASES: usize = 64;
const TAPS_DOWN: usize = 6;
const TAPS_ACROSS: usize = 12;
/// The widest block, with its taps.
const SPAN: usize = 64;

static DOWN: LazyLock<Vec<[f32; TAPS_DOWN]>> = LazyLock::new(phases);
static ACROSS: LazyLock<Vec<[f32; TAPS_ACROSS]>> = LazyLock::new(phases);

fn phases<const TAPS: usize>() -> Vec<[f32; TAPS]> {
    let taps = |phase: usize| {
        let at = (TAPS / 2 - 1) as f64 + phase as f64 / PHASES as f64;
        let tap = |k: usize| windowed_sinc(k as f64 - at, 0.5, TAPS as f64 / 2.0 + 0.5);
        std::array::from_fn(|k| (tap(k) / (0..TAPS).map(tap).sum::<f64>()) as f32)
    };
    (0..PHASES).map(taps).collect()
}

/// The first sample that the taps cover, and their phase.
#[inline(always)]
fn place(at: f32, taps: usize) -> (isize, usize) {
    let steps = (at * PHASES as f32).round() as isize;
    let whole = steps.div_euclid(PHASES as isize);
    (whole + 1 - taps as isize / 2, steps.rem_euclid(PHASES as isize) as usize)
}

/// The rows of a frame, with a blank margin either side.
pub(super) struct Sheet(Vec<f32>);

impl Sheet {
    const STRIDE: usize = WIDTH + 2 * SPAN;

    pub fn new(rows: usize) -> Self {
        Self(vec![0.0; rows * Self::STRIDE])
    }

    pub fn rows(&self) -> usize {
        self.0.len() / Self::STRIDE
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.0[row * Self::STRIDE + SPAN..][..WIDTH]
    }

    pub fn set_row(&mut self, row: usize, levels: impl Iterator<Item = f32>) {
        let row = &mut self.0[row * Self::STRIDE + SPAN..][..WIDTH];
        row.iter_mut().zip(levels).for_each(|(out, level)| *out = level);
    }

    /// Beyond the top and the bottom, a field's last row is repeated.
    #[inline(always)]
    pub fn span(&self, column: isize, row: isize) -> &[f32] {
        let parity = row & 1;
        let row = row.clamp(parity, self.rows() as isize - 2 + parity) as usize;
        let column = (column + SPAN as isize).clamp(0, (WIDTH + SPAN) as isize) as usize;
        &self.0[row * Self::STRIDE + column..][..SPAN]
    }

    /// Fills `out`, whose rows are a field's, from a column and a row of the frame on. It reads
    /// the one `field`, or else both.
    #[inline(always)]
    pub fn read<'a, const COLUMNS: usize>(
        &self,
        field: Option<usize>,
        [column, row]: [f32; 2],
        out: impl Iterator<Item = &'a mut [f32; COLUMNS]>,
    ) {
        let (parity, pitch) = field.map_or((0, 1), |field| (field as isize, 2));
        let (left, across) = place(column, TAPS_ACROSS);
        let (top, down) = place((row - parity as f32) / pitch as f32, TAPS_DOWN);
        let (taps_across, taps_down) = (&ACROSS[across], &DOWN[down]);
        for (n, out) in out.enumerate() {
            let span =
                |k: usize| self.span(left, parity + pitch * (top + k as isize) + 2 * n as isize);
            let mut between = [0.0; SPAN];
            let samples = if down == 0 {
                span(TAPS_DOWN / 2 - 1)
            } else {
                let spans: [&[f32]; TAPS_DOWN] = std::array::from_fn(span);
                for x in 0..COLUMNS + 16 {
                    between[x] =
                        (0..TAPS_DOWN).fold(0.0, |sum, k| sum + taps_down[k] * spans[k][x]);
                }
                &between
            };
            if across == 0 {
                out.copy_from_slice(&samples[TAPS_ACROSS / 2 - 1..][..COLUMNS]);
                continue;
            }
            let mut sums = [0.0; COLUMNS];
            for (k, tap) in taps_across.iter().enumerate() {
                for (sum, sample) in sums.iter_mut().zip(&samples[k..k + COLUMNS]) {
                    *sum += tap * sample;
                }
            }
            *out = sums;
        }
    }
}
