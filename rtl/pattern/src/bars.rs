//! Colour bars, from a table of their edges.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::pattern::{BAR_COLUMNS, Pattern};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::RowPattern;

/// Each stretch as wide as a bar opens with an edge. The table has this many of its columns, and
/// the last two then repeat.
const EDGE_COLUMNS: usize = 16;

/// Both kinds of bars, in one block RAM.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Bars {
    pub at: Signal<In, Position>,
    /// At 75%.
    pub reduced: Signal<In, Bit>,
    pub y: Reg<U<10>, Out>,
    pub c: Reg<U<10>, Out>,
    area: PictureArea,
    in_picture: Reg<Bit>,
    stretch: Reg<U<4>>,
    offset: Reg<U<7>>,
    entry: Signal<Local, U<4>>,
    #[default(Rom::new([Pattern::Bars, Pattern::Bars75].into_iter().flat_map(edges)))]
    table: Rom<9, U<20>>,
}

fn edges(pattern: Pattern) -> impl Iterator<Item = i32> {
    let row = pattern.row().expect("bars have one row");
    (0..16 * EDGE_COLUMNS).map(move |entry| {
        let column = entry / EDGE_COLUMNS * BAR_COLUMNS + entry % EDGE_COLUMNS;
        let column = column.min(PICTURE_WIDTH - 1);
        i32::from(row[column & !1][1 + column % 2]) << 10 | i32::from(row[column][0])
    })
}

impl Bars {
    pub const LATENCY: usize = PictureArea::LATENCY + latency::ROM + latency::REGISTER;

    pub fn new(standard: Standard) -> Self {
        Self { area: PictureArea::new(standard), ..Self::default() }
    }
}

const _: () = assert!(Bars::LATENCY == RowPattern::LATENCY);

impl Logic for Bars {
    #[hdl_gen]
    fn update(&mut self) {
        self.area.at.next = self.at.val();
        self.offset.next = (self.offset.val() + 1).into();
        if !self.area.in_picture.val() {
            self.stretch.next = 0.into();
            self.offset.next = 0.into();
        } else if self.offset.val() == BAR_COLUMNS - 1 {
            self.stretch.next = (self.stretch.val() + 1).into();
            self.offset.next = 0.into();
        }
        self.entry.next = self.offset.val().into();
        if self.offset.val() >= EDGE_COLUMNS {
            self.entry.next = (self.offset.val() | (EDGE_COLUMNS - 2)).into();
        }
        self.table.address.next = (self.stretch.val() << 4 | self.entry.val()).into();
        if self.reduced.val() {
            self.table.address.next = (256 | self.stretch.val() << 4 | self.entry.val()).into();
        }
        self.in_picture.next = self.area.in_picture.val();

        self.y.next = Y_BLACK.into();
        self.c.next = C_ZERO.into();
        if self.in_picture.val() {
            self.y.next = self.table.data.val().into();
            self.c.next = (self.table.data.val() >> 10).into();
        }
    }
}
