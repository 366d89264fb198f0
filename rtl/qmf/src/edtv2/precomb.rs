//! Pre-combing of Y and HH (BT.1298 Appendix 1; the filters are ours).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::LEVEL_BITS;
use widecast_spec::edtv2::filters::COMBED_BAND;

use super::Level;

/// Through `change` and its filter.
const BAND_LATENCY: usize = latency::REGISTER + fir_latency(COMBED_BAND.taps.len());

/// Takes the high horizontal frequencies from `combed` where it is `wanted`, and the rest from `plain`.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Precomb {
    pub plain: Signal<In, Level>,
    pub combed: Signal<In, Level>,
    pub wanted: Signal<In, Bit>,
    pub luma: Reg<Level, Out>,
    change: Reg<Level>,
    #[default(Fir::new(&COMBED_BAND.taps, COMBED_BAND.bits))]
    band: Fir<LEVEL_BITS, LEVEL_BITS>,
    #[default(Delay::new(BAND_LATENCY))]
    waiting: Delay<Level>,
    limit: Resize<14, LEVEL_BITS>,
}

impl Precomb {
    pub const LATENCY: usize = BAND_LATENCY + latency::REGISTER;
}

impl Logic for Precomb {
    #[hdl_gen]
    fn update(&mut self) {
        self.change.next = 0.into();
        if self.wanted.val() {
            self.change.next = (self.combed.val() - self.plain.val()).into();
        }
        self.band.x.next = self.change.val();
        self.waiting.x.next = self.plain.val();
        self.limit.x.next = (self.waiting.y.val() + self.band.y.val()).into();
        self.luma.next = self.limit.y.val();
    }
}
