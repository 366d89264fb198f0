//! The DAC path.

use widecast_rtl_common::prelude::*;
use widecast_spec::dac::{GAIN_BITS, HALF_SAMPLE_BITS, HALF_SAMPLE_TAPS, between_sample_taps};

/// Doubles the sample rate: each beat gives a code, and the one half way to the next.
#[derive(LogicBlock, SmartDefault)]
pub struct Interpolator {
    pub code: Signal<In, U<10>>,
    pub first_code: Signal<Out, U<10>>,
    pub second_code: Signal<Out, U<10>>,
    /// The third code and those after it, where the rate is more than doubled.
    pub later_code: Vec<Signal<Out, U<10>>>,
    #[default(Delay::new(Self::LATENCY))]
    delay: Delay<U<10>>,
    #[default(Fir::new(&HALF_SAMPLE_TAPS, HALF_SAMPLE_BITS))]
    filter: Fir<10, 10>,
    later: Vec<Fir<10, 10>>,
}

impl Interpolator {
    pub const LATENCY: usize = fir_latency(HALF_SAMPLE_TAPS.len());

    /// For 2, 4 or 8 times the rate, with the codes evenly spaced.
    pub fn by(factor: usize) -> Self {
        let mut later: Vec<_> =
            between_sample_taps(factor).map(|taps| Fir::new(&taps, HALF_SAMPLE_BITS)).collect();
        Self { filter: later.remove(0), later_code: many(later.len()), later, ..Self::default() }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    #[doc(hidden)]
    pub fn folded(self) -> Self {
        Self { filter: self.filter.folded(0), ..self }
    }
}

impl Logic for Interpolator {
    #[hdl_gen]
    fn update(&mut self) {
        self.delay.x.next = self.code.val();
        self.first_code.next = self.delay.y.val();
        self.filter.x.next = (self.code.val() ^ 512).into();
        self.second_code.next = (self.filter.y.val() ^ 512).into();
        for n in 0..self.later.len() {
            self.later[n].x.next = (self.code.val() ^ 512).into();
            self.later_code[n].next = (self.later[n].y.val() ^ 512).into();
        }
    }
}

/// Scales 10-bit codes and cuts them to fewer bits, carrying each sample's error into the next.
/// That first-order loop moves noise from the video band to above it.
#[derive(LogicBlock, Default)]
pub struct NoiseShaper {
    pub code: Signal<In, U<10>>,
    /// In its low bits.
    pub out_code: Reg<U<10>, Out>,
    scaled: Reg<U<10>>,
    wanted: Reg<U<11>>,
    gain: Param,
    dropped_bits: Param,
}

impl NoiseShaper {
    /// `scaled`, `wanted` and `out_code`.
    pub const LATENCY: usize = 3 * latency::REGISTER;

    pub fn new(bits: u32, gain: u8) -> Self {
        Self { gain: Param::new(gain), dropped_bits: Param::new(10 - bits), ..Self::default() }
    }
}

impl Logic for NoiseShaper {
    #[hdl_gen]
    fn update(&mut self) {
        self.scaled.next = ((self.code.val() * self.gain.val()) >> GAIN_BITS).into();
        self.wanted.next =
            (self.scaled.val() + (self.wanted.val() & ((1 << self.dropped_bits.val()) - 1))).into();
        self.out_code.next =
            (self.wanted.val().get_bits::<10>(0) >> self.dropped_bits.val()).into();
        if self.wanted.val().get_bit(10) {
            self.out_code.next = (1023 >> self.dropped_bits.val()).into();
        }
    }
}
