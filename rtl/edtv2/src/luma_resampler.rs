//! The 33:35 conversion of luminance, long enough to pass the 6 MHz that HH carries.

use widecast_rtl_common::prelude::*;
use widecast_rtl_qmf::edtv2::Polyphase;
use widecast_spec::edtv2::LEVEL_BITS;
use widecast_spec::edtv2::filters::LUMA_RESAMPLE_LENGTH;
use widecast_spec::ntsc::{
    RESAMPLE_FIRST_PHASE, RESAMPLE_IN, RESAMPLE_OUT, RESAMPLE_TAP_BITS, resample_taps,
};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

/// The least lag at which the cadence's phase is the row of taps that is needed, and at which the
/// first column can be repeated for as far as the later filters reach.
const LAG_BEATS: usize = 77;
const LAG_PHASE: usize = LAG_BEATS * RESAMPLE_IN - RESAMPLE_FIRST_PHASE;
const _: () = assert!(LAG_PHASE.is_multiple_of(RESAMPLE_OUT));
const HOLD_LATENCY: usize = LAG_PHASE / RESAMPLE_OUT - LUMA_RESAMPLE_LENGTH / 2;
/// All of that but the window's newest register.
const HOLD_DELAY: usize = HOLD_LATENCY - latency::REGISTER;

const NEWEST: usize = LUMA_RESAMPLE_LENGTH - 1;
const FIRST_COLUMN: usize = Standard::Lines525.first_picture_sample();
/// The samples, of this line and the next, between which the columns leave their delay.
const FIRST_OUT: usize = FIRST_COLUMN + HOLD_DELAY;
const END_OUT: usize = FIRST_OUT + PICTURE_WIDTH - Standard::Lines525.bt601().line_samples;

type Level = S<LEVEL_BITS>;
type Filter = Polyphase<LEVEL_BITS, 15, 8>;

/// `x` is taken on the beats where the cadence is `ready`, and `y` comes on every beat. Strobes are
/// at least four clocks apart. It takes four multipliers.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct LumaResampler {
    pub valid: Signal<In, Bit>,
    pub ready: Signal<In, Bit>,
    pub phase: Signal<In, U<6>>,
    pub sample: Signal<In, U<11>>,
    pub x: Signal<In, Level>,
    pub y: Reg<Level, Out>,
    window: Strobed<HeldWindow>,
    #[default(Polyphase::new(&resample_taps(LUMA_RESAMPLE_LENGTH), RESAMPLE_TAP_BITS))]
    filter: Filter,
    limit: Resize<15, LEVEL_BITS>,
}

impl LumaResampler {
    pub const LATENCY: usize = LAG_BEATS + Filter::LATENCY + latency::REGISTER;
}

impl Logic for LumaResampler {
    #[hdl_gen]
    fn update(&mut self) {
        self.window.valid.next = self.valid.val() && self.ready.val();
        connect!(self => self.window: sample, x);
        connect!(self => self.filter: valid);
        self.filter.phase.next = self.phase.val().into();
        for k in 0..self.filter.x.len() {
            self.filter.x[k].next = self.window.y[k].val();
        }
        self.limit.x.next = self.filter.y.val();
        if self.valid.val() {
            self.y.next = self.limit.y.val();
        }
    }
}

/// The last samples, oldest first, with the first and last columns repeated into the blanking.
#[derive(LogicBlock, SmartDefault)]
struct HeldWindow {
    pub sample: Signal<In, U<11>>,
    pub x: Signal<In, Level>,
    pub y: [Reg<Level, Out>; LUMA_RESAMPLE_LENGTH],
    #[default(LineDelay::new(HOLD_DELAY))]
    delay: LineDelay<10, Level>,
}

impl Logic for HeldWindow {
    #[hdl_gen]
    fn update(&mut self) {
        self.delay.x.next = self.x.val();
        if self.sample.val() == FIRST_COLUMN {
            self.y[NEWEST].next = self.x.val();
        } else if self.sample.val() >= FIRST_OUT || self.sample.val() < END_OUT {
            self.y[NEWEST].next = self.delay.y.val();
        }
        for k in 1..self.y.len() {
            self.y[k - 1].next = self.y[k].val();
        }
    }
}
