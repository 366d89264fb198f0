//! The size and the phase of a burst.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::burst::{ANGLE_BITS, ARCTANGENTS, Gate, METER_PEAK, PRODUCT_BITS};
use widecast_spec::receiver::carriers;

use crate::carriers::Carriers;

const MULTIPLIED: usize = Carriers::LATENCY + latency::MUL;
const STEPS: usize = ARCTANGENTS.len();
const HALF_TURN: i32 = 1 << (ANGLE_BITS - 1);

/// Multiplies a part of each line by both axes, and turns the two sums on to the U axis by CORDIC.
/// The results hold from [`Self::LATENCY`] beats after the gate until the next one ends.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Meter {
    pub sample: Signal<In, U<11>>,
    /// In codes above blanking.
    pub level: Signal<In, S<11>>,
    pub phase: Signal<In, U<9>>,
    pub size: Signal<Out, U<18>>,
    /// From -U.
    pub angle: Reg<S<12>, Out>,
    #[default(Carriers::new(&carriers([METER_PEAK; 2])))]
    carriers: Carriers,
    #[default(Delay::new(Carriers::LATENCY))]
    late_level: Delay<S<11>>,
    product: [Reg<S<17>>; 2],
    sum: [Reg<S<24>>; 2],
    u: Reg<S<19>>,
    v: Reg<S<19>>,
    step: Reg<U<4>>,
    /// What this step adds to each of the three, if it turns clockwise.
    to_u: Signal<Local, S<19>>,
    from_v: Signal<Local, S<19>>,
    to_angle: Signal<Local, U<10>>,
    #[default(Param::each(ARCTANGENTS))]
    arctangent: Vec<Param>,
    opens: Param,
    closes: Param,
    dropped_bits: Param,
}

impl Meter {
    pub const LATENCY: usize = MULTIPLIED + latency::REGISTER + STEPS;

    pub fn new(gate: &Gate) -> Self {
        Self {
            opens: Param::new(gate.samples.start + MULTIPLIED),
            closes: Param::new(gate.samples.end + MULTIPLIED),
            dropped_bits: Param::new(gate.bits),
            ..Self::default()
        }
    }
}

impl Logic for Meter {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.carriers: phase);
        self.carriers.v_inverted.next = false;
        self.late_level.x.next = self.level.val();
        self.product[0].next =
            ((self.late_level.y.val() * self.carriers.sin.val()) >> PRODUCT_BITS).into();
        self.product[1].next =
            ((self.late_level.y.val() * self.carriers.cos.val()) >> PRODUCT_BITS).into();
        for axis in 0..2 {
            self.sum[axis].next = (self.sum[axis].val() + self.product[axis].val()).into();
            if self.sample.val() == self.opens.val() - 1 {
                self.sum[axis].next = 0.into();
            }
        }

        self.to_u.next = (self.v.val() >> self.step.val()).into();
        self.from_v.next = (self.u.val() >> self.step.val()).into();
        self.to_angle.next = 0.into();
        for n in 0..self.arctangent.len() {
            if self.step.val() == n {
                self.to_angle.next = self.arctangent[n].val().into();
            }
        }
        if self.sample.val() == self.closes.val() {
            self.step.next = 0.into();
            if self.sum[0].val() < 0 {
                self.u.next = (-(self.sum[0].val() >> self.dropped_bits.val())).into();
                self.v.next = (-(self.sum[1].val() >> self.dropped_bits.val())).into();
                self.angle.next = 0.into();
            } else {
                self.u.next = (self.sum[0].val() >> self.dropped_bits.val()).into();
                self.v.next = (self.sum[1].val() >> self.dropped_bits.val()).into();
                self.angle.next = HALF_TURN.into();
            }
        } else if self.step.val() != STEPS {
            self.step.next = (self.step.val() + 1).into();
            if self.v.val() < 0 {
                self.u.next = (self.u.val() - self.to_u.val()).into();
                self.v.next = (self.v.val() + self.from_v.val()).into();
                self.angle.next = (self.angle.val() - self.to_angle.val()).into();
            } else {
                self.u.next = (self.u.val() + self.to_u.val()).into();
                self.v.next = (self.v.val() - self.from_v.val()).into();
                self.angle.next = (self.angle.val() + self.to_angle.val()).into();
            }
        }
        self.size.next = self.u.val().into();
    }
}
