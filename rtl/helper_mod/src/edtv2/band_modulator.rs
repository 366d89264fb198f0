//! The modulator of the vertical helper, with the adaptive set-up (BT.1298 5.1.3 and 5.3.2).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::choices::SETUP_LIMIT;
use widecast_spec::edtv2::filters::{CONTROL_LOW, NYQUIST, SETUP_BAND};
use widecast_spec::edtv2::{FINE_BITS, HELPER_SAMPLES, LEVEL_BITS};

use super::fir;

const FIRST_SAMPLE: usize = HELPER_SAMPLES.start;
const END_SAMPLE: usize = HELPER_SAMPLES.end;
const DEEPEST: i16 = SETUP_LIMIT << FINE_BITS;
const SETUP_LATENCY: usize =
    fir_latency(SETUP_BAND.taps.len()) + latency::REGISTER + fir_latency(CONTROL_LOW.taps.len());

/// Puts pixels 7 to 762 of `helper` on the Q carrier, 147 degrees behind the burst, through the
/// Nyquist filter, and lowers the set-up under it. `video` is as the NTSC framer takes it.
#[derive(LogicBlock, SmartDefault)]
pub struct BandModulator {
    pub at: Signal<In, Position>,
    pub helper: Signal<In, S<10>>,
    pub video: Reg<S<14>, Out>,
    product: Reg<S<10>>,
    #[default(Fir::new(&NYQUIST.taps, NYQUIST.bits - 1 - FINE_BITS))]
    nyquist: Fir<10, LEVEL_BITS>,
    #[default(fir(&SETUP_BAND))]
    band: Fir<LEVEL_BITS, LEVEL_BITS>,
    half_size: Signal<Local, U<12>>,
    depth: Reg<S<10>>,
    #[default(fir(&CONTROL_LOW))]
    smooth: Fir<10, LEVEL_BITS>,
    #[default(LineDelay::new(SETUP_LATENCY))]
    waiting: LineDelay<5, S<LEVEL_BITS>>,
}

impl BandModulator {
    pub const LATENCY: usize =
        latency::REGISTER + fir_latency(NYQUIST.taps.len()) + SETUP_LATENCY + latency::REGISTER;
}

impl Logic for BandModulator {
    #[hdl_gen]
    fn update(&mut self) {
        // The carrier is +1, 0, -1, 0 from sample 0, on the odd lines of colour frame A.
        if self.at.val().sample < FIRST_SAMPLE
            || self.at.val().sample >= END_SAMPLE
            || self.at.val().sample.get_bit(0)
        {
            self.product.next = 0.into();
        } else if self.at.val().sample.get_bit(1)
            ^ self.at.val().line.get_bit(0)
            ^ self.at.val().field.get_bit(1)
        {
            self.product.next = self.helper.val();
        } else {
            self.product.next = (-self.helper.val()).into();
        }
        self.nyquist.x.next = self.product.val();

        self.band.x.next = self.nyquist.y.val();
        self.half_size.next = (self.band.y.val() >> 1).into();
        if self.band.y.val() < 0 {
            self.half_size.next = (-self.band.y.val() >> 1).into();
        }
        self.depth.next = self.half_size.val().into();
        if self.half_size.val() > DEEPEST {
            self.depth.next = DEEPEST.into();
        }
        self.smooth.x.next = self.depth.val();

        self.waiting.x.next = self.nyquist.y.val();
        self.video.next = (self.waiting.y.val() - self.smooth.y.val()).into();
    }
}
