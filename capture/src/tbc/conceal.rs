//! Concealing the dropouts that a sidecar lists.
//!
//! A dropout is mended in short pieces. For each, the chrominance band and the rest are taken
//! apart from whichever neighbour, in space or in time, best matches the good samples around it.
//! A neighbour's chrominance may be inverted, or left out. So nothing is assumed of the colour
//! system or of the sequence of fields, and helpers and chrominance files need nothing more.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;

use super::records::Records;
use crate::source::{Bytes, Skip};

/// Fields either side: PAL's subcarrier repeats in eight.
const REACH: usize = 8;
/// Samples by which a dropout is widened, since its edges ring.
const SLACK: usize = 2;
const PIECE: usize = 96;
/// Samples either side of a piece that are compared.
const FLANK: usize = 32;
/// How many rows away the good rows above and below may be.
const CONTEXT_ROWS: isize = 24;
/// The piece's own row counts this much more than each of those.
const OWN_WEIGHT: f32 = 4.0;
/// Half the length of the filter for the chrominance band.
const HALF: usize = 4;

/// Fields later, and rows lower.
type Step = (isize, isize);

/// Each is the mean of two places. The first of equals wins.
#[rustfmt::skip]
const NEIGHBOURS: [[Step; 2]; 28] = {
    const fn one(fields: isize, rows: isize) -> [Step; 2] {
        [(fields, rows); 2]
    }
    const fn both(fields: isize, rows: isize) -> [Step; 2] {
        [(-fields, -rows), (fields, rows)]
    }
    [
        one(-8, 0), one(8, 0), both(4, 0), one(-4, 0), one(4, 0), both(2, 0), one(-2, 0), one(2, 0),
        both(0, 4), one(0, -4), one(0, 4), both(0, 2), one(0, -2), one(0, 2),
        both(0, 1), one(0, -1), one(0, 1),
        [(1, -1), (1, 0)], [(-1, 0), (-1, 1)], [(1, 0), (1, 1)], [(-1, -1), (-1, 0)],
        one(1, -1), one(1, 0), one(1, 1), one(-1, -1), one(-1, 0), one(-1, 1),
        both(1, 0),
    ]
};

/// A field's bytes, and which of its samples are lost, if any are.
struct Field {
    bytes: Vec<u8>,
    lost: Vec<bool>,
}

struct Concealer {
    source: Bytes,
    records: Arc<Records>,
    /// Samples in a row, and rows in a field.
    size: [usize; 2],
    /// Whole fields, from number `first`.
    held: VecDeque<Field>,
    first: usize,
    /// What follows the last whole field, once the source has ended.
    tail: Option<Vec<u8>>,
    next: usize,
    ready: Cursor<Vec<u8>>,
}

/// The same stream of fields, mended.
pub(super) fn concealed(source: Bytes, records: Arc<Records>, size: [usize; 2]) -> Bytes {
    if records.dropouts.is_empty() {
        return source;
    }
    let (held, ready) = Default::default();
    Box::new(Concealer { source, records, size, held, first: 0, tail: None, next: 0, ready })
}

impl Read for Concealer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            self.wind()?;
            let bytes = match self.next - self.first < self.held.len() {
                true => self.mended(),
                false => self.tail.replace(Vec::new()).unwrap_or_default(),
            };
            self.ready = Cursor::new(bytes);
        }
        self.ready.read(buffer)
    }
}

impl Skip for Concealer {
    /// Only whole fields, from between two.
    fn skip(&mut self, count: u64) -> io::Result<()> {
        let field_bytes = 2 * (self.size[0] * self.size[1]) as u64;
        self.next += (count / field_bytes) as usize;
        if let unread @ 1.. = self.next.saturating_sub(REACH + self.first + self.held.len()) {
            self.source.skip(unread as u64 * field_bytes)?;
            self.held.clear();
            self.first = self.next - REACH;
        }
        Ok(())
    }

    fn known_left(&mut self) -> u64 {
        self.source.known_left()
    }
}

/// The chrominance band of some samples, and the rest. Both are NaN near a lost sample.
type Bands = [Vec<f32>; 2];

impl Concealer {
    /// Holds the fields within reach of the next.
    fn wind(&mut self) -> io::Result<()> {
        let [width, height] = self.size;
        while self.first + REACH < self.next {
            self.held.pop_front();
            self.first += 1;
        }
        while self.tail.is_none() && self.first + self.held.len() <= self.next + REACH {
            let (number, length) = (self.first + self.held.len(), width * height);
            let mut bytes = Vec::with_capacity(2 * length);
            if self.source.by_ref().take(2 * length as u64).read_to_end(&mut bytes)? < 2 * length {
                self.tail = Some(bytes);
                break;
            }
            let mut lost = Vec::new();
            for dropout in self.records.dropouts_in(number..number + 1) {
                let [row, start, end] = [dropout.row, dropout.start, dropout.end].map(usize::from);
                if row < height && start <= end && start < width {
                    let span = start.saturating_sub(SLACK)..(end + SLACK).min(width);
                    lost.resize(length, false);
                    lost[row * width..][span].fill(true);
                }
            }
            self.held.push_back(Field { bytes, lost });
        }
        Ok(())
    }

    fn mended(&mut self) -> Vec<u8> {
        let (field, [width, _]) = (&self.held[self.next - self.first], self.size);
        let mut bytes = field.bytes.clone();
        let words = bytes.as_chunks_mut::<2>().0;
        for (row, lost) in field.lost.chunks(width).enumerate().filter(|(_, l)| l.contains(&true)) {
            let mut at = row * width;
            for run in lost.chunk_by(|a, b| a == b) {
                let length = run.len().div_ceil(run.len().div_ceil(PIECE));
                for start in (at..at + run.len()).step_by(length).filter(|_| run[0]) {
                    let piece = start..(start + length).min(at + run.len());
                    match self.best(piece.clone()) {
                        Some(levels) => {
                            let pairs = words[piece].iter_mut().zip(levels);
                            pairs.for_each(|(word, x)| *word = ((x + 0.5) as u16).to_le_bytes());
                        }
                        // Four rows up, every subcarrier has the same phase.
                        None if row >= 4 => {
                            words
                                .copy_within(piece.start - 4 * width..piece.end - 4 * width, start);
                        }
                        None => {}
                    }
                }
                at += run.len();
            }
        }
        self.next += 1;
        bytes
    }

    /// The samples that stand in for a piece, if any neighbour is whole there.
    fn best(&self, piece: Range<usize>) -> Option<Vec<f32>> {
        let inside = FLANK..FLANK + piece.len();
        let whole = |bands: &Bands| bands[0][inside.clone()].iter().all(|x| !x.is_nan());
        let here = |rows| self.bands(&piece, [(0, 0); 2], rows);
        let mut context: Vec<_> = here(0).map(|bands| (0, OWN_WEIGHT, bands)).into_iter().collect();
        for way in [-1, 1] {
            let rows = (1..=CONTEXT_ROWS).map(|rows| way * rows);
            let good = rows.filter_map(|rows| Some((rows, 1.0, here(rows).filter(whole)?)));
            context.extend(good.take(2));
        }
        // For each band: the least error, the factor, and the samples.
        let mut best: [Option<(f32, f32, Vec<f32>)>; 2] = [None, None];
        for steps in NEIGHBOURS {
            let Some(own) = self.bands(&piece, steps, 0).filter(whole) else { continue };
            let mut sums = [Sums::default(); 2];
            for (rows, weight, known) in &context {
                let Some(guess) = self.bands(&piece, steps, *rows) else { continue };
                (0..2).for_each(|band| sums[band].add(&known[band], &guess[band], *weight));
            }
            for (band, factors) in [&[1.0, -1.0, 0.0][..], &[1.0]].into_iter().enumerate() {
                for &factor in factors {
                    let error = sums[band].error(factor);
                    if best[band].as_ref().is_none_or(|(least, ..)| error < *least) {
                        best[band] = Some((error, factor, own[band].clone()));
                    }
                }
            }
        }
        let [Some((_, factor, chroma)), Some((.., rest))] = best else { return None };
        Some(inside.map(|n| factor * chroma[n] + rest[n]).collect())
    }

    /// A piece and its flanks, as a neighbour has them, `rows` lower.
    fn bands(&self, piece: &Range<usize>, steps: [Step; 2], rows: isize) -> Option<Bands> {
        let (width, margin) = (self.size[0] as isize, FLANK + HALF);
        let mut mean = vec![0.0; piece.len() + 2 * margin];
        let places = if steps[0] == steps[1] { &steps[..1] } else { &steps };
        let share = 1.0 / places.len() as f32;
        for (fields, lower) in places {
            let field = self.held.get((self.next - self.first).checked_add_signed(*fields)?)?;
            let start = piece.start.checked_add_signed((lower + rows) * width - margin as isize)?;
            let words = field.bytes.as_chunks().0.get(start..start + mean.len())?;
            for (sum, &word) in mean.iter_mut().zip(words) {
                *sum += share * f32::from(u16::from_le_bytes(word));
            }
            for (sum, &lost) in mean.iter_mut().zip(field.lost.get(start..).unwrap_or_default()) {
                *sum = if lost { f32::NAN } else { *sum };
            }
        }
        // The samples are at four times the subcarrier.
        let band = |x: &[f32]| (x[0] + x[8] - 4.0 * (x[2] + x[6]) + 6.0 * x[4]) / 16.0;
        let chroma: Vec<f32> = mean.windows(2 * HALF + 1).map(band).collect();
        let rest = mean[HALF..].iter().zip(&chroma).map(|(all, chroma)| all - chroma).collect();
        Some([chroma, rest])
    }
}

/// Weighted sums over the samples that are both known and guessed.
#[derive(Clone, Copy, Default)]
struct Sums {
    weight: f32,
    /// Of the squares of the difference, of the sum, and of the known sample alone.
    squares: [f32; 3],
}

impl Sums {
    fn add(&mut self, known: &[f32], guess: &[f32], weight: f32) {
        for (known, guess) in known.iter().zip(guess).filter(|(a, b)| !(*a + *b).is_nan()) {
            self.weight += weight;
            for (sum, x) in self.squares.iter_mut().zip([known - guess, known + guess, *known]) {
                *sum += weight * x * x;
            }
        }
    }

    /// The mean square error of the guess, times 1, -1 or 0.
    fn error(self, factor: f32) -> f32 {
        let sum = self.squares[[1.0, -1.0].iter().position(|&f| f == factor).unwrap_or(2)];
        if self.weight < FLANK as f32 { f32::INFINITY } else { sum / self.weight }
    }
}
