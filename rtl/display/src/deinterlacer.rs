//! The deinterlacer. Our own design.

use widecast_rtl_common::prelude::*;
use widecast_spec::dvi::{MOTION_REACH, STILL_CODES};

const WINDOW: usize = 2 * MOTION_REACH + 1;
/// Beats from a sample's column being whole to its allowance.
const JUDGED: usize = latency::REGISTER + MOTION_REACH + 3 * latency::REGISTER;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Sample {
    y: U<8>,
    c: U<8>,
    /// How far its luma has changed since the last frame.
    change: U<8>,
    missing: Bit,
}

/// Takes a frame's rows in order, and makes a whole picture for one of its fields.
///
/// A `missing` row may move towards the mean of its neighbours, as far as the picture round it has
/// changed since the last frame. So what is still is woven, and what moves is interpolated.
#[derive(LogicBlock, SmartDefault)]
pub struct Deinterlacer {
    pub y: Signal<In, U<8>>,
    pub c: Signal<In, U<8>>,
    pub last_y: Signal<In, U<8>>,
    pub history: Signal<In, Bit>,
    pub missing: Signal<In, Bit>,
    pub out_y: Signal<Out, U<8>>,
    pub out_c: Signal<Out, U<8>>,
    below: Reg<Sample>,
    own: LineDelay<10, Sample>,
    above: LineDelay<10, Sample>,
    /// The most change in each of the last columns, and in the nearer and the further of them.
    #[default(many(WINDOW))]
    column: Vec<Reg<U<8>>>,
    #[default(many(WINDOW))]
    most: Vec<Signal<Local, U<8>>>,
    halves: [Reg<U<8>>; 2],
    motion: Reg<U<8>>,
    #[default(Delay::new(JUDGED - latency::REGISTER))]
    late_missing: Delay<Bit>,
    allowance: Reg<U<9>>,
    mixers: [Mixer; 2],
}

impl Deinterlacer {
    /// Beyond a line.
    pub const LAG: usize = latency::REGISTER + JUDGED + latency::REGISTER;

    pub fn new(line_samples: usize) -> Self {
        let line = || LineDelay::new(line_samples);
        Self { own: line(), above: line(), ..Self::default() }
    }
}

impl Logic for Deinterlacer {
    #[hdl_gen]
    fn update(&mut self) {
        self.below.next.y = self.y.val();
        self.below.next.c = self.c.val();
        self.below.next.missing = self.missing.val();
        if !self.history.val() {
            self.below.next.change = 255.into();
        } else if self.y.val() < self.last_y.val() {
            self.below.next.change = (self.last_y.val() - self.y.val()).into();
        } else {
            self.below.next.change = (self.y.val() - self.last_y.val()).into();
        }
        self.own.x.next = self.below.val();
        self.above.x.next = self.own.y.val();

        self.column[0].next = self.below.val().change;
        if self.own.y.val().change > self.below.val().change
            && self.own.y.val().change > self.above.y.val().change
        {
            self.column[0].next = self.own.y.val().change;
        } else if self.above.y.val().change > self.below.val().change {
            self.column[0].next = self.above.y.val().change;
        }
        self.most[0].next = self.column[0].val();
        for k in 1..WINDOW {
            self.column[k].next = self.column[k - 1].val();
            self.most[k].next = self.column[k].val();
            if k != MOTION_REACH && self.most[k - 1].val() > self.column[k].val() {
                self.most[k].next = self.most[k - 1].val();
            }
        }
        self.halves[0].next = self.most[MOTION_REACH - 1].val();
        self.halves[1].next = self.most[WINDOW - 1].val();
        self.motion.next = self.halves[0].val();
        if self.halves[1].val() > self.halves[0].val() {
            self.motion.next = self.halves[1].val();
        }
        self.late_missing.x.next = self.own.y.val().missing;
        self.allowance.next = 0.into();
        if self.late_missing.y.val() && self.motion.val() > STILL_CODES {
            self.allowance.next = ((self.motion.val() - STILL_CODES) << 1).into();
        }

        self.mixers[0].own.next = self.own.y.val().y;
        self.mixers[0].others.next = (self.above.y.val().y + self.below.val().y).into();
        self.mixers[1].own.next = self.own.y.val().c;
        self.mixers[1].others.next = (self.above.y.val().c + self.below.val().c).into();
        for n in 0..2 {
            connect!(self => self.mixers[n]: allowance);
        }
        self.out_y.next = self.mixers[0].mixed.val();
        self.out_c.next = self.mixers[1].mixed.val();
    }
}

/// Moves a sample towards the mean of two others.
#[derive(LogicBlock, SmartDefault)]
struct Mixer {
    pub own: Signal<In, U<8>>,
    pub others: Signal<In, U<9>>,
    pub allowance: Signal<In, U<9>>,
    pub mixed: Reg<U<8>, Out>,
    #[default(Delay::new(JUDGED))]
    late_own: Delay<U<8>>,
    #[default(Delay::new(JUDGED))]
    way: Delay<S<9>>,
}

impl Logic for Mixer {
    #[hdl_gen]
    fn update(&mut self) {
        self.late_own.x.next = self.own.val();
        self.way.x.next = (((self.others.val() + 1) >> 1) - self.own.val()).into();
        if self.way.y.val() > self.allowance.val() {
            self.mixed.next = (self.late_own.y.val() + self.allowance.val()).into();
        } else if self.way.y.val() < -self.allowance.val() {
            self.mixed.next = (self.late_own.y.val() - self.allowance.val()).into();
        } else {
            self.mixed.next = (self.late_own.y.val() + self.way.y.val()).into();
        }
    }
}
