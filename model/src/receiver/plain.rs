//! The receiver of plain PAL and NTSC, which needs only line stores.

use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::raster::Position;
use widecast_spec::receiver::comb::{Comb, LAG, unblanked};
use widecast_spec::system::System;

use super::comb::{Input, separate};
use super::{FrontEnd, Sample};

/// One sample of 4:2:2 on the BT.601 raster. It is black in blanking, and until lock.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    pub at: Position,
    pub y: i16,
    pub c: i16,
    pub locked: bool,
    pub progressive: bool,
}

/// Where a line is, and what was known as it started.
const NO_LINE: Component = Component {
    at: Position { field: 0, line: 0, sample: 0 },
    y: Y_BLACK,
    c: C_ZERO,
    locked: false,
    progressive: false,
};

pub struct PlainReceiver {
    system: System,
    front_end: FrontEnd,
    comb: Comb,
    /// Whole lines of the last samples, and any since.
    inputs: Vec<Input>,
    lines: Vec<Component>,
}

impl PlainReceiver {
    pub fn new(system: &System) -> Self {
        let comb = Comb::of(system);
        let lines = 2 * comb.lines + 2;
        Self {
            system: *system,
            front_end: FrontEnd::new(system),
            inputs: vec![Input::default(); lines * system.standard().bt601().line_samples],
            lines: vec![NO_LINE; lines],
            comb,
        }
    }

    /// Takes 12-bit codes, and hands `each` what comes out, with the place of the code that brings it.
    pub fn push(&mut self, codes: &[u16], mut each: impl FnMut(usize, Component)) {
        let standard = self.system.standard();
        let (line_samples, first) = (standard.bt601().line_samples, self.inputs.len());
        let mut beats = Vec::with_capacity(codes.len() / 2 + 1);
        self.front_end.push(codes, |beat, sample| {
            let Some(sample) = sample else { return };
            let Sample { at, phase, v_inverted, saturation, noise, locked, progressive, .. } =
                sample;
            let level = sample.code - self.comb.blanking;
            self.inputs.push(Input { level, phase, v_inverted, saturation, noise });
            if at.sample == LAG - 1 {
                self.lines.push(Component { at, locked, progressive, ..NO_LINE });
            }
            beats.push(beat);
        });

        let separated = separate(&self.comb, line_samples, &self.inputs);
        let columns = self.lines.iter().map(|line| {
            let row = standard.row_of_line(line.at.line).filter(|_| line.locked);
            row.map_or(0..0, |row| unblanked(standard, row))
        });
        let columns = Vec::from_iter(columns);
        for (n, beat) in (first - self.comb.lines * line_samples - LAG..).zip(beats) {
            let (mut output, sample) = (self.lines[n / line_samples], n % line_samples);
            let column = sample.wrapping_sub(standard.first_picture_sample());
            if columns[n / line_samples].contains(&column) {
                [output.y, output.c] = separated[n];
            }
            output.at.sample = sample;
            each(beat, output);
        }
        let spent = self.inputs.len() / line_samples - (2 * self.comb.lines + 2);
        self.inputs.drain(..spent * line_samples);
        self.lines.drain(..spent);
    }
}
