//! The horizontal helper (BT.1298 5.2).

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::edtv2::program::{HH_ROWS, SEPARATED_ROWS};
use widecast_spec::receiver::edtv2::{
    FIELD_COMB, FIELD_COMB_BITS, HH_BAND, HH_PER_ORIGIN, HH_STEP, LEAK_BITS, SHARE_BITS,
    SIGN_COLUMNS, SIGN_CREDIT, SINE_BITS, SINE_ENTRY_BITS, STEEP, TURN_BITS, sines,
};

use super::parts::{Pace, Share, WINDOW_LATENCY, Window, fir};

const OWN: usize = HH_ROWS - SEPARATED_ROWS;
const FAR_TAP: i32 = FIELD_COMB[0];
const NEAR_TAP: i32 = FIELD_COMB[1];
const OWN_TAP: i32 = FIELD_COMB[2];
const COMB_HALF: i32 = 1 << (FIELD_COMB_BITS - 1);
const SHARE_HALF: i32 = 1 << (SHARE_BITS - 1);
/// Each of the two mixers has lost half to the other sideband. The filter makes up one of them.
const PRODUCT_BITS: u32 = SINE_BITS - 1;
const PRODUCT_HALF: i32 = 1 << (PRODUCT_BITS - 1);
const LEAK_HALF: i32 = 1 << (LEAK_BITS - 1);
const HALF_TURN: i32 = 1 << (TURN_BITS - 1);

// Beats from the input.
const MASKED: usize = HhDecoder::STILL_LATENCY + latency::MUL;
const DETAILED: usize = MASKED + latency::MUL + fir_latency(HH_BAND.taps.len());

/// Parts HH from C where the picture is still, and puts it back above 4.2 MHz. The outputs are three
/// rows above the inputs.
///
/// HH has the same sign on a row of the first field as on the row below, and C has not.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct HhDecoder {
    pub pace: Signal<In, Pace>,
    pub luma: Signal<In, S<12>>,
    pub carried: Signal<In, S<11>>,
    /// These are of the row that comes out. `still` is zero if no HH is sent.
    pub still: Signal<In, Share>,
    pub second: Signal<In, Bit>,
    pub inverted: Signal<In, Bit>,
    pub origin: Signal<In, S<11>>,
    pub use_helper: Signal<In, Bit>,
    /// This row counts towards the carrier's sign, which is judged as the frame `ends`.
    pub counts: Signal<In, Bit>,
    pub ends: Signal<In, Bit>,
    pub out_luma: Reg<S<12>, Out>,
    pub chrominance: Reg<S<11>, Out>,
    #[default(Window::new(2 * OWN + 1))]
    window: Window<11>,
    around: Reg<S<16>>,
    own: [Reg<S<11>>; 3],
    combed: Reg<S<12>>,
    hh: Reg<S<12>>,
    chroma_limit: Resize<13, 11>,
    phase: Reg<U<16>>,
    #[default(Rom::new(sines()))]
    carrier: Rom<6, S<9>>,
    product: Reg<S<13>>,
    #[default(fir(&HH_BAND, 1))]
    detail: Fir<13, 12>,
    #[default(Window::new(OWN + 1))]
    lumas: Window<12>,
    #[default(LineDelay::new(DETAILED - WINDOW_LATENCY))]
    late_luma: LineDelay<4, S<12>>,
    luma_limit: Resize<13, 12>,
    sign: Sign,
    /// At beat 1 of a turn, if the origin is zero.
    first_phase: Param,
    /// The beats at which the sign starts and ends counting.
    counted: Vec<Param>,
}

impl HhDecoder {
    /// From the other inputs to `still`, and to each output.
    pub const STILL_LATENCY: usize = WINDOW_LATENCY + 2 * latency::REGISTER;
    pub const CHROMA_LATENCY: usize = MASKED + latency::REGISTER;
    pub const LATENCY: usize = DETAILED + latency::REGISTER;

    /// Column 0 comes in at `beat`, and the carrier has `phase` there.
    pub fn new(beat: usize, phase: i32) -> Self {
        let first = phase - (beat + MASKED - latency::ROM - 1) as i32 * HH_STEP;
        Self {
            first_phase: Param::new(first.rem_euclid(1 << TURN_BITS)),
            counted: Param::each(
                SIGN_COLUMNS.map(|column| beat + DETAILED + Sign::LATENCY + column),
            ),
            ..Self::default()
        }
    }
}

impl Logic for HhDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.window: pace, carried as x);
        self.around.next = ((self.window.rows[OWN - 1].val() - self.window.rows[OWN + 1].val())
            * NEAR_TAP
            + (self.window.rows[OWN + 3].val() - self.window.rows[OWN - 3].val()) * FAR_TAP)
            .into();
        self.own[0].next = self.window.rows[OWN].val();
        for n in 1..3 {
            self.own[n].next = self.own[n - 1].val();
        }
        self.combed.next = ((self.own[0].val() * OWN_TAP + self.around.val() + COMB_HALF)
            >> FIELD_COMB_BITS)
            .into();
        if self.second.val() {
            self.combed.next = ((self.own[0].val() * OWN_TAP - self.around.val() + COMB_HALF)
                >> FIELD_COMB_BITS)
                .into();
        }
        self.hh.next = ((self.combed.val() * self.still.val() + SHARE_HALF) >> SHARE_BITS).into();
        self.chroma_limit.x.next = (self.own[2].val() - self.hh.val()).into();
        self.chrominance.next = self.chroma_limit.y.val();

        self.phase.next = (self.phase.val() + HH_STEP).into();
        if self.pace.val().beat == 0 {
            self.phase.next = (self.first_phase.val() - self.origin.val() * HH_PER_ORIGIN).into();
        }
        self.carrier.address.next = self.phase.val().get_bits::<6>(TURN_BITS - SINE_ENTRY_BITS);
        if self.inverted.val() != self.sign.flipped.val() {
            self.carrier.address.next =
                (self.phase.val() ^ HALF_TURN).get_bits::<6>(TURN_BITS - SINE_ENTRY_BITS);
        }
        self.product.next = 0.into();
        if self.use_helper.val() {
            self.product.next =
                ((self.hh.val() * self.carrier.data.val() + PRODUCT_HALF) >> PRODUCT_BITS).into();
        }
        self.detail.x.next = self.product.val();

        connect!(self => self.lumas: pace, luma as x);
        self.late_luma.x.next = self.lumas.rows[OWN].val();
        self.luma_limit.x.next = (self.late_luma.y.val() + self.detail.y.val()).into();
        self.out_luma.next = self.luma_limit.y.val();

        connect!(self => self.sign: ends);
        self.sign.counts.next = self.counts.val()
            && self.pace.val().beat >= self.counted[0].val()
            && self.pace.val().beat < self.counted[1].val();
        self.sign.luma.next = self.late_luma.y.val();
        self.sign.detail.next = self.detail.y.val();
    }
}

/// Finds the carrier's sign, which the standard leaves open. The detail slopes as the rest of the
/// picture does, where their bands overlap and at steep edges, unless its carrier is inverted.
#[derive(LogicBlock, SmartDefault)]
struct Sign {
    pub luma: Signal<In, S<12>>,
    pub detail: Signal<In, S<12>>,
    /// [`Self::LATENCY`] beats after a sample.
    pub counts: Signal<In, Bit>,
    pub ends: Signal<In, Bit>,
    pub flipped: Reg<Bit, Out>,
    last_luma: Reg<S<12>>,
    last_detail: Reg<S<12>>,
    slope: Reg<S<13>>,
    fine: Reg<S<13>>,
    #[default(Saturate::new(-STEEP, STEEP))]
    gentle: Saturate<13, 8>,
    weight: Reg<S<15>>,
    late_fine: Reg<S<13>>,
    product: Mul<15, 13, 28>,
    #[default(Reg::new(SIGN_CREDIT))]
    credit: Reg<S<46>>,
}

impl Sign {
    const LATENCY: usize = 2 * latency::REGISTER + latency::MUL;
}

impl Logic for Sign {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self: luma as last_luma, detail as last_detail, fine as late_fine);
        self.slope.next = (self.luma.val() - self.last_luma.val()).into();
        self.fine.next = (self.detail.val() - self.last_detail.val()).into();
        self.gentle.x.next = self.slope.val();
        self.weight.next = (self.slope.val() * 3 - self.gentle.y.val() * 2
            + ((self.fine.val() + LEAK_HALF) >> LEAK_BITS))
            .into();
        connect!(self => self.product: weight as a, late_fine as b);
        if self.ends.val() {
            self.flipped.next = self.flipped.val() != (self.credit.val() < 0);
            self.credit.next = SIGN_CREDIT.into();
        } else if self.counts.val() {
            self.credit.next = (self.credit.val() + self.product.p.val()).into();
        }
    }
}
