//! Between 4:4:4, 4:2:2 and 4:1:1, through one half-band filter, co-sited with column 0.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::C_ZERO;
use widecast_spec::studio::filters::{HALF_BAND_TAPS, TAP_BITS, half_band};

use super::{ActiveLine, Direction};
use crate::place::Unreserved;

/// The half-band filter on chroma codes.
#[derive(LogicBlock, Default)]
struct HalfBand {
    pub c: Signal<In, U<10>>,
    /// Low on the beats that have no sample.
    pub take: Signal<In, Bit>,
    pub out_c: Signal<Out, U<10>>,
    filter: Fir<10, 12>,
    limit: Unreserved,
}

impl HalfBand {
    const fn latency(spacing: usize) -> usize {
        fir_latency((HALF_BAND_TAPS - 1) * spacing + 1)
    }

    /// With a `spacing` of 2 it filters Cb and Cr in turn. Interpolation needs twice the gain.
    fn new(spacing: usize, interpolates: bool) -> Self {
        let mut taps = vec![0; (HALF_BAND_TAPS - 1) * spacing + 1];
        taps.iter_mut().step_by(spacing).zip(half_band()).for_each(|(place, tap)| *place = tap);
        Self { filter: Fir::new(&taps, TAP_BITS - u32::from(interpolates)), ..Self::default() }
    }
}

impl Logic for HalfBand {
    #[hdl_gen]
    fn update(&mut self) {
        self.filter.x.next = 0.into();
        if self.take.val() {
            self.filter.x.next = (self.c.val() - C_ZERO).into();
        }
        self.limit.x.next = (self.filter.y.val() + C_ZERO).into();
        self.out_c.next = self.limit.y.val();
    }
}

/// Takes luma and the position past a chroma filter.
#[derive(LogicBlock, Default)]
struct Bypass {
    pub link: Signal<In, U<2>>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub out_at: Reg<Position, Out>,
    pub out_y: Reg<U<10>, Out>,
    /// The sample that `out_at` shows next, and whether it is in the active line.
    pub next_sample: Signal<Out, U<11>>,
    pub next_is_active: Signal<Out, Bit>,
    position: PositionDelay,
    luma: LineDelay<6, U<10>>,
    active: ActiveLine,
    limit: Unreserved,
}

impl Bypass {
    fn new(beats: usize) -> Self {
        Self {
            position: PositionDelay::new(beats - latency::REGISTER),
            luma: LineDelay::new(beats - latency::REGISTER),
            ..Self::default()
        }
    }
}

impl Logic for Bypass {
    #[hdl_gen]
    fn update(&mut self) {
        self.position.at.next = self.at.val();
        self.out_at.next = self.position.out_at.val();
        self.luma.x.next = self.y.val();
        self.limit.x.next = self.luma.y.val().into();
        self.out_y.next = self.limit.y.val();
        self.next_sample.next = self.position.out_at.val().sample;
        connect!(self => self.active: link, next_sample as sample);
        self.next_is_active.next = self.active.holds.val();
    }
}

/// 4:4:4 to 4:2:2.
#[derive(LogicBlock, SmartDefault)]
pub struct ChromaFrom444 {
    pub link: Signal<In, U<2>>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub cb: Signal<In, U<10>>,
    pub cr: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Reg<U<10>, Out>,
    #[default(Bypass::new(ChromaFrom444::LATENCY))]
    bypass: Bypass,
    #[default(HalfBand::new(1, false))]
    blue: HalfBand,
    #[default(HalfBand::new(1, false))]
    red: HalfBand,
    late_cr: Reg<U<10>>,
}

impl ChromaFrom444 {
    pub const LATENCY: usize = HalfBand::latency(1) + latency::REGISTER;
}

impl Logic for ChromaFrom444 {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.bypass: link, at, y);
        connect!(self.bypass => self: out_at, out_y);

        self.blue.c.next = self.cb.val();
        self.blue.take.next = true;
        self.red.c.next = self.cr.val();
        self.red.take.next = true;
        self.late_cr.next = self.red.out_c.val();
        if !self.bypass.next_is_active.val() {
            self.out_c.next = C_ZERO.into();
        } else if self.bypass.next_sample.val().get_bit(0) {
            self.out_c.next = self.late_cr.val();
        } else {
            self.out_c.next = self.blue.out_c.val();
        }
    }
}

/// 4:2:2 to 4:4:4.
#[derive(LogicBlock, SmartDefault)]
pub struct ChromaTo444 {
    pub link: Signal<In, U<2>>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_y: Signal<Out, U<10>>,
    pub out_cb: Reg<U<10>, Out>,
    pub out_cr: Reg<U<10>, Out>,
    #[default(Bypass::new(ChromaTo444::LATENCY))]
    bypass: Bypass,
    #[default(HalfBand::new(1, true))]
    blue: HalfBand,
    #[default(HalfBand::new(1, true))]
    red: HalfBand,
    /// Cb waits for the Cr that shares its site.
    late_c: Reg<U<10>>,
}

impl ChromaTo444 {
    /// A site is whole when its Cr comes, a beat after its Cb.
    pub const LATENCY: usize = 1 + HalfBand::latency(1) + latency::REGISTER;
}

impl Logic for ChromaTo444 {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.bypass: link, at, y);
        connect!(self.bypass => self: out_at, out_y);

        self.late_c.next = self.c.val();
        self.blue.c.next = self.late_c.val();
        self.blue.take.next = self.at.val().sample.get_bit(0);
        self.red.c.next = self.c.val();
        self.red.take.next = self.at.val().sample.get_bit(0);
        self.out_cb.next = C_ZERO.into();
        self.out_cr.next = C_ZERO.into();
        if self.bypass.next_is_active.val() {
            self.out_cb.next = self.blue.out_c.val();
            self.out_cr.next = self.red.out_c.val();
        }
    }
}

/// Between 4:2:2 and 4:1:1, which has Cb and Cr in the first two of every four columns.
#[derive(LogicBlock, SmartDefault)]
pub struct Chroma411 {
    pub link: Signal<In, U<2>>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Reg<U<10>, Out>,
    #[default(Bypass::new(Chroma411::LATENCY))]
    bypass: Bypass,
    filter: HalfBand,
    interpolates: Param,
}

impl Chroma411 {
    pub const LATENCY: usize = HalfBand::latency(2) + latency::REGISTER;

    pub fn new(direction: Direction) -> Self {
        let interpolates = direction == Direction::To422;
        Self {
            filter: HalfBand::new(2, interpolates),
            interpolates: Param::new(interpolates),
            ..Self::default()
        }
    }
}

impl Logic for Chroma411 {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.bypass: link, at, y);
        connect!(self.bypass => self: out_at, out_y);

        // Column 0 is on a multiple of four samples at 625 lines, and two past one at 525.
        self.filter.c.next = self.c.val();
        self.filter.take.next = self.interpolates.val() == 0
            || self.at.val().sample.get_bit(1) == self.link.val().get_bit(0);
        self.out_c.next = C_ZERO.into();
        if self.bypass.next_is_active.val()
            && (self.interpolates.val() == 1
                || self.bypass.next_sample.val().get_bit(1) == self.link.val().get_bit(0))
        {
            self.out_c.next = self.filter.out_c.val();
        }
    }
}
