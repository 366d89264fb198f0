//! The moving 16:9 test card.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::pattern::card::{
    self, BACKGROUND, BARS, BLACK, GREYS, Geometry, HALF_4X3, RADIUS, RED, SIDE_PANEL, WHITE,
};
use widecast_spec::raster::Standard;

use crate::radius::Radius;

/// Picks a colour from the palette for each sample. The block moves on with each field.
#[derive(LogicBlock, SmartDefault)]
struct Layout {
    pub at: Signal<In, Position>,
    pub colour: Reg<U<5>, Out>,
    pub in_picture: Reg<Bit, Out>,

    area: PictureArea,
    radius: Radius,
    #[default(Delay::new(Radius::LATENCY))]
    inside: Delay<Bit>,
    second_field: Reg<Bit>,
    fields: Reg<U<7>>,
    block_left: Reg<S<9>>,

    // These hold along a line, so their delay does not matter.
    v: Reg<S<10>>,
    letters: Reg<U<48>>,
    fine_stripe: Reg<Bit>,

    x: Reg<S<11>>,
    eighth: Reg<U<3>>,
    from_block: Reg<S<11>>,
    letter_cell: Reg<S<9>>,
    stripe: Signal<Local, Bit>,
    on_disc: Reg<U<5>>,
    off_disc: Reg<U<5>>,
    on_disc_late: Reg<U<5>>,
    off_disc_late: Reg<U<5>>,

    row_scale: Param,
    disc: Param,
    #[default(Param::each(card::lettering()))]
    lettering: Vec<Param>,
}

impl Layout {
    const LATENCY: usize = PictureArea::LATENCY + Radius::LATENCY + latency::REGISTER;

    fn new(standard: Standard) -> Self {
        let Geometry { row_scale, weights, disc } = Geometry::of(standard);
        let (area, radius) = (PictureArea::new(standard), Radius::new(standard, weights));
        Self {
            area,
            radius,
            row_scale: Param::new(row_scale),
            disc: Param::new(disc),
            ..Self::default()
        }
    }
}

// Both colours meet `squares`, through the radius's `x`, our `x`, `on_disc` and `on_disc_late`.
const _: () = assert!(Radius::LATENCY == 4 * latency::REGISTER);

impl Logic for Layout {
    #[hdl_gen]
    fn update(&mut self) {
        self.second_field.next = self.at.val().field.get_bit(0);
        if self.second_field.val() != self.at.val().field.get_bit(0) {
            self.fields.next = (self.fields.val() + 1).into();
        }
        self.block_left.next = ((self.fields.val() << 2) - 138).into();
        if self.fields.val().get_bit(6) {
            self.block_left.next = (370 - (self.fields.val() << 2)).into();
        }

        self.area.at.next = self.at.val();
        connect!(self.area => self.radius: column, row);
        self.inside.x.next = self.area.in_picture.val();

        self.v.next = ((self.radius.y.val() * self.row_scale.val()) >> 8).into();
        self.fine_stripe.next = (self.radius.y.val().get_bits::<3>(0) * 3).get_bit(2);
        self.letters.next = 0.into();
        for row in 0..8 {
            if (self.v.val() >> 2) + 32 == row {
                self.letters.next = self.lettering[row].val().into();
            }
        }

        self.x.next = self.radius.x.val();
        self.eighth.next = (((self.radius.x.val() + RADIUS) * 11) >> 9).into();
        self.from_block.next = (self.radius.x.val() - self.block_left.val()).into();
        self.letter_cell.next = (23 - (self.radius.x.val() >> 2)).into();

        match self.eighth.val().get_bits::<2>(1).index() {
            0 => self.stripe.next = self.x.val().get_bit(2),
            1 => self.stripe.next = self.x.val().get_bit(1),
            2 => self.stripe.next = self.radius.y.val().get_bit(1),
            _ => self.stripe.next = self.fine_stripe.val(),
        }
        if self.v.val() >= -96 && self.v.val() < -32 {
            self.on_disc.next = (self.eighth.val() + BARS).into();
        } else if self.v.val() >= -32 && self.v.val() < 32 {
            self.on_disc.next = BLACK.into();
            if self.from_block.val() >= 0 && self.from_block.val() < 24 {
                self.on_disc.next = RED.into();
            } else if self.x.val() == 0
                || self.x.val() == -1
                || self.v.val() == 0
                || self.v.val() == -1
            {
                self.on_disc.next = WHITE.into();
            }
        } else if self.v.val() >= 32 && self.v.val() < 96 {
            self.on_disc.next = (GREYS + 1).into();
            if self.stripe.val() {
                self.on_disc.next = (GREYS + 6).into();
            }
        } else if (self.v.val() >> 5) == 3 {
            self.on_disc.next = (self.eighth.val() + GREYS).into();
        } else if (self.letter_cell.val() >> 6) == 0
            && self.letters.val().get_bit(self.letter_cell.val().get_bits::<6>(0))
        {
            self.on_disc.next = BLACK.into();
        } else {
            self.on_disc.next = (GREYS + 5).into();
        }

        if ((self.x.val() + 1) & 30) == 0 || ((self.v.val() + 1) & 30) == 0 {
            self.off_disc.next = (GREYS + 6).into();
        } else if self.x.val() < -HALF_4X3 || self.x.val() >= HALF_4X3 {
            self.off_disc.next = SIDE_PANEL.into();
        } else {
            self.off_disc.next = BACKGROUND.into();
        }
        self.on_disc_late.next = self.on_disc.val();
        self.off_disc_late.next = self.off_disc.val();

        self.in_picture.next = self.inside.y.val();
        if !self.inside.y.val() {
            self.colour.next = BLACK.into();
        } else if self.radius.squares.val() < self.disc.val() {
            self.colour.next = self.on_disc_late.val();
        } else {
            self.colour.next = self.off_disc_late.val();
        }
    }
}

/// One component of the palette, through a 1, 2, 1 filter that keeps edges within the band.
#[derive(LogicBlock, Default)]
struct Ink {
    pub colour: Signal<In, U<5>>,
    pub code: Reg<U<10>, Out>,
    palette: Rom<5, U<10>>,
    last: Reg<U<10>>,
    last_pair: Reg<U<11>>,
}

impl Ink {
    /// The filter is centred on `last`.
    const LATENCY: usize = latency::ROM + 2 * latency::REGISTER;
}

impl Logic for Ink {
    #[hdl_gen]
    fn update(&mut self) {
        self.palette.address.next = self.colour.val();
        self.last.next = self.palette.data.val();
        self.last_pair.next = (self.palette.data.val() + self.last.val() + 1).into();
        self.code.next =
            ((self.palette.data.val() + self.last.val() + 1 + self.last_pair.val()) >> 2).into();
    }
}

/// A disc with bars, a moving block, gratings and greys, on a grid whose side panels lie outside 4:3.
#[derive(LogicBlock, SmartDefault)]
pub struct TestCard {
    pub at: Signal<In, Position>,
    pub out_at: Signal<Out, Position>,
    pub y: Reg<U<10>, Out>,
    pub c: Reg<U<10>, Out>,
    layout: Layout,
    /// Y, Cb and Cr.
    #[default((0..3).map(|n| Ink { palette: Rom::new(card::palette().iter().map(|colour| colour[n])), ..Ink::default() }).collect())]
    ink: Vec<Ink>,
    last_cr: Reg<U<10>>,
    #[default(Delay::new(Ink::LATENCY))]
    in_picture: Delay<Bit>,
    #[default(PositionDelay::new(Self::LATENCY))]
    position: PositionDelay,
}

impl TestCard {
    pub const LATENCY: usize = Layout::LATENCY + Ink::LATENCY + latency::REGISTER;

    pub fn new(standard: Standard) -> Self {
        Self { layout: Layout::new(standard), ..Self::default() }
    }
}

impl Logic for TestCard {
    #[hdl_gen]
    fn update(&mut self) {
        self.layout.at.next = self.at.val();
        for n in 0..3 {
            self.ink[n].colour.next = self.layout.colour.val();
        }
        self.in_picture.x.next = self.layout.in_picture.val();
        self.position.at.next = self.at.val();
        self.out_at.next = self.position.out_at.val();

        self.last_cr.next = self.ink[2].code.val();
        self.y.next = Y_BLACK.into();
        self.c.next = C_ZERO.into();
        if self.in_picture.y.val() {
            self.y.next = self.ink[0].code.val();
            self.c.next = self.last_cr.val();
            if self.out_at.val().sample.get_bit(0) {
                self.c.next = self.ink[1].code.val();
            }
        }
    }
}
