//! The motion detector.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::edtv2::program::SEPARATED_ROWS;
use widecast_spec::receiver::edtv2::{CONTROL_LOW, NOISE_BITS, SPREAD, STILL_CODES, WHOLE};

use super::parts::{Pace, Share, WINDOW_LATENCY, Window, fir};
use crate::size::Size;

const LOW_LATENCY: usize = fir_latency(CONTROL_LOW.taps.len());
const ROWS: usize = 2 * SEPARATED_ROWS + 1;

/// Says how still the picture is, two rows above the newest.
///
/// The low frequencies are compared with the last frame. The rest carry C and HH, so they are compared
/// with the frame before that.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Motion {
    pub pace: Signal<In, Pace>,
    /// The newest row, less that of the last frame and less that of the one before.
    pub change: Signal<In, S<11>>,
    pub older_change: Signal<In, S<11>>,
    /// There is a last frame.
    pub history: Signal<In, Bit>,
    pub noise: Signal<In, U<8>>,
    pub still: Reg<Share, Out>,
    #[default(fir(&CONTROL_LOW, 0))]
    low: Fir<11, 11>,
    #[default(LineDelay::new(LOW_LATENCY))]
    all: LineDelay<4, S<11>>,
    size: [Size<11>; 2],
    larger: Reg<S<12>>,
    #[default(fir(&SPREAD, 0))]
    spread: Fir<12, 12>,
    #[default(Saturate::new(0, WHOLE))]
    steps: Saturate<13, 5>,
    motion: Reg<S<5>>,
    #[default(Window::new(ROWS))]
    window: Window<5>,
    /// The most in the rows down to each.
    #[default(many(ROWS))]
    most: Vec<Signal<Local, S<5>>>,
}

impl Motion {
    pub const LATENCY: usize = LOW_LATENCY
        + 2 * latency::REGISTER
        + fir_latency(SPREAD.taps.len())
        + latency::REGISTER
        + WINDOW_LATENCY
        + latency::REGISTER;
}

impl Logic for Motion {
    #[hdl_gen]
    fn update(&mut self) {
        self.low.x.next = self.change.val();
        self.all.x.next = self.older_change.val();
        self.size[0].x.next = self.low.y.val();
        self.size[1].x.next = self.all.y.val();
        self.larger.next = self.size[0].y.val().into();
        if self.size[1].y.val() > self.size[0].y.val() {
            self.larger.next = self.size[1].y.val().into();
        }
        self.spread.x.next = self.larger.val();
        self.steps.x.next =
            ((self.spread.y.val() - STILL_CODES - (self.noise.val() >> NOISE_BITS)) >> 1).into();
        self.motion.next = self.steps.y.val();

        connect!(self => self.window: pace, motion as x);
        self.most[0].next = self.window.rows[0].val();
        for k in 1..ROWS {
            self.most[k].next = self.most[k - 1].val();
            if self.window.rows[k].val() > self.most[k - 1].val() {
                self.most[k].next = self.window.rows[k].val();
            }
        }
        self.still.next = 0.into();
        if self.history.val() {
            self.still.next = (WHOLE - self.most[ROWS - 1].val()).into();
        }
    }
}
