//! The PALplus helper encoder: BT.1197 3.2.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::FRACTION_BITS;
use widecast_spec::pal::CARRIER_BITS;
use widecast_spec::palplus::reference::BURST_SAMPLES;
use widecast_spec::palplus::{
    COMPANDER_ENTRIES, Coefficients, Compander, HELPER_LIMIT, MAX_TAPS, TAP_BITS, laid_out,
};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

/// Beats from the input, through `magnitude`, to the output of the compander's table.
const COMPANDED: usize = fir_latency(MAX_TAPS) + LOOK_UP;
const LOOK_UP: usize = latency::REGISTER + latency::ROM;
const BURST_START: usize = BURST_SAMPLES.start - Standard::Lines625.first_picture_sample();
const BURST_END: usize = BURST_SAMPLES.end - Standard::Lines625.first_picture_sample();
const BURST_LEVEL: i16 = -HELPER_LIMIT << FRACTION_BITS;

/// Figure 5: coring, companding and clipping from one table; spectrum shaping and the Nyquist slope
/// as two baseband filters; their outputs on the U carrier and on its cosine; and the 150 mV limit.
/// That equals modulating U and then filtering, which keeps the lower sideband.
///
/// `film` and `burst` hold for the line.
#[derive(LogicBlock, SmartDefault)]
pub struct HelperEncoder {
    pub film: Signal<In, Bit>,
    /// Makes the reference burst of line 23 instead (3.4).
    pub burst: Signal<In, Bit>,
    /// Counts the beats of the line modulo 1024, with the picture in 0 to 719.
    pub column: Signal<In, U<10>>,
    /// The helper band in BT.601 codes, zero outside the picture.
    pub x: Signal<In, S<12>>,
    /// The U axis and the V axis before the PAL switch, [`Self::CARRIER`] beats after their column.
    pub sin: Signal<In, S<12>>,
    pub cos: Signal<In, S<12>>,
    /// Composite codes above black.
    pub level: Reg<S<8>, Out>,
    prefilter: Fir<12, 10>,
    magnitude: Reg<U<9>>,
    #[default(Delay::new(LOOK_UP))]
    negative: Delay<Bit>,
    companders: Rom<10, U<11>>,
    at: Signal<Local, U<10>>,
    companded: Reg<S<12>>,
    in_phase_filter: Fir<12, 13>,
    quadrature_filter: Fir<12, 13>,
    on_sin: Mul<13, 12, 25>,
    on_cos: Mul<13, 12, 25>,
    #[default(Round::new(CARRIER_BITS))]
    sum: Round<26, 15>,
    modulated: Reg<S<15>>,
    #[default(Round::new(FRACTION_BITS))]
    whole: Round<15, 11>,
    #[default(Saturate::new(-HELPER_LIMIT, HELPER_LIMIT))]
    limit: Saturate<11, 8>,
}

impl HelperEncoder {
    pub const CARRIER: usize = COMPANDED + latency::REGISTER + fir_latency(MAX_TAPS);
    /// On through the products and `modulated`, to `level`.
    pub const LATENCY: usize = Self::CARRIER + latency::MUL + 2 * latency::REGISTER;

    pub fn new(tables: &Coefficients) -> Self {
        let taps = |taps| laid_out(taps, 1, MAX_TAPS);
        Self {
            prefilter: Fir::new(&taps(&tables.helper_prefilter), TAP_BITS),
            companders: Rom::new(tables.companders.iter().flat_map(Compander::table)),
            in_phase_filter: Fir::new(&taps(&tables.helper_in_phase), TAP_BITS),
            quadrature_filter: Fir::new(&taps(&tables.helper_quadrature), TAP_BITS),
            ..Self::default()
        }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    #[doc(hidden)]
    pub fn folded(self) -> Self {
        Self {
            prefilter: self.prefilter.folded(1),
            in_phase_filter: self.in_phase_filter.folded(1),
            quadrature_filter: self.quadrature_filter.folded(2),
            ..self
        }
    }
}

impl Logic for HelperEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.prefilter.x.next = self.x.val();
        self.negative.x.next = self.prefilter.y.val() < 0;
        if self.prefilter.y.val() >= 0 {
            self.magnitude.next = self.prefilter.y.val().into();
        } else if self.prefilter.y.val() + COMPANDER_ENTRIES == 0 {
            self.magnitude.next = (COMPANDER_ENTRIES - 1).into();
        } else {
            self.magnitude.next = (-self.prefilter.y.val()).into();
        }
        self.companders.address.next = self.magnitude.val().into();
        if self.film.val() {
            self.companders.address.next = (self.magnitude.val() | COMPANDER_ENTRIES).into();
        }

        self.at.next = (self.column.val() - COMPANDED).into();
        self.companded.next = 0.into();
        if self.burst.val() {
            if self.at.val() >= BURST_START && self.at.val() < BURST_END {
                self.companded.next = BURST_LEVEL.into();
            }
        } else if self.at.val() < PICTURE_WIDTH {
            self.companded.next = self.companders.data.val().into();
            if self.negative.y.val() {
                self.companded.next = (-self.companders.data.val()).into();
            }
        }

        self.in_phase_filter.x.next = self.companded.val();
        self.quadrature_filter.x.next = self.companded.val();
        self.on_sin.a.next = self.in_phase_filter.y.val();
        self.on_sin.b.next = self.sin.val();
        self.on_cos.a.next = self.quadrature_filter.y.val();
        self.on_cos.b.next = self.cos.val();
        self.sum.x.next = (self.on_sin.p.val() + self.on_cos.p.val()).into();
        self.modulated.next = self.sum.y.val();
        self.whole.x.next = self.modulated.val();
        self.limit.x.next = self.whole.y.val();
        self.level.next = self.limit.y.val();
    }
}
