//! Patterns whose rows are all alike: colour bars and multiburst.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::raster::Standard;

/// Plays one stored row on every line of the picture.
#[derive(LogicBlock, Default)]
pub struct RowPattern {
    pub at: Signal<In, Position>,
    pub y: Reg<U<10>, Out>,
    pub c: Reg<U<10>, Out>,
    area: PictureArea,
    in_picture: Reg<Bit>,
    luma: Rom<10, U<10>>,
    chroma: Rom<10, U<10>>,
}

impl RowPattern {
    pub const LATENCY: usize = PictureArea::LATENCY + latency::ROM + latency::REGISTER;

    /// `row` has Y, Cb and Cr for each column.
    pub fn new(standard: Standard, row: &[[i16; 3]]) -> Self {
        Self {
            area: PictureArea::new(standard),
            luma: Rom::new(row.iter().map(|&[y, ..]| y)),
            chroma: Rom::new(row.iter().step_by(2).flat_map(|&[_, cb, cr]| [cb, cr])),
            ..Self::default()
        }
    }
}

impl Logic for RowPattern {
    #[hdl_gen]
    fn update(&mut self) {
        self.area.at.next = self.at.val();
        self.luma.address.next = self.area.column.val().into();
        self.chroma.address.next = self.area.column.val().into();
        self.in_picture.next = self.area.in_picture.val();

        self.y.next = Y_BLACK.into();
        self.c.next = C_ZERO.into();
        if self.in_picture.val() {
            self.y.next = self.luma.data.val();
            self.c.next = self.chroma.data.val();
        }
    }
}
