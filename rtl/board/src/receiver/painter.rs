//! From 4:2:2 to the screen's RGB.

use widecast_rtl_common::prelude::*;
use widecast_rtl_studio::bt601::ColourMatrix;
use widecast_spec::studio::link::Depth;
use widecast_spec::studio::matrix::{Matrix, RgbRange};

use super::card::Card;

pub(super) const BLACK: i32 = 16;
pub(super) const GREY: i32 = 128;
const WHITE: i32 = 235;
const CARD_BLUE: i32 = 112;
/// Beats from a sample to its pixel of 4:4:4, which waits for the next Cb and Cr.
const SITED: usize = 2 + latency::REGISTER;

/// From 4:2:2 to RGB, or else the card.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Painter {
    pub y: Signal<In, U<8>>,
    pub c: Signal<In, U<8>>,
    /// The pixel that is on `rgb`.
    pub column: Signal<In, S<11>>,
    pub row: Signal<In, S<11>>,
    pub showing: Signal<In, Bit>,
    /// A television takes these modes as 16 to 235, and a DVI monitor as 0 to 255.
    pub studio_range: Signal<In, Bit>,
    pub rgb: [Reg<U<8>, Out>; 3],
    #[default(Delay::new(SITED))]
    late_y: Delay<U<8>>,
    earlier_c: [Reg<U<8>>; 3],
    cb: Reg<U<8>>,
    cr: Reg<U<8>>,
    #[default(ColourMatrix::new(&Matrix::to_rgb(Depth::Eight, RgbRange::Studio)))]
    matrix: ColourMatrix<8>,
    card: Card,
    studio: [Signal<Local, U<8>>; 3],
    #[default([(); 3].map(|()| Saturate::new(0, 255)))]
    full: [Saturate<10, 9>; 3],
}

impl Painter {
    pub const LATENCY: usize = SITED + ColourMatrix::<8>::LATENCY + latency::REGISTER;

    pub fn new(rows: usize) -> Self {
        Self { card: Card::new(rows), ..Self::default() }
    }
}

const TO_OUTPUT: usize = Painter::LATENCY - SITED + latency::REGISTER;

impl Logic for Painter {
    #[hdl_gen]
    fn update(&mut self) {
        self.late_y.x.next = self.y.val();
        self.earlier_c[0].next = self.c.val();
        for n in 1..3 {
            self.earlier_c[n].next = self.earlier_c[n - 1].val();
        }
        if (self.column.val() + TO_OUTPUT).get_bit(0) {
            self.cb.next = ((self.earlier_c[2].val() + self.earlier_c[0].val() + 1) >> 1).into();
            self.cr.next = ((self.earlier_c[1].val() + self.c.val() + 1) >> 1).into();
        } else {
            self.cb.next = self.earlier_c[1].val();
            self.cr.next = self.earlier_c[0].val();
        }
        self.matrix.pixel[0].next = self.late_y.y.val();
        self.matrix.pixel[1].next = self.cb.val();
        self.matrix.pixel[2].next = self.cr.val();

        connect!(self => self.card: column, row);
        for n in 0..3 {
            if self.showing.val() {
                self.studio[n].next = self.matrix.out_pixel[n].val();
            } else if self.card.lit.val() {
                self.studio[n].next = WHITE.into();
            } else if n == 2 {
                self.studio[n].next = CARD_BLUE.into();
            } else {
                self.studio[n].next = BLACK.into();
            }
            // 298 / 256 is 255 / 219.
            self.full[n].x.next = (((self.studio[n].val() - BLACK) * 298 + 128) >> 8).into();
            self.rgb[n].next = self.full[n].y.val().into();
            if self.studio_range.val() {
                self.rgb[n].next = self.studio[n].val();
            }
        }
    }
}
