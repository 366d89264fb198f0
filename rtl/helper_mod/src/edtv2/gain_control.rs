//! The 1 MHz filter and the gain control of the vertical helper (BT.1298 5.1.3 and 5.3.1).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::filters::{CONTROL_LOW, HELPER_LOW};
use widecast_spec::edtv2::guesses::{self, Guesses};
use widecast_spec::edtv2::{
    FIELD_LINES, GAIN_BITS, GAIN_ENTRIES, HELPER_LIMIT, LEVEL_BITS, LEVEL_FRACTION_BITS,
    PICTURE_LINE, PICTURE_LINES, REFERENCE_BLANKING, gains,
};

use super::{Level, fir};

const HELPER_LATENCY: usize = fir_latency(HELPER_LOW.taps.len());
/// To `reference_y`, were it not delayed.
const LUMA_LATENCY: usize = fir_latency(CONTROL_LOW.taps.len()) + latency::REGISTER;
/// From the reference, through `change` and `sum`, to the gain.
const GAIN_LATENCY: usize = 2 * latency::REGISTER + latency::ROM;
/// A line's samples are read this far ahead, to come with those of the next.
const AHEAD: usize = latency::RAM;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Filtered {
    reference_y: U<10>,
    helper: Level,
}

/// Counts a position's line from the top of its field's picture, one beat later.
#[derive(LogicBlock, Default)]
pub struct PictureIndex {
    pub at: Signal<In, Position>,
    pub index: Reg<S<10>, Out>,
}

impl Logic for PictureIndex {
    #[hdl_gen]
    fn update(&mut self) {
        self.index.next = (self.at.val().line - PICTURE_LINE).into();
        if self.at.val().field.get_bit(0) {
            self.index.next = (self.at.val().line - (PICTURE_LINE + FIELD_LINES)).into();
        }
    }
}

/// Limits `helper` to 1 MHz, multiplies it by E_out, and limits it to 15 IRE.
///
/// `reference_y` is the filtered luminance, A or C of figure 11, for the caller to store. It is at
/// `reference_at`, and `previous` must bring B' on the same beat: the last field's reference for the
/// line that is leaving. In the first field that is the line above, since C lies below.
#[derive(LogicBlock, SmartDefault)]
pub struct GainControl {
    pub at: Signal<In, Position>,
    pub luma: Signal<In, Level>,
    pub helper: Signal<In, Level>,
    pub previous: Signal<In, U<10>>,
    pub reference_at: Signal<Out, Position>,
    pub reference_y: Reg<U<10>, Out>,
    pub out_at: Signal<Out, Position>,
    pub out_helper: Reg<S<10>, Out>,
    #[default(fir(&HELPER_LOW))]
    helper_low: Fir<LEVEL_BITS, LEVEL_BITS>,
    #[default(Fir::new(&CONTROL_LOW.taps, CONTROL_LOW.bits + LEVEL_FRACTION_BITS))]
    luma_low: Fir<LEVEL_BITS, 12>,
    #[default(Saturate::new(-REFERENCE_BLANKING, 1023 - REFERENCE_BLANKING))]
    luma_limit: Saturate<12, 11>,
    #[default(Delay::new(HELPER_LATENCY - LUMA_LATENCY))]
    luma_delay: Delay<U<10>>,
    #[default(PositionDelay::new(GainControl::REFERENCE_LATENCY))]
    filtered: PositionDelay,
    line: PictureIndex,
    second: Signal<Local, Bit>,
    /// The line before.
    above: Ram<10, Filtered>,
    /// A and C.
    pair: [Signal<Local, U<10>>; 2],
    change: [Reg<S<11>>; 2],
    size: [Signal<Local, U<10>>; 2],
    sum: Reg<U<11>>,
    #[default(Rom::new(gains()))]
    gains: Rom<8, S<10>>,
    #[default(Delay::new(GAIN_LATENCY))]
    waiting: Delay<Level>,
    product: Mul<LEVEL_BITS, 10, 23>,
    #[default(Round::new(GAIN_BITS))]
    rounded: Round<23, 16>,
    controlled: Reg<S<16>>,
    #[default(Saturate::new(-HELPER_LIMIT, HELPER_LIMIT))]
    limit: Saturate<16, 10>,
    #[default(PositionDelay::new(GainControl::LATENCY - GainControl::REFERENCE_LATENCY))]
    position: PositionDelay,
}

impl GainControl {
    pub const REFERENCE_LATENCY: usize = HELPER_LATENCY;
    /// On through the gain, the product and `controlled`, to `out_helper`.
    pub const LATENCY: usize =
        Self::REFERENCE_LATENCY + GAIN_LATENCY + latency::MUL + 2 * latency::REGISTER;

    #[doc(hidden)]
    pub fn guessing(guesses: &Guesses) -> Self {
        Self { gains: Rom::new(guesses::gains(guesses.e_in_unit_ire)), ..Self::default() }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    #[doc(hidden)]
    pub fn folded(self) -> Self {
        Self { helper_low: self.helper_low.folded(1), luma_low: self.luma_low.folded(1), ..self }
    }
}

impl Logic for GainControl {
    #[hdl_gen]
    fn update(&mut self) {
        self.helper_low.x.next = self.helper.val();
        self.luma_low.x.next = self.luma.val();
        self.luma_limit.x.next = self.luma_low.y.val();
        self.luma_delay.x.next = (self.luma_limit.y.val() + REFERENCE_BLANKING).into();
        self.reference_y.next = self.luma_delay.y.val();
        connect!(self => self.filtered: at);
        connect!(self.filtered => self: out_at as reference_at);
        connect!(self => self.line: reference_at as at);
        self.second.next = self.reference_at.val().field.get_bit(0);

        self.above.read_address.next = (self.reference_at.val().sample + AHEAD).into();
        self.above.write.next = self.reference_at.val().line != 0;
        self.above.write_address.next = self.reference_at.val().sample.into();
        self.above.write_data.next.reference_y = self.reference_y.val();
        self.above.write_data.next.helper = self.helper_low.y.val();

        // Beyond the picture, the nearest line stands in.
        self.pair[0].next = self.above.read_data.val().reference_y;
        if self.line.index.val() == 0 {
            self.pair[0].next = self.reference_y.val();
        }
        self.pair[1].next = self.reference_y.val();
        if self.line.index.val() == PICTURE_LINES {
            self.pair[1].next = self.above.read_data.val().reference_y;
        }
        for n in 0..2 {
            self.change[n].next = (self.pair[n].val() - self.previous.val()).into();
            self.size[n].next = self.change[n].val().into();
            if self.change[n].val() < 0 {
                self.size[n].next = (-self.change[n].val()).into();
            }
        }
        self.sum.next = (self.size[0].val() + self.size[1].val()).into();
        self.gains.address.next = self.sum.val().into();
        if self.sum.val() >= GAIN_ENTRIES {
            self.gains.address.next = (GAIN_ENTRIES - 1).into();
        }

        self.waiting.x.next = self.helper_low.y.val();
        connect!(self => self.position: reference_at as at);
        if !self.second.val() {
            self.waiting.x.next = self.above.read_data.val().helper;
        }
        if !self.second.val() && self.reference_at.val().line != 0 {
            self.position.at.next.line = (self.reference_at.val().line - 1).into();
        }
        connect!(self.position => self: out_at);

        self.product.a.next = self.waiting.y.val();
        self.product.b.next = self.gains.data.val();
        self.rounded.x.next = self.product.p.val();
        self.controlled.next = self.rounded.y.val();
        self.limit.x.next = self.controlled.val();
        self.out_helper.next = self.limit.y.val();
    }
}
