//! The order in which the PALplus receiver works through a stored frame.
//!
//! Each turn reads one line, with the other of its pair, and may complete one row of the picture from
//! the last few. So the rows come field by field, but in film mode in the frame's order.

use crate::palplus::inverse::{self, Weights, chroma_sites};
use crate::palplus::reference::BURST_LINE;
use crate::palplus::{Band, Coefficients, Format, Mode, Step, helper_line};
use crate::raster::Standard::Lines625;
use crate::system::System;

const ROWS: usize = Lines625.picture_rows();
/// The turns that the synthesis sees, and the lines of picture that the chroma's does.
pub const LUMA_WINDOW: usize = 11;
pub const CHROMA_WINDOW: usize = 8;
/// Fractional bits of [`Recipe::lean`].
pub const LEAN_BITS: u32 = 4;
/// Lines between those of a pair.
pub const PAIR_LINES: usize = 312;
/// The turn of the first row to be read. Turn 0 only fetches, and turn 1 measures the noise.
const FIRST_TURN: usize = 2;
/// Turns from the nth row that is read to the nth that is made.
const LAG: usize = 4;
/// Each program has this many. The last lets the last row reach a memory.
pub const TURNS: usize = FIRST_TURN + ROWS + LAG + 3;
/// Rows that are further than this from the top and the bottom repeat every eight.
const EDGE_ROWS: usize = 16;

/// What a frame is decoded as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Plain,
    ColourPlus,
    Camera,
    Film,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Plain, Self::ColourPlus, Self::Camera, Self::Film];

    pub const fn format(self) -> Format {
        if matches!(self, Self::Camera | Self::Film) {
            Format::Letterbox
        } else {
            Format::FullHeight
        }
    }

    /// The nth row to be made.
    pub const fn row(self, n: usize) -> usize {
        if matches!(self, Self::Film) { n } else { 2 * n % ROWS + 2 * n / ROWS }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Turn {
    /// The line that it reads, or 0.
    pub line: usize,
    /// It is demodulated as a helper.
    pub helper: bool,
    /// How it makes a row, as a place in [`Programs::recipes`]; or 0 if it makes none.
    pub recipe: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Recipe {
    /// For this turn's line, then for each before it.
    pub weights: [i16; LUMA_WINDOW],
    /// Three lines of chroma from the top down: 0 is this turn's, 1 the last of picture before it,
    /// and so on. The middle one counts half, so that Hanover bars cancel.
    pub chroma: [usize; 3],
    /// How much of the other half is the lowest one's.
    pub lean: i16,
}

pub struct Programs {
    /// By [`Kind`].
    pub turns: [Vec<Turn>; 4],
    pub recipes: Vec<Recipe>,
}

impl Programs {
    pub fn new(tables: &Coefficients) -> Self {
        // The comb needs no recipe, and takes the second.
        let mut recipes = vec![Recipe::default(); 2];
        let turns = Kind::ALL.map(|kind| match kind {
            Kind::Plain => plain(),
            Kind::ColourPlus => enhanced(kind, Mode::Camera, &inverse::direct(), &mut recipes),
            Kind::Camera | Kind::Film => {
                let mode = if kind == Kind::Film { Mode::Film } else { Mode::Camera };
                enhanced(kind, mode, &inverse::inverting(tables, mode), &mut recipes)
            }
        });
        Self { turns, recipes }
    }
}

/// Black lines part the fields, as far as the comb reaches.
fn plain() -> Vec<Turn> {
    let (mut turns, lag) = (vec![Turn::default(); TURNS], super::comb::lines(&System::PAL));
    for n in 0..ROWS {
        let row = Kind::Plain.row(n);
        let turn = FIRST_TURN + n + row % 2 * lag;
        turns[turn].line = Lines625.line_of_row(row);
        turns[turn + lag].recipe = 1;
    }
    turns
}

fn enhanced(kind: Kind, mode: Mode, weights: &Weights, recipes: &mut Vec<Recipe>) -> Vec<Turn> {
    let format = kind.format();
    // The place of a row, or of a step of the encoder's, in the order of work.
    let place = |count: usize, field: usize| match mode {
        Mode::Film => FIRST_TURN + count,
        Mode::Camera => FIRST_TURN + count / 2 + field * ROWS / 2,
    };
    let first = if format == Format::Letterbox { Step::FIRST_ROW[mode as usize] } else { 0 };
    let mut bands = vec![None; TURNS];
    for step in Step::all(format, mode) {
        bands[place(step.newest_row - first, step.newest_row % 2)] = Some(step.band);
    }
    let turn = |band: &Option<Band>| match *band {
        Some(Band::Picture(row)) => Turn { line: format.line(row), ..Turn::default() },
        Some(Band::Helper(row)) => Turn { line: helper_line(row), helper: true, recipe: 0 },
        None => Turn::default(),
    };
    let mut turns: Vec<Turn> = bands.iter().map(turn).collect();
    turns[1] = Turn { line: BURST_LINE, helper: true, recipe: 0 };
    for row in 0..ROWS {
        let inner = (EDGE_ROWS..ROWS - EDGE_ROWS).contains(&row);
        let like = if inner { ROWS / 2 + row % 8 } else { row };
        let recipe = recipe(kind, like, &weights[like], &bands[..=place(like, row % 2) + LAG]);
        let known = recipes[2..].iter().position(|known| *known == recipe);
        turns[place(row, row % 2) + LAG].recipe = known.map_or(recipes.len(), |n| n + 2);
        recipes.extend(known.is_none().then_some(recipe));
    }
    turns
}

/// `bands` are those that have been read, up to the turn that makes the row.
fn recipe(kind: Kind, row: usize, terms: &[(i16, Band)], bands: &[Option<Band>]) -> Recipe {
    let (mut weights, mut lost) = ([0; LUMA_WINDOW], 0_i16);
    let is_picture = |band: &Option<Band>| matches!(band, Some(Band::Picture(_)));
    let window = || bands.iter().rev().take(LUMA_WINDOW);
    for &(weight, band) in terms {
        match window().position(|seen| *seen == Some(band)) {
            Some(age) => weights[age] = weight,
            None if is_picture(&Some(band)) => lost = lost.saturating_add(weight),
            None => {}
        }
    }
    // The largest weight makes up for those out of reach, so that a flat area stays flat.
    let pictures = window().zip(&mut weights).filter(|(band, _)| is_picture(band));
    if let Some((_, largest)) = pictures.max_by_key(|(_, weight)| **weight) {
        *largest = largest.saturating_add(lost);
    }

    let (first, spacing) = chroma_sites(kind.format());
    let offset = 6 * row as i32 - first + spacing / 2;
    let earlier = bands.iter().rev().skip(1).filter(|band| is_picture(band));
    let held: Vec<_> = bands.last().into_iter().chain(earlier).take(CHROMA_WINDOW).collect();
    // In film mode both rows of a pair have the same chroma.
    let distance = |age: usize, pair: i32| match *held[age] {
        Some(Band::Picture(sent)) if kind == Kind::Film || sent % 2 != row % 2 => {
            (sent as i32 / 2 - pair).abs()
        }
        _ => i32::MAX,
    };
    let nearest = |pair: i32| (0..held.len()).min_by_key(|&age| distance(age, pair)).unwrap_or(0);
    Recipe {
        weights,
        chroma: [-1, 0, 1].map(|k| nearest(offset.div_euclid(spacing) + k)),
        lean: ((offset.rem_euclid(spacing) << LEAN_BITS) / spacing) as i16,
    }
}
