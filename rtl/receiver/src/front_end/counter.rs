//! Field lock.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::front_end::{
    COUNT_SAMPLE, FIELD_TOLERANCE, SETTLING_LINES, measured_lines,
};
use widecast_spec::slicer::separator::broad_lines;
use widecast_spec::system::System;

/// Counts samples and lines. Under lock it takes the sync separator's line number only just after each
/// field sync was due, so that a dropout cannot roll the picture.
///
/// A console's fields all start as a first field does. Every other one is numbered as a second.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Counter {
    pub separated_line: Signal<In, U<10>>,
    pub separated_locked: Signal<In, Bit>,
    pub colour_frame: Signal<In, U<2>>,
    pub out_at: Signal<Out, Position>,
    pub out_locked: Signal<Out, Bit>,
    pub out_progressive: Reg<Bit, Out>,
    /// This line has a line sync and a burst.
    pub ordinary: Reg<Bit, Out>,
    #[default(Reg::new(1))]
    line: Reg<U<10>>,
    sample: Reg<U<10>>,
    /// The separator's number for this line, once that is known, and ours.
    separated: Reg<U<10>>,
    renumbered: Reg<U<11>>,
    second: Reg<Bit>,
    age: Reg<U<8>>,
    line_samples: Param,
    lines: Param,
    second_field_line: Param,
    broad_line: Param,
    /// The separator's number for the last line of a console's field.
    last_line: Param,
    tops: Vec<Param>,
    bottoms: Vec<Param>,
}

impl Counter {
    pub fn new(system: &System) -> Self {
        let (standard, measured) = (system.standard(), measured_lines(system));
        let broad_line = broad_lines(standard)[0];
        Self {
            line_samples: Param::new(standard.bt601().line_samples),
            lines: Param::new(standard.lines()),
            second_field_line: Param::new(standard.second_field_line()),
            broad_line: Param::new(broad_line),
            last_line: Param::new(broad_line + standard.lines() / 2 - 1),
            tops: Param::each(measured.map(|[top, _]| top)),
            bottoms: Param::each(measured.map(|[_, bottom]| bottom)),
            ..Self::default()
        }
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        self.out_at.next.field = ((self.colour_frame.val() << 1)
            | (self.line.val() >= self.second_field_line.val()))
        .into();
        self.out_at.next.line = self.line.val();
        self.out_at.next.sample = self.sample.val().into();
        self.out_locked.next = self.age.val() == SETTLING_LINES;
        self.ordinary.next = false;
        for field in 0..2 {
            if self.line.val() >= self.tops[field].val()
                && self.line.val() <= self.bottoms[field].val()
            {
                self.ordinary.next = true;
            }
        }

        if self.sample.val() == COUNT_SAMPLE {
            if self.separated_line.val() == self.broad_line.val()
                && self.separated.val() >= self.last_line.val() - FIELD_TOLERANCE
                && self.separated.val() <= self.last_line.val() + FIELD_TOLERANCE
            {
                self.out_progressive.next = true;
                self.second.next = !self.second.val();
            } else if self.separated_line.val() > self.last_line.val() + FIELD_TOLERANCE {
                self.out_progressive.next = false;
                self.second.next = false;
            }
            self.separated.next = self.separated_line.val();
            if !self.separated_locked.val() {
                self.age.next = 0.into();
            } else if !self.out_locked.val() {
                self.age.next = (self.age.val() + 1).into();
            }
        }
        if self.out_locked.val()
            && self.line.val() != self.tops[0].val() - 1
            && self.line.val() != self.tops[1].val() - 1
        {
            self.renumbered.next = self.line.val().into();
        } else if self.second.val() {
            self.renumbered.next =
                (self.separated.val() + (self.second_field_line.val() - 1)).into();
        } else {
            self.renumbered.next = self.separated.val().into();
        }

        self.sample.next = (self.sample.val() + 1).into();
        if self.sample.val() == self.line_samples.val() - 1 {
            self.sample.next = 0.into();
            self.line.next = (self.renumbered.val() + 1).into();
            if self.renumbered.val() >= self.lines.val() {
                self.line.next = (self.renumbered.val() - (self.lines.val() - 1)).into();
            }
        }
    }
}
