//! Helper demodulation, equalisation, fading and expansion.

use widecast_rtl_common::prelude::*;
use widecast_spec::palplus::inverse::{EQUALISER_BITS, EQUALISER_TAPS, equaliser};
use widecast_spec::palplus::{Coefficients, MAX_TAPS, TAP_BITS, laid_out};
use widecast_spec::receiver::burst::{ANGLE_BITS, METER_PEAK};
use widecast_spec::receiver::palplus::{
    FADE_BITS, HELPER_ENTRIES, LOCAL_COLUMNS, LOCAL_STEP_BITS, QUIET_COLUMNS, expander, fades,
    logarithms,
};
use widecast_spec::receiver::{PHASE_BITS, carriers};

use super::scaler::SCALED;
use crate::carriers::Carriers;
use crate::size::Size;
use crate::small_product::SmallProduct;
use crate::stored::REPLAYED;

// The beats of a turn at which column 0 reaches each stage.
const CARRIED: usize = REPLAYED + latency::REGISTER + Carriers::LATENCY;
const EQUALISED: usize = CARRIED + latency::MUL + fir_latency(EQUALISER_TAPS);
const SIZED: usize = EQUALISED + latency::REGISTER;
const MEASURED: usize = SIZED + LOCAL_COLUMNS / 2 + 2 * latency::REGISTER + latency::ROM;
const WEIGHED: usize = MEASURED + latency::REGISTER + latency::ROM;
const EXPANDED: usize = WEIGHED + latency::MUL + latency::ROM;
pub(super) const DECODED: usize = EXPANDED + latency::REGISTER + fir_latency(MAX_TAPS);

const LOCAL_HALF: i32 = 1 << (LOCAL_STEP_BITS - 1);
const FADE_HALF: i32 = 1 << (FADE_BITS - 1);

/// Most of the helper is silent, and expanding its noise would cost more than it adds. So each stretch
/// is turned down by the share of it that is noise, which is measured on the black of line 23.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct HelperDecoder {
    pub beat: Signal<In, U<10>>,
    pub row: Signal<In, S<14>>,
    pub phase: Signal<In, U<24>>,
    pub helper_phase: Signal<In, U<12>>,
    pub film: Signal<In, Bit>,
    /// This turn has line 23.
    pub quiet: Signal<In, Bit>,
    pub y: Signal<Out, S<14>>,

    turned: Reg<U<12>>,
    #[default(Carriers::new(&carriers([METER_PEAK; 2])))]
    carriers: Carriers,
    #[default(Delay::new(CARRIED - SCALED))]
    late_row: Delay<S<14>>,
    product: Reg<S<15>>,
    equaliser: Fir<15, 12>,
    size: Size<12>,
    #[default(LineDelay::new(LOCAL_COLUMNS))]
    oldest: LineDelay<5, U<12>>,
    local: Reg<U<17>>,
    #[default([HELPER_ENTRIES, 128, HELPER_ENTRIES].map(|entries| Saturate::new(0, entries as i64 - 1)))]
    limit: [Saturate<15, 11>; 3],
    local_entry: Reg<U<10>>,
    #[default(Rom::new(logarithms()))]
    logarithm: Rom<10, U<8>>,
    /// Four times the noise's logarithm.
    noise: Reg<U<10>>,
    above_noise: Reg<U<7>>,
    #[default(Rom::new(fades()))]
    fade: Rom<7, U<7>>,
    #[default(LineDelay::new(WEIGHED - SIZED))]
    late_size: LineDelay<5, U<12>>,
    fading: SmallProduct<13, 7, 20>,
    faded: Reg<U<12>>,
    /// By mode.
    expander: Rom<11, U<12>>,
    #[default(Delay::new(EXPANDED - EQUALISED))]
    negative: Delay<Bit>,
    expanded: Reg<S<13>>,
    band_limit: Fir<13, 14>,
    #[default(Param::each(QUIET_COLUMNS.map(|column| MEASURED + column)))]
    quiet_beat: Vec<Param>,
}

impl HelperDecoder {
    pub fn new(tables: &Coefficients) -> Self {
        Self {
            equaliser: Fir::new(&equaliser(&tables.helper_in_phase), EQUALISER_BITS).folded(0),
            expander: Rom::new(tables.companders.iter().flat_map(expander)),
            band_limit: Fir::new(&laid_out(&tables.helper_prefilter, 1, MAX_TAPS), TAP_BITS)
                .folded(0),
            ..Self::default()
        }
    }
}

impl Logic for HelperDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.turned.next =
            ((self.phase.val() >> (PHASE_BITS - ANGLE_BITS)) + self.helper_phase.val()).into();
        self.carriers.phase.next = self.turned.val().get_bits::<9>(ANGLE_BITS - 9);
        self.carriers.v_inverted.next = false;
        self.late_row.x.next = self.row.val();
        // The product holds half of the peak.
        self.product.next = ((self.late_row.y.val() * self.carriers.sin.val() + 256) >> 9).into();
        self.equaliser.x.next = self.product.val();

        self.size.x.next = self.equaliser.y.val();
        self.oldest.x.next = self.size.y.val();
        self.local.next = (self.local.val() + self.size.y.val() - self.oldest.y.val()).into();
        self.limit[0].x.next = ((self.local.val() + LOCAL_HALF) >> LOCAL_STEP_BITS).into();
        self.local_entry.next = self.limit[0].y.val().into();
        self.logarithm.address.next = self.local_entry.val();
        if self.quiet.val() {
            for n in 0..self.quiet_beat.len() {
                if self.beat.val() == self.quiet_beat[n].val() {
                    self.noise.next = (self.noise.val() + self.logarithm.data.val()).into();
                }
            }
            if self.beat.val() == 0 {
                self.noise.next = 0.into();
            }
        }
        self.limit[1].x.next = (self.logarithm.data.val() - (self.noise.val() >> 2)).into();
        self.above_noise.next = self.limit[1].y.val().into();
        self.fade.address.next = self.above_noise.val();

        self.late_size.x.next = self.size.y.val();
        self.fading.a.next = self.late_size.y.val().into();
        self.fading.b.next = self.fade.data.val();
        self.faded.next = ((self.fading.p.val() + FADE_HALF) >> FADE_BITS).into();
        self.limit[2].x.next = self.faded.val().into();
        self.expander.address.next = self.limit[2].y.val().into();
        if self.film.val() {
            self.expander.address.next = (self.limit[2].y.val() | HELPER_ENTRIES).into();
        }
        self.negative.x.next = self.equaliser.y.val() < 0;
        self.expanded.next = self.expander.data.val().into();
        if self.negative.y.val() {
            self.expanded.next = (-self.expander.data.val()).into();
        }
        self.band_limit.x.next = self.expanded.val();
        self.y.next = self.band_limit.y.val();
    }
}
