//! The decoder of plain PAL and NTSC.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::comb::{self, LAG, unblanked};
use widecast_spec::system::System;

use crate::codes::Codes;
use crate::comb::Comb;
use crate::front_end::FrontEnd;

const _: () = assert!(LAG == Comb::LATENCY + Codes::LATENCY);

/// From an ADC's codes to 4:2:2 on the line-locked BT.601 raster, with line stores only.
#[derive(LogicBlock, Default)]
pub struct PlainDecoder {
    pub adc: Signal<In, U<12>>,
    /// This beat has a sample, as about every other one does.
    pub out_valid: Signal<Out, Bit>,
    pub out_at: Signal<Out, Position>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    pub out_locked: Signal<Out, Bit>,
    pub out_progressive: Signal<Out, Bit>,
    front_end: FrontEnd,
    comb: Strobed<Comb>,
    raster: Strobed<LateRaster>,
    codes: Strobed<Codes>,
    blanking: Param,
}

impl PlainDecoder {
    pub fn new(system: &System) -> Self {
        let tables = comb::Comb::of(system);
        Self {
            front_end: FrontEnd::new(system),
            comb: Strobed::new(Comb::new(&tables, system.standard().bt601().line_samples)),
            raster: Strobed::new(LateRaster::new(system)),
            blanking: Param::new(tables.blanking),
            ..Self::default()
        }
    }
}

impl Logic for PlainDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.front_end: adc);
        connect!(self.front_end => self: out_valid);

        connect!(self.front_end => self.comb: out_valid, out_noise);
        self.comb.x.next.level = (self.front_end.out_code.val() - self.blanking.val()).into();
        self.comb.x.next.phase = self.front_end.out_phase.val().get_bits::<9>(15);
        self.comb.x.next.v_inverted = self.front_end.out_v_inverted.val();
        self.comb.odd.next = self.front_end.out_at.val().sample.get_bit(0);
        self.comb.coloured.next = self.front_end.out_saturation.val() != 0;

        connect!(self.front_end => self.raster: out_valid, out_at, out_locked, out_progressive);
        connect!(self.raster => self: out_at, out_locked, out_progressive);
        connect!(self.front_end => self.codes: out_valid, out_saturation);
        connect!(self.comb => self.codes: y, c);
        connect!(self.raster => self.codes: shown);
        connect!(self.codes => self: out_y, out_c);
    }
}

/// What was known of a line as it started.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Line {
    field: U<3>,
    number: U<10>,
    locked: Bit,
    progressive: Bit,
}

/// The raster, as late as the comb's output.
#[derive(LogicBlock, Default)]
struct LateRaster {
    pub at: Signal<In, Position>,
    pub locked: Signal<In, Bit>,
    pub progressive: Signal<In, Bit>,
    pub out_at: Signal<Out, Position>,
    pub out_locked: Signal<Out, Bit>,
    pub out_progressive: Signal<Out, Bit>,
    /// The next sample is picture.
    pub shown: Reg<Bit, Out>,
    lines: Vec<Reg<Line>>,
    line: Signal<Local, Line>,
    sample: Reg<U<10>>,
    /// The first and the last line of each field's picture.
    tops: Vec<Param>,
    bottoms: Vec<Param>,
    /// Two samples before the picture starts and ends: on most lines, and on the half lines.
    starts: Vec<Param>,
    ends: Vec<Param>,
}

impl LateRaster {
    fn new(system: &System) -> Self {
        let (standard, rows) = (system.standard(), system.standard().picture_rows());
        let before = |column: usize| standard.first_picture_sample() + column - 2;
        Self {
            lines: many(comb::lines(system) + 1),
            sample: Reg::new(standard.bt601().line_samples - LAG),
            tops: Param::each(standard.first_picture_lines()),
            bottoms: Param::each([rows - 2, rows - 1].map(|row| standard.line_of_row(row))),
            starts: Param::each([0, unblanked(standard, 0).start].map(before)),
            ends: Param::each([PICTURE_WIDTH, unblanked(standard, rows - 1).end].map(before)),
            ..Self::default()
        }
    }
}

impl Logic for LateRaster {
    #[hdl_gen]
    fn update(&mut self) {
        self.sample.next = (self.sample.val() + 1).into();
        if self.at.val().sample == LAG - 1 {
            self.sample.next = 0.into();
            self.lines[0].next.field = self.at.val().field;
            self.lines[0].next.number = self.at.val().line;
            self.lines[0].next.locked = self.locked.val();
            self.lines[0].next.progressive = self.progressive.val();
            for n in 1..self.lines.len() {
                self.lines[n].next = self.lines[n - 1].val();
            }
        }
        self.line.next = self.lines[self.lines.len() - 1].val();
        self.out_at.next.field = self.line.val().field;
        self.out_at.next.line = self.line.val().number;
        self.out_at.next.sample = self.sample.val().into();
        self.out_locked.next = self.line.val().locked;
        self.out_progressive.next = self.line.val().progressive;

        for field in 0..2 {
            if self.sample.val() == self.starts[0].val()
                && self.line.val().number >= self.tops[field].val() + 1 - field
                && self.line.val().number <= self.bottoms[field].val()
            {
                self.shown.next = self.line.val().locked;
            }
        }
        if self.sample.val() == self.starts[1].val() && self.line.val().number == self.tops[0].val()
        {
            self.shown.next = self.line.val().locked;
        }
        if self.sample.val() == self.ends[0].val()
            || self.sample.val() == self.ends[1].val()
                && self.line.val().number == self.bottoms[1].val()
        {
            self.shown.next = false;
        }
    }
}
