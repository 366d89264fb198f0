//! From woven rows and their helpers to the luma of 480 rows, for both fields at once.

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::filters::H1;
use widecast_spec::receiver::edtv2::{DOWN_BITS, DOWN_TAPS, STILL_VT, down_weights};

use super::parts::{MIX_LATENCY, Mix, Pace, Share, WINDOW_LATENCY, Window};

const OWN: usize = STILL_VT.delay();
const SUM_STAGES: usize = 3;
/// Beats from `luma` to the window of VT.
const VT_WINDOWED: usize = Lifting::HELPER_LATENCY + MIX_LATENCY + WINDOW_LATENCY;

/// G0 and G1 (BT.1298 figure 4), as two lifting steps. Each row is a kept one in its own field, and a
/// dropped one in the other. The outputs are six rows above `luma`.
///
/// A still picture's VT comes from the other field, and a moving one's is what was sent.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Lifting {
    pub pace: Signal<In, Pace>,
    pub luma: Signal<In, S<12>>,
    /// Otherwise the rows were sent as they are.
    pub has_vt: Signal<In, Bit>,
    /// These are four rows above `luma`, and [`Self::HELPER_LATENCY`] beats later.
    pub sent: Signal<In, S<12>>,
    pub still: Signal<In, Share>,
    pub kept: Reg<S<12>, Out>,
    pub dropped: Reg<S<12>, Out>,
    #[default(Window::new(STILL_VT.taps.len()))]
    lumas: Window<12>,
    #[default(WeightedSum::new(&STILL_VT.taps, STILL_VT.bits, SUM_STAGES))]
    through_h0: WeightedSum<12, 16>,
    #[default(WeightedSum::new(&H1.taps, H1.bits, SUM_STAGES))]
    direct: WeightedSum<12, 16>,
    known_limit: Resize<16, 12>,
    known: Reg<S<12>>,
    vt: Mix<12>,
    #[default(Window::new(3))]
    vts: Window<12>,
    #[default(Delay::new(VT_WINDOWED - WINDOW_LATENCY))]
    late_luma: Delay<S<12>>,
    kept_limit: Resize<14, 12>,
    lifted: Reg<S<12>>,
    #[default(Window::new(3))]
    lifteds: Window<12>,
    #[default(Delay::new(latency::REGISTER + WINDOW_LATENCY))]
    late_vt: Delay<S<12>>,
    dropped_limit: Resize<15, 12>,
}

impl Lifting {
    pub const HELPER_LATENCY: usize = WINDOW_LATENCY + SUM_STAGES + latency::REGISTER;
    pub const LATENCY: usize = VT_WINDOWED + 2 * latency::REGISTER + WINDOW_LATENCY;
}

impl Logic for Lifting {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.lumas: pace, luma as x);
        for k in 0..self.lumas.rows.len() {
            self.through_h0.x[k].next = self.lumas.rows[k].val();
        }
        for k in 0..3 {
            self.direct.x[k].next = self.lumas.rows[OWN - 1 + k].val();
        }
        self.known_limit.x.next = self.direct.sum.val();
        self.vt.from.next = 0.into();
        if self.has_vt.val() {
            self.known_limit.x.next = self.through_h0.sum.val();
            self.vt.from.next = self.sent.val();
        }
        self.known.next = self.known_limit.y.val();
        connect!(self => self.vt: still as share, known as to);

        connect!(self => self.vts: pace);
        self.vts.x.next = self.vt.y.val();
        self.late_luma.x.next = self.lumas.rows[OWN + 1].val();
        self.kept_limit.x.next = self.late_luma.y.val().into();
        if self.has_vt.val() {
            self.kept_limit.x.next = (self.late_luma.y.val()
                - ((self.vts.rows[0].val() + self.vts.rows[2].val() + 1) >> 1))
                .into();
        }
        self.lifted.next = self.kept_limit.y.val();

        connect!(self => self.lifteds: pace, lifted as x);
        self.late_vt.x.next = self.vts.rows[2].val();
        self.dropped_limit.x.next = ((self.late_vt.y.val() << 1)
            + ((self.lifteds.rows[0].val() + self.lifteds.rows[2].val() + 1) >> 1))
            .into();
        self.dropped.next = self.dropped_limit.y.val();
        self.kept.next = self.lifteds.rows[1].val();
    }
}

const GROUP: usize = DOWN_TAPS / 2;
const HALF: i32 = 1 << (DOWN_BITS - 1);

/// Converts a field's 360 progressive rows to 480, in BT.601 codes above black. VH was inverted on
/// every other source row, so it joins them with the sign of the row that is made (5.1.1).
#[derive(LogicBlock, SmartDefault)]
struct Converter {
    pub pace: Signal<In, Pace>,
    pub luma: Signal<In, S<12>>,
    /// These go with the window's rows, a beat later.
    #[default(many(DOWN_TAPS))]
    pub vh: Vec<Signal<In, S<12>>>,
    #[default(many(DOWN_TAPS))]
    pub weight: Vec<Signal<In, S<11>>>,
    pub y: Reg<S<13>, Out>,
    #[default(Window::new(DOWN_TAPS))]
    window: Window<12>,
    #[default(many(DOWN_TAPS))]
    whole: Vec<Reg<S<13>>>,
    #[default(many(DOWN_TAPS))]
    product: Vec<Mul<13, 11, 23>>,
    part: [Reg<S<24>>; 2],
}

impl Logic for Converter {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.window: pace, luma as x);
        for k in 0..DOWN_TAPS {
            self.whole[k].next = (self.window.rows[k].val() + self.vh[k].val()).into();
            self.product[k].a.next = self.whole[k].val();
            self.product[k].b.next = self.weight[k].val();
        }
        for n in 0..2 {
            self.part[n].next = (self.product[GROUP * n].p.val()
                + self.product[GROUP * n + 1].p.val()
                + self.product[GROUP * n + 2].p.val())
            .into();
        }
        self.y.next = ((self.part[0].val() + self.part[1].val() + HALF) >> DOWN_BITS).into();
    }
}

/// Each VH comes with the VT of the other row of its pair, so it is one row old or three.
const VH_ROWS: usize = 4;

/// Deals the rows to the two fields, and converts both.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct LumaSynthesis {
    pub pace: Signal<In, Pace>,
    pub kept: Signal<In, S<12>>,
    pub dropped: Signal<In, S<12>>,
    /// Their row is of the second field.
    pub second: Signal<In, Bit>,
    /// Two rows below them, and [`Self::VH_LEAD`] beats earlier.
    pub vh: Signal<In, S<11>>,
    /// The low bits of the row that is made.
    pub phase: Signal<In, U<2>>,
    pub y: [Signal<Out, S<13>>; 2],
    #[default(Window::new(VH_ROWS))]
    pairs: Window<11>,
    own_vh: Reg<S<11>>,
    #[default(Window::new(DOWN_TAPS))]
    vhs: Window<11>,
    #[default((0..DOWN_TAPS).map(|k| Rom::new((0..4).map(|row| down_weights(row)[k]))).collect())]
    weights: Vec<Rom<2, S<11>>>,
    #[default(many(DOWN_TAPS))]
    signed_vh: Vec<Signal<Local, S<12>>>,
    fields: [Converter; 2],
}

impl LumaSynthesis {
    pub const VH_LEAD: usize = WINDOW_LATENCY + latency::REGISTER;
    pub const LATENCY: usize = WINDOW_LATENCY + latency::MUL + 3 * latency::REGISTER;
}

impl Logic for LumaSynthesis {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.pairs: pace, vh as x);
        self.own_vh.next = self.pairs.rows[1].val();
        if self.second.val() {
            self.own_vh.next = self.pairs.rows[3].val();
        }
        connect!(self => self.vhs: pace, own_vh as x);
        for k in 0..DOWN_TAPS {
            self.weights[k].address.next = self.phase.val();
            self.signed_vh[k].next = self.vhs.rows[k].val().into();
            if self.phase.val().get_bit(0) {
                self.signed_vh[k].next = (-self.vhs.rows[k].val()).into();
            }
        }
        for field in 0..2 {
            connect!(self => self.fields[field]: pace);
            self.fields[field].luma.next = self.dropped.val();
            if self.second.val() == (field == 1) {
                self.fields[field].luma.next = self.kept.val();
            }
            for k in 0..DOWN_TAPS {
                self.fields[field].vh[k].next = self.signed_vh[k].val();
                self.fields[field].weight[k].next = self.weights[k].data.val();
            }
            self.y[field].next = self.fields[field].y.val();
        }
    }
}
