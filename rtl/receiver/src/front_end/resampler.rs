//! From the ADC's rate to that of the lines.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::ADC_BITS;
use widecast_spec::receiver::front_end::{
    HALF_BAND_BITS, HALF_BAND_LAG, HALF_BAND_TAPS, INSTANT_BITS, INTERPOLATOR_BITS,
    INTERPOLATOR_TAPS, TIME_BITS, half_band, interpolator,
};

const MIDDLE_CODE: i32 = 1 << (ADC_BITS - 1);
const ONE_BEAT: i32 = 1 << TIME_BITS;
const HALF: i32 = 1 << (INTERPOLATOR_BITS - 1);
const _: () = assert!(fir_latency(HALF_BAND_TAPS) == HALF_BAND_TAPS / 2 + HALF_BAND_LAG);

/// A low-pass at the ADC's rate, and then a sample at each instant that is due.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Resampler {
    pub adc: Signal<In, U<12>>,
    /// What the time to the next sample has beyond two beats.
    pub stretch: Signal<In, S<19>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_sample: Signal<Out, S<14>>,
    #[default(Fir::new(&half_band(), HALF_BAND_BITS))]
    low_pass: Fir<12, 13>,
    #[default(many(INTERPOLATOR_TAPS - 1))]
    history: Vec<Reg<S<13>>>,
    /// The time to the next sample.
    ahead: Reg<U<20>>,
    interpolator: Strobed<Interpolator>,
}

impl Logic for Resampler {
    #[hdl_gen]
    fn update(&mut self) {
        self.low_pass.x.next = (self.adc.val() - MIDDLE_CODE).into();
        self.interpolator.x[INTERPOLATOR_TAPS - 1].next = self.low_pass.y.val();
        for k in 0..self.history.len() {
            self.interpolator.x[k].next = self.history[k].val();
        }
        for k in 0..self.history.len() {
            self.history[k].next = self.interpolator.x[k + 1].val();
        }

        self.out_valid.next = self.ahead.val().get_bits::<2>(TIME_BITS) == 0;
        self.ahead.next = (self.ahead.val() - ONE_BEAT).into();
        if self.out_valid.val() {
            self.ahead.next = (self.ahead.val() + ONE_BEAT + self.stretch.val()).into();
        }
        connect!(self => self.interpolator: out_valid);
        self.interpolator.instant.next = self.ahead.val().get_bits::<8>(TIME_BITS - INSTANT_BITS);
        self.out_sample.next = self.interpolator.y.val();
    }
}

/// Three taps, side by side.
fn table(first: usize) -> Rom<8, U<36>> {
    let word = |instant| {
        let taps = interpolator(instant);
        (0..3).map(|k| i64::from(taps[first + k] & 0xfff) << (12 * k)).sum::<i64>()
    };
    Rom::new((0..1 << INSTANT_BITS).map(word))
}

/// The signal at an instant after the third of six samples, three beats later.
#[derive(LogicBlock, SmartDefault)]
struct Interpolator {
    #[default(many(INTERPOLATOR_TAPS))]
    pub x: Vec<Signal<In, S<13>>>,
    pub instant: Signal<In, U<8>>,
    pub y: Reg<S<14>, Out>,
    #[default([table(0), table(3)])]
    taps: [Rom<8, U<36>>; 2],
    #[default(many(INTERPOLATOR_TAPS))]
    window: Vec<Reg<S<13>>>,
    #[default(many(INTERPOLATOR_TAPS))]
    product: Vec<Mul<13, 12, 24>>,
}

impl Logic for Interpolator {
    #[hdl_gen]
    fn update(&mut self) {
        for half in 0..2 {
            self.taps[half].address.next = self.instant.val();
        }
        for k in 0..self.window.len() {
            self.window[k].next = self.x[k].val();
            self.product[k].a.next = self.window[k].val();
            self.product[k].b.next = (self.taps[k / 3].data.val() >> (12 * (k % 3))).into();
        }
        self.y.next = ((self.product[0].p.val()
            + self.product[1].p.val()
            + self.product[2].p.val()
            + self.product[3].p.val()
            + self.product[4].p.val()
            + self.product[5].p.val()
            + HALF)
            >> INTERPOLATOR_BITS)
            .into();
    }
}
