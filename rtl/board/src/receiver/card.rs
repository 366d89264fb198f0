//! What the screen shows when there is no picture.

use widecast_rtl_common::prelude::*;

const TEXT: [&str; 7] = [
    "#   #  ###       #### ###  ###  #   #  ###  #    ",
    "##  # #   #     #      #  #   # ##  # #   # #    ",
    "##  # #   #     #      #  #     ##  # #   # #    ",
    "# # # #   #      ###   #  # ### # # # ##### #    ",
    "#  ## #   #         #  #  #   # #  ## #   # #    ",
    "#  ## #   #         #  #  #   # #  ## #   # #    ",
    "#   #  ###      ####  ###  ###  #   # #   # #####",
];
/// A dot is eight pixels each way, and the table is 64 dots by 8.
const LEFT: usize = (720 - 8 * TEXT[0].len()) / 2;

fn dot(address: usize) -> bool {
    TEXT.get(address / 64).and_then(|row| row.as_bytes().get(address % 64)) == Some(&b'#')
}

/// Says whether a pixel is in the lettering, a beat later.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Card {
    pub column: Signal<In, S<11>>,
    pub row: Signal<In, S<11>>,
    pub lit: Signal<Out, Bit>,
    across: Signal<Local, U<11>>,
    inside: Reg<Bit>,
    #[default(Rom::new((0..512).map(dot)))]
    dots: Rom<9, U<1>>,
    /// The rows that it is in, in 64s.
    band: Param,
}

impl Card {
    /// For a picture of so many rows.
    pub fn new(rows: usize) -> Self {
        Self { band: Param::new(rows / 2 / 64), ..Self::default() }
    }
}

impl Logic for Card {
    #[hdl_gen]
    fn update(&mut self) {
        self.across.next = (self.column.val() - LEFT).into();
        self.inside.next = self.across.val() >> 9 == 0 && self.row.val() >> 6 == self.band.val();
        self.dots.address.next =
            ((self.row.val().get_bits::<3>(3) << 6) | self.across.val().get_bits::<6>(3)).into();
        self.lit.next = self.inside.val() && self.dots.data.val() == 1;
    }
}
