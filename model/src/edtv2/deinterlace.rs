//! Motion-adaptive conversion of a field to 480 progressive rows (BT.1298 section 3).
//!
//! It looks only at past fields. Where nothing has changed in the last frame period, a missing row
//! is that of the previous field; where much has, it is the mean of its neighbours.

use widecast_spec::edtv2::SOURCE_ROWS;
use widecast_spec::edtv2::choices::{
    FULL_MOTION, FULL_MOTION_BITS, HISTORY_CORING, HISTORY_DROPPED_BITS, MOTION_STEP_BITS,
};
use widecast_spec::picture::Picture;
use widecast_spec::raster::PICTURE_WIDTH;

use super::Pictures;
use crate::component::prefetch_next_line;
use crate::dsp::{Line, interleave, prefetch, update};

const PAIRS: usize = SOURCE_ROWS / 2;
/// Pairs of rows that a [`Progressive`] keeps.
const KEPT_PAIRS: usize = 8;

/// A row as the field stores hold it, with zeros after it to fill whole vectors.
type Stored = [u8; STORED_WIDTH];
const STORED_WIDTH: usize = PICTURE_WIDTH.next_multiple_of(64);

/// A frame's pictures.
pub struct Source {
    /// One, or two if it is progressive.
    pictures: Vec<Picture>,
    /// For each field, its lines of luma and of multiplexed chroma.
    stored: [Vec<[Stored; 2]>; 2],
}

impl From<Pictures> for Source {
    fn from(pictures: Pictures) -> Self {
        let pictures = match pictures {
            Pictures::Interlaced(picture) => vec![picture],
            Pictures::Progressive(pictures) => pictures.into(),
        };
        let mut stored = [0, 1].map(|_| Vec::with_capacity(PAIRS));
        for row in 0..SOURCE_ROWS {
            let Picture { y, cb, cr } = &pictures[row % 2 % pictures.len()];
            store(y.row(row), [cb.row(row), cr.row(row)], stored[row % 2].push_mut([[0; _]; 2]));
        }
        Self { pictures, stored }
    }
}

/// A field of a source.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub source: &'a Source,
    /// 0 for the first field, which has the even rows.
    pub parity: usize,
}

impl<'a> Field<'a> {
    /// A line of luma (0) or of multiplexed chroma (1), at 8 bits.
    pub fn stored(self, component: usize, index: usize) -> &'a Stored {
        &self.source.stored[self.parity][index][component]
    }

    /// Luma, and chroma multiplexed with Cb at the even columns, of any row of the field's picture.
    pub fn read(self, row: usize) -> [Line; 2] {
        let picture = &self.source.pictures[self.parity % self.source.pictures.len()];
        prefetch_next_line(picture, row);
        let multiplex = |c: &mut [i16]| interleave(picture.cb.row(row), picture.cr.row(row), c);
        [Line::of(picture.y.row(row)), Line::made(PICTURE_WIDTH, multiplex)]
    }
}

/// A field with its missing rows filled in. As in hardware, only the latest few rows are there.
pub struct Progressive<'a> {
    fields: [Field<'a>; 4],
    /// Pairs of rows made so far.
    made: usize,
    /// Luma and multiplexed chroma. The first row of the next pair may be here already.
    rows: [[Line; 2]; 2 * KEPT_PAIRS],
    motion: [Line; KEPT_PAIRS],
}

impl<'a> Progressive<'a> {
    /// Takes a field and the three before it, newest first.
    pub fn new(fields: [Field<'a>; 4]) -> Self {
        let blank = |_| Line::filled(PICTURE_WIDTH, 0);
        let mut rows = std::array::from_fn(|_| [0, 1].map(blank));
        rows[fields[0].parity] = fields[0].read(fields[0].parity);
        Self { fields, made: 0, rows, motion: std::array::from_fn(blank) }
    }

    /// Makes every pair of rows up to `last`.
    pub fn advance_to(&mut self, last: usize) {
        while self.made <= last.min(PAIRS - 1) {
            self.make(self.made);
            self.made += 1;
        }
    }

    fn make(&mut self, pair: usize) {
        let [field, previous, ..] = self.fields;
        // The lines of the field above and below the missing row.
        let around = [pair.saturating_sub(field.parity), (pair + 1 - field.parity).min(PAIRS - 1)];
        let change = |age: usize, line| [age, age + 2].map(|age| self.fields[age].stored(0, line));
        let ahead = (pair + 3).min(PAIRS - 1);
        for field in self.fields {
            prefetch(field.stored(0, ahead));
        }
        prefetch(previous.stored(1, ahead));
        let motion = &mut self.motion[pair % KEPT_PAIRS];
        detect_motion([change(0, around[0]), change(0, around[1]), change(1, pair)], motion);

        let [above, below] = around.map(|line| 2 * line + field.parity);
        let (missing, slot) = (2 * pair + 1 - field.parity, |row| row % (2 * KEPT_PAIRS));
        self.rows[slot(below)] = field.read(below);
        let blended = |component: usize| {
            let neighbours =
                [&*self.rows[slot(above)][component], &self.rows[slot(below)][component]];
            let previous = previous.stored(component, pair);
            Line::made(PICTURE_WIDTH, |out| blend(neighbours, previous, motion, out))
        };
        let is_progressive = field.source.pictures.len() == 2;
        self.rows[slot(missing)] =
            if is_progressive { field.read(missing) } else { [blended(0), blended(1)] };
    }

    /// A row of luma. Beyond the picture, the nearest row stands in.
    #[inline]
    pub fn y(&self, row: isize) -> &[i16] {
        &self.row(row)[0]
    }

    /// A row of multiplexed chroma, likewise.
    #[inline]
    pub fn c(&self, row: isize) -> &[i16] {
        &self.row(row)[1]
    }

    /// For a pair of rows, likewise: from 0 where it is still to [`FULL_MOTION`].
    #[inline]
    pub fn motion(&self, pair: usize) -> &[i16] {
        &self.motion[self.kept(pair.min(PAIRS - 1))]
    }

    #[inline]
    fn row(&self, row: isize) -> &[Line; 2] {
        let row = row.clamp(0, SOURCE_ROWS as isize - 1) as usize;
        &self.rows[2 * self.kept(row / 2) + row % 2]
    }

    #[inline]
    fn kept(&self, pair: usize) -> usize {
        assert!(self.made.wrapping_sub(pair + 1) < KEPT_PAIRS - 1, "the row is not at hand");
        pair % KEPT_PAIRS
    }
}

#[inline(always)]
fn narrow(code: i16) -> u8 {
    ((code + (1 << HISTORY_DROPPED_BITS >> 1)) >> HISTORY_DROPPED_BITS).clamp(0, 255) as u8
}

#[vectorised]
fn store(y: &[i16], [cb, cr]: [&[i16]; 2], [stored_y, stored_c]: &mut [Stored; 2]) {
    for (stored, &code) in stored_y.iter_mut().zip(&y[..PICTURE_WIDTH]) {
        *stored = narrow(code);
    }
    let (cb, cr) = (&cb[..PICTURE_WIDTH / 2], &cr[..PICTURE_WIDTH / 2]);
    for (x, pair) in stored_c[..PICTURE_WIDTH].as_chunks_mut().0.iter_mut().enumerate() {
        *pair = (u16::from(narrow(cb[x])) | u16::from(narrow(cr[x])) << 8).to_le_bytes();
    }
}

/// The greatest change over three lines and three columns, in steps.
#[vectorised]
fn detect_motion(changes: [[&Stored; 2]; 3], motion: &mut [i16]) {
    let mut steps = [0; STORED_WIDTH + 2];
    for x in 0..STORED_WIDTH {
        let change = |line: usize| changes[line][0][x].abs_diff(changes[line][1][x]);
        steps[x + 1] =
            (change(0).max(change(1)).max(change(2)) >> MOTION_STEP_BITS).min(FULL_MOTION as u8);
    }
    update!(&mut motion[..PICTURE_WIDTH], |x, _| steps[x]
        .max(steps[x + 1])
        .max(steps[x + 2])
        .into());
}

#[vectorised]
fn blend([above, below]: [&[i16]; 2], previous: &Stored, motion: &[i16], missing: &mut [i16]) {
    let (above, below, motion) =
        (&above[..PICTURE_WIDTH], &below[..PICTURE_WIDTH], &motion[..PICTURE_WIDTH]);
    update!(&mut missing[..PICTURE_WIDTH], |x, _| {
        let mean = (above[x] + below[x] + 1) >> 1;
        let detail = (i16::from(previous[x]) << HISTORY_DROPPED_BITS) - mean;
        let stillness = (FULL_MOTION - motion[x]) * i16::from(detail.abs() > HISTORY_CORING);
        mean + ((detail * stillness + FULL_MOTION / 2) >> FULL_MOTION_BITS)
    });
}
