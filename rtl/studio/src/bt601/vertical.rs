//! Between 4:2:2 and interlaced 4:2:0.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::C_ZERO;

use super::Direction;
use crate::place::{LineSet, Unreserved};

/// What is kept of each sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Column {
    /// Luma and chroma of the line before.
    y: U<10>,
    centre: U<10>,
    /// Chroma of the line before that.
    above: U<10>,
}

/// Converts within each field. 4:2:0 has chroma on a field's even rows, co-sited with their luma.
///
/// Going to it filters by 1, 2, 1, and coming from it takes the mean of the rows above and below. The
/// first and last rows repeat. The output is one line behind the input, as `out_at` shows.
#[derive(LogicBlock, SmartDefault)]
pub struct Chroma420 {
    pub link: Signal<In, U<2>>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Reg<Position, Out>,
    pub out_y: Reg<U<10>, Out>,
    pub out_c: Reg<U<10>, Out>,

    interpolates: Param,
    lines: Ram<11, Column>,
    newest_at: Reg<Position>,
    newest_y: Reg<U<10>>,
    below: Reg<U<10>>,
    centre_at: Reg<Position>,
    #[default(LineSet::new(|standard, line| standard.row_of_line(line).is_some()))]
    picture: LineSet,
    #[default(LineSet::new(|standard, line| standard.row_of_line(line).is_some_and(|row| row < 2)))]
    top: LineSet,
    #[default(LineSet::new(|s, line| s.row_of_line(line).is_some_and(|row| row + 2 >= s.picture_rows())))]
    bottom: LineSet,
    centre: Signal<Local, U<10>>,
    above: Signal<Local, U<10>>,
    even_row: Signal<Local, Bit>,
    luma: Unreserved,
    chroma: Unreserved,
}

impl Chroma420 {
    /// Beside the line.
    pub const LATENCY: usize = latency::RAM + latency::REGISTER;

    pub fn new(direction: Direction) -> Self {
        Self { interpolates: Param::new(direction == Direction::To422), ..Self::default() }
    }
}

impl Logic for Chroma420 {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self: at as newest_at, y as newest_y, c as below);
        if self.at.val().sample == 0 {
            self.centre_at.next = self.newest_at.val();
        }
        self.centre_at.next.sample = self.at.val().sample;
        self.lines.read_address.next = self.at.val().sample;
        self.centre.next = self.lines.read_data.val().centre;
        self.above.next = self.lines.read_data.val().above;
        self.lines.write.next = self.newest_at.val().line != 0;
        self.lines.write_address.next = self.newest_at.val().sample;
        self.lines.write_data.next.y = self.newest_y.val();
        self.lines.write_data.next.centre = self.below.val();
        self.lines.write_data.next.above = self.centre.val();

        self.picture.link.next = self.link.val();
        self.picture.line.next = self.centre_at.val().line;
        self.top.link.next = self.link.val();
        self.top.line.next = self.centre_at.val().line;
        self.bottom.link.next = self.link.val();
        self.bottom.line.next = self.centre_at.val().line;
        // In both standards, the first field's picture starts on an odd line and the second's on an even one.
        self.even_row.next =
            self.centre_at.val().line.get_bit(0) != self.centre_at.val().field.get_bit(0);
        if !self.picture.holds.val() || (self.interpolates.val() == 0 && !self.even_row.val()) {
            self.chroma.x.next = C_ZERO.into();
        } else if self.interpolates.val() == 0 && self.top.holds.val() {
            self.chroma.x.next = ((self.centre.val() * 3 + self.below.val() + 2) >> 2).into();
        } else if self.interpolates.val() == 0 {
            self.chroma.x.next =
                ((self.above.val() + self.centre.val() * 2 + self.below.val() + 2) >> 2).into();
        } else if self.even_row.val() {
            self.chroma.x.next = self.centre.val().into();
        } else if self.bottom.holds.val() {
            self.chroma.x.next = self.above.val().into();
        } else {
            self.chroma.x.next = ((self.above.val() + self.below.val() + 1) >> 1).into();
        }
        self.luma.x.next = self.lines.read_data.val().y.into();
        self.out_at.next = self.centre_at.val();
        self.out_y.next = self.luma.y.val();
        self.out_c.next = self.chroma.y.val();
    }
}
