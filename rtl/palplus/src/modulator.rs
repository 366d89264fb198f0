//! PAL modulation of the picture rows.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::Component;
use widecast_rtl_composite::pal::Quadrature;
use widecast_spec::levels::{C_ZERO, CODE_MAX, CODE_MIN, FRACTION_BITS, Levels};
use widecast_spec::pal::{GAIN_BITS, U_GAIN, V_GAIN, Y_GAIN};
use widecast_spec::raster::Standard::Lines625;

const GAIN_STAGES: usize = 3;
const FIRST_SAMPLE: usize = Lines625.first_picture_sample();
/// Any line that [`Component`] does not blank.
const PICTURE_LINE: usize = Lines625.line_of_row(2);

/// Plain PAL's modulator, with room for the overshoot of luma and with the carrier from outside.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct PictureModulator {
    pub column: Signal<In, U<10>>,
    /// BT.601 codes, with zero for black.
    pub y: Signal<In, S<12>>,
    pub c: Signal<In, S<10>>,
    /// [`Self::CARRIER`] beats after their column.
    pub sin: Signal<In, S<12>>,
    pub v_cos: Signal<In, S<12>>,
    /// Composite codes above black.
    pub level: Signal<Out, S<11>>,
    #[default(Component::new(Lines625))]
    chroma: Component,
    #[default(Delay::new(Component::LATENCY + Quadrature::LATENCY))]
    late_y: Delay<S<12>>,
    #[default(WeightedSum::new(&[Y_GAIN], GAIN_BITS, GAIN_STAGES))]
    luma: WeightedSum<12, 16>,
    #[default(WeightedSum::new(&[U_GAIN], GAIN_BITS, GAIN_STAGES))]
    u: WeightedSum<13, 16>,
    #[default(WeightedSum::new(&[V_GAIN], GAIN_BITS, GAIN_STAGES))]
    v: WeightedSum<13, 16>,
    quadrature: Quadrature,
    #[default(Round::new(FRACTION_BITS))]
    round: Round<17, 13>,
    whole: Reg<S<13>>,
    #[default(Saturate::new(CODE_MIN - Levels::PAL.blanking, CODE_MAX - Levels::PAL.blanking))]
    limit: Saturate<13, 11>,
}

impl PictureModulator {
    pub const CARRIER: usize = Component::LATENCY + GAIN_STAGES;
    pub const LATENCY: usize = Self::CARRIER + Quadrature::LATENCY + latency::REGISTER;
}

impl Logic for PictureModulator {
    #[hdl_gen]
    fn update(&mut self) {
        self.chroma.at.next.field = 0.into();
        self.chroma.at.next.line = PICTURE_LINE.into();
        self.chroma.at.next.sample = ((self.column.val() + FIRST_SAMPLE) & 1023).into();
        self.chroma.y.next = 0.into();
        self.chroma.c.next = (self.c.val() + C_ZERO).into();
        self.u.x[0].next = self.chroma.out_cb.val();
        self.v.x[0].next = self.chroma.out_cr.val();
        self.quadrature.u.next = self.u.sum.val();
        self.quadrature.v.next = self.v.sum.val();
        connect!(self => self.quadrature: sin, v_cos as cos);

        self.late_y.x.next = self.y.val();
        self.luma.x[0].next = self.late_y.y.val();
        self.round.x.next = (self.luma.sum.val() + self.quadrature.chroma.val()).into();
        self.whole.next = self.round.y.val();
        self.limit.x.next = self.whole.val();
        self.level.next = self.limit.y.val();
    }
}
