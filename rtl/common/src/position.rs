//! Where a beat lies in the raster.

use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::prelude::*;

/// The hardware form of [`widecast_spec::raster::Position`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Position {
    /// Field in the colour sequence, from 0.
    pub field: U<3>,
    /// Line as the standard numbers it, from 1.
    pub line: U<10>,
    /// Sample, from 0 at 0H or at the first sample after it.
    pub sample: U<11>,
}

/// Delays a position by less than a line, with a counter in place of a chain of registers.
///
/// After a reset it gives line 0, which no raster has, until a line starts.
#[derive(LogicBlock, Default)]
pub struct PositionDelay {
    pub at: Signal<In, Position>,
    pub out_at: Reg<Position, Out>,
    last_beat: Param,
}

impl PositionDelay {
    pub fn new(beats: usize) -> Self {
        Self { last_beat: Param::new(beats - latency::REGISTER), ..Self::default() }
    }
}

impl Logic for PositionDelay {
    #[hdl_gen]
    fn update(&mut self) {
        self.out_at.next.sample = (self.out_at.val().sample + 1).into();
        if self.at.val().sample == self.last_beat.val() {
            self.out_at.next.field = self.at.val().field;
            self.out_at.next.line = self.at.val().line;
            self.out_at.next.sample = 0.into();
        }
    }
}

/// Where a position on the BT.601 raster lies in the picture, one beat later.
#[derive(LogicBlock, Default)]
pub struct PictureArea {
    pub at: Signal<In, Position>,
    pub in_picture: Reg<Bit, Out>,
    pub column: Reg<S<11>, Out>,
    pub row: Reg<S<11>, Out>,
    first_lines: Vec<Param>,
    first_sample: Param,
    field_rows: Param,
    columns: Param,
    row_of_field: Signal<Local, S<11>>,
}

impl PictureArea {
    pub const LATENCY: usize = latency::REGISTER;

    pub fn new(standard: Standard) -> Self {
        Self {
            first_lines: Param::each(standard.first_picture_lines()),
            first_sample: Param::new(standard.first_picture_sample()),
            field_rows: Param::new(standard.picture_rows() / 2),
            columns: Param::new(PICTURE_WIDTH),
            ..Self::default()
        }
    }
}

impl Logic for PictureArea {
    #[hdl_gen]
    fn update(&mut self) {
        if self.at.val().field.get_bit(0) {
            self.row_of_field.next = (self.at.val().line - self.first_lines[1].val()).into();
        } else {
            self.row_of_field.next = (self.at.val().line - self.first_lines[0].val()).into();
        }
        self.row.next = ((self.row_of_field.val() << 1) | self.at.val().field.get_bit(0)).into();
        self.column.next = (self.at.val().sample - self.first_sample.val()).into();
        self.in_picture.next = self.row_of_field.val() >= 0
            && self.row_of_field.val() < self.field_rows.val()
            && self.at.val().sample >= self.first_sample.val()
            && self.at.val().sample < self.first_sample.val() + self.columns.val();
    }
}
