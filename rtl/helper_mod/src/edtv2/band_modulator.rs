//! The modulator of the vertical helper, with the adaptive set-up (BT.1298 5.1.3 and 5.3.2).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::filters::{CONTROL_LOW, NYQUIST_TAPS, SETUP_BAND};
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::edtv2::{BAND_RANGE, FINE_BITS, HELPER_SAMPLES, LEVEL_BITS};

use super::fir;

const FIRST_SAMPLE: usize = HELPER_SAMPLES.start;
const END_SAMPLE: usize = HELPER_SAMPLES.end;
const PEAK: i16 = BAND_RANGE[1];
const SETUP_LATENCY: usize =
    fir_latency(SETUP_BAND.taps.len()) + latency::ROM + fir_latency(CONTROL_LOW.taps.len());

fn nyquist(guesses: &Guesses) -> Fir<10, LEVEL_BITS> {
    Fir::new(&guesses.nyquist.taps, guesses.nyquist.bits - 1 - FINE_BITS)
}

/// Puts pixels 7 to 762 of `helper` on the Q carrier, 147 degrees behind the burst, through the
/// Nyquist filter, and lowers the set-up under it. `video` stays from -20 to 15 IRE, and is as the
/// NTSC framer takes it.
#[derive(LogicBlock, SmartDefault)]
pub struct BandModulator {
    pub at: Signal<In, Position>,
    pub helper: Signal<In, S<10>>,
    pub video: Reg<S<14>, Out>,
    product: Reg<S<10>>,
    #[default(nyquist(&Guesses::default()))]
    nyquist: Fir<10, LEVEL_BITS>,
    /// With one sideband gone, the peaks in quadrature outgrow the helper.
    #[default(Saturate::new(-PEAK, PEAK))]
    modulated: Saturate<LEVEL_BITS, 12>,
    #[default(fir(&SETUP_BAND))]
    band: Fir<12, LEVEL_BITS>,
    half_size: Signal<Local, U<10>>,
    #[default(Rom::new(Guesses::default().nl_table()))]
    nl: Rom<10, S<11>>,
    #[default(fir(&CONTROL_LOW))]
    smooth: Fir<11, LEVEL_BITS>,
    #[default(LineDelay::new(SETUP_LATENCY))]
    waiting: LineDelay<5, S<12>>,
    #[default(Saturate::new(BAND_RANGE[0], PEAK))]
    limit: Saturate<14, 14>,
}

impl BandModulator {
    pub const LATENCY: usize =
        latency::REGISTER + fir_latency(NYQUIST_TAPS) + SETUP_LATENCY + latency::REGISTER;

    #[doc(hidden)]
    pub fn guessing(guesses: &Guesses) -> Self {
        Self { nyquist: nyquist(guesses), nl: Rom::new(guesses.nl_table()), ..Self::default() }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    #[doc(hidden)]
    pub fn folded(self) -> Self {
        Self { nyquist: self.nyquist.folded(1), smooth: self.smooth.folded(1), ..self }
    }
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
        self.modulated.x.next = self.nyquist.y.val();

        self.band.x.next = self.modulated.y.val();
        self.half_size.next = (self.band.y.val() >> 1).into();
        if self.band.y.val() < 0 {
            self.half_size.next = (-self.band.y.val() >> 1).into();
        }
        // The band-pass has no gain, so the limited helper stays within the table.
        self.nl.address.next = self.half_size.val();
        self.smooth.x.next = self.nl.data.val();

        self.waiting.x.next = self.modulated.y.val();
        self.limit.x.next = (self.waiting.y.val() - self.smooth.y.val()).into();
        self.video.next = self.limit.y.val();
    }
}
