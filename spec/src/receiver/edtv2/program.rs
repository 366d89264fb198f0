//! The order in which a stored frame is decoded, a row in each turn.

use super::eighths;
use crate::edtv2::{BAND_LINES, LETTERBOX_ROWS, PICTURE_LINES, SEGMENTS, SOURCE_ROWS, vh_inverted};
use crate::raster::Standard::Lines525;

/// The beats of a turn, each of two ADC samples, and that which gives column 0.
pub const TURN_BEATS: usize = Lines525.bt601().line_samples;
pub const OUTPUT_BEAT: usize = 85;
/// A frame is handed on at this sample of its last line.
pub const HANDOVER_SAMPLE: usize = TURN_BEATS - 1;
/// A line is stored this many samples late, which the bands' demodulator takes.
pub const STORE_LAG: usize = 16;

/// How far each stage's row is above the newest: C and HH are parted from Y, HH from C, VT is known,
/// both fields are progressive, and the row above the one that is made.
pub const SEPARATED_ROWS: usize = 2;
pub const HH_ROWS: usize = SEPARATED_ROWS + 3;
pub const VT_ROWS: usize = HH_ROWS + 4;
pub const LIFTED_ROWS: usize = VT_ROWS + 2;
pub const MADE_ROWS: usize = LIFTED_ROWS + 3;
/// The rows before the letterbox with which the filters are filled.
pub const FIRST_FED: isize = -(MADE_ROWS as isize);
/// The first turn only fetches.
pub const TURNS: usize = 2 * MADE_ROWS + SOURCE_ROWS;

#[derive(Clone, Copy, Debug, Default)]
pub struct Turn {
    /// The row of the stored frame that is read.
    pub row: Option<usize>,
    /// The filters move on after this turn. Otherwise the next reads the same rows again.
    pub keep: bool,
    /// A row of the picture is made.
    pub shown: bool,
    pub helper: Segment,
}

/// Where the helper lies whose VT is that of a row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Segment {
    pub row: usize,
    pub place: usize,
    /// In the reference frame.
    pub vh_inverted: bool,
}

/// Beyond its edges the letterbox repeats every four rows, as the phases of C and of HH do.
const fn letterbox_row(row: isize) -> usize {
    match row {
        ..0 => row as usize % 4,
        _ if row >= LETTERBOX_ROWS as isize => LETTERBOX_ROWS - 4 + row as usize % 4,
        _ => row as usize,
    }
}

pub const fn stored_row(row: isize) -> usize {
    2 * BAND_LINES + letterbox_row(row)
}

pub const fn segment(row: isize) -> Segment {
    let sent_with = letterbox_row(row) ^ 1;
    let (index, line) = (sent_with / 2, sent_with / 2 / SEGMENTS);
    let line = if line < BAND_LINES { line } else { line + PICTURE_LINES };
    Segment {
        row: 2 * line + sent_with % 2,
        place: index % SEGMENTS,
        vh_inverted: vh_inverted(0, index),
    }
}

/// The letterbox row above a row of the picture.
pub const fn row_above(row: usize) -> isize {
    (6 * row as isize - 1 - eighths(row) as isize) / 8
}

/// EDTV-II, with both fields woven together.
pub fn letterbox() -> Vec<Turn> {
    let newest = |row: usize| row_above(row) + MADE_ROWS as isize;
    let turn = |fed: isize, keep: bool, shown: bool| Turn {
        row: Some(stored_row(fed)),
        keep,
        shown,
        helper: segment(fed - VT_ROWS as isize),
    };
    let filling = (FIRST_FED..newest(0)).map(|fed| turn(fed, true, false));
    let making = (0..SOURCE_ROWS).map(|row| turn(newest(row), newest(row + 1) > newest(row), true));
    [Turn::default()].into_iter().chain(filling).chain(making).collect()
}

/// Plain NTSC, a field at a time, with a black line round each. The comb gives the last turn's row.
pub fn plain() -> Vec<Turn> {
    let field = |field: usize| (field..SOURCE_ROWS).step_by(2).map(Some).chain([None]);
    let mut rows = Vec::from_iter([None].into_iter().chain(field(0)).chain(field(1)));
    rows.resize(TURNS, None);
    let turn =
        |n: usize| Turn { row: rows[n], shown: n > 0 && rows[n - 1].is_some(), ..Turn::default() };
    (0..TURNS).map(turn).collect()
}
