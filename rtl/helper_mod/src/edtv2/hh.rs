//! The horizontal helper (BT.1298 5.2).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::filters::{LOWER_SIDEBAND, LUMA_LOW};
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::edtv2::{HH_CARRIER_BITS, HH_PERIOD, LEVEL_BITS};

use super::{Level, PictureIndex, fir};

const LOW_LATENCY: usize = fir_latency(LUMA_LOW.taps.len());
/// Beats from the input to `held_high`, and on to the sideband.
const MIXER: usize = LOW_LATENCY + latency::REGISTER;
const SIDEBAND: usize =
    MIXER + latency::MUL + latency::REGISTER + fir_latency(LOWER_SIDEBAND.taps.len());
/// Beats from a position, through `step`, to its carrier.
const CARRIER_LATENCY: usize = latency::REGISTER + latency::ROM;

fn carriers(guesses: &Guesses) -> Rom<4, S<10>> {
    let cycles = guesses.hh.table().into_iter().chain([0]);
    Rom::new([1, -1].into_iter().flat_map(|sign| cycles.clone().map(move |level| sign * level)))
}

/// Limits luminance to 4.2 MHz and, with `send_hh`, adds what it took away as the lower sideband
/// of the 16/7 fsc carrier, inverted from line to line and from frame to frame.
#[derive(LogicBlock, SmartDefault)]
pub struct HhModulator {
    pub at: Signal<In, Position>,
    pub send_hh: Signal<In, Bit>,
    pub luma: Signal<In, Level>,
    pub out_luma: Reg<Level, Out>,
    #[default(fir(&LUMA_LOW))]
    low: Fir<LEVEL_BITS, LEVEL_BITS>,
    /// Synthesis finds these registers in the filter's own delay line.
    #[default(Delay::new(LOW_LATENCY))]
    whole: Delay<Level>,
    high: Resize<14, LEVEL_BITS>,
    held_high: Reg<Level>,
    #[default(PositionDelay::new(MIXER - CARRIER_LATENCY))]
    position: PositionDelay,
    line: PictureIndex,
    step: Reg<U<3>>,
    /// Upright from address 0, and inverted from 8.
    #[default(carriers(&Guesses::default()))]
    carrier: Rom<4, S<10>>,
    mixer: Mul<LEVEL_BITS, 10, 23>,
    #[default(Round::new(HH_CARRIER_BITS))]
    mixed: Round<23, LEVEL_BITS>,
    product: Reg<Level>,
    #[default(fir(&LOWER_SIDEBAND))]
    sideband: Fir<LEVEL_BITS, LEVEL_BITS>,
    #[default(LineDelay::new(SIDEBAND - LOW_LATENCY))]
    waiting: LineDelay<5, Level>,
    sum: Resize<14, LEVEL_BITS>,
}

impl HhModulator {
    pub const LATENCY: usize = SIDEBAND + latency::REGISTER;

    #[doc(hidden)]
    pub fn guessing(guesses: &Guesses) -> Self {
        Self { carrier: carriers(guesses), ..Self::default() }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    #[doc(hidden)]
    pub fn folded(self) -> Self {
        Self { low: self.low.folded(1), sideband: self.sideband.folded(1), ..self }
    }
}

impl Logic for HhModulator {
    #[hdl_gen]
    fn update(&mut self) {
        self.low.x.next = self.luma.val();
        self.whole.x.next = self.luma.val();
        self.high.x.next = (self.whole.y.val() - self.low.y.val()).into();
        self.held_high.next = 0.into();
        if self.send_hh.val() {
            self.held_high.next = self.high.y.val();
        }

        connect!(self => self.position: at);
        connect!(self.position => self.line: out_at);
        self.step.next = (self.step.val() + 1).into();
        if self.position.out_at.val().sample == 0 || self.step.val() == HH_PERIOD - 1 {
            self.step.next = 0.into();
        }
        self.carrier.address.next = (((self.line.index.val() & 1)
            ^ self.position.out_at.val().field.get_bits::<1>(1))
            << 3
            | self.step.val())
        .into();

        self.mixer.a.next = self.held_high.val();
        self.mixer.b.next = self.carrier.data.val();
        self.mixed.x.next = self.mixer.p.val();
        self.product.next = self.mixed.y.val();
        self.sideband.x.next = self.product.val();
        self.waiting.x.next = self.low.y.val();
        self.sum.x.next = (self.waiting.y.val() + self.sideband.y.val()).into();
        self.out_luma.next = self.sum.y.val();
    }
}
