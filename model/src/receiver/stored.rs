//! What the receivers that store a frame have in common.

use widecast_spec::raster::{PICTURE_WIDTH, Position, Standard};
use widecast_spec::receiver::{HEADER_LEAD, HEADER_PHASE_BITS, PHASE_BITS};
use widecast_spec::slicer::{Program, RESULT_LINES};

use super::Sample;
use super::comb::Input;
use crate::slicer::{Receiver, Slicer};

#[derive(Clone)]
pub(super) struct StoredLine {
    /// The picture's part of it, in codes above blanking.
    pub levels: [i16; PICTURE_WIDTH],
    phase: i32,
    step: i32,
    pub v_inverted: bool,
}

impl StoredLine {
    pub const BLACK: Self = Self { levels: [0; _], phase: 0, step: 0, v_inverted: false };

    /// Takes the subcarrier from a sample that is `late` for [`HEADER_LEAD`] before column 0.
    pub fn take_subcarrier(&mut self, sample: &Sample, late: usize) {
        let dropped = PHASE_BITS - HEADER_PHASE_BITS;
        self.phase = (sample.phase - late as i32 * sample.step) >> dropped << dropped;
        (self.step, self.v_inverted) = (sample.step, sample.v_inverted);
    }

    /// The subcarrier at a column.
    pub fn phase(&self, column: usize) -> i32 {
        let samples = (HEADER_LEAD + column) as i32;
        self.phase.wrapping_add(samples.wrapping_mul(self.step)) & ((1 << PHASE_BITS) - 1)
    }

    /// Puts it into a line of the comb's inputs.
    pub fn replay(&self, inputs: &mut [Input]) {
        for (column, (input, &level)) in inputs.iter_mut().zip(&self.levels).enumerate() {
            (input.level, input.phase, input.v_inverted) =
                (level, self.phase(column), self.v_inverted);
        }
    }
}

/// The last line of picture, if all since the first have come in order and under lock.
#[derive(Default)]
pub(super) struct LineOrder(pub Option<usize>);

impl LineOrder {
    pub fn start_line(&mut self, standard: Standard, line: usize, locked: bool) {
        if let Some(row) = standard.row_of_line(line) {
            let first_bottom = standard.line_of_row(standard.picture_rows() - 2);
            let before = if row == 1 { first_bottom } else { line - 1 };
            self.0 = (locked && (row == 0 || self.0 == Some(before))).then_some(line);
        }
    }
}

/// Slices and debounces a service's line of the first field.
pub(super) struct Listener {
    /// The word in force.
    pub word: Option<u16>,
    codes: Vec<i16>,
    slicer: Slicer,
    receiver: Receiver,
    /// Lines since the one that the slicer is working on, and what it will say.
    slicing: Option<(usize, Option<u16>)>,
}

impl Listener {
    /// A change in the `prompt_bits` alone is taken at once.
    pub fn new(program: Program, prompt_bits: u16) -> Self {
        Self {
            word: None,
            codes: vec![0; program.line_samples],
            slicer: Slicer::running(program),
            receiver: Receiver::with_prompt(prompt_bits),
            slicing: None,
        }
    }

    #[inline]
    pub fn push(&mut self, at: Position, code: i16) {
        self.codes[at.sample] = code;
        if at.sample == 0 {
            self.slicing = match self.slicing {
                Some((lines, reading)) if lines + 1 == RESULT_LINES => {
                    self.word = self.receiver.push(reading);
                    None
                }
                Some((lines, reading)) => Some((lines + 1, reading)),
                None => (at.line == self.slicer.lines()[0]).then_some((0, None)),
            };
        } else if at.sample == self.codes.len() - 1 && matches!(self.slicing, Some((0, _))) {
            self.slicing = Some((0, self.slicer.slice(&self.codes).map(|sliced| sliced.word)));
        }
    }
}
