//! The motion detector (3.3.2), which encoder and decoder share.
//!
//! It sees only chroma averaged within the frame, which is transmitted whatever it decides. The
//! structure follows the standard; the measure of change, the spread and the hold are our design.

use widecast_spec::palplus::{CELL_SAMPLES, CHROMA_BITS, Coefficients, MOTION_SPREAD};
use widecast_spec::picture::Plane;
use widecast_spec::raster::PICTURE_WIDTH;

use super::{Chroma, TAPS, signed};
use crate::dsp::{Fir, Line, interleave, plane_of_rows, update};

/// Decisions along a row.
pub const CELLS: usize = PICTURE_WIDTH / CELL_SAMPLES;

/// What the detector keeps of a frame: one colour for each cell of each pair of rows.
pub struct Colours(pub Chroma);

impl Colours {
    /// From chroma that has a row for each pair.
    pub fn of(tables: &Coefficients, averaged: &Chroma) -> Self {
        Self::of_rows(tables, averaged[0].height(), |c, pair| Line::of(averaged[c].row(pair)))
    }

    /// The same, given each row of Cb (0) and of Cr (1) in turn.
    pub(super) fn of_rows(
        tables: &Coefficients,
        pairs: usize,
        mut row: impl FnMut(usize, usize) -> Line,
    ) -> Self {
        let rounding = TAPS.within(signed(CHROMA_BITS));
        let low_pass = Fir::decimating(&tables.motion_low_pass, CELL_SAMPLES / 2, rounding);
        Self([0, 1].map(|c| {
            plane_of_rows(CELLS, pairs, |pair, cells| low_pass.fill(&row(c, pair), cells))
        }))
    }

    fn row(&self, pair: usize) -> [&[i16]; 2] {
        self.0.each_ref().map(|plane| plane.row(pair))
    }
}

/// The motion level of each cell, from 0 to [`widecast_spec::palplus::DIRECT_LEVEL`], given the two
/// frames before, the nearer first. A missing frame, or one of another format, shows no motion.
///
/// The change between those two is held for this frame. Without that, an object that covers a
/// point for the last field of one frame and the first of the next would leave it unseen.
pub fn levels(tables: &Coefficients, now: &Colours, before: [Option<&Colours>; 2]) -> Plane {
    let pairs = now.0[0].height();
    let [last, earlier] = before.map(|frame| frame.filter(|frame| frame.0[0].height() == pairs));
    plane_of_rows(CELLS, pairs, |pair, levels| {
        let held = last.map_or([0; CELLS], |last| own_levels(tables, last, earlier, pair));
        spread([own_levels(tables, now, last, pair), held], levels);
    })
}

/// The levels along a pair from one change of frame, before they spread.
pub fn own_levels(
    tables: &Coefficients,
    now: &Colours,
    last: Option<&Colours>,
    pair: usize,
) -> [i16; CELLS] {
    last.map_or([0; CELLS], |last| grade(now.row(pair), last.row(pair), tables.motion_thresholds))
}

/// Cb counts half. The larger part plus half the smaller is within 12% of their hypotenuse.
#[vectorised]
fn grade(new: [&[i16]; 2], old: [&[i16]; 2], thresholds: [i16; 5]) -> [i16; CELLS] {
    let (new_cb, new_cr) = (&new[0][..CELLS], &new[1][..CELLS]);
    let (old_cb, old_cr) = (&old[0][..CELLS], &old[1][..CELLS]);
    let mut levels = [0; CELLS];
    update!(&mut levels, |i, _| {
        let (cb, cr) = ((new_cb[i] - old_cb[i]).abs() >> 1, (new_cr[i] - old_cr[i]).abs());
        let change = cb.max(cr) + (cb.min(cr) >> 1);
        thresholds.iter().map(|&threshold| i16::from(change >= threshold)).sum()
    });
    levels
}

#[vectorised]
fn spread([own, held]: [[i16; CELLS]; 2], levels: &mut [i16]) {
    let mut either = [0; CELLS + 2 * MOTION_SPREAD];
    update!(&mut either[MOTION_SPREAD..][..CELLS], |i, _| own[i].max(held[i]));
    update!(&mut levels[..CELLS], |i, _| (0..2 * MOTION_SPREAD + 1)
        .fold(0, |highest, k| either[i + k].max(highest)));
}

/// A row of levels, with each cell's repeated for the samples that it covers.
pub(super) struct SampleLevels {
    pub luma: Line,
    pub chroma: Line,
}

impl SampleLevels {
    #[inline]
    pub fn new(cells: &[i16]) -> Self {
        const { assert!(CELL_SAMPLES == 4) };
        let doubled = |row: &[i16]| Line::made(2 * row.len(), |out| interleave(row, row, out));
        let chroma = doubled(cells);
        Self { luma: doubled(&chroma), chroma }
    }
}
