//! From a stored frame to the rows of its picture, as its program says.

use std::collections::VecDeque;

use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::palplus::inverse::WEIGHT_BITS;
use widecast_spec::palplus::reference::BURST_LINE;
use widecast_spec::palplus::{Coefficients, Format};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::comb::{Comb, unblanked};
use widecast_spec::receiver::palplus::{TURN_BEATS, WINDOW_BITS};
use widecast_spec::receiver::program::{
    CHROMA_WINDOW, Kind, LEAN_BITS, LUMA_WINDOW, Programs, Recipe, TURNS,
};
use widecast_spec::system::System;

use super::Framing;
use super::colour_plus::ColourPlus;
use super::helper::HelperDecoder;
use super::recorder::StoredFrame;
use crate::dsp::{Rounding, round, weighted_sum};
use crate::receiver::comb::{Input, separate, to_codes};
use crate::receiver::{Sample, saturate};

/// A row's number, and its luma and chroma.
pub(super) type Row = (usize, Vec<[i16; 2]>);
/// What each turn makes, if anything.
type Made = Vec<Option<Vec<[i16; 2]>>>;

pub(super) struct RowDecoder {
    programs: Programs,
    comb: Comb,
    colour_plus: ColourPlus,
    helper: HelperDecoder,
}

impl RowDecoder {
    pub fn new(tables: &Coefficients) -> Self {
        Self {
            programs: Programs::new(tables),
            comb: Comb::of(&System::PAL),
            colour_plus: ColourPlus::new(tables),
            helper: HelperDecoder::new(tables),
        }
    }

    /// What each turn makes. `last` is the frame's last sample.
    pub fn decode(
        &mut self,
        frame: &StoredFrame,
        last: &Sample,
        framing: Framing,
        use_helper: bool,
    ) -> Vec<Option<Row>> {
        let kind = framing.kind();
        let made = match kind {
            Kind::Plain => self.plain(frame, last),
            _ => self.enhanced(frame, last.saturation, framing, use_helper),
        };
        let mut rows = (0..).map(|n| kind.row(n));
        let number = |samples: Option<Vec<[i16; 2]>>| {
            let (mut samples, row) = (samples?, rows.next()?);
            // The first and the last row are half lines, and Colour Plus does not send them.
            let mut shown = unblanked(System::PAL.standard(), row);
            if kind != Kind::Plain && shown.len() < PICTURE_WIDTH {
                shown = 0..0;
            }
            samples[..shown.start].fill([Y_BLACK, C_ZERO]);
            samples[shown.end..].fill([Y_BLACK, C_ZERO]);
            Some((row, samples))
        };
        made.into_iter().map(number).collect()
    }

    fn plain(&mut self, frame: &StoredFrame, last: &Sample) -> Made {
        self.colour_plus.history = [None, None];
        let turns = &self.programs.turns[Kind::Plain as usize];
        let black = Input { saturation: last.saturation, noise: last.noise, ..Input::default() };
        let mut inputs = vec![black; TURNS * TURN_BEATS];
        for (turn, inputs) in turns.iter().zip(inputs.chunks_mut(TURN_BEATS)) {
            if turn.line != 0 {
                frame.lines[turn.line].replay(inputs);
            }
        }
        let separated = separate(&self.comb, TURN_BEATS, &inputs);
        let row =
            |n: usize| separated[(n - self.comb.lines) * TURN_BEATS..][..PICTURE_WIDTH].into();
        turns.iter().enumerate().map(|(n, turn)| (turn.recipe != 0).then(|| row(n))).collect()
    }

    fn enhanced(
        &mut self,
        frame: &StoredFrame,
        saturation: i16,
        framing: Framing,
        use_helper: bool,
    ) -> Made {
        let (kind, film) = (framing.kind(), framing.is_film());
        let format: Format = kind.format();
        let pictures = self.colour_plus.rows(frame, format, !film, saturation != 0);
        let noise = self.helper.noise(frame, BURST_LINE);
        let black = vec![0; PICTURE_WIDTH];
        let mut luma = VecDeque::from(vec![black.clone(); LUMA_WINDOW]);
        let mut chroma = VecDeque::from(vec![&black; CHROMA_WINDOW]);
        let mut made = Vec::new();
        for turn in &self.programs.turns[kind as usize] {
            let picture = (0..format.rows()).find(|&row| format.line(row) == turn.line);
            let picture = picture.filter(|_| !turn.helper).map(|row| &pictures[row]);
            let row = match picture {
                Some([y, _]) => y.clone(),
                None if turn.helper && use_helper => self.helper.row(frame, turn.line, film, noise),
                None => black.clone(),
            };
            let halved = |&x: &i16| saturate(round(x.into(), 1), WINDOW_BITS) as i16;
            luma.pop_back();
            luma.push_front(row.iter().map(halved).collect());
            chroma[0] = picture.map_or(&black, |[_, c]| c);
            let recipe = (turn.recipe != 0).then(|| &self.programs.recipes[turn.recipe]);
            made.push(recipe.map(|recipe| synthesise(recipe, &luma, &chroma, saturation)));
            if picture.is_some() {
                chroma.pop_back();
                chroma.push_front(&black);
            }
        }
        made
    }
}

fn synthesise(
    recipe: &Recipe,
    luma: &VecDeque<Vec<i16>>,
    chroma: &VecDeque<&Vec<i16>>,
    saturation: i16,
) -> Vec<[i16; 2]> {
    let terms: Vec<_> = recipe.weights.into_iter().zip(luma.iter().map(Vec::as_slice)).collect();
    let (mut y, mut c) = ([0; PICTURE_WIDTH], [0; PICTURE_WIDTH]);
    weighted_sum(&terms, Rounding::drop(WEIGHT_BITS + 1), &mut y);
    let weights = [(1 << LEAN_BITS) - recipe.lean, 1 << LEAN_BITS, recipe.lean];
    let terms = [0, 1, 2].map(|k| (weights[k], &chroma[recipe.chroma[k]][..]));
    weighted_sum(&terms, Rounding::drop(LEAN_BITS + 1), &mut c);
    y.into_iter().zip(c).map(|(y, c)| to_codes(y.into(), c.into(), saturation)).collect()
}
