//! The 5/3 filter bank that interlaces the letterbox picture and makes VT (BT.1298 5.1.2).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::choices::vt_is_below;
use widecast_spec::edtv2::filters::{COMB, H0, H1};
use widecast_spec::edtv2::{FIELD_LINES, LEVEL_BITS, PICTURE_LINE, PICTURE_LINES, vh_inverted};

use super::precomb::Precomb;
use super::{END_COLUMN, FIRST_COLUMN, Level};

/// `at.line` when the rows for picture line 0 are complete, and for the last.
const FIRST_STEP: usize = 4;
const LAST_STEP: usize = FIRST_STEP + PICTURE_LINES - 1;
const SUM_STAGES: usize = 2;
/// Beats from the input, through the store and `mirrored`, to the filters' outputs.
const FILTERED: usize = latency::RAM + latency::REGISTER + SUM_STAGES;

const _: () = assert!(vt_is_below(0) && !vt_is_below(1));

/// What a step leaves for the next: its last three rows of luminance, and its VH and chroma.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Step {
    sent: Level,
    dropped: Level,
    kept: Level,
    vh: Level,
    c: U<10>,
}

/// Turns the output of [`super::Converter`] into picture lines.
///
/// `out_at.line` is the line that will carry `luma` and `out_c`, or 0 on an idle line. It starts a
/// little before the picture and runs on after it. `helper` is that line's VT plus or minus half of
/// its VH (5.1.3), and is zero outside the 720 columns.
#[derive(LogicBlock, SmartDefault)]
pub struct VtBank {
    pub at: Signal<In, Position>,
    pub send_vt: Signal<In, Bit>,
    pub send_vh: Signal<In, Bit>,
    pub precombing: Signal<In, Bit>,
    pub kept: Signal<In, Level>,
    pub dropped: Signal<In, Level>,
    pub vh: Signal<In, Level>,
    pub c: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub luma: Signal<Out, Level>,
    pub helper: Signal<Out, Level>,
    pub out_c: Signal<Out, U<10>>,
    store: Ram<10, Step>,
    sample: Reg<U<10>>,
    fresh: Reg<Step>,
    /// Five rows about the one that is sent, as they came and then mirrored at the picture's edges.
    rows: [Signal<Local, Level>; 5],
    mirrored: [Reg<Level>; 5],
    second: Signal<Local, Bit>,
    #[default(WeightedSum::new(&H0.taps, H0.bits, SUM_STAGES))]
    h0: WeightedSum<LEVEL_BITS, LEVEL_BITS>,
    #[default(WeightedSum::new(&H1.taps, H1.bits, SUM_STAGES))]
    h1: WeightedSum<LEVEL_BITS, LEVEL_BITS>,
    #[default(WeightedSum::new(&COMB.taps, COMB.bits, SUM_STAGES))]
    comb: WeightedSum<LEVEL_BITS, LEVEL_BITS>,
    #[default(Delay::new(SUM_STAGES))]
    centre: Delay<Level>,
    #[default(Delay::new(FILTERED))]
    inside: Delay<Bit>,
    precomb: Precomb,
    #[default(Rom::new((0..=LAST_STEP).map(|step| u8::from(vh_inverted(0, step.saturating_sub(FIRST_STEP))))))]
    vh_polarity: Rom<8, U<1>>,
    whole_vh: Reg<Level>,
    #[default(Delay::new(SUM_STAGES))]
    half_vh: Delay<Level>,
    vt: Signal<Local, Level>,
    #[default(Delay::new(Precomb::LATENCY))]
    helper_delay: Delay<Level>,
    #[default(Delay::new(VtBank::LATENCY - latency::RAM))]
    c_delay: Delay<U<10>>,
    #[default(PositionDelay::new(VtBank::LATENCY))]
    position: PositionDelay,
}

impl VtBank {
    pub const LATENCY: usize = FILTERED + Precomb::LATENCY;
}

impl Logic for VtBank {
    #[hdl_gen]
    fn update(&mut self) {
        self.second.next = self.at.val().field.get_bit(0);
        self.inside.x.next =
            self.at.val().sample >= FIRST_COLUMN && self.at.val().sample < END_COLUMN;

        self.store.read_address.next = self.at.val().sample.into();
        self.sample.next = self.at.val().sample.into();
        self.fresh.next.dropped = self.dropped.val();
        self.fresh.next.kept = self.kept.val();
        self.fresh.next.vh = self.vh.val();
        self.fresh.next.c = self.c.val();
        self.rows[0].next = self.store.read_data.val().sent;
        self.rows[1].next = self.store.read_data.val().dropped;
        self.rows[2].next = self.store.read_data.val().kept;
        self.rows[3].next = self.fresh.val().dropped;
        self.rows[4].next = self.fresh.val().kept;
        self.store.write.next = self.at.val().line != 0;
        connect!(self => self.store: sample as write_address, fresh as write_data);
        self.store.write_data.next.sent = self.rows[2].val();

        for k in 0..5 {
            self.mirrored[k].next = self.rows[k].val();
        }
        if self.at.val().line == FIRST_STEP && self.second.val() {
            self.mirrored[0].next = self.rows[2].val();
        } else if self.at.val().line == FIRST_STEP {
            self.mirrored[0].next = self.rows[4].val();
            self.mirrored[1].next = self.rows[3].val();
        } else if self.at.val().line == LAST_STEP && self.second.val() {
            self.mirrored[3].next = self.rows[1].val();
            self.mirrored[4].next = self.rows[0].val();
        } else if self.at.val().line == LAST_STEP {
            self.mirrored[4].next = self.rows[2].val();
        }

        for k in 0..5 {
            self.h0.x[k].next = self.mirrored[k].val();
            self.comb.x[k].next = self.mirrored[k].val();
        }
        self.centre.x.next = self.mirrored[2].val();
        self.precomb.plain.next = self.centre.y.val();
        if self.send_vt.val() {
            self.precomb.plain.next = self.h0.sum.val();
        }
        self.precomb.combed.next = self.comb.sum.val();
        self.precomb.wanted.next = self.precombing.val() && self.inside.y.val();
        self.luma.next = self.precomb.luma.val();

        for k in 0..3 {
            self.h1.x[k].next = self.mirrored[k + 2].val();
            if self.second.val() {
                self.h1.x[k].next = self.mirrored[k].val();
            }
        }
        self.vt.next = 0.into();
        if self.send_vt.val() {
            self.vt.next = self.h1.sum.val();
        }
        self.vh_polarity.address.next = self.at.val().line.into();
        self.whole_vh.next = 0.into();
        if self.send_vh.val() {
            self.whole_vh.next = self.store.read_data.val().vh;
        }
        if self.vh_polarity.data.val() == self.at.val().field.get_bits::<1>(1) {
            self.half_vh.x.next = ((1 + self.whole_vh.val()) >> 1).into();
        } else {
            self.half_vh.x.next = ((1 - self.whole_vh.val()) >> 1).into();
        }
        self.helper_delay.x.next = 0.into();
        if self.inside.y.val() {
            self.helper_delay.x.next = (self.vt.val() + self.half_vh.y.val()).into();
        }
        self.helper.next = self.helper_delay.y.val();

        self.c_delay.x.next = self.store.read_data.val().c;
        self.out_c.next = self.c_delay.y.val();

        connect!(self => self.position: at);
        if self.at.val().line != 0 {
            self.position.at.next.line = (self.at.val().line
                + (PICTURE_LINE - FIRST_STEP)
                + self.at.val().field.get_bits::<1>(0) * FIELD_LINES)
                .into();
        }
        connect!(self.position => self: out_at);
    }
}
