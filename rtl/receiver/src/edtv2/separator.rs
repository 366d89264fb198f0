//! Parts C and HH from Y, and works out the helper's gain again.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::edtv2::program::SEPARATED_ROWS;
use widecast_spec::receiver::edtv2::{
    CARRIED_BAND, CONTROL_LOW, LEAST_LOSS, MOST_LOSS, SLOPE_BITS,
};

use super::motion::Motion;
use super::parts::{MIX_LATENCY, Mix, Pace, Share, WINDOW_LATENCY, Window, fir};
use crate::size::Size;

/// Beats from the windows to the line comb's output.
const COMB_LATENCY: usize = latency::REGISTER + fir_latency(CARRIED_BAND.taps.len());
/// The beat at which the windows give a column, so that the comb's comes with its stillness.
const WINDOWED: usize = Motion::LATENCY - COMB_LATENCY;
const OWN: usize = SEPARATED_ROWS;
const HALF: i32 = 1 << (SLOPE_BITS - 1);

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Sample {
    level: S<11>,
    change: S<11>,
}

/// C and HH both invert from line to line and from frame to frame. So a frame comb parts them from
/// still luminance, and a line comb from moving luminance. The outputs are two rows above the newest.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Separator {
    pub pace: Signal<In, Pace>,
    /// The newest row is of the second field.
    pub second: Signal<In, Bit>,
    /// In codes above blanking, and that less the last frame's.
    pub level: Signal<In, S<11>>,
    pub change: Signal<In, S<11>>,
    /// As [`Motion`] gives it.
    pub still: Signal<In, Share>,
    /// In half codes.
    pub luma: Reg<S<12>, Out>,
    pub carried: Reg<S<11>, Out>,
    pub loss: Signal<Out, U<8>>,
    #[default(LineDelay::new(WINDOWED - WINDOW_LATENCY))]
    waiting: LineDelay<4, Sample>,
    #[default(Window::new(2 * OWN + 1))]
    levels: Window<11>,
    #[default(Window::new(OWN + 1))]
    changes: Window<11>,
    combed: Reg<S<13>>,
    #[default(fir(&CARRIED_BAND, -1))]
    moving: Fir<13, 11>,
    #[default(LineDelay::new(COMB_LATENCY))]
    own: LineDelay<4, Sample>,
    mix: Mix<11>,
    #[default(Delay::new(MIX_LATENCY))]
    late_level: Delay<S<11>>,
    limit: Resize<14, 12>,
    gain: Loss,
}

impl Separator {
    pub const LATENCY: usize = Motion::LATENCY + MIX_LATENCY + latency::REGISTER;
    pub const LOSS_LATENCY: usize = WINDOWED + Loss::LATENCY;

    pub fn new(loss_slope: i32) -> Self {
        Self { gain: Loss { slope: Param::new(loss_slope), ..Loss::default() }, ..Self::default() }
    }
}

impl Logic for Separator {
    #[hdl_gen]
    fn update(&mut self) {
        self.waiting.x.next.level = self.level.val();
        self.waiting.x.next.change = self.change.val();
        connect!(self => self.levels: pace);
        connect!(self => self.changes: pace);
        self.levels.x.next = self.waiting.y.val().level;
        self.changes.x.next = self.waiting.y.val().change;

        self.combed.next = ((self.levels.rows[OWN].val() << 1)
            - self.levels.rows[0].val()
            - self.levels.rows[2 * OWN].val())
        .into();
        self.moving.x.next = self.combed.val();
        self.own.x.next.level = self.levels.rows[OWN].val();
        self.own.x.next.change = self.changes.rows[OWN].val();
        connect!(self => self.mix: still as share);
        self.mix.from.next = self.moving.y.val();
        self.mix.to.next = self.own.y.val().change;
        self.late_level.x.next = self.own.y.val().level;
        self.limit.x.next = ((self.late_level.y.val() << 1) - self.mix.y.val()).into();
        self.luma.next = self.limit.y.val();
        self.carried.next = self.mix.y.val();

        // B' is of the field before, which for a row of the second field is in the last frame.
        self.gain.previous.next = self.levels.rows[OWN].val();
        if self.second.val() {
            self.gain.previous.next =
                (self.levels.rows[OWN].val() - self.changes.rows[OWN].val()).into();
        }
        self.gain.near[0].next = self.levels.rows[OWN - 1].val();
        self.gain.near[1].next = self.levels.rows[OWN + 1].val();
        connect!(self.gain => self: loss);
    }
}

/// 1 / E_out (BT.1298 5.3.1), which is a straight line in E_in.
#[derive(LogicBlock, SmartDefault)]
struct Loss {
    /// B', and A and C.
    pub previous: Signal<In, S<11>>,
    pub near: [Signal<In, S<11>>; 2],
    pub loss: Reg<U<8>, Out>,
    difference: [Reg<S<11>>; 2],
    #[default([(); 2].map(|()| fir(&CONTROL_LOW, 0)))]
    low: [Fir<11, 11>; 2],
    size: [Size<11>; 2],
    sum: Reg<U<11>>,
    #[default(Saturate::new(LEAST_LOSS, MOST_LOSS))]
    limit: Saturate<16, 9>,
    slope: Param,
}

impl Loss {
    const LATENCY: usize = fir_latency(CONTROL_LOW.taps.len()) + 4 * latency::REGISTER;
}

impl Logic for Loss {
    #[hdl_gen]
    fn update(&mut self) {
        for n in 0..2 {
            self.difference[n].next = (self.near[n].val() - self.previous.val()).into();
            self.low[n].x.next = self.difference[n].val();
            self.size[n].x.next = self.low[n].y.val();
        }
        self.sum.next = (self.size[0].y.val() + self.size[1].y.val()).into();
        self.limit.x.next =
            (((self.sum.val() * self.slope.val() + HALF) >> SLOPE_BITS) + LEAST_LOSS).into();
        self.loss.next = self.limit.y.val().into();
    }
}
