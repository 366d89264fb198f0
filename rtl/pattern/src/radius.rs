//! Distance from the centre of the picture.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

/// `squares = across x^2 + down y^2`, from the outputs of a [`PictureArea`].
///
/// Its one multiplier squares `y` during line blanking and `x` along the picture.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Radius {
    pub column: Signal<In, S<11>>,
    pub row: Signal<In, S<11>>,
    /// Columns and rows from the centre, one beat later.
    pub x: Reg<S<11>, Out>,
    pub y: Reg<S<11>, Out>,
    pub squares: Reg<U<25>, Out>,

    square: Mul<11, 11, 22>,
    across_part: Reg<U<24>>,
    down_part: Reg<U<24>>,
    across: Param,
    down: Param,
    centre_row: Param,
    #[default(Param::new(PICTURE_WIDTH / 2))]
    centre_column: Param,
}

impl Radius {
    /// Through `x`, the multiplier, `across_part` and `squares`.
    pub const LATENCY: usize = latency::REGISTER + latency::MUL + 2 * latency::REGISTER;

    pub fn new(standard: Standard, [across, down]: [u8; 2]) -> Self {
        let centre_row = Param::new(standard.picture_rows() / 2);
        Self { across: Param::new(across), down: Param::new(down), centre_row, ..Self::default() }
    }
}

impl Logic for Radius {
    #[hdl_gen]
    fn update(&mut self) {
        self.x.next = (self.column.val() - self.centre_column.val()).into();
        self.y.next = (self.row.val() - self.centre_row.val()).into();

        self.square.a.next = self.x.val();
        if self.column.val() < -8 {
            self.square.a.next = self.y.val();
        }
        self.square.b.next = self.square.a.val();

        self.across_part.next = (self.square.p.val().get_bits::<18>(0) * self.across.val()).into();
        if self.column.val() == -16 {
            self.down_part.next = (self.square.p.val().get_bits::<18>(0) * self.down.val()).into();
        }
        self.squares.next = (self.across_part.val() + self.down_part.val()).into();
    }
}
